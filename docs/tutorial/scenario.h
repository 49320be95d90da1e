/* A request comes in just as its session expires. */
#ifndef SCENARIO_H
#define SCENARIO_H

#include <assert.h>
#include <pthread.h>

#include "sessions.h"

enum { ALICE = 7 };

static void *serve_request(void *unused) {
  struct session *session = session_find(ALICE);
  if (session) {
    assert(session->user == ALICE);
    session_release(session);
  }
  return unused;
}

static void *reap(void *unused) {
  session_expire(ALICE);
  return unused;
}

static void request_meets_expiry(void) {
  pthread_t server, reaper;
  session_open(ALICE);
  pthread_create(&server, NULL, serve_request, NULL);
  pthread_create(&reaper, NULL, reap, NULL);
  pthread_join(server, NULL);
  pthread_join(reaper, NULL);
}

#endif
