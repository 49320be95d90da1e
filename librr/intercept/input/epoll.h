/* What an epoll descriptor watches. */
#ifndef LIBRR_INTERCEPT_INPUT_EPOLL_H
#define LIBRR_INTERCEPT_INPUT_EPOLL_H

struct watch;

/* A whole list, or NULL. */
void watches_free(struct watch *first);

#endif
