#include "runtime/parking.h"

#include <string.h>

#include "runtime/lock.h"
#include "runtime/sleep.h"
#include "support/hash.h"

enum { BUCKET_BITS = 9, WAKE_BATCH = 16 };

static struct bucket {
  _Alignas(CACHE_LINE) struct lock lock;
  struct waiter *first, **end; /* in order of arrival */

  /* No waiter for `idle` is due before that version, so its releases need not look. Only a holder
   * of an object puts it here. */
  const struct object *idle;
  uint64_t idle_until;
} buckets[1 << BUCKET_BITS];

/* The system calls wait until the object is released, or the woken would find it taken. */
struct wakes {
  uint32_t count;
  uint32_t *states[WAKE_BATCH];
};

static struct bucket *bucket_of(const struct object *object) {
  return &buckets[hash_place((uintptr_t)object, BUCKET_BITS)];
}

void parking_enqueue(struct waiter *waiter, uint32_t *state) {
  struct bucket *bucket = bucket_of(waiter->object);
  fetch_or(&waiter->object->word, WORD_SLEEPERS);
  waiter->state = state;
  waiter->queued = true;
  waiter->next = NULL;
  lock_acquire(&bucket->lock);
  store_relaxed(&bucket->idle, NULL);
  waiter->link = bucket->first ? bucket->end : &bucket->first;
  *waiter->link = waiter;
  bucket->end = &waiter->next;
  lock_release(&bucket->lock);
}

static void unlink_waiter(struct bucket *bucket, struct waiter *waiter) {
  *waiter->link = waiter->next;
  if (waiter->next) {
    waiter->next->link = waiter->link;
  } else {
    bucket->end = waiter->link;
  }
  /* Pairs with parking_dequeue: from here on, the waiter and its state word may be gone. */
  store_release(&waiter->queued, false);
}

void parking_dequeue(struct waiter *waiter) {
  if (!load_acquire(&waiter->queued)) return;
  struct bucket *bucket = bucket_of(waiter->object);
  lock_acquire(&bucket->lock);
  if (waiter->queued) unlink_waiter(bucket, waiter);
  lock_release(&bucket->lock);
}

static void deliver(struct wakes *wakes) {
  for (uint32_t i = 0; i < wakes->count; i++) futex_wake(wakes->states[i], 1);
  wakes->count = 0;
}

/* Returns whether any waiter for the object is left. */
static bool collect_due(const struct object *object, struct wakes *wakes) {
  struct bucket *bucket = bucket_of(object);
  bool left = false, competitor_woken = false;
  uint64_t idle_until = UINT64_MAX;
  lock_acquire(&bucket->lock);
  for (struct waiter *waiter = bucket->first, *next = NULL; waiter; waiter = next) {
    next = waiter->next;
    if (waiter->object != object) continue;
    if (!waiter->is_due(waiter) || (waiter->competes && competitor_woken)) {
      left = true;
      if (waiter->not_before < idle_until) idle_until = waiter->not_before;
      continue;
    }
    competitor_woken |= waiter->competes;
    if (wakes->count == WAKE_BATCH) deliver(wakes);
    if (sleep_rouse(waiter->state)) wakes->states[wakes->count++] = waiter->state;
    unlink_waiter(bucket, waiter);
  }
  if (left && idle_until > object->version) {
    store_relaxed(&bucket->idle, NULL);
    store_release(&bucket->idle_until, idle_until);
    store_release(&bucket->idle, object);
  }
  lock_release(&bucket->lock);
  return left;
}

/* The second look shows that the version was not another object's. */
static bool is_idle(const struct object *object) {
  const struct bucket *bucket = bucket_of(object);
  return load_acquire(&bucket->idle) == object &&
         object->version < load_acquire(&bucket->idle_until) &&
         load_relaxed(&bucket->idle) == object;
}

void parking_release(struct object *object, uint64_t word) {
  struct wakes wakes;
  wakes.count = 0;
  store_relaxed(&object->word, word | WORD_EXCLUSIVE); /* conditions see the new count of reads */
  if (!is_idle(object) && !collect_due(object, &wakes)) word &= ~(uint64_t)WORD_SLEEPERS;
  store_release(&object->word, word);
  deliver(&wakes);
}

void parking_wake_while_shared(struct object *object) {
  struct wakes wakes;
  wakes.count = 0;
  collect_due(object, &wakes);
  deliver(&wakes);
}

long parking_sleep(struct waiter *waiter, enum state state, const struct deadline *deadline) {
  parking_enqueue(waiter, sleep_prepare());
  object_release(waiter->object, ACCESS_NONE);
  const long result = sleep_as(state, deadline);
  parking_dequeue(waiter);
  return result;
}

void parking_abandon(const uint32_t *state) {
  for (struct bucket *bucket = buckets; bucket < buckets + (1 << BUCKET_BITS); bucket++) {
    lock_acquire(&bucket->lock);
    for (struct waiter *waiter = bucket->first; waiter; waiter = waiter->next)
      if (waiter->state == state) unlink_waiter(bucket, waiter);
    lock_release(&bucket->lock);
  }
}

void parking_forget_all(void) {
  memset(buckets, 0, sizeof buckets);
}
