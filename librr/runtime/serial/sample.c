#include "runtime/serial/sample.h"

#include <dlfcn.h>
#include <errno.h>
#include <link.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/syscall.h>

#include "support/arch.h"
#include "support/hash.h"

enum {
  PAGE = 4096, /* or a fraction of one */
  RED_ZONE = 128,
  STACK_BYTES = 64 * 1024,
  DATA_BYTES = 256 * 1024,
  POINTING_STACK_WORDS = 16,
};

/* The kernel reads the set before it looks at the request, which is invalid. */
static bool is_readable(uintptr_t address) {
  return address >= PAGE &&
         SYSCALL(SYS_rt_sigprocmask, -1, address, NULL, sizeof(uint64_t)) != -EFAULT;
}

static uint64_t mix(uint64_t digest, uint64_t word) {
  return ((digest ^ digest >> 31) + word) * HASH_MULTIPLIER;
}

static uint64_t mix_memory(uint64_t digest, uintptr_t start, uintptr_t end) {
  for (uintptr_t at = start & -sizeof digest; at < end;) {
    const uintptr_t page_end = (at | (PAGE - 1)) + 1, stop = page_end < end ? page_end : end;
    if (is_readable(at))
      for (; at < stop; at += sizeof digest) digest = mix(digest, *(const uint64_t *)at);
    at = stop;
  }
  return digest;
}

static uint64_t mix_pointed_to(uint64_t digest, uint64_t word) {
  return word >> 56 ? digest : mix_memory(digest, word, word + CACHE_LINE);
}

static uintptr_t nearer(uintptr_t end, uintptr_t start, uintptr_t most) {
  return end - start < most ? end : start + most;
}

uint64_t sample_digest(const ucontext_t *context, uintptr_t stack_top) {
  const struct registers registers = context_registers(context);
  const uintptr_t stack = context_sp(context);
  uint64_t digest = context_pc(context);
  for (uint32_t i = 0; i < registers.general_count; i++)
    digest = mix_pointed_to(mix(digest, registers.general[i]), registers.general[i]);
  digest = mix_memory(digest, (uintptr_t)registers.vectors,
                      (uintptr_t)registers.vectors + registers.vector_bytes);
  digest = mix_memory(digest, stack - RED_ZONE, nearer(stack_top, stack, STACK_BYTES));
  for (uintptr_t at = stack; at < stack + POINTING_STACK_WORDS * sizeof at; at += sizeof at)
    if (at < stack_top && is_readable(at)) digest = mix_pointed_to(digest, *(const uint64_t *)at);
  /* The dynamic section comes just before a module's variables. */
  struct dl_find_object module;
  if (_dl_find_object((void *)context_pc(context), &module) != 0) return digest;
  const uintptr_t data = (uintptr_t)module.dlfo_link_map->l_ld;
  return mix_memory(digest, data, nearer((uintptr_t)module.dlfo_map_end, data, DATA_BYTES));
}
