/* What observed replays have shown of the events and accesses that the checks asked about. The
 * checks ask in rounds, and each round that has a question costs one replay. */
#ifndef LIBRR_ANALYSIS_CHECK_EVIDENCE_H
#define LIBRR_ANALYSIS_CHECK_EVIDENCE_H

#include "analysis/check/findings.h"
#include "analysis/labels.h"
#include "launch/observer.h"

struct sighting {
  struct observation seen;
  struct observation allocation; /* of the heap block that it was in, if asked; else all zero */
};

struct evidence {
  struct trace *trace;
  struct observer *observer;
  struct labels labels;

  VECTOR(struct observation) races;
  VECTOR(struct sighting *) sightings;
  struct map by_key;                 /* to an index plus one into `sightings` */
  VECTOR(struct observation) blocks; /* the watched ones that are live */
  bool has_questions;
};

void evidence_open(struct evidence *evidence, struct trace *trace, const char *tool);
void evidence_close(struct evidence *evidence);

void evidence_ask_event(struct evidence *evidence, uint32_t thread, uint64_t number);

/* These two also ask for the heap block at `address`, or that of the event's object. */
void evidence_ask_access(struct evidence *evidence, const struct touch *access, uint64_t address);
void evidence_ask_block_of_event(struct evidence *evidence, uint32_t thread, uint64_t number);

bool evidence_replay(struct evidence *evidence, struct error *error);

/* NULL if it has not been seen. */
const struct sighting *evidence_of_event(const struct evidence *evidence, uint32_t thread,
                                         uint64_t number);
const struct sighting *evidence_of_access(const struct evidence *evidence,
                                          const struct touch *access);

/* Empty if it has not been seen. */
const struct stack *evidence_event_stack(const struct evidence *evidence, uint32_t thread,
                                         uint64_t number);

/* Adds to the finding where the sighting's block was allocated, if it is in one. */
void evidence_add_allocation(const struct evidence *evidence, const struct sighting *sighting,
                             const char *content, struct finding *finding);

#endif
