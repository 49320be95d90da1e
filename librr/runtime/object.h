/* A versioned object: a readers-writer lock that counts. It lies inside the thing that it orders,
 * be that a wrapped variable or a pthread_mutex_t, so its identity ends when that memory is
 * initialised again, and no table grows with the number of objects.
 *
 * The word is the whole lock. While WORD_EXCLUSIVE is set nobody but its holder writes the word, so
 * the holder releases it with a plain store, and that store is its last touch: the next holder may
 * free the memory. It follows that a thread that finds the word taken cannot leave a message
 * there, and polls; the word is held for nanoseconds unless a hook guards something long. Longer
 * waits, for a mutex or for a turn, are in parking.h, and set WORD_SLEEPERS while holding. */
#ifndef LIBRR_RUNTIME_OBJECT_H
#define LIBRR_RUNTIME_OBJECT_H

#include "runtime/thread.h"
#include "support/hash.h"

struct __attribute__((may_alias)) object {
  uint64_t word;
  uint64_t version;
  uint32_t tag;    /* where glibc's static initialisers put a mutex's type */
  uint32_t number; /* valid if the tag's home is this address */
};

enum {
  WORD_EXCLUSIVE = 1,
  WORD_UNDECIDED = 2,    /* with EXCLUSIVE: rr_start_attempt, whose event is logged at its end */
  WORD_SLEEPERS = 4,     /* parking.h may have waiters for it */
  WORD_WANTED = 8,       /* readers are starving a writer, and should hold back */
  WORD_SHARER = 16,      /* 16 bits count the readers inside */
  WORD_READS_SHIFT = 20, /* the rest counts the reads of this version that have started */
};
#define WORD_READ (UINT64_C(1) << WORD_READS_SHIFT)
#define WORD_SHARERS (WORD_READ - WORD_SHARER)

enum {
  TAG_OWN_MASK = 0x3ff, /* for the primitive that contains the object */
  TAG_STATISTIC = 0x1,  /* one of those, in an rr_object: see rr_statistic */
  TAG_NAMED = 0x400,
  TAG_HOME_SHIFT = 11, /* a hash of the address, so that a copy is seen to be a new object */
};

static inline uint32_t object_home(const struct object *object) {
  const uint32_t hash = (uint32_t)hash_place((uintptr_t)object, 32);
  return (hash | UINT32_C(1) << 31) >> TAG_HOME_SHIFT << TAG_HOME_SHIFT;
}

/* Acquire: pairs with object_bind, which resets the version first. */
static inline bool object_is_bound(const struct object *object) {
  return (load_acquire(&object->tag) ^ object_home(object)) >> TAG_HOME_SHIFT == 0;
}

static inline uint32_t object_number(const struct object *object) {
  return object && object_is_bound(object) ? object->number : 0;
}

static inline uint64_t word_reads(uint64_t word) {
  return word >> WORD_READS_SHIFT;
}

/* Both give the word as it was before. */
static inline bool object_try_lock(struct object *object, uint64_t *word) {
  *word = load_relaxed(&object->word);
  return likely(!(*word & (WORD_EXCLUSIVE | WORD_SHARERS))) &&
         likely(compare_exchange(&object->word, word,
                                 (*word & ~(uint64_t)WORD_WANTED) | WORD_EXCLUSIVE));
}

static inline bool object_try_share(struct object *object, uint64_t reads, uint64_t unless) {
  uint64_t word = load_relaxed(&object->word);
  return likely(!(word & unless)) &&
         likely(compare_exchange(&object->word, &word, word + WORD_SHARER + reads));
}

void object_lock(struct object *object, enum event_kind kind);

/* Gives up, and returns false, once `needless` is true while the object is taken. */
bool object_lock_unless(struct object *object, enum event_kind kind,
                        bool (*needless)(const void *context), const void *context);

void object_share(struct object *object);

/* For an object that threads were using when exec or fork took them away. */
void object_forget_holders(struct object *object);

void parking_release(struct object *object, uint64_t word);

/* Ends exclusive access, counted as a read, a write or nothing, and wakes whom that concerns. */
static inline void object_release(struct object *object, enum access access) {
  uint64_t word = load_relaxed(&object->word) & ~(uint64_t)(WORD_EXCLUSIVE | WORD_UNDECIDED);
  if (access == ACCESS_READ) word += WORD_READ;
  if (access == ACCESS_WRITE) {
    word &= WORD_SLEEPERS;
    store_release(&object->version, object->version + 1);
  }
  if (unlikely(word & WORD_SLEEPERS)) {
    parking_release(object, word);
  } else {
    store_release(&object->word, word);
  }
}

/* One of the runtime's own objects, which have fixed numbers and survive exec. Only when attached.
 */
enum builtin {
  BUILTIN_TURN = 1,
  BUILTIN_PACE = 2,
  BUILTIN_FIRST_HEAP = 3,
  BUILTIN_FIRST_OUTPUT = 128,
  BUILTIN_KERNEL = 250,
  BUILTIN_EXIT_HANDLERS = 251,
  BUILTIN_KEYS = 252,
  BUILTIN_SIGNALS = 253,
  BUILTIN_SHARED_SEMAPHORES = 254,
  BUILTIN_ONCES = 255,
};
struct object *object_builtin(uint32_t number);

#endif
