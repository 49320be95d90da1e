/* Starting the program with the runtime inside it. */
#ifndef LIBRR_LAUNCH_SPAWN_H
#define LIBRR_LAUNCH_SPAWN_H

#include <sys/types.h>

#include "channel/channel.h"
#include "support/error.h"
#include "trace/trace.h"

/* Replacements for the program's stdin, stdout and stderr. 0 leaves one as it is. */
struct redirection {
  int descriptors[3];
};

/* Whether this machine lets us turn address randomisation off. */
bool spawn_can_fix_layout(void);

/* `environment` with the runtime preloaded, and told its channel. It borrows the other entries. */
char **spawn_environment(char *const *environment, int channel_id, struct error *error);
void spawn_free_environment(char **environment);

/* Turns this process into the program. It returns only if that fails, with errno set. */
void spawn_become(const struct command *command, char *const *environment,
                  const struct redirection *redirection);

/* Returns 0 with `*process` set, or an enum status. The program dies with the launcher. */
int spawn(const struct command *command, struct channel *channel, int channel_id,
          const struct redirection *redirection, pid_t *process, struct error *error);

#endif
