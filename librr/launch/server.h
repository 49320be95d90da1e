/* Many serial runs of one program, quickly. The program is started once and stopped before its own
 * constructors; each run is a fork of that, pinned to one core. Nothing is recorded but the
 * schedule, and the program's output is dropped. One thread at a time may use a server, and it dies
 * with the thread that first ran it. */
#ifndef LIBRR_LAUNCH_SERVER_H
#define LIBRR_LAUNCH_SERVER_H

#include <stdio.h>

#include "launch/serial.h"
#include "support/error.h"

struct server_options {
  struct command command;
  int input;       /* a file that every run reads from its start, or 0 for none */
  uint32_t job;    /* picks the core */
  uint64_t memory; /* bytes for the strategy */
  double timeout;  /* for one run, in seconds */
};

/* What came of a run. */
struct served {
  /* ENDING_CUT if the strategy had seen enough, or the user interrupted. */
  struct ending ending;
  struct serial_result result;
  uint32_t threads;
  bool exclusion, heap_fault;
};

struct server;

struct server *server_open(const struct server_options *options, struct error *error);
void server_close(struct server *server);

/* `schedule` is for STRATEGY_SCHEDULE, and may be NULL. False means trouble, not a failed run. */
bool server_run(struct server *server, const struct serial_plan *plan,
                const struct schedule *schedule, struct served *run, struct error *error);

/* The turns, lessons and moments of the last run; the knowledge and memory for the next. */
struct serial_tables *server_tables(struct server *server);

/* These two read addresses of the last run. Names from RR_NAME are known only if its plan was
 * `narrated`. The caller frees the name, which may be NULL, and the stack. */
char *server_name(struct server *server, uint64_t address);
struct stack server_stack(struct server *server, const uint64_t *returns, uint32_t count);

#endif
