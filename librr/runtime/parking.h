/* Where threads sleep until an object changes. Waiters queue in a table hashed by address. Whoever
 * releases an object that has WORD_SLEEPERS tests each waiter's condition while it still holds the
 * object, and wakes only those that can go on. */
#ifndef LIBRR_RUNTIME_PARKING_H
#define LIBRR_RUNTIME_PARKING_H

#include "runtime/object.h"

struct waiter {
  struct object *object;
  bool (*is_due)(const struct waiter *waiter); /* runs in the waker, which holds the object */
  const void *context;
  /* Of the waiters that are due and would take the same thing, one is woken. Whatever that one does
   * next, it releases the object again, which wakes the next if it is still due. */
  bool competes;
  uint64_t not_before; /* it cannot be due until the object has this version */

  /* The table's own. */
  bool queued;
  uint32_t *state;
  struct waiter *next, **link;
};

/* The caller holds the object, shared or exclusively, and has called sleep_prepare. */
void parking_enqueue(struct waiter *waiter, uint32_t *state);

/* Safe whether or not it was woken, and does not touch the object. */
void parking_dequeue(struct waiter *waiter);

/* Releases the object, which the caller holds exclusively, and sleeps once. Returns as sleep_as. */
long parking_sleep(struct waiter *waiter, enum state state, const struct deadline *deadline);

/* For a reader that is about to leave: it may be the last that a write waits for. */
void parking_wake_while_shared(struct object *object);

/* For a thread that a signal handler takes out of its sleep for good, as by longjmp. */
void parking_abandon(const uint32_t *state);

/* After fork, the waiters are gone. */
void parking_forget_all(void);

#endif
