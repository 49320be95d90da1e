#include "launch/stacks.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "launch/names.h"
#include "launch/symbols.h"

enum {
  /* In naps of a millisecond. A thread may be too ill to unwind, or have the signal blocked. */
  NAPS_TO_SIGNAL = 20,
  NAPS_FOR_RUNNERS = 500,
  NAPS_TO_GIVE_UP = 3000,
};

static bool is_in_runtime(const struct slot *slot) {
  return segment_state(slot) != STATE_RUNNING || load_relaxed(&slot->idle_spell);
}

void stacks_collect(struct session *session, struct slot *const *slots, size_t count) {
  bool *asleep = allocate(count, sizeof *asleep);
  for (size_t i = 0; i < count; i++) {
    asleep[i] = is_in_runtime(slots[i]);
    slots[i]->frame_count = 0;
    store_ordered(&slots[i]->stack_wanted, 1);
  }
  for (unsigned naps = 0, missing = 1; missing && naps < NAPS_TO_GIVE_UP; naps++) {
    missing = 0;
    for (size_t i = 0; i < count; i++) {
      if (!load_acquire(&slots[i]->stack_wanted)) continue;
      missing += asleep[i] || naps < NAPS_FOR_RUNNERS;
      segment_poke(slots[i]);
      if (!asleep[i] && naps == NAPS_TO_SIGNAL)
        tgkill(session->process, slots[i]->tid, CHANNEL_STACK_SIGNAL);
    }
    if (missing) nap(MILLISECOND);
  }
  free(asleep);
}

void stacks_await(const struct slot *slot) {
  for (unsigned naps = 0; load_acquire(&slot->stack_wanted) && naps < NAPS_TO_GIVE_UP; naps++)
    nap(MILLISECOND);
}

static const struct channel_module *module_of(const struct session *session, uint64_t frame) {
  return names_module_at(session, frame - 1);
}

static bool starts_threads(const struct channel_module *module) {
  return module && (module->is_runtime || strstr(module->path, "/libc.so"));
}

/* How many are left without the outermost ones, in which libc starts a thread or the program.
 * Nobody needs those, and libc's debug information is slow to read. */
static uint32_t useful_depth(const struct session *session, const uint64_t *frames,
                             uint32_t count) {
  uint32_t depth = count;
  /* The outermost frame of the main thread is the program's _start, just under libc's. */
  if (depth > 2 && depth < CHANNEL_FRAMES && starts_threads(module_of(session, frames[depth - 2])))
    depth--;
  while (depth && starts_threads(module_of(session, frames[depth - 1]))) depth--;
  return depth ? depth : count;
}

struct stack stacks_from_frames(struct session *session, const uint64_t *frames, uint32_t count) {
  struct stack stack = {0};
  for (uint32_t i = 0, depth = useful_depth(session, frames, count); i < depth; i++) {
    const struct channel_module *module = module_of(session, frames[i]);
    if (module && module->is_runtime) continue;
    symbols_add_frames(session_symbols(session), module ? module->path : "",
                       frames[i] - 1 - (module ? module->bias : 0), &stack);
  }
  return stack;
}

struct stack stacks_read(struct session *session, const struct slot *slot) {
  if (session->options->needs_no_stacks) return (struct stack){0};
  const uint32_t count = slot->frame_count < CHANNEL_FRAMES ? slot->frame_count : CHANNEL_FRAMES;
  return stacks_from_frames(session, slot->frames, count);
}
