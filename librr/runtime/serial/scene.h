/* Looking at the threads before a decision. */
#ifndef LIBRR_RUNTIME_SERIAL_SCENE_H
#define LIBRR_RUNTIME_SERIAL_SCENE_H

#include "runtime/serial/strategy.h"

struct outlook {
  enum stuck stuck;                /* what it would mean if no thread were ready or timed */
  struct runner *timer;            /* the timed thread whose deadline is first, or NULL */
  uint32_t vain_tries, same_tries; /* the fewest of any ready thread */
};

/* Sets each runner's standing and outcome, and the scene's counts and natural pick. */
struct outlook scene_survey(struct scene *scene);

/* Looks at `current` alone, and returns whether it is the natural pick. The scene then has it as
 * the only ready thread. */
bool scene_glance(struct scene *scene);

/* Whether the runner waits for a thread that waits for another, and so on back to itself. */
bool scene_has_cycle_through(const struct scene *scene, const struct runner *runner);

struct runner *scene_find(const struct scene *scene, uint32_t number);

/* The identity of the one thread that can end the runner's wait, or 0. */
uint32_t runner_blocker(const struct runner *runner);

/* Puts what the runner waits for into its slot, for reports, and returns the state to sleep in. */
enum state runner_describe(const struct runner *runner);

/* A flag of ours, beside enum step_flag: `is_ready` asks the kernel. */
enum { STEP_POLLS_KERNEL = 1 << 30 };

#endif
