/* A child process that shares its parent's memory, and goes on as a fork made earlier would. */
#ifndef LIBRR_RUNTIME_SERIAL_OFFSPRING_H
#define LIBRR_RUNTIME_SERIAL_OFFSPRING_H

#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <ucontext.h>

enum { OFFSPRING_STACK_BYTES = 64 * 1024 };

/* What a fork would inherit, or libc would set up in it, but a clone does not get. */
struct heritage {
  ucontext_t context; /* where it goes on: for the caller to set */
  int32_t *thread_id; /* in libc's record of the thread */
  void *robust_list;
  size_t robust_list_size;
  stack_t signal_stack;
  _Alignas(16) uint8_t first_stack[OFFSPRING_STACK_BYTES];
};

/* False if this kernel will not do. */
bool offspring_prepare(struct heritage *heritage);

/* Returns its id, or -1. It takes over the caller's thread-local storage and every stack but the
 * one in use, so the caller must keep away from those until it has ended. */
pid_t offspring_start(struct heritage *heritage);

#endif
