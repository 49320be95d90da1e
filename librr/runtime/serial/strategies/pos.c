/* Partial-order sampling (Yuan et al., CAV 2018). Each pending step has a random priority, and the
 * highest runs. A step that drew a low one keeps it while unrelated steps go by, and draws again
 * only when one that it conflicts with has run. So what is sampled is the order of conflicting
 * steps, however much else lies between them. */
#include "runtime/serial/strategies/sampling.h"

#include "support/hash.h"

/* By breed, all threads that stand at the same action share the leading bits, so that they wait
 * together and count as one. */
static uint64_t epoch;

static void draw_priority(struct runner *runner) {
  struct traits *traits = traits_of(runner);
  const uint64_t shared = hash_pair(epoch, traits->action);
  traits->priority = sampling_is_by_breed() ? shared << 32 | draw() >> 32 : draw();
}

static void begin(const struct serial_plan *plan) {
  sampling_begin(plan);
  epoch = draw();
}

static void created(struct runner *parent, struct runner *child) {
  sampling_created(parent, child);
  draw_priority(child);
}

static void arrived(struct runner *self) {
  sampling_arrived(self);
  draw_priority(self);
}

static struct runner *pick(const struct scene *scene) {
  struct runner *picked = sampling_pick(scene, sampling_highest);
  if (sampling_is_by_breed() && one_in(sampling_expected_decisions() / 4 + 1)) epoch = draw();
  for (uint32_t i = 0; picked->object && i < scene->count; i++)
    if (sampling_conflict(picked, scene->runners[i])) draw_priority(scene->runners[i]);
  return picked;
}

const struct strategy pos_strategy = {
    .begin = begin, .created = created, .arrived = arrived, .pick = pick, SAMPLING_FUNCTIONS};
