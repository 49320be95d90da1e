/* The library in miniature for -DRR_DISABLE: a readers-writer spin lock, a version for
 * store-conditional, and a futex. Include <librr.h> instead. */
#ifndef LIBRR_DETAIL_DISABLED_H
#define LIBRR_DETAIL_DISABLED_H
#pragma GCC system_header

#include <linux/futex.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/syscall.h>

enum { RR_WRITER_ = 1, RR_READER_ = 2, RR_SPINS_ = 64, RR_YIELDS_ = 128 };

struct rr_links_ {
  const rr_object *object[RR_LINKS_];
  uint64_t version[RR_LINKS_];
};

#ifdef __cplusplus
extern "C" {
#endif
/* Under its own name, because strict C11 hides the declaration of syscall. */
long rr_syscall_(long number, ...) __asm__("syscall");
/* Weak, so that all translation units share one set of links for each thread. */
extern __thread struct rr_links_ rr_thread_links_;
__attribute__((weak)) __thread struct rr_links_ rr_thread_links_;
#ifdef __cplusplus
}
#endif

static inline void rr_back_off_(uint32_t tries) {
  const long nap[2] = {0, 20000};
  if (tries >= RR_YIELDS_) {
    rr_syscall_(SYS_nanosleep, nap, 0L);
  } else if (tries >= RR_SPINS_) {
    rr_syscall_(SYS_sched_yield);
  }
}

static inline void rr_take_(rr_object *object, uint64_t conflicts, uint64_t share) {
  for (uint32_t tries = 0;; tries++) {
    uint64_t word = __atomic_load_n(&object->rr_word, __ATOMIC_RELAXED);
    if (!(word & conflicts) && __atomic_compare_exchange_n(&object->rr_word, &word, word + share, 0,
                                                           __ATOMIC_SEQ_CST, __ATOMIC_RELAXED))
      return;
    rr_back_off_(tries);
  }
}

static inline void rr_start_read(rr_object *object) {
  rr_take_(object, RR_WRITER_, RR_READER_);
}

static inline void rr_start_write(rr_object *object) {
  rr_take_(object, UINT64_MAX, RR_WRITER_);
}

static inline void rr_start_attempt(rr_object *object) {
  rr_start_write(object);
}

static inline void rr_end_read(rr_object *object) {
  const bool attempt = __atomic_load_n(&object->rr_word, __ATOMIC_RELAXED) & RR_WRITER_;
  __atomic_fetch_sub(&object->rr_word, attempt ? RR_WRITER_ : RR_READER_, __ATOMIC_RELEASE);
}

static inline void rr_end_write(rr_object *object) {
  object->rr_version++;
  __atomic_store_n(&object->rr_word, 0, __ATOMIC_RELEASE);
}

/* The low bit of rr_wakes says that someone sleeps, so that a wake with no sleeper stays out of
 * the kernel. */
static inline void rr_wait(rr_object *object) {
  const uint32_t wakes = __atomic_or_fetch(&object->rr_wakes, 1, __ATOMIC_RELAXED);
  rr_end_read(object);
  while (__atomic_load_n(&object->rr_wakes, __ATOMIC_ACQUIRE) == wakes)
    rr_syscall_(SYS_futex, &object->rr_wakes, FUTEX_WAIT_PRIVATE, wakes, 0L);
}

static inline void rr_wake(rr_object *object) {
  rr_start_write(object);
  const bool sleepers = __atomic_load_n(&object->rr_wakes, __ATOMIC_RELAXED) & 1;
  if (sleepers) __atomic_fetch_add(&object->rr_wakes, 1, __ATOMIC_RELEASE);
  rr_end_write(object);
  if (sleepers) rr_syscall_(SYS_futex, &object->rr_wakes, FUTEX_WAKE_PRIVATE, INT32_MAX);
}

/* The latest link is first. Gives the object's place, or else the one that a new link takes. */
static inline unsigned rr_find_link_(const rr_object *object) {
  const struct rr_links_ *links = &rr_thread_links_;
  unsigned at = 0;
  while (at < RR_LINKS_ - 1 && links->object[at] && links->object[at] != object) at++;
  return at;
}

static inline bool rr_take_link_(rr_object *object) {
  struct rr_links_ *links = &rr_thread_links_;
  unsigned at = rr_find_link_(object);
  if (links->object[at] != object) return false;
  const bool unbroken = links->version[at] == object->rr_version;
  for (; at < RR_LINKS_ - 1; at++) {
    links->object[at] = links->object[at + 1];
    links->version[at] = links->version[at + 1];
  }
  links->object[at] = 0;
  return unbroken;
}

static inline void rr_link_(rr_object *object) {
  struct rr_links_ *links = &rr_thread_links_;
  for (unsigned at = rr_find_link_(object); at > 0; at--) {
    links->object[at] = links->object[at - 1];
    links->version[at] = links->version[at - 1];
  }
  links->object[0] = object;
  links->version[0] = object->rr_version;
}

static inline void rr_await_begin_(rr_await_ *await) {
  await->rr_tries = 0;
}

static inline void rr_await_retry_(rr_await_ *await) {
  rr_back_off_(await->rr_tries++);
}

static inline void rr_await_end_(rr_await_ *await) {
  (void)await;
}

static inline void rr_name(rr_object *object, const char *name) {
  (void)object, (void)name;
}

static inline void rr_statistic(rr_object *object) {
  (void)object;
}

static inline void rr_enter_critical(const char *name, int capacity) {
  (void)name, (void)capacity;
}

static inline void rr_leave_critical(const char *name) {
  (void)name;
}

static inline void rr_progress(void) {}

#endif
