/* pthread_once, and the guards of C++'s local statics. Their state is one word of the program's.
 *
 * All that varies is which thread runs the initialiser, so that thread logs an event. The others
 * wait quietly, since a C++ thread that comes late does not call us at all. A replay must then tell
 * whether a thread's next event is about this word or a later one, so the event names the word's
 * place in its module. A word on the heap has no such place: there every caller logs an event. */
#include <pthread.h>
#include <string.h>

#include "intercept/async.h"
#include "intercept/future.h"
#include "intercept/once.h"
#include "intercept/wait.h"
#include "runtime/heap/heap.h"
#include "runtime/modules.h"
#include "runtime/observe/observe.h"
#include "runtime/serial/serial.h"

union progress {
  uint32_t word;
  struct {
    uint32_t running : 1; /* if it is also done: its promise is put off */
    uint32_t done : 1;
    uint32_t placeless : 1; /* once it is done */
    uint32_t forks : 3;     /* when it started to run: a child takes over from a lost thread */
    uint32_t failures : 10; /* by exception or cancellation, after which another caller tries */
    uint32_t runner : 16;   /* a thread_identity if that fits, for the wait-for table */
  };
};

/* The value of EVENT_ONCE, in the thread that runs the initialiser. */
union claim {
  uint64_t value;
  struct {
    uint64_t made : 1;
    uint64_t failures : 10;
    uint64_t offset : 33;
    uint64_t build : 20; /* a digest of the module's, or 0 for a word without a place */
  };
};

enum { FORKS_MASK = 7, BUILD_MASK = (1 << 20) - 1 };

static union progress state_of(const uint32_t *word) {
  return (union progress){load_acquire(word)};
}

static bool is_running(union progress state) {
  return state.running && state.forks == (runtime.forks & FORKS_MASK);
}

bool once_is_done(const uint32_t *word) {
  const union progress state = state_of(word);
  return state.done && !state.running;
}

static uint32_t build_of(const struct channel_module *module) {
  uint32_t digest = 0;
  memcpy(&digest, module->build_id, sizeof digest);
  return ((digest ^ (uint32_t)(module->end - module->start)) & BUILD_MASK) | 1;
}

static union claim claim_for(const uint32_t *word) {
  union claim claim = {.made = true};
  const uint32_t index = runtime.channel ? modules_find((uintptr_t)word) : 0;
  if (!index) return claim;
  const struct channel_module *module = &runtime.channel->modules[index - 1];
  claim.offset = (uint32_t)((uintptr_t)word - module->start);
  claim.build = build_of(module) & BUILD_MASK;
  return claim;
}

/* Places mean nothing once a module is rebuilt, and then its claims are taken as they come. */
static bool may_be_same_word(union claim recorded, union claim actual) {
  if (!recorded.build) return false;
  for (uint32_t index = 0; index < runtime.channel->module_count; index++)
    if (build_of(&runtime.channel->modules[index]) == recorded.build)
      return recorded.build == actual.build && recorded.offset == actual.offset;
  return true;
}

static uint64_t log_claim(const uint32_t *word, uint64_t value) {
  if (serial_is_on()) return value;
  struct step step = {.kind = EVENT_ONCE, .subject = word};
  seam_begin(&step);
  step.value = seam_recorded() ? seam_recorded()->value : value;
  seam_end(&step, ACCESS_NONE);
  return step.value;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the atomic writes through it */
static bool try_to_run(uint32_t *word, union progress seen) {
  const uint32_t runner = thread_identity() <= UINT16_MAX ? thread_identity() : 0;
  const union progress running = {.running = true,
                                  .forks = runtime.forks & FORKS_MASK,
                                  .failures = seen.failures,
                                  .runner = (uint16_t)runner};
  return !seen.done && !is_running(seen) && compare_exchange(word, &seen.word, running.word);
}

struct sight {
  uint32_t word, relaxed_roles;
};

static struct sight look_at(const uint32_t *word) {
  return (struct sight){state_of(word).word, wait_relaxed_roles()};
}

static bool has_changed(const struct step *step) {
  const struct sight *before = step->context, now = look_at(step->subject);
  return now.word != before->word || now.relaxed_roles != before->relaxed_roles;
}

static uint32_t runner_of(const struct step *step) {
  return state_of(step->subject).runner;
}

static void await_change(const uint32_t *word, struct sight sight, uint32_t flags) {
  wait_quietly(&(struct step){.kind = EVENT_ONCE,
                              .flags = flags,
                              .object = wait_object_of_word(word),
                              .subject = word,
                              .is_ready = has_changed,
                              .context = &sight,
                              .blocker = runner_of});
}

static bool compete(uint32_t *word, union claim claim) {
  for (;;) {
    const struct sight sight = look_at(word);
    const union progress state = {sight.word};
    if (try_to_run(word, state)) {
      claim.failures = state.failures;
      log_claim(word, claim.value);
      return true;
    }
    if (state.done) break;
    if (is_running(state)) await_change(word, sight, 0);
  }
  if (!claim.build) log_claim(word, 0);
  return false;
}

/* Returns whether this thread is to run the initialiser, which is not so if it is done. */
static bool await_recorded_chance(uint32_t *word, union claim recorded) {
  for (;;) {
    const struct sight sight = look_at(word);
    const union progress state = {sight.word};
    if (state.done) return false;
    if (recorded.made && state.failures == recorded.failures && try_to_run(word, state))
      return true;
    await_change(word, sight, 0);
  }
}

static bool follow(uint32_t *word, union claim claim) {
  if (!claim.build) return await_recorded_chance(word, (union claim){log_claim(word, 0)});
  for (;;) {
    const struct sight sight = look_at(word);
    const struct event *next = seam_peek(EVENT_ONCE);
    if (next->kind == EVENT_ONCE && may_be_same_word((union claim){next->value}, claim))
      return await_recorded_chance(word, (union claim){log_claim(word, 0)});
    if ((union progress){sight.word}.done) return false;
    await_change(word, sight, wait_flags_behind(next));
  }
}

static struct step step_on_all_onces(enum event_kind kind, const uint32_t *word) {
  return (struct step){.kind = kind, .object = object_builtin(BUILTIN_ONCES), .subject = word};
}

/* Returns whether this thread is to run the initialiser. */
static bool begin(uint32_t *word, union claim claim) {
  if (serial_is_on()) { /* the scheduler decides who comes first */
    struct step step = step_on_all_onces(EVENT_ONCE, word);
    seam_begin(&step);
    seam_end(&step, ACCESS_WRITE);
  }
  return wait_peek(EVENT_ONCE) ? follow(word, claim) : compete(word, claim);
}

/* The end of an initialiser on the heap is an event, for the sake of futures: see future.h. */
static void end(uint32_t *word, union progress state) {
  const bool ordered = state.placeless && local.thread;
  struct step step = ordered ? step_on_all_onces(EVENT_ONCE_END, word) : (struct step){0};
  if (local.thread) heap_share();
  if (ordered) seam_begin(&step);
  store_release(word, state.word);
  if (ordered) seam_end(&step, ACCESS_WRITE);
  wait_lock_word(word);
  wait_unlock_word(word);
  if (ordered) future_await_last_looks(word);
}

void once_put_off(uint32_t *word, bool put_off) {
  union progress state = state_of(word);
  state.running = put_off;
  end(word, state);
}

static void note_acquire(const void *subject) {
  if (observe_is_on()) observe_acquire((uintptr_t)subject);
}

static void note_release(const void *subject) {
  if (observe_is_on()) observe_release((uintptr_t)subject);
}

static void fail(uint32_t *word) {
  union progress state = {.failures = state_of(word).failures};
  state.failures++;
  end(word, state);
}

static void fail_if_unwound(uint32_t *const *word) {
  if (!*word) return;
  note_release(*word);
  fail(*word);
}

__attribute__((noinline)) static void run_once(uint32_t *word, void (*routine)(void)) {
  const union claim claim = state_of(word).placeless ? (union claim){0} : claim_for(word);
  if (!begin(word, claim)) return;
  __attribute__((cleanup(fail_if_unwound))) uint32_t *unfinished = word;
  note_acquire(word);
  routine();
  unfinished = NULL;
  note_release(word);
  end(word, (union progress){.done = true, .placeless = !claim.build});
}

EXPORT int pthread_once(pthread_once_t *once, void (*routine)(void)) {
  FORWARD_IF_ALONE(pthread_once, once, routine);
  const union progress state = state_of((uint32_t *)once);
  if (unlikely(!state.word) && async_wait(once)) return 0;
  if (unlikely(!state.done || (state.placeless && !serial_is_on())))
    run_once((uint32_t *)once, routine);
  note_acquire(once);
  return 0;
}

/* These are ours even in a program that runs alone, where libstdc++ may be out of dlsym's sight. */
struct guard {
  uint8_t done; /* which the compiler's own code tests */
  uint32_t word;
};

int __cxa_guard_acquire(struct guard *guard);
void __cxa_guard_release(struct guard *guard);
void __cxa_guard_abort(struct guard *guard);

EXPORT int __cxa_guard_acquire(struct guard *guard) {
  runtime_takes_over();
  const bool runs = !load_acquire(&guard->done) && begin(&guard->word, claim_for(&guard->word));
  note_acquire(guard);
  return runs;
}

EXPORT void __cxa_guard_release(struct guard *guard) {
  note_release(guard);
  store_release(&guard->done, 1);
  end(&guard->word, (union progress){.done = true});
}

EXPORT void __cxa_guard_abort(struct guard *guard) {
  note_release(guard);
  fail(&guard->word);
}
