#include "runtime/sleep.h"

#include <errno.h>
#include <signal.h>

#include "runtime/backtrace.h"

enum { CROWDED_SPINS = 8 };

/* Only the threads with a slot, and only a hint. On its own line, since every sleep writes it. */
static struct { _Alignas(CACHE_LINE) int32_t count; } awake;

static uint32_t *own_state(void) {
  return local.slot ? &local.slot->state : &local.state;
}

void sleep_count_awake(int change) {
  if (runtime.channel) fetch_add(&awake.count, change);
}

uint32_t sleep_spin_budget(uint32_t when_cores_are_spare) {
  if (runtime.cores == 1) return 0;
  return load_relaxed(&awake.count) <= (int32_t)runtime.cores ? when_cores_are_spare
                                                              : CROWDED_SPINS;
}

uint64_t sleep_clock(void) {
  struct timespec time = {0};
  SYSCALL(SYS_clock_gettime, CLOCK_MONOTONIC, &time);
  return (uint64_t)time.tv_sec * SECOND + (uint64_t)time.tv_nsec;
}

/* Beside a busy process each yield gives a whole time slice away, so a slow round suspends them. */
bool sleep_yield_for(bool (*done)(const void *context), const void *context) {
  enum { YIELDS = 30, SUSPENSION = 16 /* times as long as the slow round took */ };
  static uint64_t suspended_until;
  if (runtime.mode & MODE_SERIAL) return false; /* the one thread that can run needs the core */
  const uint64_t start = sleep_clock();
  if (start < load_relaxed(&suspended_until)) return false;
  bool is_done = false;
  for (int i = 0; i < YIELDS && !is_done; i++) {
    SYSCALL(SYS_sched_yield);
    is_done = done(context);
  }
  const uint64_t taken = sleep_clock() - start;
  if (taken > MILLISECOND) store_relaxed(&suspended_until, start + SUSPENSION * taken);
  return is_done;
}

uint32_t *sleep_prepare(void) {
  uint32_t *state = own_state();
  store_relaxed(state, STATE_DROWSY);
  return state;
}

void sleep_cancel(void) {
  store_relaxed(own_state(), STATE_RUNNING);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): it does not see the atomic store */
bool sleep_rouse(uint32_t *state) {
  const bool slept = (exchange(state, STATE_RUNNING) & ~(uint32_t)STATE_POKED) > STATE_DROWSY;
  if (slept) sleep_count_awake(1);
  return slept;
}

static void show_stack_if_wanted(void) {
  if (local.slot && load_ordered(&local.slot->stack_wanted)) backtrace_publish(0);
}

static bool fall_asleep(enum state state) {
  uint32_t drowsy = STATE_DROWSY;
  if (!compare_exchange(own_state(), &drowsy, state)) return false;
  sleep_count_awake(-1);
  return true;
}

static long wake_up(long result) {
  sleep_rouse(own_state());
  show_stack_if_wanted();
  return result == -EAGAIN ? 0 : result;
}

long sleep_as(enum state state, const struct deadline *deadline) {
  if (local.slot) store_relaxed(&local.slot->sleeps, local.slot->sleeps + 1);
  if (deadline && deadline->time.tv_sec < 0) return wake_up(-ETIMEDOUT);
  return wake_up(fall_asleep(state) ? futex_wait_until(own_state(), state, deadline) : 0);
}

long sleep_for(uint64_t nanoseconds) {
  const bool asleep = fall_asleep(STATE_TIMED);
  return wake_up(asleep ? futex_wait_for(own_state(), STATE_TIMED, nanoseconds) : 0);
}

void sleep_forever(enum state state) {
  for (;;) {
    sleep_prepare();
    sleep_as(state, NULL);
  }
}

void sleep_describe(enum event_kind kind, uint32_t object, const void *address) {
  if (!local.slot) return;
  local.slot->attempt = (struct attempt){{.kind = kind, .object = object}, (uintptr_t)address};
  local.slot->waits_for = 0;
}

void sleep_note_idle_try(enum polling polling) {
  struct slot *slot = local.slot;
  if (!slot) return;
  slot->polling = polling;
  store_release(&slot->idle_tries, slot->idle_tries + 1);
  if (!slot->idle_spell) store_release(&slot->idle_spell, slot->idle_tries);
  show_stack_if_wanted();
}

void sleep_end_idling(void) {
  if (local.slot) store_release(&local.slot->idle_spell, 0);
}

/* The kernel kills us with the launcher, unless a debugger stands in between. */
static void die_if_orphaned(void) {
  if (SYSCALL(SYS_kill, runtime.channel->launcher, 0) == -ESRCH)
    SYSCALL(SYS_kill, runtime.process, SIGKILL);
}

void sleep_until_served(struct slot *slot, bool (*done)(const struct slot *)) {
  for (;;) {
    /* Pairs with the launcher, which does its part, bumps the futex, then looks at the flag. */
    store_ordered(&slot->awaits_service, 1);
    const uint32_t service = load_ordered(&slot->service);
    if (done(slot)) break;
    channel_ring_bell(runtime.channel);
    if (futex_wait_for(&slot->service, service, SECOND) == -ETIMEDOUT) die_if_orphaned();
  }
  store_relaxed(&slot->awaits_service, 0);
}

void sleep_until_launcher_caught_up(void) {
  channel_ring_bell(runtime.channel);
  nap(50 * MICROSECOND);
  die_if_orphaned();
}
