#include "launch/serial.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "launch/process.h"
#include "launch/segment.h"

enum {
  LOOKS_TO_SEIZE = 2,
  BACK_OFF = 8, /* looks thin out to this share of the time that has passed */
};

/* Between two looks at a holder that comes to no point: at first, and if one has spun before. */
#define FIRST_PAUSE (SERIAL_LOOK_INTERVAL / 2)
#define EAGER_PAUSE (100 * MICROSECOND)

/* For a holder that sleeps while another thread runs, which may be what it waits for. */
#define CROWD_PATIENCE (100 * MILLISECOND)

/* For a holder that has blocked the probe, and so can only be left to run beside the others. */
#define DEAF_PATIENCE (3 * SECOND)

/* How long a search believes that a handler or a foreign thread may still end a stall. */
#define DOUBT SECOND

void serial_install(struct channel *channel, const struct command *command,
                    const struct serial_order *order, uint64_t offset) {
  struct serial_channel *serial = &channel->serial;
  if (!order) {
    serial->plan.strategy = command->flags & TRACE_CHAOS ? STRATEGY_RANDOM : STRATEGY_SCHEDULE;
    serial->plan.seed = command->seed;
    return;
  }
  serial->plan = order->plan;
  serial->tables_offset = offset;
  struct serial_tables *tables = channel_at(channel, offset);
  const size_t turns = order->schedule ? order->schedule->turns.count : 0;
  serial->plan.turn_count = (uint32_t)(turns < SERIAL_TURNS ? turns : SERIAL_TURNS);
  if (turns)
    memcpy(tables->given, order->schedule->turns.items,
           serial->plan.turn_count * sizeof *tables->given);
  if (order->knowledge)
    memcpy(&tables->knowledge, order->knowledge,
           offsetof(struct knowledge, facts) + order->knowledge->capacity * sizeof(struct fact));
}

struct thread_facts {
  char state; /* as ps shows it, or 0 */
  bool deaf;
};

static struct thread_facts inspect_thread(pid_t thread) {
  struct thread_facts facts = {0};
  char line[256];
  FILE *status = process_open_thread_file(thread, "status");
  const uint64_t probe = UINT64_C(1) << (SERIAL_PROBE_SIGNAL - 1);
  while (status && fgets(line, sizeof line, status)) {
    const char *value = line + strcspn(line, "\t") + 1;
    if (!strncmp(line, "State:\t", strlen("State:\t"))) facts.state = *value;
    if (!strncmp(line, "SigBlk:\t", strlen("SigBlk:\t")))
      facts.deaf = strtoull(value, NULL, 16) & probe;
  }
  if (status) fclose(status);
  return facts;
}

static bool any_thread_can_run(struct channel *channel, pid_t process) {
  uint32_t known = 0;
  FOR_EACH_LIVE_SLOT(slot, channel) {
    if (!slot->tid) return true; /* it is starting */
    const char state = inspect_thread(slot->tid).state;
    if (state == 'R' || state == 'D') return true;
    known++;
  }
  return process_inspect(process).threads > known && process_is_runnable(process);
}

/* Any thread that waits for the turn can carry that out. In a replay, the next one is looking. */
static void ask_for_seizure(struct channel *channel, const struct slot *holder, uint64_t stamp) {
  store_ordered(&channel->serial.watch.seize, stamp);
  if (channel->mode & MODE_FOLLOW) return;
  FOR_EACH_LIVE_SLOT(slot, channel) {
    if (slot != holder && segment_state(slot) != STATE_RUNNING) segment_poke(slot);
  }
}

static void look_at_holder(struct serial_watcher *watcher, struct channel *channel, pid_t process,
                           const struct slot *holder, uint64_t waited) {
  const struct serial_watch *watch = &channel->serial.watch;
  if (!holder->tid || load_relaxed(&holder->awaits_service)) return;
  const struct thread_facts facts = inspect_thread(holder->tid);
  watcher->looks_asleep = facts.state == 'S' ? watcher->looks_asleep + 1 : 0;
  if (facts.state == 'R' && !facts.deaf && load_relaxed(&watch->may_probe))
    tgkill(process, holder->tid, SERIAL_PROBE_SIGNAL);
  if (!load_relaxed(&watch->may_seize)) return;
  const bool sleeps = watcher->looks_asleep >= LOOKS_TO_SEIZE && waited >= FIRST_PAUSE;
  if ((sleeps && (waited >= CROWD_PATIENCE || !any_thread_can_run(channel, process))) ||
      (facts.state == 'R' && facts.deaf && waited >= DEAF_PATIENCE))
    ask_for_seizure(channel, holder, watcher->stamp);
}

/* A recording waits for ever on a doubt, as the program would. */
static void look_at_stall(const struct serial_watcher *watcher, struct channel *channel,
                          pid_t process, enum stuck stuck, uint64_t waited) {
  uint32_t live = 0;
  FOR_EACH_LIVE_SLOT(slot, channel) live++;
  const struct process_facts facts = process_inspect(process);
  const bool searching = channel->serial.plan.searching;
  const bool certain =
      facts.threads <= live && (!facts.has_handlers || (searching && stuck == STUCK_FOR_GOOD));
  if (!certain && !(searching && waited >= DOUBT)) return;
  store_ordered(&channel->serial.watch.give_up, watcher->stamp);
  FOR_EACH_LIVE_SLOT(slot, channel) {
    if (segment_state(slot) == STATE_TIMED) segment_poke(slot);
  }
}

uint64_t serial_watch(struct serial_watcher *watcher, struct channel *channel, pid_t process,
                      uint64_t now) {
  const struct serial_watch *watch = &channel->serial.watch;
  const uint64_t stamp = load_acquire(&watch->stamp);
  const enum stuck stuck = load_acquire(&watch->stuck);
  watcher->eager |= load_relaxed(&channel->serial.result.was_watched);
  const uint64_t pause = watcher->eager ? EAGER_PAUSE : FIRST_PAUSE;
  if (stamp != watcher->stamp || stuck != watcher->stuck || !watcher->since) {
    *watcher = (struct serial_watcher){.eager = watcher->eager,
                                       .stamp = stamp,
                                       .stuck = stuck,
                                       .since = now,
                                       .next_look = stuck ? now : now + pause};
    if (!stuck) return watcher->eager ? FIRST_PAUSE : SERIAL_LOOK_INTERVAL;
  }
  if (now >= watcher->next_look && stamp == load_acquire(&watch->stamp)) {
    const uint64_t waited = now - watcher->since;
    watcher->next_look = now + pause + waited / BACK_OFF;
    const uint32_t holder = load_acquire(&watch->holder);
    if (holder && holder <= channel->slot_count) {
      look_at_holder(watcher, channel, process, &channel->slots[holder - 1], waited);
    } else if (stuck > STUCK_ON_OUTSIDE) {
      look_at_stall(watcher, channel, process, stuck, waited);
    }
  }
  const uint64_t left = watcher->next_look - now;
  return left < SERIAL_LOOK_INTERVAL ? left : SERIAL_LOOK_INTERVAL;
}

enum ending_kind serial_ending(const struct channel *channel) {
  switch (load_acquire(&channel->serial.result.halt)) {
    case HALT_DEADLOCK: return ENDING_DEADLOCK;
    case HALT_LIVELOCK: return ENDING_LIVELOCK;
    case HALT_STARVATION: return ENDING_STARVATION;
    case HALT_TIMEOUT: return ENDING_TIMEOUT;
    default: return ENDING_CUT;
  }
}
