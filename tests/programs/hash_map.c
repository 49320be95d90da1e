/* A cache with striped locks: heap entries that one thread allocates and another frees.
 * usage: hash_map [threads] [operations] */
#include "common.h"

enum { BUCKETS = 1 << 14, STRIPES = 256, WORDS = 12 };
struct entry {
  struct entry *next;
  uint64_t key, words[WORDS];
};
static struct entry *buckets[BUCKETS];
static pthread_mutex_t stripes[STRIPES];
static long operations;
static _Atomic uint64_t total;

static void *work(void *arg) {
  uint64_t h = (uint64_t)arg + 3, seen = 0;
  for (long i = 0; i < operations; i++) {
    h = mix(h, (uint64_t)i);
    uint64_t key = (h >> 20) % (4UL * BUCKETS);
    pthread_mutex_t *stripe = &stripes[key % BUCKETS % STRIPES];
    pthread_mutex_lock(stripe);
    struct entry **link = &buckets[key % BUCKETS], *e;
    while ((e = *link) && e->key != key) link = &e->next;
    if (!e) {
      *link = e = calloc(1, sizeof *e);
      e->key = key;
      for (int w = 0; w < WORDS; w++) e->words[w] = h + (uint64_t)w;
    } else if (h % 10 == 0) {
      *link = e->next;
      free(e);
    } else {
      for (int w = 0; w < WORDS; w++) seen = mix(seen, e->words[w]);
    }
    pthread_mutex_unlock(stripe);
  }
  total += seen;
  return NULL;
}

int main(int argc, char **argv) {
  operations = arg_or(argc, argv, 2, 1000000);
  for (int i = 0; i < STRIPES; i++) pthread_mutex_init(&stripes[i], NULL);
  run_threads(arg_or(argc, argv, 1, 2), work);
  printf("%016lx\n", total);
}
