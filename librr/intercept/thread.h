#ifndef LIBRR_INTERCEPT_THREAD_H
#define LIBRR_INTERCEPT_THREAD_H

#include <pthread.h>
#include <stdbool.h>

/* pthread_create for a routine as C11 has it. Only if the runtime takes over. */
int thread_create_c11(pthread_t *id, int (*routine)(void *), void *argument);

/* Whether this thread is recorded, and there is or was another. Until then some calls need no
 * event. */
bool thread_has_company(void);

struct handle;

/* As pthread_join; and only its wait, which is no event. */
int thread_join(struct handle *handle);
void thread_await_end(struct handle *handle);

/* Makes sure that we see this thread end, even if we did not see it start. */
void thread_watch_end(void);

#endif
