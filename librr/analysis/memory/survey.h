/* One replay that notes, for each access, which writes it came after. It keeps a digest for each
 * block of a thread's accesses, and the details of one block, so that a second survey can look into
 * the blocks in which two runs differ. */
#ifndef LIBRR_ANALYSIS_MEMORY_SURVEY_H
#define LIBRR_ANALYSIS_MEMORY_SURVEY_H

#include "analysis/memory/writers.h"
#include "launch/observer.h"

enum {
  SURVEY_BLOCK = 1024,
  SURVEY_PAGE = 4096, /* code keeps its place in a page wherever it is loaded */
};
#define NO_BLOCK UINT64_MAX

struct sighting {
  uint64_t id;
  uint64_t time;   /* its place among all threads' accesses */
  uint64_t digest; /* of what it was, and of its sources */
  struct sources sources;
};

struct surveyed_thread {
  uint64_t accesses;
  VECTOR(uint64_t) digests;
  uint64_t chosen; /* the block whose details are wanted, or NO_BLOCK */
  VECTOR(struct sighting) sightings;
};

struct survey {
  struct observer *observer;
  const struct trace *trace;
  const char *variable; /* the only one to look at, or NULL */
  uint32_t thread_count;
  struct surveyed_thread *threads;

  /* During a run. */
  struct writers writers;
  uint64_t time;
};

/* `thread_count` is at least the trace's. No block is chosen at first. */
void survey_open(struct survey *survey, struct trace *trace, uint32_t thread_count,
                 const char *variable, const char *tool);
void survey_close(struct survey *survey);

void survey_reset(struct survey *survey);
bool survey_run(struct survey *survey, struct error *error);

/* The id of a thread's `place`th surveyed access. One variable's accesses are counted among
 * themselves, so that what else a thread does is no difference. */
static inline uint64_t survey_id(const struct survey *survey, const struct observation *seen,
                                 uint64_t place) {
  return access_id(seen->thread, survey->variable ? place : seen->access.number);
}

#endif
