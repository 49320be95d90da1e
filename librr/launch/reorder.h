/* A second chance for a replay that diverged just after critical sections that overlapped in the
 * recording. It rehearses other orders of those, unheard, and replays again with the first that
 * fits the whole trace. Such a replay passes every check that any other does. */
#ifndef LIBRR_LAUNCH_REORDER_H
#define LIBRR_LAUNCH_REORDER_H

#include "launch/run.h"

/* `first` came from a run with `options`, which has a trace. Returns it unless another order fits.
 */
struct run_result reorder_and_replay(const struct run_options *options, struct run_result first);

#endif
