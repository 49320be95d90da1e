/* What a pthread_t stands for, from the thread's creation until it has ended and is joined or
 * detached. */
#ifndef LIBRR_INTERCEPT_HANDLE_H
#define LIBRR_INTERCEPT_HANDLE_H

#include <pthread.h>

#include "runtime/object.h"

struct handle {
  struct object object; /* the thread's end and a request to cancel write it; a join reads it */
  bool ended;

  pthread_t id;
  struct thread *thread; /* NULL if it is not recorded */
  struct unit *stack;
  uint32_t number;
  uint32_t holders; /* the thread itself, and whoever may still join it */
  bool detached;
  struct handle *next;

  uint64_t blocked_signals; /* as the program set them */
  uint64_t sent_signals;    /* by the program, to this thread alone, and maybe still pending */

  /* See cancel.h. */
  bool cancel_requested;
  uint32_t cancel_window;
  int32_t asynchronous_tid; /* 0 unless it may be cancelled at any instruction */
  uint32_t *state;          /* the word that it sleeps on, once it has waited cancellably */

  /* Only in an alias: see async.h. Its `ended` says that the thread was joined. */
  struct handle *stands_for;
  bool is_claimed; /* by a thread that is to join it */

  /* For the new thread, which waits at the gate until its creation is an event. */
  uint32_t gate;
  void *(*routine)(void *);
  int (*c11_routine)(void *);
  void *argument;
};

/* NULL in a thread that we did not see start, and after a thread's end. */
extern HIDDEN __thread struct handle *own_handle;

struct handle *handle_new(void);
void handle_register(struct handle *handle);

/* NULL for a thread that we did not see start. */
struct handle *handle_find(pthread_t id);

/* From now on it is not found. */
void handle_unlist(struct handle *handle);

/* The last holder to let go frees it. */
void handle_release(struct handle *handle);

/* In the child of a fork, which has only the caller's thread and records nothing. */
void handle_forget_others(void);

#endif
