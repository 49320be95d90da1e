/* The jobs of a search, each a thread with a server on a core of its own. They work through a batch
 * of runs together. Which job makes a run does not change it. */
#ifndef LIBRR_SEARCH_CREW_H
#define LIBRR_SEARCH_CREW_H

#include "search/search.h"

struct errand {
  struct serial_plan plan;

  bool done; /* false if an earlier one failed first, or the search was stopped */
  struct served run;
  VECTOR(struct lesson) lessons;
  struct schedule schedule; /* only if it failed */
};

struct crew;

struct crew *crew_open(const struct search *search, struct error *error);
void crew_close(struct crew *crew);

/* That of the first job, which is the caller's own thread. */
struct server *crew_server(struct crew *crew);

/* Runs them with the search's knowledge as it is now. All up to the first that fails are done. */
bool crew_run(struct crew *crew, struct errand *errands, uint32_t count, struct error *error);

void errand_free(struct errand *errand);

#endif
