#include "launch/debugger/handover.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "launch/spawn.h"
#include "launch/status.h"

/* It is followed by `size` bytes of strings: the path, the directory, and both vectors. */
struct header {
  uint64_t flags, stack_limit;
  uint64_t arguments, variables, size;
};

static bool receive(int socket, void *bytes, size_t size) {
  for (char *at = bytes; size;) {
    const ssize_t got = recv(socket, at, size, 0);
    if (got < 0 && errno == EINTR) continue;
    if (got <= 0) return false;
    at += got;
    size -= (size_t)got;
  }
  return true;
}

static bool transmit(int socket, const void *bytes, size_t size) {
  for (const char *at = bytes; size;) {
    const ssize_t sent = send(socket, at, size, MSG_NOSIGNAL);
    if (sent < 0 && errno == EINTR) continue;
    if (sent < 0) return false;
    at += sent;
    size -= (size_t)sent;
  }
  return true;
}

pid_t handover_accept(int socket) {
  pid_t process = 0;
  return receive(socket, &process, sizeof process) ? process : 0;
}

static uint64_t put_strings(FILE *out, char *const *strings) {
  uint64_t count = 0;
  for (; strings[count]; count++) fwrite(strings[count], 1, strlen(strings[count]) + 1, out);
  return count;
}

bool handover_send(int socket, const struct command *command) {
  struct header header = {.flags = command->flags, .stack_limit = command->stack_limit};
  char *strings = NULL;
  size_t size = 0;
  FILE *out = open_memstream(&strings, &size);
  if (!out) out_of_memory();
  put_strings(out, (char *[]){command->path, command->directory, NULL});
  header.arguments = put_strings(out, command->arguments);
  header.variables = put_strings(out, command->environment);
  fclose(out);
  header.size = size;
  const bool sent = transmit(socket, &header, sizeof header) && transmit(socket, strings, size);
  free(strings);
  return sent;
}

static char **take_strings(char **at, uint64_t count) {
  char **strings = allocate(count + 1, sizeof *strings);
  for (uint64_t i = 0; i < count; i++, *at += strlen(*at) + 1) strings[i] = *at;
  return strings;
}

void handover_become_program(int socket) {
  const pid_t self = getpid();
  struct header header;
  /* If there is no answer, the supervisor has said why. */
  if (!transmit(socket, &self, sizeof self) || !receive(socket, &header, sizeof header))
    _exit(STATUS_TROUBLE);
  char *at = allocate(header.size + 1, 1);
  if (!receive(socket, at, header.size)) _exit(STATUS_TROUBLE);
  close(socket);
  char *const *places = take_strings(&at, 2);
  struct command command = {.path = places[0],
                            .directory = places[1],
                            .flags = header.flags,
                            .stack_limit = header.stack_limit};
  command.arguments = take_strings(&at, header.arguments);
  command.environment = take_strings(&at, header.variables);
  spawn_become(&command, command.environment, &(struct redirection){{0}});
  fprintf(stderr, "cannot run %s: %s\n", command.path, strerror(errno));
  _exit(STATUS_CANNOT_RUN);
}
