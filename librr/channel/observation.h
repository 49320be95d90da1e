/* One thing that an observed replay tells the launcher. */
#ifndef LIBRR_CHANNEL_OBSERVATION_H
#define LIBRR_CHANNEL_OBSERVATION_H

#include "trace/event.h"

enum { OBSERVED_VALUE_BYTES = 32 };

enum observed {
  OBSERVED_EVENT,
  OBSERVED_ACCESS,
  OBSERVED_ALLOCATION, /* `address` and `access.size` are the block's */
  OBSERVED_RELEASE,    /* the same */
  OBSERVED_RACE,       /* between `access` and `earlier` */
};

enum touch_flag {
  TOUCH_WRITE = 1,
  TOUCH_ATOMIC = 2,
  TOUCH_FREE = 4, /* with TOUCH_WRITE: giving a block back counts as writing all of it */
};

/* An access to memory, in a program built with rrcc. */
struct touch {
  uint32_t thread;
  uint32_t flags;  /* enum touch_flag */
  uint64_t number; /* a thread's accesses count from 1, apart from its events */
  uint64_t size;
  uint64_t pc; /* the address that the hook returns to */
};

/* Where an address lies in the frame of a function. */
struct frame_spot {
  uint64_t pc; /* the return address into that function; 0 if the frame is not known */
  int32_t from_sp, from_fp, from_caller; /* the last is from the caller's stack pointer */
  uint32_t owner; /* the thread, plus one, whose stack it is; 0 if it is on no stack */
};

struct observation {
  enum observed what;
  uint32_t thread;
  uint64_t number;  /* of the event; for anything else, of the thread's next event */
  uint64_t address; /* of the object or the memory, or 0 */
  uint32_t stack;   /* an id for observer_stack, or 0 */

  /* A wrapped variable's rr_shape, or 0, and the start of its value once the event was over. */
  uint32_t shape;
  uint8_t value[OBSERVED_VALUE_BYTES];

  union {
    struct event event; /* its count is 1 */
    struct {
      struct touch access;
      struct touch earlier; /* its size is not known */
      struct frame_spot spot;
    };
  };
};

#endif
