/* All that the checks need from the trace's events, gathered in one reading. */
#ifndef LIBRR_ANALYSIS_CHECK_HISTORY_H
#define LIBRR_ANALYSIS_CHECK_HISTORY_H

#include "analysis/check/holdings.h"

/* A thread would have waited for one lock while it held others. */
struct nesting {
  uint32_t thread;
  uint32_t first_held, held_count; /* in history.holds */
  struct hold wanted;
};

/* A thread, and a lock or critical section that it had not left when the run ended. */
struct tenure {
  uint32_t thread;
  struct hold hold;
};

enum lock_trait {
  LOCK_HANDED_OVER = 1,     /* one thread took it and another released it, like a semaphore */
  LOCK_PREFERS_WRITERS = 2, /* so a reader may wait although only readers hold it */
};

struct history {
  VECTOR(struct nesting) nestings; /* each once for a thread, and for a few threads only */
  VECTOR(struct hold) holds;
  bool too_many_nestings;
  struct map traits; /* by object */

  VECTOR(struct tenure) last_locks, last_sections;
  uint64_t *event_counts; /* by thread */

  struct tenure violation; /* the entry that made too many; its object is 0 if there was none */
  uint64_t inside;
};

/* Free it even if this fails. */
bool history_read(struct history *history, struct trace *trace, struct error *error);
void history_free(struct history *history);

#endif
