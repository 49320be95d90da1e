/* Does in and around the hooks what is allowed but seldom done.
 * usage: lingering allocates|stays-reading|stays-writing|floods */
#include <librr.h>
#include <stdatomic.h>
#include <string.h>

#include "common.h"

static rr_object guard;
static atomic_bool inside;
static void *volatile block;

static void *stay_inside(void *writes) {
  (writes ? rr_start_write : rr_start_read)(&guard);
  inside = true;
  while (inside) continue;
  return NULL;
}

static void leave_a_thread_inside(bool writes) {
  pthread_t thread;
  pthread_create(&thread, NULL, stay_inside, writes ? &guard : NULL);
  while (!inside) continue;
}

static void allocate_in_attempts(void) {
  for (size_t size = 16; size < 4096; size *= 2) {
    rr_start_attempt(&guard);
    block = malloc(size);
    rr_end_read(&guard);
    free(block);
  }
}

int main(int argc, char **argv) {
  const char *way = argc > 1 ? argv[1] : "";
  if (!strcmp(way, "allocates")) allocate_in_attempts();
  if (!strcmp(way, "stays-reading")) leave_a_thread_inside(false);
  if (!strcmp(way, "stays-writing")) leave_a_thread_inside(true);
  for (int line = 0; line < (strcmp(way, "floods") ? 1 : 30000); line++) printf("line %d\n", line);
}
