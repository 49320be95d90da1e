/* rrcheck's work: reads a trace, replays it up to three times, and gathers the findings. */
#ifndef LIBRR_ANALYSIS_CHECK_CHECK_H
#define LIBRR_ANALYSIS_CHECK_CHECK_H

#include "analysis/check/evidence.h"

/* The findings borrow from the evidence. If this fails, they are what was found until then. */
bool check_trace(struct evidence *evidence, struct findings *findings, struct error *error);

#endif
