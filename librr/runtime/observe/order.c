#include "runtime/observe/order.h"

#include "channel/observer.h"
#include "runtime/lock.h"
#include "runtime/observe/arena.h"
#include "support/hash.h"

enum { PAGE_BITS = 14, KEY_BITS = 18, ORDER_MASK = 0xff /* the rest are hints */ };

/* What an object, a thread's birth or a key hands on. */
struct handover {
  struct lock lock;
  struct clock released;
  struct clock shared; /* released by readers, which only writers come after */
};

struct keyed {
  uintptr_t key;
  struct keyed *next;
  struct handover handover;
};

static struct handover **objects, **births;
static struct keyed **keys;

static struct handover *numbered(struct handover ***table, uint32_t number) {
  struct handover **page = &ARENA_TABLE(table, 1 << (32 - PAGE_BITS))[number >> PAGE_BITS];
  return &ARENA_TABLE(page, 1 << PAGE_BITS)[number % (1 << PAGE_BITS)];
}

static struct handover *search(struct keyed *entry, uintptr_t key) {
  while (entry && entry->key != key) entry = entry->next;
  return entry ? &entry->handover : NULL;
}

static struct handover *keyed(uintptr_t key, bool make) {
  struct keyed **bucket = &ARENA_TABLE(&keys, 1 << KEY_BITS)[hash_place(key, KEY_BITS)];
  for (struct keyed *first = load_acquire(bucket), *entry = NULL;;) {
    struct handover *handover = search(first, key);
    if (handover || !make) return handover;
    if (!entry) entry = arena_take(sizeof *entry);
    entry->key = key;
    entry->next = first;
    if (compare_exchange(bucket, &first, entry)) return &entry->handover;
  }
}

static void release(struct view *view, struct clock *into) {
  if (view->lane != NO_LANE) clock_set(&view->known, view->lane, view->time);
  view->epoch = view->time;
  clock_join(into, &view->known);
}

static void release_among_others(struct view *view, struct handover *handover, struct clock *into) {
  lock_acquire(&handover->lock);
  release(view, into);
  lock_release(&handover->lock);
}

void order_start_thread(struct view *view, uint32_t thread) {
  clock_clear(&view->known);
  clock_clear(&view->fenced);
  clock_clear(&view->offered);
  clock_join(&view->known, &numbered(&births, thread)->released);
  view->lane = lane_take(thread, &view->known, &view->time);
  view->epoch = view->time;
  if (view->lane == NO_LANE) store_relaxed(&observer_area->out_of_lanes, true);
}

void order_end_thread(struct view *view) {
  if (view->lane != NO_LANE) lane_leave(view->lane, view->time);
  view->lane = NO_LANE;
}

static void enter_alone(struct view *view, const struct handover *handover) {
  clock_join(&view->known, &handover->released);
  clock_join(&view->known, &handover->shared);
}

static void leave(struct view *view, struct handover *handover, enum access access) {
  if (access == ACCESS_WRITE) {
    release(view, &handover->released);
  } else {
    release_among_others(view, handover, &handover->shared);
  }
}

/* No access inside an attempt is checked, so it can enter and leave at once. */
static void attempt(struct view *view, struct handover *handover, enum access access) {
  clock_join(&view->known, &handover->released);
  if (access == ACCESS_WRITE) enter_alone(view, handover);
  leave(view, handover, access);
}

/* Those that leave a barrier come after all who arrived in their round, but not after an early
 * arrival in the next. */
static void arrive(struct view *view, struct handover *barrier, bool last) {
  release(view, &barrier->shared);
  if (last) clock_join(&barrier->released, &barrier->shared);
}

/* A condition orders nothing by itself: a wait may end spuriously, so only its mutex counts. Nor do
 * the marks, output and the heap, whose order a program cannot rely on. */
static void order_by_kind(struct view *view, const struct event *event, struct handover *handover) {
  switch (event->kind) {
    case EVENT_WRITE: enter_alone(view, handover); break;
    case EVENT_ATTEMPT: attempt(view, handover, event->access); break;
    case EVENT_BARRIER_ARRIVE: arrive(view, handover, event->value); break;
    case EVENT_READ:
    case EVENT_SLEEP:
    case EVENT_THREAD_JOIN:
    case EVENT_BARRIER_LEAVE:
    case EVENT_SEM_WAIT:
    case EVENT_SEM_VALUE:
    case EVENT_CANCELLED:
    case EVENT_SIGNAL_TAKE: clock_join(&view->known, &handover->released); break;
    case EVENT_WAKE:
    case EVENT_THREAD_END:
    case EVENT_SEM_POST:
    case EVENT_CANCEL:
    case EVENT_SIGNAL_SEND: release(view, &handover->released); break;
    default: break;
  }
}

void order_event(struct view *view, const struct event *event) {
  if (event->kind == EVENT_THREAD_CREATE && event->value)
    release(view, &numbered(&births, (uint32_t)event->value)->released);
  if (!event->object || event->outcome != OUTCOME_READY) return;
  struct handover *handover = numbered(&objects, event->object);
  switch (event_lock_effect(event)) {
    case LOCK_ACQUIRED: enter_alone(view, handover); break;
    case LOCK_ACQUIRED_SHARED: clock_join(&view->known, &handover->released); break;
    case LOCK_RELEASED: release(view, &handover->released); break;
    case LOCK_RELEASED_SHARED: release(view, &handover->shared); break;
    case LOCK_UNTOUCHED: order_by_kind(view, event, handover); break;
  }
}

void order_end_of_hook(struct view *view, uint32_t object, enum access access) {
  leave(view, numbered(&objects, object), access);
}

static void take(struct clock *into, uintptr_t key) {
  struct handover *handover = keyed(key, false);
  if (!handover) return;
  lock_acquire(&handover->lock);
  clock_join(into, &handover->released);
  lock_release(&handover->lock);
}

void order_acquire(struct view *view, uintptr_t key) {
  take(&view->known, key);
}

void order_release(struct view *view, uintptr_t key) {
  struct handover *handover = keyed(key, true);
  release_among_others(view, handover, &handover->released);
}

static bool acquires(int order) {
  return (order & ORDER_MASK) != __ATOMIC_RELAXED && (order & ORDER_MASK) != __ATOMIC_RELEASE;
}

static bool releases(int order) {
  return (order & ORDER_MASK) >= __ATOMIC_RELEASE;
}

void order_load(struct view *view, uintptr_t address, int order) {
  take(acquires(order) ? &view->known : &view->offered, address);
}

/* A releasing store starts a new release sequence; an update continues one. So does a relaxed
 * store, as it did for the same thread until C++20, and as programs still rely on. */
void order_store(struct view *view, uintptr_t address, int order, bool replaces) {
  if (!releases(order) && !view->fenced.size) return;
  struct handover *handover = keyed(address, true);
  lock_acquire(&handover->lock);
  if (releases(order)) {
    if (replaces) clock_clear(&handover->released);
    release(view, &handover->released);
  } else {
    clock_join(&handover->released, &view->fenced);
  }
  lock_release(&handover->lock);
}

void order_fence(struct view *view, int order) {
  if (acquires(order)) clock_join(&view->known, &view->offered);
  if (releases(order)) release(view, &view->fenced);
}
