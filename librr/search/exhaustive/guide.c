#include "search/exhaustive/guide.h"

#include <sched.h>
#include <stdlib.h>
#include <string.h>

static void send_route(struct guide *guide) {
  struct conversation *conversation = guide->conversation;
  for (size_t i = 0; i < guide->route.count; i++) {
    const uint32_t index = guide->route.items[i];
    const struct edge *edge = graph_edge(guide->graph, index);
    const struct node *source = graph_node(guide->graph, edge->source);
    conversation->route[i] = (struct move){
        source->signature, source->type == TYPE_CHOICE ? index - source->first : edge->at.thread};
  }
  conversation->moves_made = 0;
  conversation->route_length = (uint32_t)guide->route.count;
}

/* As for the program's threads, a switch is cheapest on one core and with no preemption. */
static void join_the_program(uint32_t core) {
  cpu_set_t cores;
  CPU_ZERO(&cores);
  CPU_SET(core - 1, &cores);
  if (core) sched_setaffinity(0, sizeof cores, &cores);
  if (sched_getscheduler(0) == SCHED_OTHER)
    sched_setscheduler(0, SCHED_BATCH, &(struct sched_param){0});
}

/* The lock is against a run that is killed while it waits for its answer. */
static void *answer(void *argument) {
  struct guide *guide = argument;
  struct conversation *conversation = guide->conversation;
  for (bool has_joined = false;;) {
    futex_wait_until(&conversation->speaker, SPEAKER_PROGRAM, NULL);
    pthread_mutex_lock(&guide->lock);
    const bool is_closing = guide->is_closing;
    const bool is_asked = guide->advise && load_acquire(&conversation->speaker) == SPEAKER_SEARCH;
    if (is_asked) {
      if (!exchange(&has_joined, true)) join_the_program(conversation->core);
      if (!guide->advise(guide->context, conversation, &guide->route)) guide->route.count = 0;
      send_route(guide);
      store_release(&conversation->speaker, SPEAKER_PROGRAM);
    }
    pthread_mutex_unlock(&guide->lock);
    if (is_closing) return NULL;
    if (is_asked) futex_wake(&conversation->speaker, 1);
  }
}

bool guide_open(struct guide *guide, struct search *search, const struct graph *graph,
                struct error *error) {
  *guide = (struct guide){.search = search, .graph = graph, .lock = PTHREAD_MUTEX_INITIALIZER};
  guide->server = search_open_server(search, 0, sizeof(struct conversation), error);
  if (!guide->server) return false;
  guide->conversation = (struct conversation *)server_tables(guide->server)->memory;
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  const int cause = pthread_create(&guide->thread, NULL, answer, guide);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  guide->has_thread = !cause;
  return !cause || fail(error, "cannot start a thread for the search: %s", strerror(cause));
}

void guide_close(struct guide *guide) {
  if (guide->has_thread) {
    pthread_mutex_lock(&guide->lock);
    guide->is_closing = true;
    store_release(&guide->conversation->speaker, SPEAKER_SEARCH);
    pthread_mutex_unlock(&guide->lock);
    futex_wake(&guide->conversation->speaker, 1);
    pthread_join(guide->thread, NULL);
  }
  server_close(guide->server);
  free(guide->route.items);
}

static void set_advisor(struct guide *guide, guide_advisor *advise, void *context) {
  pthread_mutex_lock(&guide->lock);
  guide->advise = advise;
  guide->context = context;
  store_release(&guide->conversation->speaker, SPEAKER_PROGRAM);
  pthread_mutex_unlock(&guide->lock);
}

bool guide_run(struct guide *guide, guide_advisor *advise, void *context, struct served *run,
               struct error *error) {
  struct serial_plan plan = guide->search->plan;
  plan.strategy = STRATEGY_EXHAUSTIVE;
  guide->conversation->strayed = false;
  guide->conversation->effect = (struct effect){0};
  send_route(guide);
  set_advisor(guide, advise, context);
  const bool ran = server_run(guide->server, &plan, NULL, run, error);
  set_advisor(guide, NULL, NULL);
  return ran;
}
