#include "runtime/memory/contest.h"

#include <string.h>

#include "runtime/serial/serial.h"
#include "support/hash.h"

enum {
  WORD_BYTES = 8,
  WORDS = 1 << 16,
  SITES = 1 << 12,
  HISTORIES = 128,
  WORDS_PER_ACCESS = 32,
  WORDS_PER_FREE = 512,
  WORD_LESSONS = 1024, /* in one run */
};

/* Keeps these keys apart from those of the strategies. */
#define SITE_KEY UINT64_C(0x5100000000000000)
#define WORD_KEY UINT64_C(0x5200000000000000)

struct use {
  uintptr_t pc;
  uint64_t locks;
  uint32_t thread, time;
  uint8_t bytes; /* a bit each; 0 if there was no such use */
};

static struct word {
  uintptr_t address;
  bool contested;
  struct use write, reads[2]; /* the latest read, and the latest of another thread */
} words[WORDS];

static struct site {
  uintptr_t pc;
  bool contested;
} sites[SITES];

/* Threads whose numbers are HISTORIES apart share one. */
static struct history {
  uint64_t locks, read_locks; /* a bit for the hash of each that it holds */
  uint32_t after[HISTORIES];  /* each other thread's uses before this time are ordered before it */
} histories[HISTORIES];

static uint32_t now, word_lessons;

static struct site *site_at(uintptr_t pc) {
  struct site *site = &sites[pc / 4 % SITES];
  if (site->pc != pc) *site = (struct site){pc, serial_recall(serial_place(pc) ^ SITE_KEY)};
  return site;
}

static struct word *place_of(uintptr_t address) {
  return &words[(address / WORD_BYTES + (address >> 20) * 0x9e37) % WORDS];
}

static struct word *word_at(uintptr_t address) {
  struct word *word = place_of(address);
  if (word->address != address)
    *word = (struct word){address, .contested = serial_recall(serial_place(address) ^ WORD_KEY)};
  return word;
}

static bool is_by_another(const struct use *use, uint32_t thread) {
  return use->bytes && use->thread != thread &&
         use->time >= histories[thread % HISTORIES].after[use->thread % HISTORIES];
}

bool contest_is_likely(const struct thread *self, uintptr_t address, uintptr_t pc) {
  if (!site_at(pc)->contested) return false;
  const struct word *word = word_at(address - address % WORD_BYTES);
  return word->contested || is_by_another(&word->write, self->number) ||
         is_by_another(&word->reads[0], self->number) ||
         is_by_another(&word->reads[1], self->number);
}

static void learn_site(uintptr_t pc) {
  if (!pc || site_at(pc)->contested) return;
  site_at(pc)->contested = true;
  serial_learn(serial_place(pc) ^ SITE_KEY, true, MERGE_OR);
}

static void compare(struct word *word, const struct use *earlier, const struct use *use) {
  if (!(earlier->bytes & use->bytes) || earlier->locks & use->locks ||
      !is_by_another(earlier, use->thread))
    return;
  learn_site(earlier->pc);
  learn_site(use->pc);
  if (!word->contested && word_lessons++ < WORD_LESSONS)
    serial_learn(serial_place(word->address) ^ WORD_KEY, true, MERGE_OR);
  word->contested = true;
}

static void note_use(struct word *word, const struct use *use, bool write) {
  compare(word, &word->write, use);
  if (write) {
    compare(word, &word->reads[0], use);
    compare(word, &word->reads[1], use);
    word->write = *use;
  } else {
    if (word->reads[0].thread != use->thread) word->reads[1] = word->reads[0];
    word->reads[0] = *use;
  }
}

static struct use use_by(const struct thread *self, bool write, uintptr_t pc) {
  const struct history *history = &histories[self->number % HISTORIES];
  return (struct use){pc, history->locks | (write ? 0 : history->read_locks), self->number, now,
                      UINT8_MAX};
}

void contest_note_access(const struct thread *self, uintptr_t address, size_t size, bool write,
                         uintptr_t pc) {
  struct use use = use_by(self, write, pc);
  for (uint32_t count = 0; size && count < WORDS_PER_ACCESS; count++) {
    const size_t skipped = address % WORD_BYTES;
    const size_t part = size < WORD_BYTES - skipped ? size : WORD_BYTES - skipped;
    use.bytes = (uint8_t)(((1U << part) - 1) << skipped);
    note_use(word_at(address - skipped), &use, write);
    address += part;
    size -= part;
  }
}

void contest_note_free(const struct thread *self, uintptr_t block, size_t size) {
  const struct use use = use_by(self, true, 0);
  for (size_t at = 0; at < size && at < WORDS_PER_FREE * WORD_BYTES; at += WORD_BYTES) {
    struct word *word = place_of(block + at);
    if (word->address != block + at) continue;
    note_use(word, &use, true);
    word->address = 0;
  }
}

static void order(uint32_t earlier, uint32_t later) {
  const uint32_t *from = histories[earlier % HISTORIES].after;
  uint32_t *to = histories[later % HISTORIES].after;
  for (uint32_t i = 0; i < HISTORIES; i++) to[i] = to[i] > from[i] ? to[i] : from[i];
  to[earlier % HISTORIES] = ++now;
}

void contest_note_event(const struct thread *self, const struct attempt *event) {
  struct history *history = &histories[self->number % HISTORIES];
  const uint32_t other = (uint32_t)event->event.value;
  const uint64_t lock = UINT64_C(1) << hash_place(event->address, 6);
  const enum lock_effect effect = event_lock_effect(&event->event);
  if (effect == LOCK_ACQUIRED) history->locks |= lock;
  if (effect == LOCK_RELEASED) history->locks &= ~lock;
  if (effect == LOCK_ACQUIRED_SHARED) history->read_locks |= lock;
  if (effect == LOCK_RELEASED_SHARED) history->read_locks &= ~lock;
  if (event->event.kind == EVENT_THREAD_CREATE && other) {
    memset(&histories[other % HISTORIES], 0, sizeof *histories);
    order(self->number, other);
  }
  if (event->event.kind == EVENT_THREAD_JOIN && event->event.outcome == OUTCOME_READY)
    order(other, self->number);
}
