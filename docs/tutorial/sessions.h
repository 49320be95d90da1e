/* A server's table of sessions. A session lives until it has expired and its last user is done. */
#ifndef SESSIONS_H
#define SESSIONS_H

struct session {
  int user;
  int references;
};

void session_open(int user);
void session_expire(int user);

/* NULL if the user has none. Give it back with session_release. */
struct session *session_find(int user);
void session_release(struct session *session);

#endif
