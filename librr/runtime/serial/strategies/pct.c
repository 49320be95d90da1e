/* Probabilistic concurrency testing (Burckhardt et al., ASPLOS 2010). Threads get random priorities
 * and the highest runs. At d - 1 random decisions, the one that would run drops below all others. A
 * bug that needs d orderings among n threads and k decisions then shows in one of n k^(d-1) runs at
 * worst. Each run draws its d, and k is what earlier runs had. */
#include "runtime/serial/strategies/sampling.h"

enum { MOST_CHANGES = 6 };

static uint64_t changes[MOST_CHANGES]; /* the numbers of those decisions, from 1 */
static uint64_t decision;

static void begin(const struct serial_plan *plan) {
  static const uint8_t counts[] = {0, 1, 1, 1, 2, 2, 2, 3, 3, 4, MOST_CHANGES};
  sampling_begin(plan);
  const uint64_t expected = sampling_expected_decisions();
  for (uint32_t left = counts[draw_below(sizeof counts)]; left; left--)
    changes[left - 1] = 1 + draw_below(expected + expected / 4 + 1);
}

static void created(struct runner *parent, struct runner *child) {
  sampling_created(parent, child);
  traits_of(child)->priority = sampling_draw_priority(child);
}

static void arrived(struct runner *self) {
  sampling_arrived(self);
  if (traits_of(self)->yields) traits_of(self)->priority = sampling_lowest_priority();
}

/* Among a hundred alike, demoting one changes nothing: the next does just the same. */
static void demote(const struct field *field, struct runner *runner) {
  const bool whole_breed = sampling_is_by_breed() && one_in(2);
  for (uint32_t i = 0; whole_breed && i < field->count; i++) {
    struct traits *other = traits_of(field->runners[i]);
    if (other->breed == traits_of(runner)->breed) other->priority = sampling_lowest_priority();
  }
  traits_of(runner)->priority = sampling_lowest_priority();
}

static struct runner *among(const struct field *field) {
  decision++;
  for (uint32_t i = 0; i < MOST_CHANGES; i++)
    if (changes[i] == decision) demote(field, sampling_highest(field));
  return sampling_highest(field);
}

static struct runner *pick(const struct scene *scene) {
  return sampling_pick(scene, among);
}

const struct strategy pct_strategy = {
    .begin = begin, .created = created, .arrived = arrived, .pick = pick, SAMPLING_FUNCTIONS};
