/* The shared memory between the runtime, inside the program, and the launcher that supervises it.
 *
 * It is one System V segment, marked for removal from the start: it needs no descriptor, survives
 * exec and SIGKILL, and vanishes with its last user. The two sides map it at different addresses,
 * so it holds offsets and no pointers. Most of it is never touched and costs nothing.
 *
 * Every thread has a slot with two rings of coded events: it fills `log` and drains `feed`. The
 * slot also says what the thread is waiting for, and together the slots are the wait-for table. */
#ifndef LIBRR_CHANNEL_CHANNEL_H
#define LIBRR_CHANNEL_CHANNEL_H

#include <limits.h>
#include <signal.h>
#include <stdint.h>

#include "channel/heap.h"
#include "channel/io.h"
#include "channel/memory.h"
#include "channel/pace.h"
#include "channel/serial.h"
#include "support/arch.h"
#include "support/atomics.h"
#include "support/futex.h"
#include "trace/edition.h"
#include "trace/event.h"
#include "trace/layovers.h"

#define CHANNEL_VARIABLE "LIBRR_CHANNEL" /* the segment's id */

/* From the launcher to a thread that does not sleep in the runtime: show your stack, and halt. */
#define CHANNEL_STACK_SIGNAL SIGSYS

enum {
  CHANNEL_MAX_SLOTS = 32768,
  CHANNEL_MODULES = 1024,
  CHANNEL_NOTES = 1024,
  CHANNEL_NAME_BYTES = 200,
  CHANNEL_FRAMES = 64,
  CHANNEL_THREAD_BYTES = 8192,
  CHANNEL_BUILTINS = 256, /* object numbers below this belong to the runtime's own objects */
};

enum mode {
  MODE_LOG = 1,     /* events go to the launcher */
  MODE_FOLLOW = 2,  /* events come from a trace and are enforced */
  MODE_SCRIPT = 4,  /* sequences given as text are enforced */
  MODE_CHAOS = 8,   /* seeded delays */
  MODE_SERIAL = 16, /* one thread at a time */
  MODE_STOP = 256,  /* a debugger waits for `stop_event` */
};

/* One producer, one consumer. Positions count bytes from the start of the stream. */
struct ring {
  _Alignas(CACHE_LINE) uint64_t head;
  _Alignas(CACHE_LINE) uint64_t tail;
  uint64_t offset; /* of the bytes in the channel */
  uint32_t size;   /* a power of two */
  uint32_t closed; /* the head will not move again */
};

enum slot_use { SLOT_FREE, SLOT_CLAIMED, SLOT_LIVE, SLOT_ENDED };

/* A thread sleeps on its state as a futex, and whoever wakes it sets STATE_RUNNING first. So a
 * thread in a state from STATE_BLOCKED on will not move unless another one does. */
enum state {
  STATE_RUNNING,
  STATE_DROWSY,        /* queued for a wake-up, but not done with its own work yet */
  STATE_TIMED,         /* in a wait that ends by itself, or that something outside may end */
  STATE_BLOCKED,       /* for a lock, a signal, a thread... */
  STATE_TURN,          /* for the version that the trace or script demands */
  STATE_LAYOVER,       /* until the launcher lets it go on: see trace/layovers.h */
  STATE_PAST_END,      /* at an event after the last of its stream */
  STATE_FINISHING,     /* about to end the process, once the others have caught up */
  STATE_HALTED,        /* for good */
  STATE_POKED = 0x100, /* a flag from the launcher: look at the channel again */
};

enum polling { POLLING_IN_AWAIT, POLLING_FOR_GUARD };

/* An event as the program attempted it. */
struct attempt {
  struct event event; /* `object` is 0 if it has no number yet */
  uint64_t address;
};

struct slot {
  struct ring log, feed;

  /* Reads that repeat the last logged event. They count only while `repeats_at` is the log's head,
   * which keeps the two consistent at every instruction, as SIGKILL requires. */
  _Alignas(CACHE_LINE) uint64_t repeats;
  uint64_t repeats_at;
  uint64_t events; /* how many numbered events it has followed */
  uint64_t scripted_events;
  uint64_t progress;  /* its marks of progress so far */
  uint32_t caught_up; /* it has finished the last event of its feed */
  uint32_t printing;  /* how many calls deep: see runtime/output.h */
  uint32_t thread;
  int32_t tid;

  _Alignas(CACHE_LINE) uint32_t state;
  uint32_t service; /* a futex that the launcher bumps when it has drained, fed or answered */
  uint32_t awaits_service;
  uint32_t answered, answer; /* to its note */
  uint64_t sleeps; /* counts each change of mind, so two equal looks prove that it never moved */

  /* A thread that polls is idle while its tries all see the same, whatever its state. */
  uint64_t idle_spell; /* 0, or different for each spell */
  uint64_t idle_tries;
  enum polling polling;

  struct attempt attempt; /* what it waits to do, or did wrong */
  struct event expected;  /* in STATE_TURN, and for the culprit */
  uint32_t waits_for;     /* a thread's number plus one, if only that thread can end the wait */
  uint32_t reaps;         /* the same, while libc joins that thread for this one */

  /* In a replay. */
  uint32_t layover;  /* in STATE_LAYOVER: its index plus one */
  uint32_t strayed;  /* it has left its trace, and halted */
  uint64_t prints;   /* calls that print, which it has finished */
  uint64_t slept_at; /* its steps plus one at the end of its last sleep; or 0 */

  uint32_t stack_wanted; /* set by the launcher; cleared once the stack is here */
  uint32_t frame_count;
  uint64_t frames[CHANNEL_FRAMES]; /* return addresses */

  /* The runtime's own state for this thread. It is here so that it survives exec. */
  _Alignas(CACHE_LINE) uint8_t runtime[CHANNEL_THREAD_BYTES];

  struct lane lane; /* last, since it outlives the thread */
};

struct channel_module {
  uint64_t start, end, bias;
  uint32_t is_program, is_runtime;
  uint32_t build_id_size;
  uint8_t build_id[32];
  char path[PATH_MAX];
};

enum note_kind {
  NOTE_NAME,   /* RR_NAME was called on `address` */
  NOTE_OBJECT, /* `address` became object number `object` */
};

/* Rare messages from any thread to the launcher. */
struct note {
  uint64_t stamp; /* its position plus one, once it is whole */
  enum note_kind kind;
  uint32_t asker; /* the slot plus one that waits for an answer, or 0 */
  uint32_t object;
  uint32_t named;
  uint64_t address;
  uint32_t module; /* plus one; 0 for the heap and the stacks */
  char name[CHANNEL_NAME_BYTES + 1];
};

/* Otherwise the answer to a note is a script's index plus one, or 0. */
#define ANSWER_WRONG_OBJECT UINT32_MAX

/* Sequences given as text. An object's entries are sorted by thread, then by version. */
struct script_entry {
  uint32_t thread;
  uint32_t line;
  enum access access;
  uint64_t version, reads;
  uint64_t remaining;
  uint64_t done_here; /* in a thread's first entry: how many of its entries are used up */
};

struct script {
  uint64_t first, count; /* in the table of entries */
  uint64_t last_version, last_reads;
  uint32_t open_ended;
};

/* Why the runtime stopped the run. */
enum fault {
  FAULT_NONE,
  FAULT_OTHER_EVENT, /* not the expected kind */
  FAULT_OTHER_OBJECT,
  FAULT_OTHER_OUTPUT,  /* one call more or fewer that prints on stdout */
  FAULT_OTHER_RESULT,  /* the right call, with another result */
  FAULT_OTHER_VERSION, /* the object is already past the expected version */
  FAULT_UNSCRIPTED,    /* the object's script has no more events for this thread */
  FAULT_BAD_STREAM,    /* the feed is no valid stream of events */
  FAULT_LIMIT,         /* the runtime cannot go on: `complaint` says why */
};

struct channel {
  /* Set by the launcher before the program starts. */
  uint64_t layout; /* CHANNEL_LAYOUT, in case runtime and launcher are of different releases */
  uint64_t size;
  uint32_t mode;
  enum edition edition;
  uint32_t slot_count;
  uint64_t seed;
  uint64_t scripts_offset, entries_offset;
  uint64_t observer_offset; /* of a struct observer_area, or 0 */
  uint64_t stop_event;
  uint32_t stop_thread;
  uint32_t debugged; /* so never spin: a debugger may be stepping through every turn of the loop */
  uint32_t script_count;
  struct layovers layovers;
  int32_t launcher;
  int32_t process; /* the only process that may attach; 0 leaves it to the first that comes */

  uint32_t images;        /* how often the runtime attached: once, and again after each exec */
  uint32_t execing;       /* the slot plus one of a thread that is inside exec */
  uint32_t relaxed_roles; /* a bit for each best-effort role whose order was given up */
  uint32_t finishing; /* the slot plus one of a thread that waits for the launcher to clear this */
  uint32_t births;    /* in a replay: threads whose creation is an event, but have no slot yet */
  uint32_t crashed;   /* a slot plus one */
  uint32_t crash_logged; /* the crash is an event: the signal did not come from outside */
  uint64_t gaps;
  struct memory_channel memory;

  struct io io;
  struct pace_channel pace;

  uint32_t fault_claimed;
  enum fault fault;
  uint32_t culprit; /* its slot */
  char complaint[256];
  struct heap_channel heap;

  _Alignas(CACHE_LINE) uint32_t bell; /* the launcher sleeps on this */
  uint32_t launcher_sleeps;
  _Alignas(CACHE_LINE) uint32_t last_object;
  _Alignas(CACHE_LINE) uint32_t last_thread;
  uint32_t slots_used;  /* no later slot was ever claimed */
  uint32_t slots_ended; /* and not yet freed by the launcher */
  uint8_t slot_use[CHANNEL_MAX_SLOTS];

  struct {
    _Alignas(CACHE_LINE) uint8_t bytes[CACHE_LINE];
  } builtins[CHANNEL_BUILTINS];

  struct serial_channel serial;

  uint64_t notes_claimed, notes_taken;
  struct note notes[CHANNEL_NOTES];

  uint32_t module_count; /* only grows: where two overlap, the later one is loaded */
  struct channel_module modules[CHANNEL_MODULES];

  struct slot slots[];
};

#define CHANNEL_LAYOUT ((uint64_t)sizeof(struct channel) << 32 | sizeof(struct slot))

static inline void *channel_at(struct channel *channel, uint64_t offset) {
  return (uint8_t *)channel + offset;
}

/* As a layover counts them. */
static inline uint64_t channel_steps(const struct slot *slot) {
  return slot->events + slot->prints;
}

static inline void channel_ring_bell(struct channel *channel) {
  /* Pairs with the launcher, which sets its flag and then has the kernel compare the bell. */
  fetch_add(&channel->bell, 1);
  if (load_ordered(&channel->launcher_sleeps)) futex_wake(&channel->bell, 1);
}

/* The first slots belong to the threads that most programs keep busy, and get larger rings. */
enum { LARGE_RINGS = 8, LARGE_RING_BYTES = 1 << 20, RING_BYTES = 1 << 16 };

static inline uint64_t channel_ring_offset(uint32_t slot_count, uint32_t slot) {
  const uint64_t start = sizeof(struct channel) + slot_count * sizeof(struct slot);
  const uint64_t large = slot < LARGE_RINGS ? slot : LARGE_RINGS;
  return (start / RING_BYTES + 1) * RING_BYTES +
         2 * (large * LARGE_RING_BYTES + (slot - large) * RING_BYTES);
}

#endif
