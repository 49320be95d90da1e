/* Many serial runs of one program, quickly. The program is started once and stopped before its own
 * constructors; each run starts from a copy of that, pinned to one core. Nothing is recorded but
 * the schedule, and the program's output is dropped. One thread at a time may use a server, and it
 * dies with the thread that first ran it. */
#ifndef LIBRR_LAUNCH_SERVER_H
#define LIBRR_LAUNCH_SERVER_H

#include <sched.h>

#include "launch/serial.h"
#include "support/error.h"

struct server_options {
  struct command command;
  const char *input; /* a file that every run reads from `input_start`, or NULL */
  off_t input_start;
  bool with_stacks;  /* for stories, and to tell crashes apart */
  uint32_t job;      /* picks the core */
  uint64_t memory;   /* bytes for the strategy */
  double timeout;    /* for one run, in seconds */
  uint64_t deadline; /* by clock_now, or 0: a run is cut then */
};

/* What came of a run. */
struct served {
  struct serial_plan plan;
  /* ENDING_CUT if the strategy had seen enough, the deadline came, or the user interrupted. */
  struct ending ending;
  struct serial_result result;
  uint32_t threads;
  uint64_t crash_site; /* a hash of the stack of a crash */
  bool exclusion, heap_fault;
};

struct server;

/* Where the tool may run, as it was before any server pinned its thread. Call it first from one
 * thread. */
const cpu_set_t *server_cores(void);

struct server *server_open(const struct server_options *options, struct error *error);
void server_close(struct server *server);
void server_set_limits(struct server *server, double timeout, uint64_t deadline);

/* `schedule` is for STRATEGY_SCHEDULE, and may be NULL. False means trouble, not a failed run. */
bool server_run(struct server *server, const struct serial_plan *plan,
                const struct schedule *schedule, struct served *run, struct error *error);

/* The turns, lessons and moments of the last run; the knowledge and memory for the next. */
struct serial_tables *server_tables(struct server *server);

/* These two read addresses of the last run. Names from RR_NAME are known only if its plan was
 * `narrated`. The caller frees the name, which may be NULL, and the stack. */
char *server_name(struct server *server, uint64_t address, uint32_t object);
struct stack server_stack(struct server *server, const uint64_t *returns, uint32_t count);

#endif
