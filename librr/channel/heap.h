/* The heap's part of the channel: which checks to make, and what they found. */
#ifndef LIBRR_CHANNEL_HEAP_H
#define LIBRR_CHANNEL_HEAP_H

#include <stdint.h>

enum { HEAP_FRAMES = 32 };
#define HEAP_UNKNOWN_THREAD UINT32_MAX

enum heap_option {
  HEAP_CHECK = 1,      /* a use after free or a bad free is reported here, and aborts */
  HEAP_QUARANTINE = 2, /* freed blocks wait long before they are reused */
};

enum heap_fault {
  HEAP_FAULT_NONE,
  HEAP_FAULT_READ, /* of a freed block */
  HEAP_FAULT_WRITE,
  HEAP_FAULT_SYNC, /* a step on an object in a freed block */
  HEAP_FAULT_DOUBLE_FREE,
  HEAP_FAULT_INVALID_FREE,
  HEAP_FAULT_LIMIT
};

/* Who did something, and where. Only a replay unwinds whole stacks; a recording has the caller. */
struct heap_site {
  uint32_t thread;
  uint32_t frame_count; /* 0 if it did not happen */
  uint64_t frames[HEAP_FRAMES];
};

struct heap_channel {
  uint32_t options; /* set by the launcher */
  uint32_t claimed;
  enum heap_fault fault; /* set last */
  uint64_t address;
  uint64_t block, size; /* 0 if the address is in no block */
  struct heap_site use, release, allocation;
};

#endif
