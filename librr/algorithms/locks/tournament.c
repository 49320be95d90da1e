/* A binary tree of Peterson locks. A thread wins each duel from its leaf to the root. The nodes are
 * numbered as in a heap: the root is 1, the children of n are 2n and 2n + 1, and the threads stand
 * just after the last duel. */
#include "algorithms/locks/peterson.h"

struct tournament {
  rr_lock lock;
  struct duel *duels;
};

static void make(void *self, const struct maker *maker) {
  struct tournament *tree = self;
  tree->duels = maker_take(maker, (size_t)maker->threads, sizeof *tree->duels);
  for (int node = 1; tree->duels && node < maker->threads; node++) {
    const struct maker part = maker_element(maker, "node", node);
    duel_make(&tree->duels[node], &part);
  }
}

static void acquire(void *self, int me) {
  struct tournament *tree = self;
  for (int node = tree->lock.threads + me; node > 1; node /= 2) {
    duel_ask(&tree->duels[node / 2], node % 2);
    duel_wait(&tree->duels[node / 2], node % 2);
  }
}

/* From the root down: a lower duel that was freed first would send a second thread to our side of
 * one that we still hold. */
static void leave_above(struct tournament *tree, int node) {
  if (node == 1) return;
  leave_above(tree, node / 2);
  duel_leave(&tree->duels[node / 2], node % 2);
}

static void release(void *self, int me) {
  struct tournament *tree = self;
  leave_above(tree, tree->lock.threads + me);
}

const rr_lock_type rr_tournament = {
    .size = sizeof(struct tournament), .make = make, .acquire = acquire, .release = release};
