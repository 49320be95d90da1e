/* The conversation between the supervisor and gdb's exec-wrapper, over an inherited socket. */
#ifndef LIBRR_LAUNCH_DEBUGGER_HANDOVER_H
#define LIBRR_LAUNCH_DEBUGGER_HANDOVER_H

#include <sys/types.h>

#include "trace/trace.h"

#define HANDOVER_OPTION "--exec-wrapper"

/* The supervisor's side: waits for a wrapper's process id, or 0 once there will be none. */
pid_t handover_accept(int socket);
bool handover_send(int socket, const struct command *command);

/* The wrapper's side. */
_Noreturn void handover_become_program(int socket);

#endif
