/* Recording again and again until a run fails. */
#ifndef LIBRR_LAUNCH_REPEAT_H
#define LIBRR_LAUNCH_REPEAT_H

#include "launch/run.h"

/* Each run gets the next seed and the same stdin, and only the failing run's output is shown. After
 * `runs` that passed, unless that is 0, the status is 0 and nothing is `recorded`. The output in
 * `options` is made anew for each run. */
struct run_result repeat_until_failure(struct run_options *options, uint64_t runs);

#endif
