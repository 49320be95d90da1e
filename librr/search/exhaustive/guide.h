/* The search's half of the conversation with a run. While the caller waits for the run to end, a
 * thread of the guide answers it. */
#ifndef LIBRR_SEARCH_EXHAUSTIVE_GUIDE_H
#define LIBRR_SEARCH_EXHAUSTIVE_GUIDE_H

#include <pthread.h>

#include "search/exhaustive/graph.h"

/* Called in the guide's thread when the run has come to the end of a route. It replaces `route` by
 * the next one, or returns false to end the run. */
typedef bool guide_advisor(void *context, const struct conversation *conversation, indices *route);

struct guide {
  struct search *search;
  const struct graph *graph;
  struct server *server;
  struct conversation *conversation;
  indices route; /* the one that the run is on */

  guide_advisor *advise; /* NULL between runs */
  void *context;
  pthread_t thread;
  pthread_mutex_t lock;
  bool has_thread, is_closing;
};

/* Close it even if this fails. */
bool guide_open(struct guide *guide, struct search *search, const struct graph *graph,
                struct error *error);
void guide_close(struct guide *guide);

/* One run, which starts along guide->route. */
bool guide_run(struct guide *guide, guide_advisor *advise, void *context, struct served *run,
               struct error *error);

#endif
