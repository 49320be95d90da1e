/* What a pthread_t stands for, from the thread's creation until it has ended and is joined or
 * detached. */
#ifndef LIBRR_INTERCEPT_HANDLE_H
#define LIBRR_INTERCEPT_HANDLE_H

#include <pthread.h>

#include "runtime/object.h"

struct handle {
  struct object object; /* the thread's end writes it, and a join reads it */
  bool ended;

  pthread_t id;
  uint32_t number;
  uint32_t holders; /* the thread itself, and whoever may still join it */
  bool detached;
  struct handle *next;

  /* For the new thread, which waits at the gate until its creation is an event. */
  uint32_t gate;
  struct thread *thread;
  void *(*routine)(void *);
  void *argument;
};

struct handle *handle_new(void);
void handle_register(struct handle *handle);

/* NULL for a thread that we did not see start. */
struct handle *handle_find(pthread_t id);

/* The last holder to let go frees it. */
void handle_release(struct handle *handle);

#endif
