/* The program's end of launch/server.h. */
#ifndef LIBRR_RUNTIME_SERIAL_SERVER_H
#define LIBRR_RUNTIME_SERIAL_SERVER_H

/* If the launcher wants it, and there is still one thread, stays here and starts a process on each
 * request. It returns in each of those. */
void server_serve(void);

#endif
