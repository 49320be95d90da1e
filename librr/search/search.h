/* A search for a schedule that makes a program fail. Sampling and the exhaustive search both fill
 * in a struct search; what follows a find is the same for both. */
#ifndef LIBRR_SEARCH_SEARCH_H
#define LIBRR_SEARCH_SEARCH_H

#include "launch/capture.h"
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
  double timeout; /* for one run; 0 to go by how long the runs take */
  double longest_stall;
  uint64_t seed;
  uint32_t jobs;
  int expected_status;
  const char *output;  /* the trace of a find */
  bool rename_earlier; /* keep a trace that already has that name */
  bool omit_environment;
  bool keeps_as_found; /* no shrinking */
  const char *graph;   /* or NULL */
  const char *tool;    /* the name before each message */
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

  uint64_t telling_steps; /* a run that goes on for so long is taken not to end */
  uint64_t found_in;      /* the number of the run, from 1 */
};

struct search {
  const struct search_options *options;
  struct serial_plan plan; /* what all runs share; set the strategy in a copy */
  uint64_t started, shown;
  double timeout;
  struct capture capture;
  char *input; /* where runs find the program's stdin, or NULL */
  struct knowledge *knowledge;

  uint64_t runs, passes;
  uint64_t longest_pass; /* in steps */
  uint32_t most_threads;
  uint64_t gaps;
  bool instrumented;
  bool endless; /* runs go on for ever but make progress, so they are cut short */
  bool interrupted;
  bool complete;         /* every schedule was covered */
  char coverage[256];    /* optional: what was covered, as a phrase for the last message */
  bool nondeterministic; /* one schedule gave two different runs */
  struct finding finding;
};

/* Close it even if this fails. */
bool search_open(struct search *search, const struct search_options *options, struct error *error);
void search_close(struct search *search);

/* A server for this search's program, with `memory` zeroed bytes for the strategy. */
struct server *search_open_server(const struct search *search, uint32_t job, uint64_t memory,
                                  struct error *error);

/* One for looking into a find: it takes stacks, and the search's time does not bind it. */
struct server *search_open_examiner(const struct search *search, struct error *error);

enum verdict search_judge(const struct search *search, const struct served *run);

const char *verdict_word(enum verdict verdict);

/* Counts a run and shows progress. */
enum verdict search_tally(struct search *search, const struct served *run);

/* Takes the progress line off the terminal, or puts a phase of the work there. */
void search_clear_progress(struct search *search);
void search_show_phase(struct search *search, const char *phase);

/* The turns of the server's last run. */
void schedule_take(struct schedule *schedule, struct server *server, const struct served *run);
void schedule_copy(struct schedule *to, const struct schedule *from);

/* Counts the server's last run and shows progress. If it failed, it becomes the finding. */
enum verdict search_count(struct search *search, struct server *server, const struct served *run);

/* Makes the server's last run the finding, whatever came of it. */
void search_keep(struct search *search, struct server *server, const struct served *run,
                 enum verdict verdict);

/* The same for a run whose turns were taken already. */
void search_keep_schedule(struct search *search, const struct schedule *schedule,
                          const struct served *run, enum verdict verdict);

/* By clock_now, or 0. */
uint64_t search_deadline(const struct search *search);

/* The runs or the time are used up, or the user has interrupted. */
bool search_must_stop(const struct search *search);

/* The two ways to search. They return false only for trouble. */
bool sample_schedules(struct search *search, struct error *error);
bool exhaust_schedules(struct search *search, struct error *error);

#endif
