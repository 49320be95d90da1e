/* Accesses wider than a word: atomic structs, which must never tear, and plain ones, which do. */
#include <sched.h>
#include <stdatomic.h>

#include "common.h"

struct pair {
  uint64_t value, twin;
};

struct record {
  uint64_t words[20];
};

static struct record plain[3];
static _Atomic uint64_t total;

/* Only rrcc builds these without libatomic. */
#if defined(__SANITIZE_THREAD__)
#define INSTRUMENTED
#elif defined(__has_feature)
#if __has_feature(thread_sanitizer)
#define INSTRUMENTED
#endif
#endif

#ifdef INSTRUMENTED
#pragma GCC diagnostic ignored "-Wpragmas"
#pragma GCC diagnostic ignored "-Watomic-alignment"
static _Atomic struct pair pair;
static _Atomic struct record record;

static uint64_t use_atomics(uint64_t h) {
  struct pair seen = pair;
  while (!atomic_compare_exchange_weak(&pair, &seen, ((struct pair){h, ~h}))) h++;
  const struct record before = atomic_exchange(&record, ((struct record){{[0] = h, [19] = h}}));
  if ((seen.value && seen.value != ~seen.twin) || before.words[0] != before.words[19]) abort();
  return mix(mix(h, seen.value), before.words[0]);
}
#else
#define use_atomics(h) (h)
#endif

static void *work(void *arg) {
  uint64_t h = (uint64_t)arg;
  for (int i = 0; i < 1000; i++) {
    h = use_atomics(h);
    plain[h % 3] = plain[(h + 1) % 3];
    plain[h / 4 % 3].words[h / 16 % 20] = h;
    h = mix(h, plain[h / 512 % 3].words[h / 2048 % 20]);
    if (i % 64 == 0) sched_yield();
  }
  total += h;
  return NULL;
}

int main(void) {
  run_threads(3, work);
  printf("%016lx\n", total);
}
