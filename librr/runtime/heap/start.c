/* Whether the heap can take charge. */
#include <dlfcn.h>
#include <gnu/libc-version.h>
#include <link.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <unistd.h>

#include "runtime/heap/heap.h"
#include "runtime/heap/shelf.h"
#include "runtime/real.h"

struct heap heap;

/* A huge limit on the stack's size moves the libraries, and what the kernel maps next to them. */
static bool is_in_our_way(uintptr_t address) {
  return address >= ARCH_HEAP_ADDRESS - REGION_BYTES && address < region_of_class(CLASSES + 1);
}

/* Another allocator has entry points that we do not know, which must not get our blocks. */
static bool is_replaced(const char *name, const void *hidden_by_us) {
  if ((uintptr_t)hidden_by_us - heap.libc.start >= heap.libc.size) return true;
  const void *first = dlsym(RTLD_DEFAULT, name);
  if (modules_extent((uintptr_t)first).start == modules_extent((uintptr_t)&heap).start)
    return false;
  /* A program that is not position-independent has a stub for a function whose address it takes. */
  Dl_info unused;
  const ElfW(Sym) *symbol = NULL;
  return !dladdr1(first, &unused, (void **)&symbol, RTLD_DL_SYMENT) || !symbol ||
         symbol->st_shndx != SHN_UNDEF;
}

/* Not getenv, of which shells have their own. */
static const char *environment_value(const char *prefix) {
  for (char **entry = environ; entry && *entry; entry++)
    if (strncmp(*entry, prefix, strlen(prefix)) == 0) return *entry + strlen(prefix);
  return NULL;
}

static bool is_refused(void) {
  const char *choice = environment_value("LIBRR_HEAP=");
  return choice && strcmp(choice, "libc") == 0;
}

void heap_start(void) {
  if (heap.started) return;
  heap.started = true;
  struct thread *self = thread_mute();
  heap.page = getauxval(AT_PAGESZ);
  heap.libc = modules_extent((uintptr_t)gnu_get_libc_version());
  heap.loader = modules_extent(getauxval(AT_BASE));
  if (!heap_is_libc((uintptr_t)REAL(malloc)))
    heap.replacement = modules_extent((uintptr_t)REAL(malloc));
  heap.has_addresses = !is_refused() && heap.page <= SPAN_BYTES &&
                       !is_in_our_way(heap.libc.start) &&
                       heap_map(ARCH_HEAP_ADDRESS, SMALL_CLASSES * SPAN_BYTES, MAP_NORESERVE);
  heap.in_charge = heap.has_addresses && !is_replaced("malloc", (const void *)REAL(malloc)) &&
                   !is_replaced("free", (const void *)REAL(free));
  const char *perturbation = environment_value("MALLOC_PERTURB_=");
  if (perturbation) heap.perturbation = (uint8_t)strtoul(perturbation, NULL, 0);
  /* Any further arena would be mapped at a moment of its own, and move libraries loaded later. */
  if (heap.in_charge) mallopt(M_ARENA_MAX, 1);
  thread_unmute(self);
}

/* Before the runtime's own constructor, from which a search starts its runs. */
__attribute__((constructor(101))) static void start_early(void) {
  if (runtime_takes_over()) heap_start();
}
