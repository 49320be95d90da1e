/* A recursive lock whose taking is one event, for what libc or the kernel would order unseen: the
 * calls on a stream, and the reads or writes of a file. Leaving it is no event. It is held across
 * calls that may block, and those who wait for it sleep in the seam. */
#ifndef LIBRR_INTERCEPT_OUTPUT_GATE_H
#define LIBRR_INTERCEPT_OUTPUT_GATE_H

#include "intercept/intercept.h"

/* An object guards it, and may guard other gates too. All zero is open. */
struct gate {
  uint32_t owner, depth;
};

/* A thread's stay inside a gate. One with no gate is empty. */
struct stay {
  struct gate *gate;
  struct object *object;
  enum event_kind kind; /* EVENT_OUTPUT on a track, whose order is best effort; or EVENT_STREAM */
  bool on_stdout;
};

/* Returns its argument. */
struct stay gate_enter(struct stay stay);
void gate_leave(const struct stay *stay);

/* Enters as EVENT_STREAM, unless another thread is inside. */
bool gate_try(struct gate *gate, struct object *object);

/* Declares a stay that ends with its block, also if the thread is cancelled. */
#define STAY __attribute__((cleanup(gate_leave), unused)) const struct stay

static inline bool gate_is_mine(const struct gate *gate) {
  return load_relaxed(&gate->owner) == thread_identity();
}

/* A best-effort order cannot number its objects as it goes, so output is ordered on a fixed set of
 * them, the tracks. Files that happen to share one only wait for each other a little more. */
enum track {
  TRACK_OUTSIDE, /* stdout, stderr, and whatever else the program inherited */
  TRACK_NUMBERS, /* the descriptors' numbers */
  TRACK_NAMELESS,
  TRACK_FIRST_FILE,
  TRACK_COUNT = 64,
};

static inline struct object *track_object(enum track track) {
  return object_builtin(BUILTIN_FIRST_OUTPUT + track);
}

/* Until then, nothing needs ordering. The answer changes at the same event in every run. */
static inline bool has_had_threads(void) {
  return load_relaxed(&runtime.channel->slots_used) > 1;
}

#endif
