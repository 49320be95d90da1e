#include "runtime/serial/decision.h"

#include "runtime/serial/clock.h"
#include "runtime/serial/polling.h"
#include "runtime/serial/scene.h"
#include "runtime/serial/turns.h"

#define SHORTEST_DELAY (50 * MICROSECOND)
#define LONGEST_DELAY (2 * MILLISECOND)

/* How much real time a search spends before it lets a deadline pass, while something outside the
 * program may still be about to happen. */
#define SLEEP_GRACE (10 * MILLISECOND)
#define TIMEOUT_GRACE (250 * MILLISECOND)

/* What may act on the program without the scheduler knowing. */
#define UNSEEN_ACTORS                                             \
  (UINT64_C(1) << GAP_CHILD_PROCESS | UINT64_C(1) << GAP_SOCKET | \
   UINT64_C(1) << GAP_FOREIGN_THREAD | UINT64_C(1) << GAP_SHARED_MEMORY)

static uint64_t stuck_since; /* in real time, or 0 */

uint64_t decision_next_stamp(void) {
  static uint64_t stamps;
  return ++stamps;
}

static uint64_t time_stuck(void) {
  return stuck_since ? real_time(CLOCK_MONOTONIC) - stuck_since : 0;
}

uint64_t decision_delay(void) {
  const uint64_t delay = SHORTEST_DELAY + time_stuck() / 4;
  return delay < LONGEST_DELAY ? delay : LONGEST_DELAY;
}

static bool may_hear_from_outside(const struct outlook *outlook) {
  return outlook->stuck == STUCK_ON_OUTSIDE || runtime.channel->gaps & UNSEEN_ACTORS;
}

/* Virtual time must not run ahead of a child process, a peer or a thread in the kernel. So while
 * there may be one, it passes at the real pace, which a search cannot afford for long. */
static bool must_wait_in_real_time(const struct outlook *outlook) {
  if (!may_hear_from_outside(outlook)) return false;
  const uint64_t waited = time_stuck();
  const uint64_t grace = outlook->timer->sleeps ? SLEEP_GRACE : TIMEOUT_GRACE;
  if (serial_channel()->plan.searching && waited >= grace) return false;
  return waited < outlook->timer->deadline - virtual_now();
}

/* Only the launcher can see whether a handler or a foreign thread might still move something. */
static void stand_still(enum stuck stuck) {
  struct serial_watch *watch = &serial_channel()->watch;
  if (stuck > STUCK_ON_OUTSIDE && load_acquire(&watch->give_up) == watch->stamp)
    scheduler_halt(HALT_DEADLOCK);
  store_relaxed(&watch->holder, 0);
  store_release(&watch->stuck, stuck);
  if (stuck_since) return;
  stuck_since = real_time(CLOCK_MONOTONIC);
  if (stuck > STUCK_ON_OUTSIDE) channel_ring_bell(runtime.channel);
}

/* For a signal that a timer or another process may send. A search has no user to press Ctrl-C. */
static bool has_signal_handler(void) {
  static const int signals[] = {SIGALRM, SIGVTALRM, SIGPROF, SIGIO,   SIGCHLD,
                                SIGUSR1, SIGUSR2,   SIGHUP,  SIGTERM, SIGINT};
  enum { FROM_USERS = 3 };
  static bool found;
  const size_t count = sizeof signals / sizeof *signals;
  for (size_t i = 0; !found && i < count - (serial_channel()->plan.searching ? FROM_USERS : 0);
       i++) {
    uintptr_t action[4] = {0}; /* the kernel's form, which starts with the handler */
    SYSCALL(SYS_rt_sigaction, signals[i], NULL, action, sizeof(uint64_t));
    found = action[0] > (uintptr_t)SIG_IGN;
  }
  return found;
}

static void halt_if_due(const struct scene *scene, const struct outlook *outlook) {
  const struct serial_channel *serial = serial_channel();
  if (scene->current && scene_has_cycle_through(scene, scene->current))
    scheduler_halt(HALT_DEADLOCK);
  if (serial->plan.step_limit && serial->result.steps >= serial->plan.step_limit)
    scheduler_halt(serial->plan.at_limit);
  const bool all_in_vain =
      scene->ready && (outlook->vain_tries >= VAIN_TRIES_TO_LIVELOCK ||
                       (outlook->same_tries >= SAME_TRIES_TO_LIVELOCK && !serial->plan.searching));
  if (all_in_vain && !scene->timed && !may_hear_from_outside(outlook) &&
      !strategy->judges_livelock && !serial->plan.step_limit && !has_signal_handler())
    scheduler_halt(HALT_LIVELOCK);
}

static void grant(struct scene *scene, struct runner *picked, const struct outlook *outlook) {
  struct serial_channel *serial = serial_channel();
  const bool times_out = picked->standing == STANDING_TIMED;
  const bool early =
      times_out && (!outlook->vain_tries || picked->deadline > outlook->timer->deadline);
  turns_note_pick(scene, picked, early);
  if (times_out) virtual_advance(picked->deadline - virtual_now());
  if (picked->outcome != OUTCOME_READY && picked->deadline > picked->waits_since)
    polling_note_change();
  if (stuck_since && !times_out) serial->result.irregular = true;
  stuck_since = 0;
  picked->points++;
  if (picked->point < POINT_AFTER) picked->steps++, serial->result.steps++;
  picked->last_ran = decision_next_stamp();
  scene->current = picked;
  store_relaxed(&serial->watch.stuck, STUCK_NOT);
  scheduler_show_holder(picked);
}

struct runner *decision_make(struct scene *scene) {
  const bool goes_on = scene->current && strategy->goes_on && scene_glance(scene) &&
                       strategy->goes_on(scene->current);
  const struct outlook outlook = goes_on ? (struct outlook){0} : scene_survey(scene);
  halt_if_due(scene, &outlook);
  if (!scene->ready && (!scene->timed || must_wait_in_real_time(&outlook))) {
    stand_still(scene->timed ? STUCK_NOT : outlook.stuck);
    return NULL;
  }
  struct runner *picked = turns_are_full() ? scene->natural : strategy->pick(scene);
  grant(scene, picked, &outlook);
  return picked;
}
