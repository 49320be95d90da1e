#include "runtime/serial/exhaustive/objects.h"

#include "runtime/links.h"
#include "runtime/serial/exhaustive/notes.h"
#include "runtime/value.h"

enum { MOST_OPEN = 64, COPIED_BYTES = 128, SMALLEST_PAGE = 4096 };

/* More than one only where hooks nest. One that finds no room keeps its counts. */
static uint32_t open_count;
static struct opened {
  struct object *object;
  bool is_variable;
  size_t copied;
  uint8_t before[COPIED_BYTES]; /* how much of this is its value shows only in the step */
} opened[MOST_OPEN];

static bool is_on_variable(enum event_kind kind) {
  return kind == EVENT_READ || kind == EVENT_WRITE || kind == EVENT_ATTEMPT ||
         kind == EVENT_SLEEP || kind == EVENT_WAKE;
}

bool object_is_in_program(enum event_kind kind, const void *object, const void *subject) {
  const bool is_pthread = (kind >= EVENT_LOCK && kind <= EVENT_COND_DESTROY) ||
                          (kind >= EVENT_READ_LOCK && kind <= EVENT_SEM_VALUE);
  return (is_on_variable(kind) || is_pthread) && object == subject;
}

void objects_open(const struct step *step) {
  struct object *object = step->object;
  if (!object_is_in_program(step->kind, object, step_subject(step)) || open_count == MOST_OPEN)
    return;
  for (uint32_t i = 0; i < open_count; i++)
    if (opened[i].object == object) return;
  struct opened *entry = &opened[open_count++];
  entry->object = object;
  entry->is_variable = is_on_variable(step->kind);
  if (entry->is_variable) {
    const uintptr_t end = (uintptr_t)object + sizeof(rr_object);
    const size_t readable = sizeof(rr_object) + (-end & (SMALLEST_PAGE - 1));
    entry->copied = readable < COPIED_BYTES ? readable : COPIED_BYTES;
    memcpy(entry->before, object, entry->copied);
  }
  /* As binding would, but with no number of its own and no word to the launcher. */
  object->tag = (object->tag & (TAG_OWN_MASK | TAG_NAMED)) | object_home(object);
  object->number = CHANNEL_BUILTINS;
}

/* Links and sleeps compare counts, so they must learn their result before those are reset. */
static void settle_counts(const struct scene *scene, rr_object *variable) {
  for (uint32_t i = 0; i < scene->count; i++) {
    const struct runner *runner = scene->runners[i];
    struct links *theirs = notes_of(runner)->links;
    for (int at = 0; theirs && at < RR_LINKS_ && theirs->object[at]; at++)
      if (theirs->object[at] == variable)
        theirs->version[at] = theirs->version[at] == variable->rr_version ? 0 : UINT64_MAX;
    if (runner->kind != EVENT_SLEEP || runner->object != variable || !runner->step) continue;
    uint32_t *wakes_seen = (uint32_t *)runner->step->context;
    *wakes_seen = *wakes_seen == variable->rr_wakes ? 0 : UINT32_MAX;
  }
  variable->rr_wakes = 0;
}

static void copy_value(uint8_t shown[SHOWN_VALUE_BYTES], const uint8_t *value, size_t size) {
  memcpy(shown, value, size < SHOWN_VALUE_BYTES ? size : SHOWN_VALUE_BYTES);
}

static void close_variable(const struct opened *entry, struct conversation *conversation) {
  rr_object *variable = (rr_object *)entry->object;
  const uint32_t shape = variable->rr_shape, size = value_size(shape);
  uint8_t *value = (uint8_t *)value_bytes(variable, shape);
  const size_t offset = (size_t)(value - (uint8_t *)variable);
  const bool is_statistic = entry->object->tag & TAG_STATISTIC;
  variable->rr_shape = 0;
  /* A tally that stays at 0 cannot leak into a register or a local either. */
  conversation->has_statistics |= is_statistic;
  if (is_statistic && !(conversation->cautions & CAUTION_STATISTICS)) memset(value, 0, size);

  const size_t extent = (offset + size + sizeof(uint64_t) - 1) & -sizeof(uint64_t);
  if (extent > entry->copied || is_statistic) return;
  struct effect *effect = &conversation->effect;
  effect->wrapped_change += fingerprint_at((uintptr_t)variable, extent, NULL) -
                            fingerprint_of(entry->before, extent, (uintptr_t)variable, NULL);
  effect->glimpse = (struct glimpse){.address = (uintptr_t)variable, .shape = shape};
  copy_value(effect->glimpse.before, entry->before + offset, size);
  copy_value(effect->glimpse.after, value, size);
}

void objects_close(const struct scene *scene, struct conversation *conversation) {
  for (uint32_t i = open_count; i-- > 0;) {
    struct object *object = opened[i].object;
    if (object->word & (WORD_EXCLUSIVE | WORD_SHARERS)) continue;
    if (opened[i].is_variable) settle_counts(scene, (rr_object *)object);
    *object = (struct object){.word = object->word & WORD_SLEEPERS,
                              .tag = object->tag & (TAG_OWN_MASK | TAG_NAMED)};
    if (opened[i].is_variable) close_variable(&opened[i], conversation);
    if (i != --open_count) opened[i] = opened[open_count];
  }
}

bool objects_are_held(void) {
  return open_count;
}
