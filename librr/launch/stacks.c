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

static bool is_start_up(const struct frame *frame) {
  return strstr(frame->module, "/libc.so") || strcmp(frame->function, "_start") == 0;
}

void stacks_trim(struct stack *stack) {
  size_t kept = stack->frames.count;
  /* A stripped program's _start has no name, but is the only caller of __libc_start_main. */
  if (kept > 2 && strstr(stack->frames.items[kept - 2].function, "__libc_start_main")) kept--;
  while (kept > 0 && is_start_up(&stack->frames.items[kept - 1])) kept--;
  for (kept = kept ? kept : stack->frames.count; stack->frames.count > kept;) {
    const struct frame *frame = &stack->frames.items[--stack->frames.count];
    free(frame->function);
    free(frame->file);
    free(frame->module);
  }
}

struct stack stacks_read(struct session *session, const struct slot *slot) {
  struct stack stack = {0};
  for (uint32_t i = 0; i < slot->frame_count && i < CHANNEL_FRAMES; i++) {
    const uint64_t call = slot->frames[i] - 1;
    const struct channel_module *module = names_module_at(session, call);
    if (module && module->is_runtime) continue;
    symbols_add_frames(session_symbols(session), module ? module->path : "",
                       call - (module ? module->bias : 0), &stack);
  }
  stacks_trim(&stack);
  return stack;
}
