#include "runtime/serial/polling.h"

#include "runtime/serial/clock.h"
#include "runtime/value.h"
#include "support/hash.h"

enum {
  QUANTUM = 1024, /* steps; a loop that polls under a lock looks like any other */
  QUANTUM_SPREAD_LOG2 = 8,
  REPEATS = 16, /* of reads that saw nothing new */
  ACCESS_REPEATS = 64,
  ACCESS_QUANTUM_LOG2 = 16,
  SPIN_TRIES = 16, /* a probe takes a millisecond, and is surer than a try */
  LONGEST_HURRY = 1000,
};

#define STEP_TIME (MICROSECOND / 4)

static uint64_t changes;
static uint64_t news;  /* changes, but for those that a try makes just as the one before it did */
static uint64_t hurry; /* how often threads gave way since the last change */
static uint64_t lonely_hurry; /* how many quanta one thread has used in a row */
static const struct runner *last_to_arrive;

static void count_change(void) {
  changes++;
  hurry = 0;
  serial_channel()->result.changed_at = serial_channel()->result.steps;
}

void polling_note_change(void) {
  count_change();
  news++;
}

static uint64_t hurried(uint64_t *count) {
  if (*count < LONGEST_HURRY) ++*count;
  return *count;
}

/* Each has another length. Were they equal, a loop could be holding its lock at the end of every
 * one, and a thread that waits for that lock would never get it. */
static uint32_t quantum_of(const struct runner *self) {
  const uint64_t began_at = self->steps - self->polls.quantum + 1;
  return QUANTUM + (uint32_t)hash_place(began_at, QUANTUM_SPREAD_LOG2);
}

void polling_arrive(struct runner *self) {
  struct polls *polls = &self->polls;
  if (last_to_arrive != self) lonely_hurry = 0;
  last_to_arrive = self;
  const bool polled = self->must_give_way || polls->repeats >= REPEATS;
  polls->quantum++;
  const bool tired = polls->quantum >= quantum_of(self);
  self->gives_way = polled || tired;
  self->must_give_way = false;
  polls->accesses = 0;
  virtual_advance(STEP_TIME);
  serial_channel()->result.polls += polled;
  if (polled) virtual_advance(hurried(&hurry) * MICROSECOND);
  /* It may as well be working, so only a search, which lets any deadline pass anyway, hurries. */
  if (tired && serial_channel()->plan.searching)
    virtual_advance(hurried(&lonely_hurry) * MILLISECOND);
  if (self->gives_way) polls->repeats = 0;
  if (tired) polls->quantum = 0;
}

static bool writes_variable(enum event_kind kind) {
  return kind == EVENT_WRITE || kind == EVENT_ATTEMPT;
}

static uint64_t content_of(const rr_object *variable) {
  return value_digest(variable, variable->rr_shape);
}

void polling_before_step(struct runner *self) {
  if (writes_variable(self->kind)) self->polls.content = content_of(self->object);
}

static bool is_recent(struct polls *polls, uint64_t seen) {
  enum { RECENT = sizeof polls->recent / sizeof *polls->recent };
  for (uint32_t i = 0; i < RECENT; i++)
    if (polls->recent[i] == seen) return true;
  polls->recent[hash_place(seen, 3)] = seen;
  return false;
}

void polling_after_step(struct runner *self) {
  struct polls *polls = &self->polls;
  const struct event *event = &self->event;
  polls->steps++;
  polls->blind |= event->kind != EVENT_READ && !writes_variable(event->kind);
  const bool in_vain =
      writes_variable(event->kind) && self->object && content_of(self->object) == polls->content;
  if (event->access == ACCESS_READ || in_vain) {
    polls->repeats += is_recent(polls, (uintptr_t)self->object + (changes << 48));
  } else if (event->access == ACCESS_WRITE || event->kind == EVENT_THREAD_CREATE) {
    count_change();
    news += !polls->retrying;
    polls->repeats = 0;
  }
  if (polls->retrying && !polls->blind && self->object)
    polls->seen =
        hash_pair(hash_pair(polls->seen, (uintptr_t)self->object), content_of(self->object));
  polls->repeats += polls->read_clock;
  polls->read_clock = false;
}

static void begin_try(struct polls *polls) {
  polls->changes = changes;
  polls->news = news;
  polls->seen_before = polls->seen;
  polls->seen = 0;
  polls->steps = 0;
  polls->blind = false;
}

void polling_begin_tries(struct runner *self) {
  news += self->polls.retrying;
  begin_try(&self->polls);
  self->polls.vain_tries = self->polls.same_tries = 0;
  self->polls.retrying = false;
}

bool polling_fail_try(struct runner *self) {
  struct polls *polls = &self->polls;
  const bool had_steps = polls->steps;
  const bool in_vain = had_steps && !polls->blind && polls->changes == changes;
  polls->vain_tries = in_vain ? polls->vain_tries + 1 : 0;
  news += !had_steps || polls->blind || polls->seen != polls->seen_before;
  polls->same_tries = polls->news == news ? polls->same_tries + 1 : 0;
  polls->retrying = true;
  self->must_give_way = true;
  begin_try(polls);
  return had_steps;
}

void polling_note_spin(struct runner *self) {
  struct polls *polls = &self->polls;
  polls->vain_tries = polling_vain_tries(self) + SPIN_TRIES;
  begin_try(polls);
}

/* A loop that only reads the same few places may be a spin, or a computation on constants. So each
 * time it is allowed twice as long. */
bool polling_note_access(struct runner *self, const void *address, enum access access) {
  struct polls *polls = &self->polls;
  const bool repeated = access == ACCESS_READ && is_recent(polls, (uintptr_t)address);
  polls->rereads = repeated ? polls->rereads + 1 : 0;
  if (++polls->accesses >> ACCESS_QUANTUM_LOG2) return true;
  if (polls->rereads < (uint32_t)ACCESS_REPEATS << polls->patience) return false;
  polls->rereads = 0;
  if (polls->patience < ACCESS_QUANTUM_LOG2) polls->patience++;
  return true;
}

uint32_t polling_vain_tries(const struct runner *runner) {
  return runner->polls.changes == changes ? runner->polls.vain_tries : 0;
}

uint32_t polling_same_tries(const struct runner *runner) {
  return runner->polls.news == news ? runner->polls.same_tries : 0;
}
