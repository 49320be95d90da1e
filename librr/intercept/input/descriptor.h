/* What each of the program's descriptors stands for, which decides how it is recorded. The table
 * takes no lock, since signal handlers read, write and close too. */
#ifndef LIBRR_INTERCEPT_INPUT_DESCRIPTOR_H
#define LIBRR_INTERCEPT_INPUT_DESCRIPTOR_H

#include "intercept/input/input.h"
#include "intercept/output/gate.h"

enum descriptor_kind {
  /* Inherited, a device, or of unknown origin. All that is learnt from it is in the trace. */
  DESCRIPTOR_OUTSIDE,
  DESCRIPTOR_FILE,   /* a regular file that the program opened: a replay reads it again */
  DESCRIPTOR_PIPE,   /* a pipe, socket pair or eventfd that it made: see pipe.h */
  DESCRIPTOR_SOCKET, /* left alone, as a gap */
  DESCRIPTOR_EPOLL,
};

enum trait {
  TRAIT_STDOUT = 1,       /* what is written to it is in the digest */
  TRAIT_SHARES_GATE = 2,  /* other descriptions may write to the same place */
  TRAIT_SIGNALS = 4,      /* a signalfd */
  TRAIT_WRITTEN = 8,      /* meant for output: if it is outside, a replay seeks in it for real */
  TRAIT_SOCKET_PAIR = 16, /* this and the rest are for pipes */
  TRAIT_SECOND_END = 32,
  TRAIT_COUNTER = 64,  /* an eventfd */
  TRAIT_COMMAND = 128, /* from popen */
};

/* Shared by the duplicates of a descriptor. */
struct description {
  uint32_t holders;
  uint8_t kind, track, traits;
  struct object object; /* orders a file's reads, the use of a hub, and an epoll's watches */
  struct gate reading, writing;
  struct changed_file *change; /* to be confirmed when the file is read */
  struct dirent *entry;        /* of a folder: the last that a replay has listed */
  struct watch *watches;       /* of an epoll */
  uint32_t watches_made;

  struct description *hub; /* what the ends of a pipe have in common: the fields below */
  uint64_t own_bytes[2];   /* for each direction, written by our threads and not read yet */
  bool mixed;              /* someone else has written to it too */
  bool silent;             /* a replay has waited in vain for that someone */
};

/* The prologue of a wrapper that takes a descriptor. It holds in muted threads too. */
bool descriptors_are_tracked(void);

#define FORWARD_UNTRACKED(function, ...) \
  FORWARD_UNLESS(descriptors_are_tracked(), function, __VA_ARGS__)

/* These three give the caller a hold. The second is NULL for a descriptor that no wrapper has seen;
 * the third takes such a one to be from outside. */
struct description *description_new(enum descriptor_kind kind, enum track track, uint32_t traits);
struct description *descriptor_find(int descriptor);
struct description *descriptor_get(int descriptor);

struct description *description_share(struct description *description);
void description_release(struct description *const *description); /* it may point to NULL */

/* Declares a hold that ends with its block. */
#define HELD(name) \
  __attribute__((cleanup(description_release), unused)) struct description *const name

/* The place of its next write is about to change, or what was written to it. */
static inline void description_note_move(const struct description *description) {
  if (description->traits & TRAIT_STDOUT) store_relaxed(&runtime.channel->io.stdout_moved, true);
}

/* Whether the program's questions about it are answered from the trace. */
bool descriptor_is_outside(int descriptor);

/* Whether it is a file that the program only adds to. Other threads may be doing so, and the
 * recording has since, so its size and position are inputs. */
bool descriptor_is_growing(int descriptor);

/* These pass holds on: to the table, and from it. */
void descriptor_install(int descriptor, struct description *description);
struct description *descriptor_remove(int descriptor);

/* Installs a new descriptor, or passes a failure on. Returns the number that the program gets. */
int descriptor_adopt(int descriptor, struct description *description);

/* As close, but no cancellation point. */
int descriptor_close(int descriptor);

/* As fcntl with F_DUPFD or F_DUPFD_CLOEXEC. */
int descriptor_duplicate(int source, int command, int least);

/* No descriptor in the table is as large. */
int descriptors_end(void);

#endif
