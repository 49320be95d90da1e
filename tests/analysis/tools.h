#ifndef LIBRR_TESTS_ANALYSIS_TOOLS_H
#define LIBRR_TESTS_ANALYSIS_TOOLS_H

#include "harness/harness.h"
#include "sketch/sketch.h"

#define SHOW(...) RUN(tool_path("rrshow"), __VA_ARGS__)
#define DIFF(...) RUN(tool_path("rrdiff"), __VA_ARGS__)

/* Both give a trace of a run in the words of sketch_run. */
#define A(run) sketch_run(scratch_path("a.zst"), run)
#define B(run) sketch_run(scratch_path("b.zst"), run)

#endif
