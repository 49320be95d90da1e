/* What rrcc links into every executable and library, so that a hook is a direct call. Each module
 * has its own hidden copy, which depends on libc alone. It finds the runtime if a launcher has
 * preloaded that, and otherwise every hook returns at once. */
#ifndef LIBRR_INSTRUMENT_INSTRUMENT_H
#define LIBRR_INSTRUMENT_INSTRUMENT_H

#include "runtime/memory/hook.h"

#define INLINE static inline __attribute__((always_inline))
#define CALLER ((uintptr_t)__builtin_return_address(0))

/* Only compilers and the linker refer to these. A program's own definition wins. */
#define ENTRY(type, name, ...) \
  type name(__VA_ARGS__);      \
  __attribute__((weak)) type name(__VA_ARGS__)

/* The linker sends the module's calls of `name` here. librr/compiler/wrapped.h lists them. */
#define WRAPPER(type, name, ...)   \
  type __real_##name(__VA_ARGS__); \
  ENTRY(type, __wrap_##name, __VA_ARGS__)

extern __attribute__((visibility("hidden"))) struct hook_runtime rr_hooks_;

/* NULL unless this thread's accesses count. */
INLINE struct lane *own_lane(void) {
  const ptrdiff_t offset = load_acquire(&rr_hooks_.lane_offset);
  return likely(offset) ? *(struct lane **)((char *)__builtin_thread_pointer() + offset) : NULL;
}

/* Which hooks take the slow path differs between a recording and its replay. Touching the stack
 * that it would need makes an overflow come at the same hook in both. */
INLINE void probe_stack(void) {
  char here;
  uintptr_t address = (uintptr_t)&here;
  __asm__("" : "+r"(address)); /* or the compiler would object */
  (void)*(volatile const char *)(address - HOOK_STACK_BYTES);
}

INLINE void claim(struct lane *lane, const volatile void *address, size_t size, uint32_t flags,
                  uintptr_t pc) {
  probe_stack();
  if (unlikely(!hook_pass(lane, (uintptr_t)address, size, flags))) rr_hooks_.miss(lane, pc);
}

INLINE void hook(const volatile void *address, size_t size, uint32_t flags, uintptr_t pc) {
  struct lane *lane = own_lane();
  if (likely(lane)) claim(lane, address, size, flags, pc);
}

/* After an access that we made ourselves: nobody has to wait for this thread's next one. */
INLINE void let_go(struct lane *lane) {
  if (unlikely(!hook_pass(lane, 0, 0, 0))) rr_hooks_.miss(lane, 0);
}

INLINE void remark(const struct lane *lane, enum remark_kind kind, const volatile void *address,
                   size_t size, int order, uintptr_t pc) {
  if (lane && unlikely(lane->watched))
    rr_hooks_.remark(&(struct remark){kind, order, (uintptr_t)address, size, pc});
}

#endif
