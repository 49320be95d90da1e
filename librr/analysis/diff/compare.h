/* The ways to compare, and what they share. */
#ifndef LIBRR_ANALYSIS_DIFF_COMPARE_H
#define LIBRR_ANALYSIS_DIFF_COMPARE_H

#include "analysis/diff.h"

/* `objects` is the only one to compare on each side, or NULL. A side that lacks it has 0. */
bool compare_traces(struct execution sides[SIDES], const uint32_t *objects,
                    struct difference *difference, struct error *error);

/* Whether the runtime's own ordering is the same, event for event, as in a trace and the recording
 * of its replay. Then so is the order of memory accesses; if not, only a replay can tell. */
bool compare_engines(struct execution sides[SIDES], bool *same, struct error *error);

/* At least one side is a text. */
bool compare_with_text(struct execution sides[SIDES], const char *object,
                       struct difference *difference, struct error *error);

/* For programs built with rrcc; all three replay. The first looks for a cause of the difference
 * that was found so far, or for one that the events do not show. */
bool compare_memory(struct execution sides[SIDES], const struct replayer *replayer,
                    struct difference *difference, struct error *error);
bool compare_variable(struct execution sides[SIDES], const char *name,
                      const struct replayer *replayer, struct difference *difference,
                      struct error *error);
bool compare_variables_with_text(struct execution sides[SIDES], const char *only,
                                 const struct replayer *replayer, struct difference *difference,
                                 struct error *error);

/* Adds stacks and values by replaying two traces as far as the difference, or else warns. */
void locate(struct execution sides[SIDES], struct difference *difference,
            const struct replayer *replayer);

/* Whether the name is that of a plain variable, and of no recorded object. */
bool execution_has_variable(const struct execution *execution, const char *name);

static inline struct difference no_difference(uint64_t matched) {
  const struct spot nowhere = {.thread = NO_THREAD};
  return (struct difference){
      .matched = matched, .at = {nowhere, nowhere}, .rival = {nowhere, nowhere}};
}

/* The object with that label, or 0. */
uint32_t execution_find(const struct execution *execution, const char *label);

/* The caller frees it. */
char *execution_label(const struct execution *execution, uint32_t object);

static inline bool execution_is_cut(const struct execution *execution) {
  return execution->trace && execution->trace->ending.kind == ENDING_CUT;
}

/* Whether two traces may mean one object by these names, of which either may be NULL. */
bool names_agree(const char *a, const char *b);

#endif
