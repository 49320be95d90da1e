/* Little but allocation, for the benchmark.
 * usage: churn brief|trees|mixed|handed|large [threads] [operations] */
#include <string.h>

#include "common.h"

enum { SLOTS = 4096, BATCH = 16 };
struct node {
  struct node *left, *right;
};
static void *(*volatile const get)(size_t) = malloc;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static void *table[SLOTS][BATCH];
static long operations;

static void *touched(size_t size) {
  char *block = get(size);
  block[0] = 1;
  return block;
}

static void *brief(void *unused) {
  for (long i = 0; i < operations; i++) free(touched(16 + (size_t)i % 256));
  return unused;
}

static struct node *plant(int depth) {
  struct node *node = get(sizeof *node);
  *node = depth ? (struct node){plant(depth - 1), plant(depth - 1)} : (struct node){0};
  return node;
}

static void fell(struct node *node) {
  if (node->left) fell(node->left), fell(node->right);
  free(node);
}

static void *trees(void *unused) {
  enum { DEPTH = 16 };
  for (long i = 0; i < operations; i += 2 << DEPTH) fell(plant(DEPTH));
  return unused;
}

static void *mixed(void *thread) {
  void **slots = calloc(SLOTS, sizeof *slots);
  uint64_t random = (uintptr_t)thread;
  for (long i = 0; i < operations; i++) {
    random = mix(random, (uint64_t)i);
    free(slots[random % SLOTS]);
    slots[random % SLOTS] = touched(1 + (random >> 32) % (16U << (random >> 16) % 10));
  }
  free(slots);
  return NULL;
}

static void *handed(void *thread) {
  uint64_t random = (uintptr_t)thread;
  for (long i = 0; i < operations; i += BATCH) {
    random = mix(random, (uint64_t)i);
    void *fresh[BATCH], *old[BATCH];
    for (size_t j = 0; j < BATCH; j++) fresh[j] = touched(32 + 8 * j);
    pthread_mutex_lock(&lock);
    memcpy(old, table[random % SLOTS], sizeof old);
    memcpy(table[random % SLOTS], fresh, sizeof old);
    pthread_mutex_unlock(&lock);
    for (size_t j = 0; j < BATCH; j++) free(old[j]);
  }
  return NULL;
}

static void *large(void *unused) {
  for (long i = 0; i < operations; i += 1000) {
    const size_t size = (size_t)20000 << i / 1000 % 8;
    char *volatile block = get(size);
    memset(block, 1, size);
    free(block);
  }
  return unused;
}

int main(int argc, char **argv) {
  static const struct {
    const char *name;
    void *(*body)(void *);
  } patterns[] = {
      {"brief", brief}, {"trees", trees}, {"mixed", mixed}, {"handed", handed}, {"large", large}};
  operations = arg_or(argc, argv, 3, 10000000);
  for (size_t i = 0; argc > 1 && i < sizeof patterns / sizeof *patterns; i++)
    if (!strcmp(argv[1], patterns[i].name)) run_threads(arg_or(argc, argv, 2, 2), patterns[i].body);
}
