#include "runtime/serial/strategies/sampling.h"

#include "runtime/serial/clock.h"
#include "runtime/serial/roster.h"
#include "runtime/serial/strategies/history.h"
#include "support/hash.h"

enum {
  LONGEST_POLL = 32,      /* give-ways */
  TURNS_PER_STRIDE = 512, /* see `stride` */
  EAGERNESS = 8,          /* of a style in which every first deadline may pass */
  UNKNOWN_DECISIONS = 64,
};

/* A recording with --chaos is meant to be a run that could well happen. */
#define LONGEST_RECORDED_STALL (100 * MILLISECOND)

#define MIDDLE_PRIORITY (UINT64_C(1) << 61)

static struct {
  bool lean;           /* no switch where it cannot matter to a program without data races */
  bool creators_first; /* so that all threads are there to choose from */
  bool by_breed;
  bool trusts_yields;
  uint32_t eagerness;
  uint32_t tolerance; /* how often a thread may give way before the others must run */
  uint64_t breed_seed;
} style;

static const struct scene *last_scene;
static uint64_t decisions;

/* A switch costs a hundred steps. So the longer a run, the more steps lie between two. */
static uint64_t stride;

void sampling_begin(const struct serial_plan *plan) {
  static const uint32_t eagerness[] = {0, 0, 1, EAGERNESS / 2, EAGERNESS, EAGERNESS};
  style.lean = one_in(2) && plan->searching;
  style.creators_first = one_in(2);
  style.by_breed = one_in(2);
  style.trusts_yields = one_in(2);
  style.eagerness = eagerness[draw_below(sizeof eagerness / sizeof *eagerness)];
  if (!plan->searching) style.eagerness = EAGERNESS / 2;
  style.tolerance = (uint32_t)draw_magnitude(LONGEST_POLL);
  style.breed_seed = draw();
}

void sampling_stop_everywhere(void) {
  style.lean = false;
}

void sampling_created(struct runner *parent, struct runner *child) {
  history_recall_thread(parent, child);
}

/* Each deadline that a thread let pass early makes the next less likely, so that a loop that tries
 * a hundred times does not run out while the others stand still. */
static bool draw_eagerness(const struct runner *runner, const struct traits *traits) {
  uint64_t longest = serial_channel()->plan.longest_stall;
  if (!serial_channel()->plan.searching && runner->sleeps) longest = LONGEST_RECORDED_STALL;
  if (longest && runner->deadline > virtual_now() + longest) return false;
  return draw_below(EAGERNESS + 2 * (uint64_t)traits->early_timeouts) < style.eagerness;
}

/* One that has not yet done twice what it needed in its shortest run is most likely working, and a
 * bug may need all the others to wait for that. */
static bool has_polled_enough(const struct runner *runner, struct traits *traits) {
  if (runner->point == POINT_SPIN) return true;
  const bool is_tired = runner->polls.quantum == 0;
  if (runner->steps < 2 * traits->fewest_steps && (is_tired || style.trusts_yields)) return false;
  return is_tired || ++traits->give_ways >= style.tolerance;
}

void sampling_arrived(struct runner *self) {
  struct traits *traits = traits_of(self);
  history_name_action(self);
  traits->eager = self->deadline != NEVER && draw_eagerness(self, traits);
  traits->yields = self->gives_way && has_polled_enough(self, traits);
  if (!traits->yields) return;
  traits->give_ways = 0;
  traits->owes = self->last_ran;
}

static uint64_t decisions_topic(void) {
  return (uint64_t)style.lean << 1 | style.creators_first;
}

static void learn_from_run(void) {
  history_learn_run();
  history_learn_average(decisions_topic(), decisions);
}

void sampling_ended(struct runner *self) {
  history_learn_thread(self);
  if (!scheduler_thread_count()) learn_from_run();
}

void sampling_did(struct runner *self, const struct event *event) {
  (void)self;
  if (event->kind != EVENT_EXIT) return;
  for (uint32_t i = 0; i < last_scene->count; i++) history_learn_thread(last_scene->runners[i]);
  learn_from_run();
}

static bool is_creating(struct runner *runner) {
  return style.creators_first && !runner->gives_way && !traits_of(runner)->owes &&
         traits_of(runner)->children < traits_of(runner)->expected_children;
}

bool sampling_stops_at(struct runner *self, enum point point) {
  (void)self;
  return point == POINT_ACCESS || !style.lean;
}

uint64_t sampling_choose(struct runner *self, uint64_t count) {
  (void)self;
  return draw_below(count < UINT16_MAX ? count : UINT16_MAX);
}

bool sampling_only_follows(const struct runner *runner) {
  const enum event_kind kind = runner->kind;
  return kind == EVENT_UNLOCK || kind == EVENT_READ_UNLOCK || kind == EVENT_WRITE_UNLOCK ||
         kind == EVENT_THREAD_END || kind == EVENT_THREAD_JOIN;
}

static bool is_worth_a_switch(const struct runner *runner) {
  if (!style.lean || runner->point != POINT_EVENT) return true;
  const enum event_role role = event_info(runner->kind)->role;
  return !sampling_only_follows(runner) && role != ROLE_INPUT && role != ROLE_OUTPUT;
}

bool sampling_goes_on(struct runner *current) {
  return !traits_of(current)->hold &&
         (stride || is_creating(current) || !is_worth_a_switch(current));
}

/* The ready thread that has waited longest owes nobody, so none waits for ever. */
static struct runner *gather(const struct scene *scene, struct field *field) {
  struct runner *oldest = NULL;
  for (uint32_t i = 0; i < scene->count; i++) {
    struct runner *runner = scene->runners[i];
    if (runner->standing == STANDING_READY && (!oldest || runner->last_ran < oldest->last_ran))
      oldest = runner;
  }
  for (uint32_t i = 0; i < scene->count; i++) {
    struct runner *runner = scene->runners[i];
    const struct traits *traits = traits_of(runner);
    const bool ready = runner->standing == STANDING_READY;
    if (ready ? runner->idle || traits->owes > oldest->last_ran
              : runner->standing != STANDING_TIMED || !(traits->eager || runner == scene->natural))
      continue;
    field->runners[field->count++] = runner;
    if (runner == scene->current) field->current = runner;
  }
  return oldest;
}

struct runner *sampling_pick(const struct scene *scene,
                             struct runner *(*among)(const struct field *field)) {
  static struct roster roster;
  struct runner **runners = roster_with_room(&roster, scene->count);
  struct runner *picked = scene->current;
  last_scene = scene;
  if (picked && picked->standing == STANDING_READY && !picked->gives_way &&
      (serial_channel()->plan.never_preempts || sampling_goes_on(picked))) {
    stride -= stride > 0;
  } else {
    struct field field = {.runners = runners};
    picked = gather(scene, &field);
    if (field.count) picked = field.count == 1 ? runners[0] : among(&field);
    decisions += field.count > 1;
    const uint64_t longest = strategy_result()->turn_count / TURNS_PER_STRIDE;
    if (picked != scene->current) stride = longest ? draw_below(longest * longest + 1) : 0;
  }
  if (picked->standing == STANDING_TIMED && picked != scene->natural)
    traits_of(picked)->early_timeouts++;
  history_learn_action(picked);
  return picked;
}

bool sampling_is_by_breed(void) {
  return style.by_breed;
}

uint64_t sampling_expected_decisions(void) {
  const uint64_t average = history_average(decisions_topic());
  return average ? average : draw_magnitude(UNKNOWN_DECISIONS);
}

uint64_t sampling_draw_priority(struct runner *runner) {
  const uint64_t own = draw(), breed = hash_pair(style.breed_seed, traits_of(runner)->breed);
  return MIDDLE_PRIORITY + ((style.by_breed ? breed << 32 | own >> 32 : own) >> 2);
}

uint64_t sampling_lowest_priority(void) {
  static uint64_t demotions;
  return MIDDLE_PRIORITY - ++demotions;
}

struct runner *sampling_highest(const struct field *field) {
  struct runner *highest = field->runners[0];
  for (uint32_t i = 1; i < field->count; i++)
    if (traits_of(field->runners[i])->priority > traits_of(highest)->priority)
      highest = field->runners[i];
  return highest;
}

bool sampling_conflict(const struct runner *a, const struct runner *b) {
  return a != b && a->object && a->object == b->object &&
         (a->access == ACCESS_WRITE || b->access == ACCESS_WRITE);
}
