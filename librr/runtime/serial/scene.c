#include "runtime/serial/scene.h"

#include "runtime/heap/check.h"
#include "runtime/serial/clock.h"
#include "runtime/serial/polling.h"
#include "support/basics.h"

/* The public hooks nest, so a thread can lose the turn while it holds an object. */
static bool object_is_free(const struct runner *runner) {
  if (runner->point != POINT_EVENT || !runner->object) return true;
  const uint64_t word = load_relaxed(&((const struct object *)runner->object)->word);
  return !(word & (runner->kind == EVENT_READ ? WORD_EXCLUSIVE : WORD_EXCLUSIVE | WORD_SHARERS));
}

static enum standing standing_of(struct runner *runner) {
  const struct step *step = runner->step;
  runner->outcome = OUTCOME_READY;
  if (runner->standing == STANDING_AWAY) return STANDING_AWAY;
  /* What is left of a freed object may look taken. The thread must get to the check. */
  if (runner->point == POINT_EVENT && heap_check_would_fail((uintptr_t)runner->object))
    return STANDING_READY;
  if (!object_is_free(runner)) return STANDING_BLOCKED;
  if (!step || !step->is_ready || step->is_ready(step)) return STANDING_READY;
  runner->outcome = runner->interruption ? runner->interruption : OUTCOME_TIMED_OUT;
  if (runner->interruption || runner->deadline <= virtual_now()) return STANDING_READY;
  return runner->deadline == NEVER ? STANDING_BLOCKED : STANDING_TIMED;
}

static enum stuck stuck_on(const struct runner *runner) {
  const uint32_t flags = runner->step ? runner->step->flags : 0;
  if (runner->standing == STANDING_AWAY || flags & STEP_POLLS_KERNEL) return STUCK_ON_OUTSIDE;
  return flags & (STEP_FROM_OUTSIDE | STEP_INTERRUPTIBLE) ? STUCK_ON_SIGNAL : STUCK_FOR_GOOD;
}

struct outlook scene_survey(struct scene *scene) {
  struct outlook outlook = {
      .stuck = STUCK_FOR_GOOD, .vain_tries = UINT32_MAX, .same_tries = UINT32_MAX};
  struct runner *oldest = NULL;
  scene->ready = scene->timed = 0;
  for (uint32_t i = 0; i < scene->count; i++) {
    struct runner *runner = scene->runners[i];
    runner->standing = standing_of(runner);
    const uint32_t vain_tries = polling_vain_tries(runner);
    runner->idle = vain_tries;
    if (runner->standing == STANDING_READY) {
      scene->ready++;
      if (!oldest || runner->last_ran < oldest->last_ran) oldest = runner;
      if (vain_tries < outlook.vain_tries) outlook.vain_tries = vain_tries;
      outlook.same_tries = (uint32_t)smaller(outlook.same_tries, polling_same_tries(runner));
      continue;
    }
    if (stuck_on(runner) < outlook.stuck) outlook.stuck = stuck_on(runner);
    if (runner->standing != STANDING_TIMED) continue;
    scene->timed++;
    if (!outlook.timer || runner->deadline < outlook.timer->deadline) outlook.timer = runner;
  }
  const struct runner *current = scene->current;
  if (current && current->standing == STANDING_READY && !current->gives_way) {
    scene->natural = scene->current;
  } else {
    const bool all_idle = outlook.vain_tries >= VAIN_TRIES_TO_SKIP_TIME;
    scene->natural = all_idle && outlook.timer ? outlook.timer : oldest;
  }
  return outlook;
}

bool scene_glance(struct scene *scene) {
  struct runner *current = scene->current;
  current->standing = standing_of(current);
  scene->natural = current;
  scene->ready = 1;
  scene->timed = 0;
  return current->standing == STANDING_READY && !current->gives_way;
}

struct runner *scene_find(const struct scene *scene, uint32_t number) {
  uint32_t first = 0;
  for (uint32_t end = scene->count; first < end;) {
    const uint32_t middle = (first + end) / 2;
    if (scene->runners[middle]->number < number) {
      first = middle + 1;
    } else {
      end = middle;
    }
  }
  const bool found = first < scene->count && scene->runners[first]->number == number;
  return found ? scene->runners[first] : NULL;
}

uint32_t runner_blocker(const struct runner *runner) {
  const struct step *step = runner->step;
  return runner->standing != STANDING_READY && step && step->blocker ? step->blocker(step) : 0;
}

/* A thread that waits for itself may be using a mutex as a semaphore, so that is no cycle. */
bool scene_has_cycle_through(const struct scene *scene, const struct runner *runner) {
  const struct runner *at = runner;
  for (uint32_t hops = 0; at && at->standing == STANDING_BLOCKED && hops < scene->count; hops++) {
    at = scene_find(scene, runner_blocker(at) - 1);
    if (at == runner) return hops > 0;
  }
  return false;
}

enum state runner_describe(const struct runner *runner) {
  struct slot *slot = runner->slot;
  const bool is_event = runner->point == POINT_EVENT;
  const bool waits = runner->standing == STANDING_BLOCKED || runner->standing == STANDING_TIMED;
  slot->attempt =
      (struct attempt){{.kind = waits && runner->step ? runner->step->kind : runner->kind,
                        .object = is_event ? object_number(runner->object) : 0},
                       (uintptr_t)runner->subject};
  slot->waits_for = runner_blocker(runner);
  return waits ? STATE_BLOCKED : STATE_HALTED;
}
