/* RR_AWAIT. After a few quick tries the thread starts to watch: each access in a try queues a
 * waiter on its object, while it still holds that, and after the try the thread sleeps until one of
 * those values changes. A try that saw just what the one before saw is idle. The sleep is bounded,
 * since the condition may also depend on something that we do not see. */
#ifndef LIBRR_RUNTIME_AWAIT_H
#define LIBRR_RUNTIME_AWAIT_H

#include <librr.h>

#include "runtime/seam.h"

/* These two only if local.await is set. The caller holds the object, and is done with it. */
void await_note_access(rr_object *object, enum event_kind kind);
void await_note_step(const struct step *step);

/* The next try is due whether or not anything changes. */
void await_hurry(void);

#endif
