/* The seam between what a primitive means and how the run is ordered. A mutex, a condition or a
 * join is written once, as steps:
 *
 *     struct step step = {.kind = EVENT_LOCK, .object = &mutex->object, .is_ready = is_free};
 *     seam_begin(&step);              // waits until it is ready; holds the object exclusively
 *     mutex->owner = thread_identity();
 *     seam_end(&step, ACCESS_WRITE);  // one event
 *
 * Below the seam the step is logged, made to wait for its recorded turn, or delayed. Waiting is no
 * event: only how it ended is. A thread is in one step at a time, so whatever it calls between
 * begin and end must be muted. */
#ifndef LIBRR_RUNTIME_SEAM_H
#define LIBRR_RUNTIME_SEAM_H

#include "runtime/log.h"
#include "runtime/object.h"

enum step_flag {
  STEP_COMPETES = 1,      /* what makes it ready is used up by one waiter, so wake only one */
  STEP_INTERRUPTIBLE = 2, /* a signal handler ends the wait, with OUTCOME_INTERRUPTED */
  STEP_FROM_OUTSIDE = 4,  /* something that we cannot see may end the wait: never a deadlock */
  STEP_AWAITS_TURN = 8,   /* it sleeps in STATE_TURN, for the event that its slot expects */
  STEP_AMID_READERS = 16, /* on an object that readers may hold for long: see seam_is_sharing */
  STEP_APPROACHED = 32,   /* serial_approach has passed its scheduling point */
};

struct step {
  enum event_kind kind;
  uint32_t flags;
  struct object *object; /* NULL for an event that orders nothing, such as an input */
  const void *subject;   /* what the program named, if that is too small to contain the object */

  /* NULL if the step never waits. It must depend only on what the object guards, and on the step.
   * It also runs in other threads, and as a hint without the object held. */
  bool (*is_ready)(const struct step *step);
  const void *context;
  const struct deadline *deadline;

  /* Optional: the identity of the one thread that can end the wait. */
  uint32_t (*blocker)(const struct step *step);

  /* The event's fields. seam_begin sets the outcome; the caller sets the others before seam_end. A
   * replay diverges if the value is not the recorded one. */
  enum outcome outcome;
  uint64_t value;
  const void *payload;
  uint64_t payload_size;
};

static inline const void *step_subject(const struct step *step) {
  return step->subject ? step->subject : step->object;
}

enum outcome seam_begin_slowly(struct step *step);
void seam_end_slowly(struct step *step, enum access access);

/* The two halves of a step that only has to be logged. Each returns false if it did nothing. */
static inline __attribute__((always_inline)) bool seam_begin_logging(const struct step *step) {
  struct object *object = step->object;
  bool (*const is_ready)(const struct step *) = step->is_ready;
  uint64_t word = 0;
  if (unlikely(!object || !object_is_bound(object) || !object_try_lock(object, &word)))
    return false;
  if (likely(!is_ready || is_ready(step))) return true;
  store_release(&object->word, word);
  return false;
}

static inline __attribute__((always_inline)) bool seam_end_logging(struct thread *self,
                                                                   const struct step *step,
                                                                   enum event_kind kind,
                                                                   enum access access) {
  struct object *object = step->object;
  if (unlikely(!access || step->outcome || step->value || step->payload_size)) return false;
  log_access(self, kind, access, object->number, object->version,
             access == ACCESS_WRITE ? word_reads(load_relaxed(&object->word)) : 0);
  object_release(object, access);
  return true;
}

static inline __attribute__((always_inline)) enum outcome seam_begin(struct step *step) {
  return likely(local.fast && seam_begin_logging(step)) ? OUTCOME_READY : seam_begin_slowly(step);
}

/* The step changed what the object guards (ACCESS_WRITE), only looked (ACCESS_READ), or has no
 * object (ACCESS_NONE). */
static inline __attribute__((always_inline)) void seam_end_as(struct step *step,
                                                              enum event_kind kind,
                                                              enum access access) {
  if (unlikely(!local.fast || !seam_end_logging(local.fast, step, kind, access)))
    seam_end_slowly(step, access);
}

/* On a hot path, use seam_end_as with the kind as a constant. */
void seam_end(struct step *step, enum access access);

/* Readers of one version replay in any order, and one that is inside may wait for what follows
 * another's read. So a step amid readers that is due to be a read only shares its object. */
static inline bool seam_is_sharing(void) {
  return local.thread && local.thread->sharing;
}

/* Between begin and end: the event that this step must be, or NULL if it is free. */
const struct event *seam_recorded(void);

/* Outside a step: the thread's next recorded event, or NULL unless it follows a trace. Hints that
 * are not of the `wanted` kind are dropped first. */
const struct event *seam_peek(enum event_kind wanted);

/* Reads the next part of that event's payload. */
void seam_read_payload(void *bytes, uint64_t size);

/* Between begin and end: picks one of `count` alternatives and makes it the step's value. It is the
 * first unless the schedule is being varied, and in a replay the recorded one. */
uint64_t seam_choose(struct step *step, uint64_t count);

/* The parts of a step, for the public hooks, whose accesses may nest and so are events as soon as
 * they start. Arriving waits for the step's turn; settling makes it an event, with the object held;
 * leaving follows the release. */
void seam_arrive(struct thread *self, const struct step *step);
void seam_settle(struct thread *self, const struct step *step, enum access access);
void seam_unshare(struct object *object);
void seam_leave(struct thread *self);

#endif
