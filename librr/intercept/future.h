/* Timed waits for a C++ future. The program sees whether one timed out, and a wait reads the clock
 * only if the future is not ready, so a replay must not keep a promise earlier than the recording
 * did.
 *
 * libstdc++ keeps a promise through a pthread_once that lies just after the futex word, and then
 * stores to that word. The end of such a once writes an object. While the once has not ended, the
 * start and the timeout of a wait read that object, and so they are sure to recur. */
#ifndef LIBRR_INTERCEPT_FUTURE_H
#define LIBRR_INTERCEPT_FUTURE_H

#include "intercept/intercept.h"

enum { ONCE_INDEX = 2 }; /* in words from the futex */

/* Whether a futex wait for this value looks like one for a future. */
bool future_is_awaited(const uint32_t *word, uint32_t expected);

/* Logs the start of a wait, for OUTCOME_READY, or its timeout. Returns false, with no event, if the
 * promise is already being kept. */
bool future_log_wait(const uint32_t *word, enum outcome outcome);

/* In a replay: makes the events of this wait, and returns whether it timed out. */
bool future_follow_wait(const uint32_t *word);

/* After a timeout libstdc++ looks at the word once more. Whoever has ended a once on the heap calls
 * the first of these, which waits until that look is over. A thread that calls the second is past
 * it. */
void future_await_last_looks(const uint32_t *once);
void future_note_progress(void);

#endif
