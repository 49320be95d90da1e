#include "runtime/real.h"

#include <dlfcn.h>
#include <errno.h>
#include <string.h>

#include "runtime/thread.h"

/* The linker gathers the uses of REAL between these two. */
extern HIDDEN struct real first_real[] __asm__("__start_librr_real");
extern HIDDEN struct real end_of_reals[] __asm__("__stop_librr_real");

void *real_find(struct real *real) {
  static const char condition[] = "pthread_cond_";
  const int error = errno;
  struct thread *self = thread_mute();
  void *address = NULL;
  /* Where these have two versions, dlsym may give the old one, which has another layout. */
  if (strncmp(real->name, condition, sizeof condition - 1) == 0)
    address = dlvsym(RTLD_NEXT, real->name, "GLIBC_2.3.2");
  if (!address) address = dlsym(RTLD_NEXT, real->name);

  if (!address) dlerror(); /* the program must not find our failure there */
  thread_unmute(self);
  errno = error;
  store_relaxed(&real->address, address);
  return address;
}

void real_find_all(void) {
  for (struct real *real = first_real; real < end_of_reals; real++) real_find(real);
}
