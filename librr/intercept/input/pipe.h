/* Pipes, socket pairs and eventfds that the program made.
 *
 * Between threads they are synchronisation. So each use is one attempt that does not block, made
 * inside a step on the hub that both ends share; the waiting is done between attempts. A replay
 * makes the same attempts for real, in the same order, and the kernel gives it the same results.
 *
 * Bytes that our own threads cannot account for come from a child or a signal handler. They are an
 * input as well: a replay drains the real pipe, so that the child goes on, and hands back the
 * recorded ones. */
#ifndef LIBRR_INTERCEPT_INPUT_PIPE_H
#define LIBRR_INTERCEPT_INPUT_PIPE_H

#include "intercept/input/transfer.h"

/* One end of a pipe: of a new one if `hub` is NULL. */
struct description *pipe_new_end(struct description *hub, uint32_t traits);

int64_t pipe_read(struct description *end, const struct transfer *transfer);
int64_t pipe_write(struct description *end, const struct transfer *transfer);

/* Starts the step inside which an end is closed or shut down. End it with ACCESS_WRITE. */
void pipe_begin_closing(struct description *end, struct step *step);

/* A poll has found it ready, which in a replay must come after what made it so. */
void pipe_note_ready(struct description *end);

#endif
