/* Follows the turns that it was given, as far as they fit, and then preempts nobody. A turn whose
 * thread cannot run is passed over, and that thread makes up for it in its next one. So any list of
 * turns is a schedule, which is what lets shrinking edit them freely. */
#include "runtime/serial/scene.h"
#include "runtime/serial/scheduler.h"

static bool has_begun; /* the turn that is being followed */
static uint16_t choice;

static bool fits(const struct turn *turn, const struct runner *runner) {
  if (!runner || runner->points >= turn->until) return false;
  return runner->standing == STANDING_READY ||
         (runner->standing == STANDING_TIMED && turn->flags & TURN_TIMES_OUT && !has_begun);
}

static struct runner *pick(const struct scene *scene) {
  struct serial_channel *serial = serial_channel();
  choice = 0;
  for (uint32_t *at = &serial->result.turns_followed; *at < serial->plan.turn_count; ++*at) {
    const struct turn *turn = &serial_tables()->given[*at];
    struct runner *runner = scene_find(scene, turn->thread);
    if (fits(turn, runner)) {
      /* A turn that was made longer must not keep a thread that polls going for ever. */
      if (!(has_begun && turn->until == NEVER && runner->gives_way)) {
        choice = has_begun ? 0 : turn->choice;
        has_begun = true;
        runner->stop_at = turn->until;
        return runner;
      }
    }
    has_begun = false;
  }
  return scene->natural;
}

static bool goes_on(struct runner *current) {
  const struct serial_channel *serial = serial_channel();
  const uint32_t at = serial->result.turns_followed;
  if (at >= serial->plan.turn_count) return true;
  const struct turn *turn = &serial_tables()->given[at];
  return turn->thread == current->number && current->points < turn->until;
}

static uint64_t choose(struct runner *self, uint64_t count) {
  (void)self;
  return choice < count ? choice : 0;
}

/* The first point of a run may be an optional one, before any pick. */
static void created(struct runner *parent, struct runner *child) {
  const struct serial_channel *serial = serial_channel();
  if (!parent && serial->result.turns_followed < serial->plan.turn_count)
    child->stop_at = child->points;
}

static bool stops_at(struct runner *self, enum point point) {
  (void)self, (void)point;
  return false;
}

const struct strategy schedule_strategy = {
    .pick = pick, .goes_on = goes_on, .choose = choose, .created = created, .stops_at = stops_at};
