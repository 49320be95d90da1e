/* The launcher's part in a serial run. The program schedules itself, but cannot notice that the
 * thread with the turn is stuck in the kernel or spins: that takes someone outside. */
#ifndef LIBRR_LAUNCH_SERIAL_H
#define LIBRR_LAUNCH_SERIAL_H

#include <sys/types.h>

#include "channel/channel.h"
#include "trace/trace.h"

#define SERIAL_LOOK_INTERVAL MILLISECOND

struct schedule {
  VECTOR(struct turn) turns;
};

/* A run as a search would make it. */
struct serial_order {
  struct serial_plan plan;
  const struct schedule *schedule;   /* or NULL */
  const struct knowledge *knowledge; /* or NULL */
};

/* All zero at the start of a run. */
struct serial_watcher {
  uint64_t stamp, since; /* the holder has been at no point since then */
  enum stuck stuck;      /* and this has not changed */
  uint64_t next_look;
  uint32_t looks_asleep;
  bool eager; /* the program is known to need watching */
};

/* How many bytes the channel needs beyond its own. */
static inline uint64_t serial_tables_size(uint64_t memory) {
  return sizeof(struct serial_tables) + memory;
}

/* Puts the plan into the channel, whose tables start at `offset`. With no `order` there are none,
 * and the command's flags and seed are the plan. */
void serial_install(struct channel *channel, const struct command *command,
                    const struct serial_order *order, uint64_t offset);

/* To be called when the bell rings, and again within SERIAL_LOOK_INTERVAL: best after the time that
 * it returns. */
uint64_t serial_watch(struct serial_watcher *watcher, struct channel *channel, pid_t process,
                      uint64_t now);

/* ENDING_CUT unless the runtime has halted the run as stuck. */
enum ending_kind serial_ending(const struct channel *channel);

#endif
