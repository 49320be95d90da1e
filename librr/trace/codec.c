#include "trace/codec.h"

static bool is_plain(const struct event *event) {
  return event->access != ACCESS_NONE && !event->outcome && !event->value && !event->payload;
}

static inline void remember(struct codec *codec, const struct event *event) {
  if (event->access != ACCESS_NONE) {
    codec->object[event->object % CODEC_LINES] = event->object;
    codec_remember(codec, event->kind, event->access, event->object, event->version);
  }
  if (!is_plain(event)) codec->last_read = EVENT_NONE;
}

/* The full form counts from the cached version too, if there is one. */
static uint64_t base_version(const struct codec *codec, uint32_t object) {
  return codec_knows(codec, object) ? codec->version[object % CODEC_LINES] : 0;
}

uint8_t *codec_put(struct codec *codec, uint8_t *out, const struct event *event) {
  const bool small = (unsigned)event->kind < CODEC_KIND_MASK;
  if (small && is_plain(event) && event->access == event_info(event->kind)->access &&
      codec_knows(codec, event->object))
    return codec_put_short(codec, out, event->kind, event->access, event->object, event->version,
                           event->reads);
  if (small && !event->access && !event_info(event->kind)->access && !event->outcome &&
      !event->payload)
    return codec_put_value(codec, out, event->kind, event->value);
  *out++ =
      (uint8_t)(FORM_FULL << CODEC_FORM_SHIFT | (small ? (unsigned)event->kind : CODEC_KIND_MASK));
  if (!small) *out++ = (uint8_t)event->kind;
  *out++ = (uint8_t)(event->access | (event->reads ? FULL_READS : 0) |
                     (event->outcome ? FULL_OUTCOME : 0) | (event->value ? FULL_VALUE : 0) |
                     (event->payload ? FULL_PAYLOAD : 0));
  if (event->access != ACCESS_NONE) {
    out = varint_put(out, event->object);
    out = varint_put(out, event->version - base_version(codec, event->object));
  }
  if (event->reads) out = varint_put(out, event->reads);
  if (event->outcome) out = varint_put(out, event->outcome);
  if (event->value) out = varint_put(out, event->value);
  if (event->payload) out = varint_put(out, event->payload);
  remember(codec, event);
  return out;
}

static const uint8_t *get_full(const struct codec *codec, const uint8_t *in, const uint8_t *end,
                               struct event *event) {
  if ((unsigned)event->kind == CODEC_KIND_MASK && in < end) event->kind = *in++;
  if (in == end) return NULL;
  const unsigned flags = *in++;
  if (flags >= 2 * FULL_PAYLOAD || (flags & FULL_ACCESS_MASK) > ACCESS_WRITE) return NULL;
  event->access = flags & FULL_ACCESS_MASK;
  if (event->access != ACCESS_NONE) {
    uint64_t object = 0;
    in = varint_get(varint_get(in, end, &object), end, &event->version);
    if (!object || object > UINT32_MAX) return NULL;
    event->object = (uint32_t)object;
    event->version += base_version(codec, event->object);
  }
  uint64_t outcome = OUTCOME_READY;
  if (flags & FULL_READS) in = varint_get(in, end, &event->reads);
  if (flags & FULL_OUTCOME) in = varint_get(in, end, &outcome);
  if (flags & FULL_VALUE) in = varint_get(in, end, &event->value);
  if (flags & FULL_PAYLOAD) in = varint_get(in, end, &event->payload);
  if (outcome >= OUTCOME_LIMIT) return NULL;
  event->outcome = (enum outcome)outcome;
  return in;
}

static const uint8_t *get_short(const struct codec *codec, const uint8_t *in, const uint8_t *end,
                                enum codec_form form, struct event *event) {
  event->access = event_info(event->kind)->access;
  if (event->access == ACCESS_NONE)
    return form == FORM_STEP ? varint_get(in, end, &event->value) : NULL;
  event->object = codec->last_object;
  if (form != FORM_AGAIN) {
    if (in == end) return NULL;
    event->object = codec->object[*in];
    in = varint_get(in + 1, end, &event->version);
    if (form == FORM_READS) in = varint_get(in, end, &event->reads);
  }
  event->version += codec->version[event->object % CODEC_LINES];
  return event->object ? in : NULL;
}

static const uint8_t *get_repeat(const struct codec *codec, const uint8_t *in, const uint8_t *end,
                                 struct event *event) {
  event->kind = codec->last_read;
  event->access = ACCESS_READ;
  event->object = codec->last_object;
  event->version = codec->version[event->object % CODEC_LINES];
  in = varint_get(in, end, &event->count);
  return event->count ? in : NULL;
}

const uint8_t *codec_get(struct codec *codec, const uint8_t *in, const uint8_t *end,
                         struct event *event) {
  if (in == end) return NULL;
  const unsigned first = *in++;
  const enum codec_form form = first >> CODEC_FORM_SHIFT;
  *event = (struct event){.kind = first & CODEC_KIND_MASK, .count = 1};
  if (first == CODEC_REPEAT) {
    in = get_repeat(codec, in, end, event);
  } else if (form == FORM_FULL) {
    in = get_full(codec, in, end, event);
  } else {
    in = get_short(codec, in, end, form, event);
  }
  if (!in || !event_info(event->kind)->word) return NULL;
  if (event->reads && event->access != ACCESS_WRITE) return NULL;
  remember(codec, event);
  return in;
}
