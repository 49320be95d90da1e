/* The main thread frees a job once its worker says that it is done, which is one step too soon.
 * usage: early_free lock|variable|free|fixed */
#include <librr.h>
#include <string.h>

#include "common.h"

struct job {
  pthread_mutex_t lock;
  RR_SHARED(int) progress;
};
static RR_SHARED(int) done;
static RR_SHARED(struct job *) orphan;
static const char *bug;

static __attribute__((noinline)) struct job *make_job(void) {
  struct job *job = calloc(1, sizeof *job);
  RR_WRITE(orphan, job);
  return job;
}

static __attribute__((noinline)) void drop_job(void) {
  free(RR_READ(orphan));
  RR_WRITE(orphan, NULL);
}

static void *work(void *argument) {
  struct job *job = argument;
  RR_WRITE(job->progress, 1);
  RR_WRITE(done, 1);
  if (!strcmp(bug, "lock")) pthread_mutex_lock(&job->lock);
  if (!strcmp(bug, "variable")) RR_WRITE(job->progress, 2);
  if (!strcmp(bug, "free")) drop_job();
  return NULL;
}

int main(int argc, char **argv) {
  bug = argc > 1 ? argv[1] : "";
  pthread_t worker = 0;
  pthread_create(&worker, NULL, work, make_job());
  RR_AWAIT(RR_READ(done));
  drop_job();
  if (strcmp(bug, "free") != 0) make_job(); /* which would take its place */
  pthread_join(worker, NULL);
}
