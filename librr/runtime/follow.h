/* Replay of a trace: each step must be the thread's next recorded event, and waits for its turn. */
#ifndef LIBRR_RUNTIME_FOLLOW_H
#define LIBRR_RUNTIME_FOLLOW_H

#include "runtime/feed.h"
#include "runtime/seam.h"

/* The fast path, for local.follower: whether its next event is a plain `kind` on this object, at
 * the version that the object has now. */
static inline bool follow_expects(const struct thread *self, enum event_kind kind,
                                  const struct object *object) {
  const struct event *next = &self->feed.next;
  return object_is_bound(object) && next->kind == kind && next->object == object->number &&
         next->version == load_acquire(&object->version) && !next->outcome && !next->value;
}

/* Then, to take the object if all the reads before have been made. It is the turn of no other
 * writer, so the version stays. */
static inline bool follow_try_lock(const struct thread *self, struct object *object) {
  uint64_t word = load_acquire(&object->word);
  return !(word & (WORD_EXCLUSIVE | WORD_SHARERS)) &&
         (self->feed.next.access == ACCESS_READ || word_reads(word) == self->feed.next.reads) &&
         compare_exchange(&object->word, &word, (word & ~(uint64_t)WORD_WANTED) | WORD_EXCLUSIVE);
}

void follow_advance(struct thread *self);

/* And once that event, which has a number, is made. */
static inline void follow_consume(struct thread *self) {
  self->events++;
  store_relaxed(&self->slot->events, self->slot->events + 1);
  if (--self->feed.next.count) return;
  if (!feed_advance_quickly(self)) follow_advance(self);
}

void follow_arrive(struct thread *self, const struct step *step);
void follow_settle(struct thread *self, const struct attempt *actual);

/* The order of output and of the heap is kept for as long as it fits. At the first misfit that role
 * is given up in all threads, so a program rebuilt with one more printf still replays. */
static inline bool follow_is_best_effort(enum event_kind kind) {
  const enum event_role role = event_info(kind)->role;
  return role == ROLE_OUTPUT || role == ROLE_HEAP;
}

/* Whether the order of this best-effort kind has been given up. */
static inline bool follow_is_relaxed(enum event_kind kind) {
  return load_relaxed(&runtime.channel->relaxed_roles) >> event_info(kind)->role & 1;
}

void follow_relax(enum event_kind kind);

/* Whether it was rebuilt, or has other arguments. It may have to ask the launcher. */
bool follow_program_differs(void);

const struct event *follow_peek(struct thread *self, enum event_kind wanted);

/* Called for a thread that comes to another step when the trace has it cancelled. It returns
 * unless that cancellation was asynchronous. */
extern HIDDEN void (*follow_overdue_cancellation)(void);

/* The thread is about to access memory: drops the best-effort events in the way, or diverges. */
void follow_skip_to_accesses(struct thread *self);

/* The recording ended before this thread got through `step`, so it stays here for good. */
void follow_stop_at_end(struct thread *self, const struct step *step) __attribute__((noreturn));

#endif
