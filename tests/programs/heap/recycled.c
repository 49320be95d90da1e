/* Wrapped variables in blocks that are used again without being initialised. With an argument it
 * allocates besides, which gives the nodes other addresses, and fewer of them the same one.
 * usage: recycled [shift] */
#include <librr.h>
#include <sched.h>

#include "common.h"

enum { THREADS = 3, ROUNDS = 200 };
struct node {
  void *padding[2]; /* where the allocator keeps its links */
  RR_SHARED(uint64_t) value;
};
static void *(*volatile const get)(size_t) = malloc;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct node *current;
static long shift;

static void *work(void *thread) {
  for (long i = 0; i < ROUNDS; i++) {
    if (shift && i % shift == 0) get(sizeof(struct node));
    struct node *node = get(sizeof *node);
    pthread_mutex_lock(&lock);
    struct node *old = current;
    RR_WRITE(node->value, mix(old ? RR_READ(old->value) : 0, (uintptr_t)thread));
    current = node;
    pthread_mutex_unlock(&lock);
    free(old);
    if (i % 16 == 0) sched_yield();
  }
  return NULL;
}

int main(int argc, char **argv) {
  shift = arg_or(argc, argv, 1, 0);
  run_threads(THREADS, work);
  printf("%016lx\n", RR_READ(current->value));
}
