#include "runtime/observe/witness.h"

#include <string.h>

#include "runtime/observe/arena.h"

enum { ACTIVATIONS = 32 };

__thread struct witness *witness;

static struct witness **by_slot;

/* The thread's first choice in a space, or whatever follows where that would be. */
static const struct choice *first_choice(uint32_t thread, enum choice_space space) {
  const struct choice *first = observer_area->choices;
  for (uint64_t count = observer_area->choice_count; count;) {
    const struct choice *middle = first + count / 2;
    const bool before = middle->thread != thread ? middle->thread < thread : middle->space < space;
    if (before) first = middle + 1;
    count = before ? count - count / 2 - 1 : count / 2;
  }
  return first;
}

struct witness *witness_start(const struct thread *thread) {
  const size_t slot = (size_t)(thread->slot - runtime.channel->slots);
  struct witness **witnesses = ARENA_TABLE(&by_slot, CHANNEL_MAX_SLOTS);
  struct witness *self = ARENA_TABLE(&witnesses[slot], 1);
  const uintptr_t top = unwind_top_of_stack((uintptr_t)__builtin_dwarf_cfa());
  *self = (struct witness){.view = self->view,
                           .activations = self->activations,
                           .recent = {.spans = self->recent.spans, .round = self->recent.round},
                           .thread = thread->number,
                           .stack_top = top,
                           .deepest = top,
                           .choices = {first_choice(thread->number, CHOICE_EVENTS),
                                       first_choice(thread->number, CHOICE_ACCESSES)}};
  if (observer_area->wishes & WISH_RACES) {
    order_start_thread(&self->view, thread->number);
    self->checks = self->view.lane != NO_LANE;
  }
  return witness = self;
}

/* A long jump down is to another stack: a signal handler's, or a coroutine's. */
void witness_note_depth(struct witness *self, uintptr_t depth) {
  enum { LARGEST_FRAME = 8 << 20 };
  if (self->deepest - depth < LARGEST_FRAME) store_relaxed(&self->deepest, depth);
}

void witness_remember_stack(struct witness *self) {
  struct activation *activations = ARENA_TABLE(&self->activations, ACTIVATIONS);
  store_release(&self->activation_count, unwind_activations(activations, ACTIVATIONS));
}

/* A stack is used again, so of several owners the youngest is the right one. */
static struct witness *owner_of(uintptr_t address) {
  struct witness *owner = NULL;
  for (uint32_t slot = 0; slot < load_acquire(&runtime.channel->slots_used); slot++) {
    struct witness *other = load_acquire(&by_slot[slot]);
    if (other && load_relaxed(&other->deepest) <= address && address < other->stack_top &&
        (!owner || other->thread > owner->thread))
      owner = other;
  }
  return owner;
}

/* A remembered frame counts only while its return address is still in place. That is looked for
 * close above the address, which is being accessed, so the memory is there. */
struct frame_spot witness_locate(uintptr_t address) {
  struct witness *owner = owner_of(address);
  if (!owner) return (struct frame_spot){0};
  if (owner == witness) witness_remember_stack(owner);
  struct frame_spot spot = {.owner = owner->thread + 1};
  for (uint32_t i = 1; i < load_acquire(&owner->activation_count); i++) {
    const struct activation frame = owner->activations[i - 1], caller = owner->activations[i];
    if (address < frame.sp || address >= caller.sp || caller.sp > owner->stack_top ||
        load_relaxed((const uintptr_t *)caller.pc_slot) != caller.pc)
      continue;
    spot =
        (struct frame_spot){frame.pc, (int32_t)(address - frame.sp), (int32_t)(address - frame.fp),
                            (int32_t)(address - caller.sp), spot.owner};
  }
  return spot;
}

bool witness_is_chosen(struct witness *self, enum choice_space space, uint64_t number) {
  if (number < self->next_chosen[space]) return false;
  const struct choice *end = observer_area->choices + observer_area->choice_count;
  const struct choice *choice = self->choices[space];
  const uint32_t thread = local.slot->thread;
  while (choice < end && choice->thread == thread && choice->space == space &&
         choice->last < number)
    choice++;
  const bool any = choice < end && choice->thread == thread && choice->space == space;
  self->choices[space] = choice;
  self->next_chosen[space] = any ? choice->first : UINT64_MAX;
  return any && choice->first <= number;
}

static uintptr_t address_of(const struct watched_variable *variable, uint32_t modules) {
  while (modules-- > 0)
    if (strcmp(runtime.channel->modules[modules].path, variable->module) == 0)
      return runtime.channel->modules[modules].bias + variable->offset;
  return 0;
}

bool witness_watches_variable(uintptr_t address, size_t size) {
  static uintptr_t starts[OBSERVER_VARIABLES];
  static uint32_t modules_seen;
  const struct observer_area *area = observer_area;
  const uint32_t modules = load_acquire(&runtime.channel->module_count);
  if (unlikely(modules != load_acquire(&modules_seen))) {
    struct thread *self = thread_mute();
    for (uint32_t i = 0; i < area->variable_count; i++)
      store_relaxed(&starts[i], address_of(&area->variables[i], modules));
    thread_unmute(self);
    store_release(&modules_seen, modules);
  }
  for (uint32_t i = 0; i < area->variable_count; i++) {
    const uintptr_t start = load_relaxed(&starts[i]);
    if (start && start < address + size && address < start + area->variables[i].size) return true;
  }
  return false;
}

bool witness_watches_block(uintptr_t block, size_t size) {
  const uint64_t *first = observer_area->blocks, *const end = first + observer_area->block_count;
  for (uint32_t count = observer_area->block_count; count;) {
    const bool before = first[count / 2] < block;
    if (before) first += count / 2 + 1;
    count = before ? count - count / 2 - 1 : count / 2;
  }
  return first < end && (*first == block || *first - block < size);
}

struct observation witness_observation(enum observed what, uintptr_t address) {
  return (struct observation){.what = what,
                              .thread = local.slot->thread,
                              .number = local.slot->events + 1,
                              .address = address};
}
