#include "runtime/output.h"

#include "runtime/layover.h"
#include "runtime/lock.h"
#include "runtime/sleep.h"
#include "support/basics.h"

enum { CLOSING_NAPS = 2000 };
#define CLOSING_NAP (200 * MICROSECOND)

void output_begin(struct object *held) {
  struct slot *slot = local.slot;
  if (slot->printing) {
    store_relaxed(&slot->printing, slot->printing + 1);
    return;
  }
  /* Pairs with output_close, which sets its flag and then looks at ours. */
  store_ordered(&slot->printing, 1);
  if (likely(!load_ordered(&runtime.channel->io.output_closed))) return;
  store_relaxed(&slot->printing, 0);
  if (held) object_release(held, ACCESS_NONE);
  thread_mute();
  sleep_forever(STATE_TIMED);
}

void output_end(void) {
  struct slot *slot = local.slot;
  if (!slot || !slot->printing) return;
  store_release(&slot->printing, slot->printing - 1);
  if (slot->printing) return;
  store_relaxed(&slot->prints, slot->prints + 1);
  layover_after_step();
}

static bool anyone_prints(const struct channel *channel) {
  for (uint32_t index = 0; index < load_acquire(&channel->slots_used); index++) {
    const struct slot *slot = &channel->slots[index];
    if (load_acquire(&channel->slot_use[index]) == SLOT_LIVE && load_ordered(&slot->printing) &&
        (load_relaxed(&slot->state) & ~(uint32_t)STATE_POKED) <= STATE_BLOCKED)
      return true;
  }
  return false;
}

void output_close(void) {
  struct channel *channel = runtime.channel;
  store_relaxed(&local.slot->printing, 0); /* it may have crashed in a printf */
  store_ordered(&channel->io.output_closed, true);
  for (int naps = 0; naps < CLOSING_NAPS && anyone_prints(channel); naps++) nap(CLOSING_NAP);
}

void output_note_exec(void) {
  struct channel *channel = runtime.channel;
  for (uint32_t index = 0; index < channel->slots_used; index++)
    if (exchange(&channel->slots[index].printing, 0)) channel->io.digest_spoilt = true;
}

uint64_t output_begin_write(void) {
  struct io *io = &runtime.channel->io;
  if (fetch_add(&io->writers, 1) & WRITERS_BARRED) sleep_forever(STATE_HALTED);
  return io->shown.bytes - smaller(io->shown.bytes, load_relaxed(&io->stdout_digest.bytes));
}

void output_end_write(void) {
  fetch_sub(&runtime.channel->io.writers, 1);
}

void output_digest(const void *bytes, size_t size) {
  static struct lock lock;
  static __thread volatile bool inside;
  struct io *io = &runtime.channel->io;
  if (inside) {
    store_relaxed(&io->digest_spoilt, true);
    return;
  }
  inside = true;
  lock_acquire(&lock);
  digest_add(&io->stdout_digest, bytes, size);
  if (io->stdout_digest.bytes == io->shown.bytes)
    io->shown_again = digest_value(&io->stdout_digest) == io->shown.digest;
  lock_release(&lock);
  inside = false;
}
