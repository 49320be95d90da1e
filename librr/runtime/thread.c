#include "runtime/thread.h"

#include <signal.h>
#include <string.h>

#include "runtime/fault.h"
#include "runtime/feed.h"
#include "runtime/log.h"
#include "runtime/memory/memory.h"
#include "runtime/object.h"
#include "runtime/serial/hooks.h"
#include "runtime/sleep.h"
#include "support/hash.h"

_Static_assert(sizeof(struct thread) <= CHANNEL_THREAD_BYTES, "a thread must fit in its slot");

enum {
  SIGNAL_STACK_BYTES = 128 * 1024, /* enough for libunwind; untouched until a crash */
  ENDED_SLOTS_TO_RING = 16,
  ENDED_SLOTS_TO_WAIT = 128, /* keeps memory flat when threads end faster than they are drained */
};

__thread struct local local;

static void *signal_stacks[CHANNEL_MAX_SLOTS];

static uint32_t index_of(const struct slot *slot) {
  return (uint32_t)(slot - runtime.channel->slots);
}

uint32_t thread_identify_foreign(void) {
  static uint32_t foreigners;
  runtime_note_gap(GAP_FOREIGN_THREAD);
  return local.identity = THREAD_FOREIGN | fetch_add(&foreigners, 1);
}

uint64_t thread_random(struct thread *self) {
  return hash_pair(0, self->random += HASH_MULTIPLIER);
}

/* Takes the lowest free slot, so that few pages are ever touched. */
static uint32_t claim_slot(struct channel *channel) {
  for (;;) {
    const uint32_t ended = load_acquire(&channel->slots_ended);
    for (uint32_t index = 0; ended < ENDED_SLOTS_TO_WAIT && index < channel->slot_count; index++) {
      uint8_t use = load_relaxed(&channel->slot_use[index]);
      if (use == SLOT_FREE && compare_exchange(&channel->slot_use[index], &use, SLOT_CLAIMED))
        return index;
    }
    if (!ended) fault_give_up("the program has more live threads than the limit of 32768");
    sleep_until_launcher_caught_up();
  }
}

struct thread *thread_claim(uint32_t number) {
  struct channel *channel = runtime.channel;
  const uint32_t index = claim_slot(channel);
  struct slot *slot = &channel->slots[index];
  memset(slot, 0, offsetof(struct slot, runtime) + sizeof(struct thread));
  slot->thread = number;
  slot->log.size = slot->feed.size = index < LARGE_RINGS ? LARGE_RING_BYTES : RING_BYTES;
  slot->log.offset = channel_ring_offset(channel->slot_count, index);
  slot->feed.offset = slot->log.offset + slot->log.size;

  struct thread *thread = (struct thread *)slot->runtime;
  thread->slot = slot;
  thread->number = number;
  thread->random = channel->seed + number;
  thread->random = thread_random(thread);

  uint32_t used = load_relaxed(&channel->slots_used);
  while (used <= index && !compare_exchange(&channel->slots_used, &used, index + 1)) continue;
  store_release(&channel->slot_use[index], SLOT_LIVE);
  sleep_count_awake(1);
  if (runtime.mode & MODE_FOLLOW) {
    if (number) fetch_sub(&channel->births, 1);
    channel_ring_bell(channel);
  }
  return thread;
}

/* A handler needs a stack of its own to report that the thread's has overflowed. */
static void use_signal_stack(uint32_t index) {
  if (!signal_stacks[index]) signal_stacks[index] = runtime_map(SIGNAL_STACK_BYTES);
  const stack_t stack = {.ss_sp = signal_stacks[index], .ss_size = SIGNAL_STACK_BYTES};
  SYSCALL(SYS_sigaltstack, &stack, NULL);
}

static void settle_in(struct thread *self) {
  self->slot->tid = (int32_t)SYSCALL(SYS_gettid);
  use_signal_stack(index_of(self->slot));
  local.slot = self->slot;
  local.identity = self->number + 1;
  log_open(self);
  feed_open(self);
  memory_enter(self);
}

void thread_enter(struct thread *self) {
  settle_in(self);
  if (runtime.mode & MODE_FOLLOW) {
    feed_advance(self);
    feed_note_if_caught_up(self);
  }
  pace_start(self);
  thread_unmute(self);
  layover_after_step();
  if (runtime.mode & MODE_SERIAL) serial_enter(self);
}

static void end_slot(struct channel *channel, uint32_t index) {
  const uint32_t ended = fetch_add(&channel->slots_ended, 1) + 1;
  store_release(&channel->slot_use[index], SLOT_ENDED);
  if (ended >= ENDED_SLOTS_TO_RING || load_ordered(&channel->finishing)) channel_ring_bell(channel);
}

void thread_disown(void) {
  const stack_t none = {.ss_flags = SS_DISABLE};
  if (runtime_is_supervised()) SYSCALL(SYS_sigaltstack, &none, NULL); /* the next tenant gets it */
  thread_mute();
  local.slot = NULL;
}

void thread_leave(struct thread *self) {
  memory_leave(self);
  if (serial_is_on()) serial_exit(self);
  thread_disown();
  sleep_count_awake(-1);
  end_slot(runtime.channel, index_of(self->slot));
}

void thread_before_exec(struct thread *self) {
  feed_open(self); /* publishes how far it has read */
  store_ordered(&runtime.channel->execing, index_of(self->slot) + 1);
}

void thread_after_failed_exec(void) {
  store_ordered(&runtime.channel->execing, 0);
}

static void resume_after_exec(struct channel *channel, uint32_t survivor) {
  for (uint32_t index = 0; index < channel->slots_used; index++)
    if (index != survivor && load_acquire(&channel->slot_use[index]) == SLOT_LIVE)
      end_slot(channel, index);
  for (uint32_t number = 0; number < CHANNEL_BUILTINS; number++)
    object_forget_holders((struct object *)channel->builtins[number].bytes);
  struct thread *self = (struct thread *)channel->slots[survivor].runtime;
  self->slot = &channel->slots[survivor];
  self->feed.cursor = NULL;
  sleep_count_awake(1);
  settle_in(self);
  thread_unmute(self);
  if (runtime.mode & MODE_SERIAL) serial_enter(self);
}

void thread_adopt_main(void) {
  struct channel *channel = runtime.channel;
  const bool first = fetch_add(&channel->images, 1) == 0;
  const uint32_t survivor = exchange(&channel->execing, 0);
  channel_ring_bell(channel);
  if (first) {
    thread_enter(thread_claim(0));
  } else if (survivor) {
    resume_after_exec(channel, survivor - 1);
  } else {
    fault_give_up("the program called exec in a way that cannot be followed");
  }
}
