/* Recording a finding as a trace, and checking that the trace replays. */
#ifndef LIBRR_SEARCH_SAVE_H
#define LIBRR_SEARCH_SAVE_H

#include "search/search.h"

struct saved {
  bool exists; /* false if the failure could not be made to happen again */
  bool replays;
  char *earlier; /* where the trace that had the name is now, or NULL; the caller frees it */
};

/* Whether the trace could be written, so that a long search does not end in that. */
bool save_is_possible(const struct search_options *options, struct error *error);

/* Leaves the failing run's output, and the launcher's report of its end, in the search's capture.
 * `original` is the finding as it was before it was shrunk, and takes its place if need be. */
bool save_finding(struct search *search, const struct finding *original, struct saved *saved,
                  struct error *error);

#endif
