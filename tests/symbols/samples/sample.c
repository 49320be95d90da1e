#include <librr.h>
#include <pthread.h>
#include <semaphore.h>
#include <threads.h>

#include "report.h"

RR_SHARED(int) turn;
static struct slot {
  long value;
  pthread_mutex_t lock;
  RR_SHARED(struct { int x, y; }) point;
} slots[1 << 20];
static volatile short grid[3][5];
static struct {
  int flags : 3;
  union {
    char padding[128];
    sem_t ready;
  };
  struct {
    mtx_t lock;
    cnd_t changed[2];
  } inner;
  rr_object guard;
} queue;

__attribute__((always_inline)) static inline void inner(int outer_line) {
  REPORT_CALL(outer_line);
}

__attribute__((noinline)) static void outer(void) {
  static pthread_cond_t count;
  REPORT(count, "count", count, "count");
  inner(__LINE__);
}

int main(void) {
  REPORT(turn, "turn", turn, "turn");
  REPORT(turn.rr_value, "turn", turn, "turn");
  REPORT(slots[0].value, "slots[0].value", slots, "slots");
  REPORT(slots[3].lock, "slots[3].lock", slots, "slots");
  REPORT(slots[1000000].point, "slots[1000000].point", slots, "slots");
  REPORT(grid[2][4], "grid[2][4]", grid, "grid");
  REPORT(((volatile char *)grid)[13], "grid[1][1]+1", grid, "grid");
  REPORT(queue.ready, "queue.ready", queue, "queue");
  REPORT(queue.padding[100], "queue.padding[100]", queue, "queue");
  REPORT(queue.inner.lock, "queue.inner.lock", queue, "queue");
  REPORT(queue.inner.changed[1], "queue.inner.changed[1]", queue, "queue");
  REPORT(queue.guard, "queue.guard", queue, "queue");
  outer();
}
