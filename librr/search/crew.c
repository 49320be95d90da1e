#include "search/crew.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "search/knowledge.h"

struct job {
  struct crew *crew;
  struct server *server;
  pthread_t thread;
};

struct crew {
  const struct search *search;
  struct job *jobs;
  uint32_t job_count; /* started so far: a short search never needs them all */

  pthread_mutex_t mutex; /* guards the rest */
  pthread_cond_t changed;
  struct errand *errands;
  uint32_t next, end, busy;
  bool closing, failed;
  struct error error;
};

static bool do_errand(struct job *job, struct errand *errand, struct error *error) {
  if (!server_run(job->server, &errand->plan, NULL, &errand->run, error)) return false;
  const uint32_t told = errand->run.result.lesson_count;
  const size_t count = errand->lessons.count = told < SERIAL_LESSONS ? told : SERIAL_LESSONS;
  errand->lessons.items =
      reserve(errand->lessons.items, &errand->lessons.capacity, count + 1, sizeof(struct lesson));
  memcpy(errand->lessons.items, server_tables(job->server)->lessons, count * sizeof(struct lesson));
  errand->done = true;
  return true;
}

/* With the mutex held. */
static void work(struct job *job) {
  struct crew *crew = job->crew;
  const struct search *search = crew->search;
  if (crew->next >= crew->end) return;
  crew->busy++;
  knowledge_copy(&server_tables(job->server)->knowledge, search->knowledge);
  server_set_limits(job->server, search->timeout, search_deadline(search));
  while (crew->next < crew->end) {
    const uint32_t index = crew->next++;
    struct errand *errand = &crew->errands[index];
    pthread_mutex_unlock(&crew->mutex);
    struct error error;
    const bool ran = do_errand(job, errand, &error);
    const bool found = ran && search_judge(search, &errand->run) != VERDICT_OK;
    if (found) schedule_take(&errand->schedule, job->server, &errand->run);
    pthread_mutex_lock(&crew->mutex);
    if (!ran && !crew->failed) crew->error = error;
    crew->failed |= !ran;
    if (!ran || found || errand->run.ending.kind == ENDING_TIMEOUT || search_must_stop(search))
      crew->end = crew->next;
  }
  if (!--crew->busy) pthread_cond_broadcast(&crew->changed);
}

static void *run_job(void *argument) {
  struct job *job = argument;
  struct crew *crew = job->crew;
  pthread_mutex_lock(&crew->mutex);
  while (!crew->closing) {
    work(job);
    while (!crew->closing && crew->next >= crew->end)
      pthread_cond_wait(&crew->changed, &crew->mutex);
  }
  pthread_mutex_unlock(&crew->mutex);
  server_close(job->server);
  return NULL;
}

static bool hire(struct crew *crew, struct error *error) {
  struct job *job = &crew->jobs[crew->job_count];
  *job = (struct job){crew, search_open_server(crew->search, crew->job_count, 0, error), 0};
  if (!job->server) return false;
  const int cause = crew->job_count ? pthread_create(&job->thread, NULL, run_job, job) : 0;
  if (cause) {
    server_close(job->server);
    return fail(error, "cannot start job %u: %s", crew->job_count + 1, strerror(cause));
  }
  crew->job_count++;
  return true;
}

struct crew *crew_open(const struct search *search, struct error *error) {
  struct crew *crew = allocate(1, sizeof *crew);
  crew->search = search;
  crew->jobs = allocate(search->options->jobs, sizeof *crew->jobs);
  pthread_mutex_init(&crew->mutex, NULL);
  pthread_cond_init(&crew->changed, NULL);
  if (hire(crew, error)) return crew;
  crew_close(crew);
  return NULL;
}

void crew_close(struct crew *crew) {
  pthread_mutex_lock(&crew->mutex);
  crew->closing = true;
  pthread_cond_broadcast(&crew->changed);
  pthread_mutex_unlock(&crew->mutex);
  for (uint32_t i = 1; i < crew->job_count; i++) pthread_join(crew->jobs[i].thread, NULL);
  server_close(crew->jobs[0].server);
  pthread_cond_destroy(&crew->changed);
  pthread_mutex_destroy(&crew->mutex);
  free(crew->jobs);
  free(crew);
}

struct server *crew_server(struct crew *crew) {
  return crew->jobs[0].server;
}

bool crew_run(struct crew *crew, struct errand *errands, uint32_t count, struct error *error) {
  while (crew->job_count < count && crew->job_count < crew->search->options->jobs)
    if (!hire(crew, error)) return false;
  for (uint32_t i = 0; i < count; i++) errands[i].done = false;
  pthread_mutex_lock(&crew->mutex);
  crew->errands = errands;
  crew->next = 0;
  crew->end = count;
  if (count > 1) pthread_cond_broadcast(&crew->changed);
  work(&crew->jobs[0]);
  while (crew->busy) pthread_cond_wait(&crew->changed, &crew->mutex);
  pthread_mutex_unlock(&crew->mutex);
  if (crew->failed) *error = crew->error;
  return !crew->failed;
}

void errand_free(struct errand *errand) {
  free(errand->lessons.items);
  free(errand->schedule.turns.items);
}
