/* rand, drand48 and their kin. Their state is shared by all threads, so the trace holds the seeds
 * and the order of the draws, which takes far less room than the numbers would. */
#include <stdlib.h>

#include "intercept/input/input.h"

static struct object generators;

static void end_draw(struct step *step) {
  if (step->object) seam_end_as(step, EVENT_DRAW, ACCESS_WRITE);
}

static void begin_draw(struct step *step) {
  if (!input_is_event()) return;
  step->object = &generators;
  seam_begin(step);
}

/* The rest of the block is one event. */
#define DRAW                                                                  \
  __attribute__((cleanup(end_draw))) struct step draw = {.kind = EVENT_DRAW}; \
  begin_draw(&draw)

/* A seed is often made from what is not recorded, such as an address. */
static long recorded_seed(long seed) {
  return INPUT_LONG(seed, SOURCE_SEED);
}

#define DRAWING(type, function) \
  EXPORT type function(void) {  \
    DRAW;                       \
    return REAL(function)();    \
  }

DRAWING(int, rand)
DRAWING(long, random)
DRAWING(double, drand48)
DRAWING(long, lrand48)
DRAWING(long, mrand48)

#define SEEDING(type, function)       \
  EXPORT void function(type seed) {   \
    seed = (type)recorded_seed(seed); \
    DRAW;                             \
    REAL(function)(seed);             \
  }

SEEDING(unsigned, srand)
SEEDING(unsigned, srandom)
SEEDING(long, srand48)

EXPORT char *initstate(unsigned seed, char *state, size_t size) {
  seed = (unsigned)recorded_seed(seed);
  DRAW;
  return REAL(initstate)(seed, state, size);
}

EXPORT char *setstate(char *state) {
  DRAW;
  return REAL(setstate)(state);
}

EXPORT unsigned short *seed48(unsigned short seed[3]) {
  DRAW;
  return REAL(seed48)(seed);
}

EXPORT void lcong48(unsigned short parameters[7]) {
  DRAW;
  REAL(lcong48)(parameters);
}
