/* A search for a schedule that makes a program fail. Sampling and the exhaustive search both fill
 * in a struct search; what follows a find is the same for both. */
#ifndef LIBRR_SEARCH_SEARCH_H
#define LIBRR_SEARCH_SEARCH_H

#include "launch/server.h"

enum verdict {
  VERDICT_OK,
  VERDICT_FAILURE,
  VERDICT_EXCLUSION,
  VERDICT_DEADLOCK,
  VERDICT_LIVELOCK,
  VERDICT_STARVATION,
  VERDICT_HEAP,
  VERDICT_TIMEOUT,
};

struct search_options {
  struct command command;
  enum strategy_kind strategy;
  uint64_t runs;  /* or 0 for no limit */
  double seconds; /* or 0 */
  double timeout; /* for one run */
  double longest_stall;
  uint64_t seed;
  uint32_t jobs;
  int expected_status;
  int input;          /* a file that every run reads from its start, or 0 for none */
  const char *output; /* the trace of a find */
  const char *graph;  /* or NULL */
  const char *tool;   /* the name before each message */
  FILE *messages;
};

struct finding {
  enum verdict verdict;
  struct served run;
  struct schedule schedule;

  /* For a run that does not end by itself: it is cut after `step_limit` steps, and the trace ends
   * as the verdict says. If `has_cycle`, the steps from `cycle_start` on repeat for ever, and the
   * schedule is not shrunk. `starved` is then the thread that never progresses. */
  uint64_t step_limit, cycle_start;
  bool has_cycle;
  uint32_t starved;
};

struct search {
  const struct search_options *options;
  struct serial_plan plan; /* what all runs share; set the strategy in a copy */
  uint64_t started, shown;

  uint64_t runs, passes;
  uint64_t longest_pass; /* in steps */
  uint32_t most_threads;
  bool complete;         /* every schedule was covered */
  char coverage[256];    /* optional: what was covered, as a phrase for the last message */
  bool nondeterministic; /* one schedule gave two different runs */
  struct finding finding;
};

/* A server for this search's program, with `memory` zeroed bytes for the strategy. */
struct server *search_open_server(const struct search *search, uint32_t job, uint64_t memory,
                                  struct error *error);

enum verdict search_judge(const struct search *search, const struct served *run);

/* Counts the server's last run and shows progress. If it failed, it becomes the finding. */
enum verdict search_count(struct search *search, struct server *server, const struct served *run);

/* Makes the server's last run the finding, whatever came of it. */
void search_keep(struct search *search, struct server *server, const struct served *run,
                 enum verdict verdict);

/* The runs or the time are used up, or the user has interrupted. */
bool search_must_stop(const struct search *search);

/* The two ways to search. They return false only for trouble. */
bool sample_schedules(struct search *search, struct error *error);
bool exhaust_schedules(struct search *search, struct error *error) __attribute__((weak));

#endif
