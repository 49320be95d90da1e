/* Every thread searches one shared, read-only tree and sorts its hits in private memory.
 * usage: tree_search [threads] [batches] */
#include "common.h"

enum { KEYS = 50000, BATCH = 64 };
struct node {
  uint64_t key;
  struct node *child[2];
};
static struct node *root;
static long batches;
static _Atomic uint64_t total;

static void *work(void *arg) {
  uint64_t h = (uint64_t)arg + 7, sum = 0, *hits = malloc(BATCH * sizeof *hits);
  for (long b = 0; b < batches; b++) {
    for (int i = 0; i < BATCH; i++) {
      uint64_t nearest = 0;
      h = mix(h, (uint64_t)i);
      for (struct node *n = root; n; n = n->child[h > n->key]) nearest = n->key;
      int at = i;
      for (; at > 0 && hits[at - 1] > nearest; at--) hits[at] = hits[at - 1];
      hits[at] = nearest;
    }
    sum += hits[BATCH / 2];
  }
  free(hits);
  total += sum;
  return NULL;
}

int main(int argc, char **argv) {
  batches = arg_or(argc, argv, 2, 20000);
  for (uint64_t i = 0, key = 1; i < KEYS; i++) {
    struct node **link = &root;
    key = mix(key, i);
    while (*link) link = &(*link)->child[key > (*link)->key];
    *link = calloc(1, sizeof **link);
    (*link)->key = key;
  }
  run_threads(arg_or(argc, argv, 1, 2), work);
  printf("%016lx\n", total);
}
