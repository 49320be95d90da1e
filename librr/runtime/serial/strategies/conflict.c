/* Steering by conflicts, after RFF (Wolff et al., ASPLOS 2024). Earlier runs showed which places in
 * the code touched the same object one after the other. A run draws a few such pairs, preferring
 * those never seen the other way round, and tries to turn them: a thread that comes to the first
 * place is held there until another has passed the second. Places are not threads, so one rare
 * place among a hundred common ones gets its share of the runs. */
#include "runtime/serial/strategies/history.h"

enum { MOST_HOLDS = 4 };

#define TOP_PRIORITY (UINT64_C(1) << 63)

static struct hold {
  struct clash clash; /* with no `second`, it lasts until nothing else can run */
  uint64_t passes;    /* how many threads go by before one is held */
  uint64_t catches;   /* how many are held after that */
  uint64_t awaited;   /* how often `second` must happen */
  bool has_caught;
  bool meets;   /* until then, threads wait at `second` too, so as not to pass it too soon */
  bool pounces; /* a thread that is let go runs at once */
} holds[MOST_HOLDS];

static uint32_t hold_count;
static bool shuffles; /* priorities are those of steps, as in POS, and not of threads */
static uint64_t promotions;

/* The first and the last are the likeliest to matter. */
static uint64_t draw_occurrence(uint32_t action) {
  const uint64_t most = history_frequency(action);
  if (most <= 1 || one_in(3)) return 0;
  if (one_in(8)) return most - 1;
  return one_in(4) ? draw_magnitude(most) - 1 : draw_below(most);
}

static void draw_hold(struct hold *hold) {
  /* A race on plain memory shows no clash, so any place may be the one. */
  if (one_in(3) || !history_draw_clash(&hold->clash)) {
    hold->clash = (struct clash){history_draw_action(), one_in(2) ? history_draw_action() : 0};
    sampling_stop_everywhere();
  }
  hold->passes = draw_occurrence(hold->clash.first);
  hold->catches = one_in(2) ? UINT64_MAX : 1;
  if (hold->catches > 1 && !one_in(4)) hold->passes = 0; /* a crowd hides a bug if one gets by */
  hold->awaited = 1 + (one_in(2) ? 0 : draw_occurrence(hold->clash.second));
  hold->pounces = !one_in(3);
  hold->meets = hold->clash.first != hold->clash.second && !one_in(3);
}

static void begin(const struct serial_plan *plan) {
  static const uint8_t counts[] = {1, 1, 1, 1, 2, 2, 3, MOST_HOLDS};
  sampling_begin(plan);
  shuffles = one_in(2);
  if (!shuffles) sampling_stop_everywhere();
  hold_count = counts[draw_below(sizeof counts)];
  for (uint32_t i = 0; i < hold_count; i++) draw_hold(&holds[i]);
}

static void catch_if_due(struct runner *runner) {
  struct traits *traits = traits_of(runner);
  for (struct hold *hold = holds; hold < holds + hold_count && !traits->hold; hold++) {
    if (hold->clash.first != traits->action || !hold->catches) continue;
    if (hold->passes) {
      hold->passes--;
    } else {
      hold->catches--;
      hold->has_caught = true;
      traits->hold = hold;
    }
  }
}

static void created(struct runner *parent, struct runner *child) {
  sampling_created(parent, child);
  traits_of(child)->priority = sampling_draw_priority(child);
  if (parent) catch_if_due(child);
}

static void arrived(struct runner *self) {
  struct traits *traits = traits_of(self);
  sampling_arrived(self);
  if (shuffles) traits->priority = sampling_draw_priority(self);
  if (traits->yields && !shuffles) traits->priority = sampling_lowest_priority();
  catch_if_due(self);
}

static bool is_held(const struct traits *traits) {
  for (const struct hold *hold = holds; hold < holds + hold_count; hold++)
    if (hold->meets && !hold->has_caught && hold->clash.second == traits->action) return true;
  return traits->hold;
}

static struct runner *among(const struct field *field) {
  struct runner *picked = NULL;
  for (uint32_t i = 0; i < field->count; i++) {
    const struct traits *traits = traits_of(field->runners[i]);
    if (!is_held(traits) && (!picked || traits->priority > traits_of(picked)->priority))
      picked = field->runners[i];
  }
  return picked ? picked : field->runners[draw_below(field->count)];
}

static void let_go(const struct scene *scene, struct hold *hold) {
  bool any = false;
  for (uint32_t i = 0; i < scene->count; i++) any |= traits_of(scene->runners[i])->hold == hold;
  if (!any || --hold->awaited) return;
  hold->awaited = 1;
  if (hold->clash.first != hold->clash.second || one_in(2)) hold->catches = 0;
  for (uint32_t i = 0; i < scene->count; i++) {
    struct traits *traits = traits_of(scene->runners[i]);
    if (traits->hold != hold) continue;
    traits->hold = NULL;
    if (hold->pounces) traits->priority = TOP_PRIORITY + ++promotions;
  }
}

static struct runner *pick(const struct scene *scene) {
  struct runner *picked = sampling_pick(scene, among);
  traits_of(picked)->hold = NULL;
  for (uint32_t i = 0; shuffles && picked->object && i < scene->count; i++) {
    struct runner *other = scene->runners[i];
    if (sampling_conflict(picked, other) && traits_of(other)->priority < TOP_PRIORITY)
      traits_of(other)->priority = sampling_draw_priority(other);
  }
  for (struct hold *hold = holds; hold < holds + hold_count; hold++)
    if (hold->clash.second == traits_of(picked)->action) let_go(scene, hold);
  return picked;
}

const struct strategy conflict_strategy = {
    .begin = begin, .created = created, .arrived = arrived, .pick = pick, SAMPLING_FUNCTIONS};
