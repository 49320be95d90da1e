/* REAL(function) is the definition that our wrapper of the same name hides. */
#ifndef LIBRR_RUNTIME_REAL_H
#define LIBRR_RUNTIME_REAL_H

#include "support/atomics.h"

struct real {
  const char *name;
  void *address;
};

void *real_find(struct real *real);

/* Looks up every use of REAL in advance. Later, dlsym could wait for a thread inside dlopen which,
 * in a replay, waits for its turn. */
void real_find_all(void);

#define REAL(function)                                                                         \
  __extension__({                                                                              \
    __attribute__((section("librr_real"), aligned(16))) static struct real real_##function = { \
        #function, 0};                                                                         \
    void *const found_##function = load_relaxed(&real_##function.address);                     \
    (__typeof__(&(function)))(likely(found_##function) ? found_##function                      \
                                                       : real_find(&real_##function));         \
  })

#endif
