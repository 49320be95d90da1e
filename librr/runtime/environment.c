#include "runtime/environment.h"

#include <string.h>
#include <unistd.h>

#include "runtime/runtime.h"
#include "support/basics.h"

static const char channel_prefix[] = CHANNEL_VARIABLE "=";
static const char preload_prefix[] = "LD_PRELOAD=";

static char channel_entry[64];
static char preload_entry[PATH_MAX + sizeof preload_prefix]; /* with only the runtime in it */

/* Not getenv: shells define their own, which work only once main runs. */
static char **find(const char *prefix) {
  for (char **entry = environ; entry && *entry; entry++)
    if (starts_with(*entry, prefix)) return entry;
  return NULL;
}

static void remove_entry(char **entry) {
  for (; *entry; entry++) entry[0] = entry[1];
}

bool environment_is_ready(void) {
  return environ != NULL;
}

long environment_channel_id(void) {
  char *const *entry = find(channel_prefix);
  if (!entry || strlen(*entry) >= sizeof channel_entry) return -1;
  memcpy(channel_entry, *entry, strlen(*entry) + 1);
  long id = 0;
  for (const char *digit = *entry + strlen(channel_prefix); *digit; digit++) {
    if (*digit < '0' || *digit > '9' || id > INT32_MAX) return -1;
    id = id * 10 + (*digit - '0');
  }
  return id;
}

void environment_hide_runtime(void) {
  char **entry = find(channel_prefix);
  if (entry) remove_entry(entry);
  entry = find(preload_prefix);
  if (!entry) return;
  /* The launcher puts the runtime first, before a colon if the user had a preload. */
  const size_t length = strcspn(*entry, ":");
  if (length >= sizeof preload_entry) return;
  memcpy(preload_entry, *entry, length);
  const char *rest = *entry + length;
  if (*rest) {
    memmove(*entry + strlen(preload_prefix), rest + 1, strlen(rest + 1) + 1);
  } else {
    remove_entry(entry);
  }
}

char **environment_with_runtime(char *const *environment) {
  size_t count = 0;
  const char *theirs = NULL;
  for (; environment && environment[count]; count++)
    if (starts_with(environment[count], preload_prefix))
      theirs = environment[count] + strlen(preload_prefix);

  static char **copy;
  static size_t capacity;
  const size_t table_size = (count + 3) * sizeof *copy;
  const size_t size = table_size + sizeof preload_entry + (theirs ? strlen(theirs) + 1 : 0);
  if (size > capacity) copy = runtime_map(capacity = size);

  char **out = copy;
  for (size_t i = 0; i < count; i++)
    if (!starts_with(environment[i], preload_prefix) &&
        !starts_with(environment[i], channel_prefix))
      *out++ = environment[i];
  char *preload = (char *)copy + table_size;
  char *end = stpcpy(preload, preload_entry);
  if (theirs) stpcpy(stpcpy(end, ":"), theirs);
  *out++ = preload;
  *out++ = channel_entry;
  *out = NULL;
  return copy;
}
