/* The catalogue. The defaults are the smallest that can show the verdict: for a correct entry,
 * those at which its broken relatives fail. */
#include "algorithms/broken/broken.h"
#include "algorithms/demo/workloads.h"
#include "algorithms/locks/lock.h"

static const struct stack_type unguarded = {stack_push_unguarded, rr_stack_pop},
                               aba = {stack_push_cas, stack_pop_cas},
                               skipping = {stack_push_cas, stack_pop_skipping},
                               llsc = {rr_stack_push, rr_stack_pop};

static const struct nesting_type as_called = {monitor_enter_nested},
                                 in_order = {rr_monitor_enter_both};

#define ENTRY(label, outcome, kind, type, thread_count, round_count, ...)                    \
  {                                                                                          \
    .name = (label), .verdict = #outcome, .workload = &kind##_workload, .algorithm = (type), \
    .threads = (thread_count), .rounds = (round_count), .summary = __VA_ARGS__               \
  }

/* clang-format off */
const struct entry demo_entries[] = {
  ENTRY("counter-race", failure, counter, NULL, 2, 1, "read, then write, with no lock"),
  ENTRY("counter-locked", ok, counter, &rr_sleep_lock, 2, 1, "the same under a lock"),
  ENTRY("list-insert-race", failure, list, NULL, 2, 1, "unguarded inserts in a doubly linked list"),

  ENTRY("check-then-set", exclusion, lock, &check_then_set, 2, 1,
        "wait for the other's flag, then raise one's own", .only_threads = 2),
  ENTRY("set-then-check", livelock, lock, &set_then_check, 2, 1,
        "raise one's own flag, then wait for the other's", .only_threads = 2),
  ENTRY("strict-alternation", livelock, early_exit, &strict_alternation, 2, 2,
        "take turns; one thread leaves early", .only_threads = 2),
  ENTRY("lock-two", livelock, lock, &lock_two, 2, 1, "a victim variable alone", .only_threads = 2),
  ENTRY("polite", starvation, lock, &polite, 2, 1, "lower the flag and retry", .only_threads = 2),
  ENTRY("peterson", ok, lock, &rr_peterson, 2, 2, "two flags and a victim", .only_threads = 2),
  ENTRY("peterson-waiting-unlock", starvation, lock, &peterson_waiting_unlock, 2, 1,
        "the release waits for the other's flag", .only_threads = 2),
  ENTRY("filter", ok, lock, &rr_filter, 3, 1, "Peterson's lock for n threads"),
  ENTRY("tournament", ok, lock, &rr_tournament, 3, 1, "a tree of Peterson locks"),
  ENTRY("l-exclusion", ok, lock, &l_exclusion, 3, 1, "the filter lock that admits l threads",
        .capacity = 2),
  ENTRY("bakery", ok, lock, &rr_bakery, 2, 2, "numbers, with choosing flags"),
  ENTRY("bakery-labels", ok, lock, &rr_bakery_labels, 2, 2, "flags, and labels that are timestamps"),
  ENTRY("bakery-no-choosing", exclusion, lock, &bakery_no_choosing, 2, 1,
        "the bakery without choosing flags"),
  ENTRY("bakery-overflow", exclusion, lock, &bakery_overflow, 2, 2, "numbers that wrap at 4"),
  ENTRY("flaky", livelock, lock, &flaky, 2, 1, "a turn and a busy flag"),
  ENTRY("fast-path", exclusion, lock, &fast_path, 2, 1, "skips the lock if it sees no contention"),
  ENTRY("one-bit", starvation, lock, &rr_one_bit, 2, 1, "Burns and Lamport: one bit a thread"),
  ENTRY("bouncer", ok, bouncer, NULL, 2, 1, "the splitter"),
  ENTRY("renaming", ok, renaming, NULL, 2, 1, "unique ids from a grid of splitters"),

  ENTRY("tas", starvation, lock, &rr_tas, 2, 1, "a spin lock on test-and-set"),
  ENTRY("ttas", starvation, lock, &rr_ttas, 2, 1, "reads before each test-and-set"),
  ENTRY("exchange", starvation, lock, &rr_exchange, 2, 1, "a spin lock on exchange"),
  ENTRY("cas-lock", starvation, lock, &rr_cas_lock, 2, 1, "a spin lock on compare-and-swap"),
  ENTRY("llsc-lock", starvation, lock, &rr_llsc_lock, 2, 1, "a spin lock on store-conditional"),
  ENTRY("exchange-bounded", ok, lock, &rr_exchange_bounded, 2, 2,
        "hands the lock to the next waiter"),
  ENTRY("ticket", ok, lock, &rr_ticket, 2, 2, "tickets from fetch-and-add"),
  ENTRY("bump-alloc", ok, bump, NULL, 2, 1, "wait-free allocation"),
  ENTRY("cas-update", ok, update, NULL, 2, 1, "the lock-free retry recipe"),
  ENTRY("stack-unguarded", failure, stack, &unguarded, 2, 1, "push without compare-and-swap"),
  ENTRY("stack-aba", failure, stack, &aba, 2, 1, "compare-and-swap with reused nodes"),
  ENTRY("stack-skipping-pop", failure, stack, &skipping, 2, 1, "pop walks on after a failed swap"),
  ENTRY("stack-llsc", ok, stack, &llsc, 2, 1, "store-conditional, which is immune to ABA"),

  ENTRY("sem-busy", ok, semaphore, &rr_sem_busy, 3, 1, "a semaphore that spins", .capacity = 2),
  ENTRY("sem-weak", ok, semaphore, &rr_sem_weak, 3, 1, "wait and notify", .capacity = 2),
  ENTRY("sem-futex", ok, semaphore, &rr_sem_futex, 3, 1, "spin, then sleep", .capacity = 2),
  ENTRY("sem-strong", ok, semaphore, &rr_sem_strong, 3, 1, "first come, first served",
        .capacity = 2),
  ENTRY("sem-strong-lost-up", deadlock, semaphore, &sem_strong_lost_up, 2, 1,
        "up skips the increment when someone waits", .capacity = 1),
  ENTRY("sem-strong-lost-wake", deadlock, semaphore, &sem_strong_lost_wake, 3, 1,
        "two ups, and the second waiter looks first", .capacity = 2),
  ENTRY("sem-barz", ok, semaphore, &rr_sem_barz, 3, 1, "counting, from two binary semaphores",
        .capacity = 2),
  ENTRY("sem-two-binary", deadlock, semaphore, &sem_two_binary, 3, 1,
        "two ups collapse in a binary semaphore", .capacity = 2),
  ENTRY("sem-sleep-race", deadlock, semaphore, &sem_sleep_race, 2, 1, "unlocks, then sleeps",
        .capacity = 1),

  ENTRY("monitor", ok, monitor, &rr_mesa, 2, 1, "re-entrant, with signal-and-continue"),
  ENTRY("monitor-hoare", ok, monitor, &rr_hoare, 2, 1, "re-entrant, with signal-and-urgent-wait"),
  ENTRY("monitor-silent-wait", deadlock, monitor, &monitor_silent_wait, 2, 1,
        "a wait wakes nobody who is entering"),
  ENTRY("monitor-semaphore", ok, semaphore, &rr_monitor_semaphore, 3, 1,
        "a binary semaphore as a Hoare monitor"),
  ENTRY("producer-consumer", ok, buffer, &rr_producer_consumer, 2, 2,
        "an unbounded buffer, with semaphores"),
  ENTRY("bounded-buffer", ok, buffer, &rr_bounded_buffer, 2, 3, "a ring, with semaphores",
        .capacity = 2),
  ENTRY("readers-writers", ok, rwlock, &rr_readers_writers, 3, 1, "with semaphores"),
  ENTRY("buffer-hoare", ok, buffer, &rr_buffer_hoare, 3, 1, "waits under an if, in a Hoare monitor",
        .capacity = 1),
  ENTRY("readers-writers-monitor", ok, rwlock, &rr_readers_writers_monitor, 3, 1,
        "as a Hoare monitor"),
  ENTRY("buffer-if-mesa", failure, buffer, &buffer_if_mesa, 3, 1,
        "waits under an if, with signal-and-continue", .capacity = 1),
  ENTRY("readers-writers-spinning", livelock, rwlock, &readers_writers_spinning, 2, 1,
        "busy-waits inside the monitor"),
  ENTRY("monitor-cycle", deadlock, nesting, &as_called, 2, 1, "two objects that call each other"),
  ENTRY("ports", deadlock, ports, NULL, 2, 1, "both threads receive before they send"),
  ENTRY("ordered-locks", ok, nesting, &in_order, 2, 1, "the cycle broken by a lock order"),
  {0},
};
/* clang-format on */
