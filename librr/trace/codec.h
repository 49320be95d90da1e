/* Events as bytes. Each thread's stream is coded on its own, against a small cache of the versions
 * that the thread saw last, so the common events take one to four bytes before compression.
 * Inline and free of dependencies, because encoding is the runtime's fast path. */
#ifndef LIBRR_TRACE_CODEC_H
#define LIBRR_TRACE_CODEC_H

#include <stddef.h>
#include <stdint.h>

#include "trace/event.h"

enum {
  CODEC_LINES = 256,
  CODEC_MAX_BYTES = 64, /* no event is longer, its payload aside */
  CODEC_FORM_SHIFT = 6, /* the first byte is form << 6 | kind */
  CODEC_KIND_MASK = 63, /* as a kind in the full form: the real one is in the next byte */
  CODEC_REPEAT = 0,     /* a first byte, then a count: the read before happened that often again */
};

enum codec_form {
  FORM_AGAIN, /* nothing follows: the last object, which no other thread has written since */
  FORM_STEP,  /* cache line, versions skipped; for a kind that has no object, the value */
  FORM_READS, /* cache line, versions skipped, reads */
  FORM_FULL,  /* flags, then the fields that they name, in the order of the flags */
};

enum codec_flag {
  FULL_ACCESS_MASK = 3, /* enum access; unless NONE, the object and its version follow */
  FULL_READS = 4,
  FULL_OUTCOME = 8,
  FULL_VALUE = 16,
  FULL_PAYLOAD = 32,
};

/* The state that encoder and decoder keep in step. All zero at the start of a stream. */
struct codec {
  uint32_t last_object;
  enum event_kind last_read;     /* the event before, if it may be repeated; else EVENT_NONE */
  uint32_t object[CODEC_LINES];  /* object n lives in line n % CODEC_LINES */
  uint64_t version[CODEC_LINES]; /* its version after this thread's last event on it */
};

static inline uint8_t *varint_put(uint8_t *out, uint64_t value) {
  for (; __builtin_expect(value >= 0x80, 0); value >>= 7) *out++ = (uint8_t)(value | 0x80);
  *out++ = (uint8_t)value;
  return out;
}

/* Returns NULL if the number does not end before `end` or is too long, and passes a NULL on. */
static inline const uint8_t *varint_get(const uint8_t *in, const uint8_t *end, uint64_t *value) {
  if (__builtin_expect(in && in < end && *in < 0x80, 1)) {
    *value = *in;
    return in + 1;
  }
  *value = 0;
  for (unsigned shift = 0; in && in < end && shift < 64; shift += 7) {
    *value |= (uint64_t)(*in & 0x7f) << shift;
    if (*in++ < 0x80) return in;
  }
  return NULL;
}

static inline bool codec_knows(const struct codec *codec, uint32_t object) {
  return codec->object[object % CODEC_LINES] == object;
}

/* Whether this read is the same as the event before it. */
static inline bool codec_repeats(const struct codec *codec, enum event_kind kind, uint32_t object,
                                 uint64_t version) {
  return codec->last_read == kind && codec->last_object == object &&
         codec->version[object % CODEC_LINES] == version;
}

static inline void codec_remember(struct codec *codec, enum event_kind kind, enum access access,
                                  uint32_t object, uint64_t version) {
  codec->version[object % CODEC_LINES] = version + (access == ACCESS_WRITE);
  codec->last_object = object;
  codec->last_read = access == ACCESS_READ ? kind : EVENT_NONE;
}

/* The short forms: a kind below 63 with its usual access and no other field, on a known object. */
static inline uint8_t *codec_put_short(struct codec *codec, uint8_t *out, enum event_kind kind,
                                       enum access access, uint32_t object, uint64_t version,
                                       uint64_t reads) {
  const uint64_t skipped = version - codec->version[object % CODEC_LINES];
  const bool again = object == codec->last_object && !skipped && !reads;
  codec_remember(codec, kind, access, object, version);
  if (again) {
    *out = (uint8_t)(FORM_AGAIN << CODEC_FORM_SHIFT | kind);
    return out + 1;
  }
  out[0] = (uint8_t)((unsigned)(reads ? FORM_READS : FORM_STEP) << CODEC_FORM_SHIFT | kind);
  out[1] = (uint8_t)(object % CODEC_LINES);
  out = varint_put(out + 2, skipped);
  return reads ? varint_put(out, reads) : out;
}

/* The short form of a kind below 63 that has no object, and no field but its value. */
static inline uint8_t *codec_put_value(struct codec *codec, uint8_t *out, enum event_kind kind,
                                       uint64_t value) {
  codec->last_read = EVENT_NONE;
  *out = (uint8_t)(FORM_STEP << CODEC_FORM_SHIFT | kind);
  return varint_put(out + 1, value);
}

static inline uint8_t *codec_put_repeat(uint8_t *out, uint64_t count) {
  *out = CODEC_REPEAT;
  return varint_put(out + 1, count);
}

/* The fast path of codec_get, for a short form of ROLE_SYNC with CODEC_MAX_BYTES there to read.
 * For anything else it returns NULL and changes nothing. */
static inline const uint8_t *codec_get_access(struct codec *codec, const uint8_t *in,
                                              struct event *event) {
  const uint8_t *end = in + CODEC_MAX_BYTES;
  const enum codec_form form = *in >> CODEC_FORM_SHIFT;
  const enum event_kind kind = *in++ & CODEC_KIND_MASK;
  const struct event_kind_info *info = event_info(kind);
  if (form == FORM_FULL || info->role != ROLE_SYNC || info->access == ACCESS_NONE) return NULL;
  uint32_t object = codec->last_object;
  uint64_t version = 0, reads = 0;
  if (form != FORM_AGAIN) {
    object = codec->object[*in];
    in = varint_get(in + 1, end, &version);
    if (form == FORM_READS) in = varint_get(in, end, &reads);
  }
  if (!in || !object || (reads && info->access != ACCESS_WRITE)) return NULL;
  version += codec->version[object % CODEC_LINES];
  *event = (struct event){kind, info->access, OUTCOME_READY, object, version, reads, 0, 0, 1};
  codec_remember(codec, kind, info->access, object, version);
  return in;
}

/* Writes one event, whatever its `count`, in the shortest form. Returns the end. */
uint8_t *codec_put(struct codec *codec, uint8_t *out, const struct event *event);

/* Reads one event from [in, end) and returns where it ends; a repeat comes out as the read before
 * with its `count`. Returns NULL and leaves `codec` alone if the bytes are no whole, valid event:
 * that is damage if CODEC_MAX_BYTES were there, and otherwise may be a cut. */
const uint8_t *codec_get(struct codec *codec, const uint8_t *in, const uint8_t *end,
                         struct event *event);

#endif
