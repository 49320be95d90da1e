/* The part of the channel that is about the program's inputs and its output. */
#ifndef LIBRR_CHANNEL_IO_H
#define LIBRR_CHANNEL_IO_H

#include <stdint.h>

#include "support/atomics.h"
#include "support/digest.h"

enum { IO_CHANGED_FILES = 16, IO_PATH_BYTES = 512, IO_KEPT_DESCRIPTORS = 256 };

/* How a file differs from what the recording found. */
enum file_change {
  FILE_UNREAD,    /* in its contents, but the program has not read it yet */
  FILE_TOUCHED,   /* in its time of change; what was compared is the same */
  FILE_UNSEEN,    /* a look at it fails, which need not matter: `error` says why */
  FILE_REWRITTEN, /* in its contents, which date from this run */
  FILE_CHANGED,   /* in its contents */
  FILE_MISSING,   /* it cannot be opened: `error` says why */
};

struct changed_file {
  uint32_t whole; /* the other fields are set */
  enum file_change change;
  int32_t error;
  char path[IO_PATH_BYTES];
};

/* What the next image needs to know of a descriptor that stays open across exec. */
struct kept_descriptor {
  int32_t number, same_as;
  uint8_t kind, track, traits;
};

/* The start of stdout, as a replay that diverged has printed it. */
struct shown {
  uint64_t bytes;
  uint64_t digest; /* 0 if it is unknown how far that replay got */
};

#define WRITERS_BARRED (UINT32_C(1) << 31)

struct io {
  /* Set by the launcher before the program starts. */
  int64_t started; /* by the calendar, in nanoseconds */
  uint64_t recorded_gaps;
  struct shown shown;   /* is not written again */
  uint32_t keeps_order; /* the recorded program diverges rather than give up the order of output */

  /* The launcher's finding, which holds once it has checked every module. */
  uint32_t modules_checked, program_differs;

  /* A bit for each enum source of which a replay asked more, or less, than the recording did. */
  uint32_t extra_queries, skipped_queries;

  uint32_t changed_count; /* may exceed the table */
  struct changed_file changed[IO_CHANGED_FILES];

  struct digest stdout_digest;
  uint32_t digest_spoilt; /* a write escaped it */
  uint32_t stdout_moved;  /* the program has sought in it, cut it or opened it again */
  uint32_t shown_again;   /* this run's stdout began with the very same bytes */
  uint32_t writers;       /* between a write and its digest; the launcher may bar any more */
  uint32_t output_closed; /* the program is ending itself, and starts no more output */

  /* The runtime's own, to survive exec. */
  int32_t recorded_process;
  uint32_t has_kept, kept_count;
  struct kept_descriptor kept[IO_KEPT_DESCRIPTORS];
};

/* Whether another run could go on from where stdout has got to, by leaving out those writes. */
static inline bool io_can_go_on(const struct io *io) {
  return !load_relaxed(&io->digest_spoilt) && !load_relaxed(&io->stdout_moved);
}

#endif
