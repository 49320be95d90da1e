/* The state of one run, shared by the files of the launcher and by nothing else. */
#ifndef LIBRR_LAUNCH_SESSION_H
#define LIBRR_LAUNCH_SESSION_H

#include "launch/run.h"
#include "launch/segment.h"
#include "support/map.h"
#include "trace/writer.h"

struct given_name {
  char *text;
  uint32_t object; /* 0 until its first event */
};

/* What a thread was doing when the launcher last looked. */
struct glance {
  uint32_t thread, waits_for;
  enum state state;
  uint64_t sleeps, idle_spell, idle_tries;
  uint64_t since; /* when it was first seen like this */
};

struct session {
  const struct run_options *options;
  struct channel *channel;
  pid_t process;
  struct trace_writer *writer; /* or NULL */
  struct symbols *symbols;     /* opened when first needed */
  uint64_t started, now, flushed;
  bool looking; /* this round of the main loop is a look at the wait-for table */

  /* The verdict. Once `over` is set, the program is ended if it has not ended by itself. */
  bool over;
  struct ending ending;
  bool failed; /* the tool did, and has said why */

  struct {
    VECTOR(bool) started;     /* by slot */
    uint32_t unborn;          /* recorded threads with events that have not been created yet */
    uint64_t events;          /* followed by threads that have ended */
    struct standing standing; /* of those */
  } streams;

  struct {
    uint32_t modules_seen;
    bool rebuilt;          /* a program differs from the recorded one */
    struct map by_address; /* to an index plus one into `given` */
    struct map by_text;    /* has the hash of each name that was given */
    VECTOR(struct given_name) given;
  } names;

  struct {
    struct map by_name;         /* the hash of a name, to its script's index plus one */
    struct map occurrences;     /* the hash of a name, to how many objects have had it */
    VECTOR(char *) seen;        /* names of this run, to suggest for a misspelt one */
    VECTOR(uint32_t) objects;   /* by script: its object's number, or 0 */
    uint64_t entries, finished; /* no entry before `finished` has events left */
  } scripts;

  struct {
    VECTOR(struct glance) glances; /* by slot */
    uint64_t still_since;          /* no glance has changed since */
    bool alone; /* after the last look, nothing that we do not know could move a thread */
    bool warned;
    struct serial_watcher serial;
  } watch;

  struct {
    uint64_t progress, last_look, cpu_time;
    uint64_t waited; /* since the last progress, less the time that other processes took */
    bool warned;
  } patience;

  struct {
    uint64_t caught_up_at, signalled_at;
    uint32_t relaxed_roles;
    bool released; /* a thread was let go on to end the process */
  } replay;
};

/* Prints "TOOL: message". */
void session_say(const struct session *session, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Ends the run with STATUS_TROUBLE. Only the first cause is printed. */
void session_fail(struct session *session, const char *cause);

void session_end(struct session *session, enum ending_kind kind);

struct symbols *session_symbols(struct session *session);

#endif
