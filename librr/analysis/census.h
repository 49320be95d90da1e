/* Counts what each thread did and what happened to each object, in one pass that needs no order. */
#ifndef LIBRR_ANALYSIS_CENSUS_H
#define LIBRR_ANALYSIS_CENSUS_H

#include "support/hash.h"
#include "trace/reader.h"

struct thread_census {
  uint64_t events;
  uint32_t creator; /* or NO_THREAD */
  uint32_t ordinal; /* how many threads its creator made before it */
};

struct object_census {
  uint64_t reads, writes;
  uint64_t digest; /* equal sequences have equal digests */
  uint32_t threads, last_thread;
  enum event_kind kind; /* of one of its events, which tells its type */
};

struct census {
  uint64_t events; /* those that are numbered */
  uint64_t by_kind[EVENT_KIND_LIMIT];
  uint64_t input_bytes;
  uint32_t objects_used;
  struct thread_census *threads;
  VECTOR(struct object_census) objects; /* by number; only the events of its sequence count */
};

/* Counts the events on `object`, or all if it is 0. Free the census even if this fails. */
bool census_take(struct census *census, struct trace *trace, uint32_t object, struct error *error);
void census_free(struct census *census);

/* What one event adds to a digest. A sum, so that the order among readers does not matter. */
static inline uint64_t census_digest(uint32_t thread, enum access access, uint64_t version,
                                     uint64_t count) {
  uint64_t bits = (version * 2 + access) * HASH_MULTIPLIER + thread;
  bits = (bits ^ bits >> 29) * UINT64_C(0xbf58476d1ce4e5b9);
  return (bits ^ bits >> 32) * count;
}

#endif
