/* Threads' stacks, and so their thread-local variables and pthread_t values, at the same addresses
 * in every replay. libc's own cache of stacks depends on who ends first, so we bring our own.
 *
 * A stack has two holders: its thread, and whoever joins or detaches that. All of these calls are
 * made unmuted and outside any step, and take a NULL stack. */
#ifndef LIBRR_RUNTIME_HEAP_STACK_H
#define LIBRR_RUNTIME_HEAP_STACK_H

#include <pthread.h>

struct unit;

/* Before creating a thread. Unless it returns NULL, as it does for a stack that the program
 * supplies, it points `attributes` at `scratch`, which needs no destroying. */
struct unit *stack_take(const pthread_attr_t **attributes, pthread_attr_t *scratch);

/* The creation failed. */
void stack_abandon(struct unit *stack);

/* In the new thread. */
void stack_enter(struct unit *stack);

/* In a thread that has made its last numbered event, the main thread included. */
void heap_thread_ends(struct unit *stack);

/* Once libc has joined or detached the thread, or created it detached. */
void stack_let_go(struct unit *stack);

/* The size of the guard below the stack that holds the address, if that is one of ours; else 0. */
size_t stack_guard_at(const void *address);

#endif
