/* A replay that tells what the trace does not hold: addresses, values and stacks. The execution is
 * the recorded one, down to its heap addresses and descriptors.
 *
 *     struct observer *observer = observer_open(trace, "rrdiff");
 *     observer_want_events(observer, 2, 17, 17);  // event 17 of thread 2
 *     if (!observer_run(observer, take, &context, &error)) ...
 *     describe_stack(stdout, observer_stack(observer, context.stack));
 *     observer_close(observer);
 */
#ifndef LIBRR_LAUNCH_OBSERVER_H
#define LIBRR_LAUNCH_OBSERVER_H

#include <stdio.h>

#include "channel/heap.h"
#include "channel/observation.h"
#include "trace/reader.h"

struct observer;

/* Borrows both. `tool` is the name before each message. */
struct observer *observer_open(struct trace *trace, const char *tool);
void observer_close(struct observer *observer);

struct observer_settings {
  char **command;  /* a moved or rebuilt program and its arguments; NULL for the recorded ones */
  FILE *messages;  /* stderr at first. It is told what is run, and why a replay failed. */
  bool quiet;      /* do not say what is run */
  int output;      /* a descriptor for the program's stdout and stderr; 0 discards them */
  bool stop_early; /* end the program once all chosen events and accesses have come */
  bool find_races; /* yields OBSERVED_RACE, in a program built with rrcc */
};
struct observer_settings *observer_settings(struct observer *observer);

/* What the next run yields; a run forgets these wishes. Chosen things come with their stacks.
 * Ranges include both ends, and may overlap. */
void observer_want_all_events(struct observer *observer, bool with_stacks); /* the numbered ones */
void observer_want_events(struct observer *observer, uint32_t thread, uint64_t first,
                          uint64_t last);

/* In a program built with rrcc: a thread's memory accesses by their numbers, and every access to a
 * variable, which is `size` bytes at `offset` from the load bias of a module. */
void observer_want_accesses(struct observer *observer, uint32_t thread, uint64_t first,
                            uint64_t last);
void observer_want_variable(struct observer *observer, const char *module, uint64_t offset,
                            uint64_t size);
void observer_want_all_accesses(struct observer *observer); /* without stacks */

/* Every allocation and release of a heap block that holds the address. */
void observer_want_blocks_at(struct observer *observer, uint64_t address);

/* Observations come in one order in which the run could have happened: each thread's in its own
 * order, each object's by version, and a thread's creation before all that it does. Return false to
 * end the run, which then counts as a success. */
typedef bool observer_callback(void *context, const struct observation *observation);

/* Replays once; it may be called again. True if the replay was faithful, also when the program
 * crashed or deadlocked as recorded. If not, what came until then is still valid. */
bool observer_run(struct observer *observer, observer_callback *callback, void *context,
                  struct error *error);

/* All that follows works during a run and after it. */

/* An observation's stack, without the runtime's frames; empty for 0. Equal stacks have equal ids,
 * which count up from 1. It is symbolised at the first call, and lasts until observer_close. */
const struct stack *observer_stack(struct observer *observer, uint32_t id);

/* The id of the stack that has only this return address. */
uint32_t observer_stack_at(struct observer *observer, uint64_t return_address);

/* The innermost frame that is the user's own: not in a system header or library. Failing that the
 * innermost, or NULL if there is none. */
const struct frame *observer_user_frame(const struct stack *stack);

/* The variable at an address of the latest run ("slots[3].count"), its place in a module that has
 * no symbol for it ("bank+0x4010"), or NULL. The caller frees it. */
char *observer_name_address(struct observer *observer, uint64_t address);

/* The same for a local variable. */
char *observer_name_local(struct observer *observer, const struct frame_spot *spot);

/* A wrapped variable's value as its type would print ("-3", "0.5", "0x5555deadbeef", "{01 00}"),
 * in `text`. False if the observation has none. */
enum { OBSERVER_VALUE_TEXT = 3 * OBSERVED_VALUE_BYTES + 8 };
bool observer_format_value(const struct observation *observation, char text[OBSERVER_VALUE_TEXT]);

/* Whether the latest run had code that was built with rrcc. Known only with `find_races`. */
bool observer_saw_accesses(const struct observer *observer);

/* What the runtime's heap checks ended the latest run for. `fault` is 0 if they did not. */
struct observed_heap_fault {
  enum heap_fault fault;
  uint64_t address, size;
  struct observed_deed {
    uint32_t thread, stack;
  } use, release, allocation;
};
struct observed_heap_fault observer_heap_fault(const struct observer *observer);

/* Whether so many threads lived at once that the accesses of some were not checked for races. */
bool observer_lost_threads(const struct observer *observer);

#endif
