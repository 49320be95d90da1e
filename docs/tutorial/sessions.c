#include "sessions.h"

#include <pthread.h>
#include <stdlib.h>

enum { USERS = 16 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct session *table[USERS];

void session_open(int user) {
  struct session *session = malloc(sizeof *session);
  if (!session) abort();
  *session = (struct session){.user = user, .references = 1};
  pthread_mutex_lock(&lock);
  table[user] = session;
  pthread_mutex_unlock(&lock);
}

struct session *session_find(int user) {
  pthread_mutex_lock(&lock);
  struct session *session = table[user];
  pthread_mutex_unlock(&lock);
  if (session) session->references++;
  return session;
}

void session_release(struct session *session) {
  pthread_mutex_lock(&lock);
  const int left = --session->references;
  pthread_mutex_unlock(&lock);
  if (!left) free(session);
}

void session_expire(int user) {
  pthread_mutex_lock(&lock);
  struct session *session = table[user];
  table[user] = NULL;
  pthread_mutex_unlock(&lock);
  if (session) session_release(session);
}
