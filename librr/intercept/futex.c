/* The futexes that C++'s futures, latches, barriers and atomic waits sleep on. The program's own
 * atomics decide whether it calls at all, so a replay may make more calls or fewer than the
 * recording. Waits and wakes are therefore quiet, and only how a wait ended is logged, as a hint. A
 * replay that finds the hint returns at once, which a futex may always do. One that finds none is
 * merely early: it waits for the wake, however long that takes. */
#include "intercept/futex.h"

#include "intercept/async.h"
#include "intercept/future.h"
#include "intercept/input/clock.h"
#include "intercept/wait.h"
#include "runtime/layover.h"
#include "runtime/serial/serial.h"

struct sleeper {
  struct sleeper *next;
  const uint32_t *word;
  uint32_t bits;
  uint32_t alarms, relaxed_roles; /* as they were when its call began */
  bool woken;
};

static struct sleeper *queues[WORD_OBJECTS]; /* each guarded by its object, in order of arrival */
static uint32_t alarms; /* wakes that touch no queue, as from signal handlers: each wakes all */

static struct sleeper **link_to(const uint32_t *word, const struct sleeper *sleeper) {
  struct sleeper **link = &queues[wait_index_of_word(word)];
  while (*link != sleeper) link = &(*link)->next;
  return link;
}

static bool is_woken(const struct step *step) {
  const struct sleeper *sleeper = step->context;
  return load_relaxed(&sleeper->woken) || load_ordered(&alarms) != sleeper->alarms ||
         wait_relaxed_roles() != sleeper->relaxed_roles;
}

struct wait {
  const uint32_t *word;
  uint32_t expected, bits;
  const struct deadline *deadline;
  uint32_t flags, alarms, relaxed_roles;
};

/* Returns 0 or an errno. */
static int sleep_on(const struct wait *wait) {
  const uint32_t *word = wait->word;
  struct sleeper self = {.word = word,
                         .bits = wait->bits,
                         .alarms = wait->alarms,
                         .relaxed_roles = wait->relaxed_roles};
  wait_lock_word(word);
  const bool unchanged = load_ordered(word) == wait->expected;
  if (unchanged) *link_to(word, NULL) = &self;
  wait_unlock_word(word);
  if (!unchanged) return EAGAIN;

  const enum outcome outcome = wait_quietly(&(struct step){.kind = EVENT_FUTEX_WAIT,
                                                           .flags = wait->flags,
                                                           .object = wait_object_of_word(word),
                                                           .subject = word,
                                                           .is_ready = is_woken,
                                                           .context = &self,
                                                           .deadline = wait->deadline});
  wait_lock_word(word);
  if (!self.woken) *link_to(word, &self) = self.next;
  wait_unlock_word(word);
  if (self.woken || outcome == OUTCOME_READY) return 0;
  return outcome == OUTCOME_TIMED_OUT ? ETIMEDOUT : EINTR;
}

void futex_raise_alarm(const uint32_t *word) {
  fetch_add(&alarms, 1);
  wait_rouse(word);
}

static long wake(const uint32_t *word, int count, uint32_t bits) {
  if (wait_is_unsafe()) {
    futex_raise_alarm(word);
    return 0;
  }
  long woken = 0;
  wait_lock_word(word);
  for (struct sleeper **link = &queues[wait_index_of_word(word)]; *link;) {
    struct sleeper *sleeper = *link;
    if (sleeper->word != word || !(sleeper->bits & bits)) {
      link = &sleeper->next;
      continue;
    }
    *link = sleeper->next;
    store_relaxed(&sleeper->woken, true);
    if (++woken >= count) break;
  }
  wait_unlock_word(word);
  if (woken) serial_offer();
  layover_between_steps();
  return woken;
}

static bool is_timed_future(const struct wait *wait) {
  return wait->deadline && future_is_awaited(wait->word, wait->expected);
}

static int log_hint(const struct wait *wait, int error) {
  struct step step = {.kind = EVENT_FUTEX_WAIT, .subject = wait->word};
  seam_begin(&step);
  step.value = error == EAGAIN ? 0 : (uint64_t)error; /* callers take that as a wake-up */
  seam_end(&step, ACCESS_NONE);
  return error;
}

/* The promise is being kept, and the store that says so follows at once, unless its thread has lost
 * the core. A static libstdc++ may put it off unseen, so we wait once for each future. */
static int await_promise(const struct wait *wait) {
  static __thread const uint32_t *kept_later;
  if (wait->word == kept_later) return ETIMEDOUT;
  const struct deadline deadline = clock_after(&(struct timespec){.tv_nsec = 500 * MILLISECOND});
  struct wait longer = *wait;
  longer.deadline = &deadline;
  const int error = sleep_on(&longer);
  if (error == ETIMEDOUT) kept_later = wait->word;
  return error;
}

static int wait_freely(const struct wait *wait) {
  if (!local.thread || serial_is_on()) return sleep_on(wait);
  const bool future = is_timed_future(wait);
  if (future) future_log_wait(wait->word, OUTCOME_READY);
  int error = sleep_on(wait);
  if (future && error == ETIMEDOUT) {
    if (future_log_wait(wait->word, OUTCOME_TIMED_OUT)) return error;
    error = await_promise(wait);
  }
  /* A success needs its hint only so that it does not take a later failure's, or if the loads
   * around it are counted too. */
  const bool failed = error == ETIMEDOUT || error == EINTR;
  return failed || (wait->deadline && !future) || local.thread->memory.active
             ? log_hint(wait, error)
             : error;
}

static int wait_as_recorded(const struct wait *wait) {
  const bool future = is_timed_future(wait);
  struct wait endless = *wait;
  endless.deadline = NULL;
  for (;;) {
    if (future && future_follow_wait(wait->word)) return ETIMEDOUT;
    const struct event *next = seam_peek(EVENT_FUTEX_WAIT);
    if (next->kind == EVENT_FUTEX_WAIT && (wait->deadline || next->value != ETIMEDOUT))
      return log_hint(wait, (int)next->value);
    endless.flags = wait->deadline ? wait_flags_behind(next) : 0;
    const int error = sleep_on(&endless);
    /* An alarm may mean that the promise was put off, so that this call has events after all. */
    const uint32_t seen = endless.alarms;
    endless.alarms = load_ordered(&alarms);
    if (error || !future || endless.alarms == seen) return error;
  }
}

static clockid_t clock_of(int operation) {
  return operation & FUTEX_CLOCK_REALTIME ? CLOCK_REALTIME : CLOCK_MONOTONIC;
}

static long wait_call(const uint32_t *word, int operation, uint32_t expected,
                      const struct timespec *time, uint32_t bits) {
  struct deadline deadline = {clock_of(operation), time ? *time : (struct timespec){0}};
  if (!deadline_is_valid(&deadline) || deadline.time.tv_sec < 0 || !bits) return -EINVAL;
  if (time && (operation & FUTEX_CMD_MASK) == FUTEX_WAIT) deadline = clock_after(time);
  const struct wait wait = {.word = word,
                            .expected = expected,
                            .bits = bits,
                            .deadline = time ? &deadline : NULL,
                            .flags = serial_is_on() ? 0 : STEP_INTERRUPTIBLE,
                            .alarms = load_ordered(&alarms),
                            .relaxed_roles = wait_relaxed_roles()};
  /* After a result of 0 libstdc++ reads the clock, and may time out by itself. EAGAIN only has it
   * look at the word again. */
  const int woken = is_timed_future(&wait) ? EAGAIN : 0;
  if (is_timed_future(&wait)) async_note_timed_wait();
  const int error = wait_peek(EVENT_FUTEX_WAIT) ? wait_as_recorded(&wait) : wait_freely(&wait);
  layover_between_steps();
  return -(error ? error : woken);
}

/* libstdc++ does not mark its futexes private, and finding out is slow, so we first ask whether the
 * program shares any memory at all. */
static bool is_ours(const uint32_t *word, int operation) {
  if (runtime.phase != PHASE_ATTACHED || !word || (uintptr_t)word % sizeof *word) return false;
  return operation & FUTEX_PRIVATE_FLAG || !has_met_gap(GAP_SHARED_MEMORY) ||
         !is_in_shared_memory(word);
}

static long call_kernel(const long arguments[6]) {
  const int operation = (int)arguments[1];
  const struct timespec *time = (const struct timespec *)arguments[3];
  struct timespec live;
  if ((operation & FUTEX_CMD_MASK) == FUTEX_WAIT_BITSET)
    time = clock_time_to_live(clock_of(operation), time, &live);
  return SYSCALL(SYS_futex, arguments[0], operation, arguments[2], time, arguments[4],
                 arguments[5]);
}

long futex_call(const long arguments[6]) {
  const uint32_t *word = (uint32_t *)arguments[0], *other_word = (uint32_t *)arguments[4];
  const int operation = (int)arguments[1], count = (int)arguments[2];
  const uint32_t expected = (uint32_t)arguments[2], bits = (uint32_t)arguments[5];
  const struct timespec *time = (const struct timespec *)arguments[3];
  future_note_progress();
  if (!is_ours(word, operation)) return call_kernel(arguments);
  switch (operation & FUTEX_CMD_MASK) {
    case FUTEX_WAIT: return wait_call(word, operation, expected, time, FUTEX_BITSET_MATCH_ANY);
    case FUTEX_WAIT_BITSET: return wait_call(word, operation, expected, time, bits);
    case FUTEX_WAKE: return wake(word, count, FUTEX_BITSET_MATCH_ANY);
    case FUTEX_WAKE_BITSET: return wake(word, count, bits);
    default: break;
  }
  /* The kernel does the checks and the arithmetic of the rarer ones. Waking too many is allowed. */
  long result = call_kernel(arguments);
  const int command = operation & FUTEX_CMD_MASK;
  if (result >= 0 && command == FUTEX_WAKE_OP)
    result += wake(other_word, INT_MAX, FUTEX_BITSET_MATCH_ANY);
  if (result >= 0 &&
      (command == FUTEX_WAKE_OP || command == FUTEX_REQUEUE || command == FUTEX_CMP_REQUEUE))
    result += wake(word, INT_MAX, FUTEX_BITSET_MATCH_ANY);
  return result;
}
