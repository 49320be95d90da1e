#include <dlfcn.h>

#include "instrument/instrument.h"

struct hook_runtime rr_hooks_;

/* Every instrumented object calls this from its first constructor. The section marks the module for
 * the launcher, and survives stripping. */
__attribute__((section("librr_hooks"))) void __tsan_init(void);

void __tsan_init(void) {
  static bool has_looked;
  if (has_looked) return;
  has_looked = true;
  __typeof__(&rr_attach_hooks_) attach = (__typeof__(attach))dlsym(RTLD_DEFAULT, HOOK_ATTACH_NAME);
  if (attach) {
    attach(HOOK_VERSION, &rr_hooks_);
  } else {
    dlerror(); /* the program must not find our failure there */
  }
}
