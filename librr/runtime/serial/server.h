/* The program's end of launch/server.h. */
#ifndef LIBRR_RUNTIME_SERIAL_SERVER_H
#define LIBRR_RUNTIME_SERIAL_SERVER_H

/* If the launcher wants it, and there is still one thread, stays here and forks on each request.
 * It returns in each child. */
void server_serve(void);

#endif
