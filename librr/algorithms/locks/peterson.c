/* Peterson's lock for two threads. The flags alone would let both wait for ever, and the victim
 * alone would make a lone thread wait; together they do neither. */
#include "algorithms/locks/peterson.h"

void duel_make(struct duel *duel, const struct maker *maker) {
  NAME(maker, duel, flag[0]);
  NAME(maker, duel, flag[1]);
  NAME(maker, duel, victim);
}

void duel_ask(struct duel *duel, int side) {
  RR_WRITE(duel->flag[side], true);
  RR_WRITE(duel->victim, side);
}

void duel_wait(struct duel *duel, int side) {
  RR_AWAIT(!RR_READ(duel->flag[1 - side]) || RR_READ(duel->victim) != side);
}

void duel_leave(struct duel *duel, int side) {
  RR_WRITE(duel->flag[side], false);
}

void peterson_make(void *self, const struct maker *maker) {
  struct peterson *peterson = self;
  duel_make(&peterson->duel, maker);
}

void peterson_acquire(void *self, int me) {
  struct peterson *peterson = self;
  duel_ask(&peterson->duel, me);
  end_doorway(&peterson->lock, me);
  duel_wait(&peterson->duel, me);
}

static void release(void *self, int me) {
  struct peterson *peterson = self;
  duel_leave(&peterson->duel, me);
}

const rr_lock_type rr_peterson = {.size = sizeof(struct peterson),
                                  .for_two = true,
                                  .has_doorway = true,
                                  .make = peterson_make,
                                  .acquire = peterson_acquire,
                                  .release = release};
