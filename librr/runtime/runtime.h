/* The runtime lives inside the user's process. It starts lazily and is never torn down.
 *
 * What code in runtime/ and intercept/ may call:
 *   - the kernel, through SYSCALL, and the functions that it wraps, through REAL;
 *   - libc functions that take no lock, allocate nothing and keep no state (memcpy, strlen...);
 *   - anything else only while muted, so that what libc does on our behalf is no event.
 * It never uses malloc, stdio or a descriptor that stays open, it starts no thread, and it leaves
 * errno as the program would have found it. */
#ifndef LIBRR_RUNTIME_RUNTIME_H
#define LIBRR_RUNTIME_RUNTIME_H

#include <stdbool.h>
#include <stddef.h>

#include "channel/channel.h"
#include "trace/gap.h"

#define EXPORT __attribute__((visibility("default")))
#define HIDDEN __attribute__((visibility("hidden"))) /* lets other files skip the GOT */

enum phase {
  PHASE_UNSTARTED,
  PHASE_ALONE,    /* started directly: wrappers call the real functions */
  PHASE_ATTACHED, /* to a launcher */
  PHASE_FORKED,   /* a child of an attached process: our primitives, but no events */
};

struct runtime {
  enum phase phase;
  uint32_t mode; /* enum mode; 0 unless attached */
  struct channel *channel;
  uint32_t cores;
  int32_t process;
  uint32_t forks; /* between the supervised process and this one */
};

extern HIDDEN struct runtime runtime;

void runtime_start(void);

/* The prologue of every wrapper. If it is false, call the real function: a process never has both
 * our mutexes and libc's, because the answer never changes. */
static inline bool runtime_takes_over(void) {
  if (likely(runtime.phase >= PHASE_ATTACHED)) return true;
  if (runtime.phase == PHASE_UNSTARTED) runtime_start();
  return runtime.phase >= PHASE_ATTACHED;
}

/* Whether this is the supervised process, and not a child of a raw clone. */
bool runtime_is_supervised(void);

/* In the child of a fork. The atfork handler calls it; so must a wrapper that bypasses those. */
void runtime_detach(void);

/* Zeroed memory that is never freed, placed so that it moves none of the program's mappings. */
void *runtime_map(size_t size);

void runtime_note_gap(enum gap gap);

#endif
