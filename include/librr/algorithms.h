/* The classic locks, semaphores, monitors and lock-free recipes, built on the RR_ macros alone, so
 * that every step can be recorded, replayed and searched. Link with librr::algorithms, or
 * `pkg-config --libs librr-algorithms`.
 *
 *     rr_lock *lock = rr_lock_new(&rr_bakery, 4, "lock");
 *     rr_lock_acquire(lock, me);
 *     rr_lock_release(lock, me);
 *
 * An object is made for a number of `threads`, and each caller says which of them it is: `me` is
 * from 0 to threads - 1, and no two threads use one number at once. Another number aborts.
 * `name` goes before the names of the object's variables ("lock.number[2]") and may be NULL.
 * A constructor gives NULL and sets errno to EINVAL or ENOMEM. Each _free accepts NULL. */
#ifndef LIBRR_ALGORITHMS_H
#define LIBRR_ALGORITHMS_H

#include <librr.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* An observer is told how far each request for a lock or a semaphore has come. The doorway is the
 * first part of a request, which waits for no holder; it is empty where there is no queue. First
 * come, first served means: who is QUEUED before another has ARRIVED is ADMITTED before that one.
 */
typedef enum rr_stage { RR_ARRIVED, RR_QUEUED, RR_ADMITTED } rr_stage;
typedef void rr_observer(void *context, int thread, rr_stage stage);

/* Locks. All but rr_sleep_lock wait in RR_AWAIT. */
typedef struct rr_lock rr_lock;
typedef struct rr_lock_type rr_lock_type;

/* First come, first served. */
extern const rr_lock_type rr_bakery, rr_bakery_labels, rr_ticket;
/* No thread starves. rr_peterson is for two threads. */
extern const rr_lock_type rr_peterson, rr_filter, rr_tournament, rr_exchange_bounded;
/* Some thread always gets in, but a given one may starve. */
extern const rr_lock_type rr_one_bit, rr_tas, rr_ttas, rr_exchange, rr_cas_lock, rr_llsc_lock,
    rr_sleep_lock;

rr_lock *rr_lock_new(const rr_lock_type *type, int threads, const char *name);
rr_lock *rr_l_exclusion_new(int threads, int capacity, const char *name); /* admits `capacity` */
void rr_lock_free(rr_lock *lock);
void rr_lock_observe(rr_lock *lock, rr_observer *observer, void *context); /* before its use */
void rr_lock_acquire(rr_lock *lock, int me);
void rr_lock_release(rr_lock *lock, int me);

/* Semaphores. All but rr_sem_busy sleep. rr_sem_strong is first come, first served.
 * rr_monitor_semaphore is binary: its count is 0 or 1, and an up at 1 is lost. */
typedef struct rr_semaphore rr_semaphore;
typedef struct rr_semaphore_type rr_semaphore_type;

extern const rr_semaphore_type rr_sem_busy, rr_sem_weak, rr_sem_futex, rr_sem_strong, rr_sem_barz,
    rr_monitor_semaphore;

rr_semaphore *rr_semaphore_new(const rr_semaphore_type *type, int threads, int count,
                               const char *name);
void rr_semaphore_free(rr_semaphore *semaphore);
void rr_semaphore_observe(rr_semaphore *semaphore, rr_observer *observer, void *context);
void rr_semaphore_down(rr_semaphore *semaphore, int me);
void rr_semaphore_up(rr_semaphore *semaphore, int me);

/* Re-entrant monitors, with conditions numbered from 0. A signal goes to the longest waiter, if
 * there is one. Under rr_mesa the signaller continues, so a waiter must test its condition again.
 * Under rr_hoare the waiter runs at once, and the signaller resumes before anyone new enters. */
typedef struct rr_monitor rr_monitor;
typedef struct rr_monitor_type rr_monitor_type;

extern const rr_monitor_type rr_mesa, rr_hoare;

rr_monitor *rr_monitor_new(const rr_monitor_type *type, int threads, int conditions,
                           const char *name);
void rr_monitor_free(rr_monitor *monitor);
void rr_monitor_enter(rr_monitor *monitor, int me);
void rr_monitor_leave(rr_monitor *monitor, int me);

/* Enters two monitors in the order in which they were made, so that no cycle of waits can form. */
void rr_monitor_enter_both(rr_monitor *one, rr_monitor *other, int me);

/* Only from inside. A wait frees the monitor however often it was entered. */
void rr_monitor_wait(rr_monitor *monitor, int me, int condition);
void rr_monitor_signal(rr_monitor *monitor, int me, int condition);
void rr_monitor_broadcast(rr_monitor *monitor, int me, int condition);
bool rr_monitor_has_waiters(rr_monitor *monitor, int condition);

/* First-in, first-out buffers. rr_producer_consumer is unbounded and ignores `capacity`; its put
 * gives false if memory runs out. */
typedef struct rr_buffer rr_buffer;
typedef struct rr_buffer_type rr_buffer_type;

extern const rr_buffer_type rr_producer_consumer, rr_bounded_buffer, rr_buffer_hoare;

rr_buffer *rr_buffer_new(const rr_buffer_type *type, int threads, int capacity, const char *name);
void rr_buffer_free(rr_buffer *buffer);
bool rr_buffer_put(rr_buffer *buffer, int me, long item);
long rr_buffer_take(rr_buffer *buffer, int me);

/* Readers-writers locks. Under the first, readers may starve a writer; under the second, writers
 * may starve a reader. */
typedef struct rr_rwlock rr_rwlock;
typedef struct rr_rwlock_type rr_rwlock_type;

extern const rr_rwlock_type rr_readers_writers, rr_readers_writers_monitor;

rr_rwlock *rr_rwlock_new(const rr_rwlock_type *type, int threads, const char *name);
void rr_rwlock_free(rr_rwlock *lock);
void rr_rwlock_start_read(rr_rwlock *lock, int me);
void rr_rwlock_finish_read(rr_rwlock *lock, int me);
void rr_rwlock_start_write(rr_rwlock *lock, int me);
void rr_rwlock_finish_write(rr_rwlock *lock, int me);

/* The splitter. Of n visitors at most one gets RR_STOP, and at most n - 1 go either other way. All
 * zero is a fresh one. `visitor` is any number that no other visitor has. */
typedef struct rr_bouncer {
  RR_SHARED(int) last;
  RR_SHARED(bool) go_right;
} rr_bouncer;
typedef enum rr_direction { RR_STOP, RR_RIGHT, RR_DOWN } rr_direction;

rr_direction rr_bouncer_visit(rr_bouncer *bouncer, int visitor);
void rr_bouncer_reset(rr_bouncer *bouncer); /* while nobody visits */

/* Gives each of up to `threads` visitors its own id below threads * (threads + 1) / 2, without
 * waiting. A visitor too many may get -1. */
typedef struct rr_renaming rr_renaming;

rr_renaming *rr_renaming_new(int threads, const char *name);
void rr_renaming_free(rr_renaming *renaming);
int rr_renaming_take_id(rr_renaming *renaming, int visitor);
void rr_renaming_reset(rr_renaming *renaming); /* while nobody visits */

/* Wait-free allocation from `size` bytes at `start`, with no alignment and no freeing but by
 * setting `used` to 0. Once a request gets NULL for lack of room, so do all later ones. */
typedef struct rr_bump {
  char *start;
  size_t size;
  RR_SHARED(unsigned long long) used;
} rr_bump;

void *rr_bump_alloc(rr_bump *bump, size_t size);

/* Replaces the word by `change` of it in one atomic step, and gives the old value. `change` may be
 * called several times, so it must have no effects. */
typedef RR_SHARED(uint64_t) rr_shared_word;

uint64_t rr_cas_update(rr_shared_word *word, uint64_t (*change)(uint64_t value, void *context),
                       void *context);

/* A lock-free stack of nodes that the caller embeds in its items. All zero is empty. A popped node
 * may be pushed again at once, but its memory must stay valid while any pop is under way. */
typedef struct rr_stack_node {
  RR_SHARED(struct rr_stack_node *) next;
} rr_stack_node;
typedef struct rr_stack {
  RR_SHARED(rr_stack_node *) head;
} rr_stack;

void rr_stack_push(rr_stack *stack, rr_stack_node *node);
rr_stack_node *rr_stack_pop(rr_stack *stack); /* NULL if it is empty */

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
