#include "algorithms/demo/demo.h"

#include <errno.h>
#include <inttypes.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "algorithms/demo/tally.h"

enum { STATUS_BROKEN = 1, STATUS_TROUBLE = 2, STACK_BYTES = 256 * 1024 };

static struct demo running; /* a copy, so that no thread points into the stack of another */
static shared_bool failed;

static struct {
  shared_int arrived;
  shared_bool phase;
} meeting;

void *demo_need(void *object) {
  if (object) return object;
  fprintf(stderr, "rrdemo: cannot set up %s: %s\n", running.entry->name, strerror(errno));
  exit(STATUS_TROUBLE);
}

void *demo_variables(int count, size_t size, const char *name) {
  struct maker maker;
  demo_need(maker_begin(&maker, 0, 1, NULL, true));
  return demo_need(maker_take_named(&maker, count, size, name));
}

void demo_fail(const char *format, ...) {
  while (RR_EXCHANGE(failed, true)) RR_WAIT(failed, true); /* only the first reports */
  char cause[256];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(cause, sizeof cause, format, arguments);
  va_end(arguments);
  tally_print_order();
  printf("result: FAILED: %s\n", cause);
  tally_print_overtaking();
  exit(STATUS_BROKEN);
}

/* The last thread to come checks the round and resets the object, while the others sleep. */
static void meet(const struct demo *demo) {
  const bool phase = RR_READ(meeting.phase);
  if (RR_FETCH_ADD(meeting.arrived, 1) < demo->threads - 1) {
    while (RR_READ(meeting.phase) == phase) RR_WAIT(meeting.phase, phase);
    return;
  }
  demo->entry->workload->check(demo);
  demo->entry->workload->reset(demo);
  RR_WRITE(meeting.arrived, 0);
  RR_WRITE(meeting.phase, !phase);
  RR_WAKE(meeting.phase);
}

static void *work(void *argument) {
  const struct demo *demo = &running;
  const struct workload *workload = demo->entry->workload;
  const int me = (int)(intptr_t)argument;
  for (uint64_t left = workload->begin ? workload->begin(demo, me) : demo->rounds;;) {
    if (left == DEMO_NO_ROUNDS) return NULL;
    workload->round(demo, me);
    rr_progress();
    if (left && --left == 0) return NULL;
    if (workload->in_lockstep) meet(demo);
  }
}

static void run_threads(int count) {
  static pthread_t threads[DEMO_MAX_THREADS];
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, STACK_BYTES);
  for (intptr_t me = 0; me < count; me++) {
    const int error = pthread_create(&threads[me], &attributes, work, (void *)me);
    if (!error) continue;
    fprintf(stderr, "rrdemo: cannot start thread %d: %s\n", (int)me + 1, strerror(error));
    exit(STATUS_TROUBLE);
  }
  pthread_attr_destroy(&attributes);
  for (int me = 0; me < count; me++) pthread_join(threads[me], NULL);
}

static void print_heading(const struct demo *demo) {
  printf("%s: %d thread%s, ", demo->entry->name, demo->threads, demo->threads == 1 ? "" : "s");
  if (demo->entry->capacity) printf("capacity %d, ", demo->capacity);
  if (demo->rounds) {
    printf("%" PRIu64 " round%s\n", demo->rounds, demo->rounds == 1 ? "" : "s");
  } else {
    puts("no last round");
  }
  fflush(stdout); /* the run may never end */
}

int demo_run(const struct demo *demo) {
  const struct workload *workload = demo->entry->workload;
  running = *demo;
  print_heading(demo);
  tally_prepare(demo->threads);
  workload->prepare(demo);
  run_threads(demo->threads);
  if (workload->check) workload->check(demo);
  tally_print_order();
  fputs("result: ok: ", stdout);
  workload->print_result(demo);
  tally_print_overtaking();
  return 0;
}
