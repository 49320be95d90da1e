/* The launcher's signals. One that asks it to stop is meant for the program: the launcher passes it
 * on and stays to finish the trace. */
#ifndef LIBRR_LAUNCH_SIGNALS_H
#define LIBRR_LAUNCH_SIGNALS_H

#include <sys/types.h>

#include "channel/channel.h"

/* Until signals_release, the end of a child rings the channel's bell. */
void signals_catch(struct channel *channel);
void signals_forward_to(pid_t program);
void signals_release(void);

/* In the child, before exec: gives back the dispositions and mask that the launcher inherited. */
void signals_restore(void);

/* The last signal that asked the launcher to stop, or 0. */
int signals_interruption(void);
void signals_forget_interruption(void);

#endif
