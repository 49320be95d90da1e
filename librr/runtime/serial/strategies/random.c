/* A random walk. A plain one, which tosses a coin at each step, almost never lets a thread get far
 * ahead. So each run draws how long a thread tends to keep the turn, and half of them weigh each
 * thread by the steps that it has left, which makes whole schedules about equally likely (Zhao et
 * al., ASPLOS 2025). */
#include "runtime/serial/strategies/sampling.h"

#include "support/hash.h"

static uint64_t persistence; /* a thread goes on for this many decisions, on average */
static bool weighs_by_steps;

static void begin(const struct serial_plan *plan) {
  sampling_begin(plan);
  persistence = one_in(3) ? 1 : draw_magnitude(sampling_expected_decisions() / 2 + 1);
  weighs_by_steps = one_in(2);
}

static uint64_t weight_of(struct runner *runner) {
  const uint64_t expected = traits_of(runner)->expected_steps;
  return weighs_by_steps && expected > runner->steps ? 1 + expected - runner->steps : 1;
}

/* A hash that is new at each decision ranks the breeds, so each is first equally often. */
static uint64_t draw_breed(const struct field *field) {
  const uint64_t salt = draw();
  uint64_t breed = traits_of(field->runners[0])->breed;
  for (uint32_t i = 1; i < field->count; i++) {
    const uint64_t other = traits_of(field->runners[i])->breed;
    if (other != breed && hash_pair(salt, other) > hash_pair(salt, breed)) breed = other;
  }
  return breed;
}

static struct runner *among(const struct field *field) {
  if (field->current && !field->current->gives_way && !one_in(persistence)) return field->current;
  const bool by_breed = sampling_is_by_breed();
  const uint64_t breed = by_breed ? draw_breed(field) : 0;
  struct runner *picked = NULL;
  uint64_t total = 0;
  for (uint32_t i = 0; i < field->count; i++) {
    struct runner *runner = field->runners[i];
    if (by_breed && traits_of(runner)->breed != breed) continue;
    total += weight_of(runner);
    if (draw_below(total) < weight_of(runner)) picked = runner;
  }
  return picked;
}

static struct runner *pick(const struct scene *scene) {
  return sampling_pick(scene, among);
}

const struct strategy random_strategy = {.begin = begin,
                                         .created = sampling_created,
                                         .arrived = sampling_arrived,
                                         .pick = pick,
                                         SAMPLING_FUNCTIONS};
