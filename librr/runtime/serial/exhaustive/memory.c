#include "runtime/serial/exhaustive/memory.h"

#include <dlfcn.h>
#include <link.h>
#include <malloc.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "runtime/heap/heap.h"

enum { MOST_AREAS = 512, MOST_BYTES = 64 << 20, RESERVED_GOT_ENTRIES = 3 };

struct area {
  struct range range; /* of a thread-local one, from the thread's anchor */
  bool is_system, is_thread_local;
};

static struct {
  uint32_t count, modules;
  bool is_opaque;
  uintptr_t first_break;
  struct range thread_count; /* libc lowers it at some time after a thread has ended */
  struct area areas[MOST_AREAS];
} map;

static void add_area(uintptr_t start, uintptr_t end, bool is_system, bool is_thread_local) {
  if (start == end) return;
  map.is_opaque |= map.count == MOST_AREAS;
  if (map.count < MOST_AREAS)
    map.areas[map.count++] = (struct area){{start, end}, is_system, is_thread_local};
}

/* The holes are in order, and need not lie inside. */
static void add_around(struct range range, const struct range *holes, int count, bool is_system) {
  for (const struct range *hole = holes; hole < holes + count; hole++) {
    if (hole->end <= range.start || hole->start >= range.end) continue;
    if (hole->start > range.start) add_area(range.start, hole->start, is_system, false);
    range.start = hole->end < range.end ? hole->end : range.end;
  }
  add_area(range.start, range.end, is_system, false);
}

static struct range range_of(const struct dl_phdr_info *module, const ElfW(Phdr) * header) {
  const uintptr_t start = module->dlpi_addr + header->p_vaddr;
  return (struct range){start, start + header->p_memsz};
}

static struct range jump_table(const struct dl_phdr_info *module, const ElfW(Phdr) * dynamic) {
  uintptr_t start = 0, entries = RESERVED_GOT_ENTRIES;
  for (const ElfW(Dyn) *entry = (void *)range_of(module, dynamic).start; entry->d_tag; entry++) {
    if (entry->d_tag == DT_PLTGOT) start = entry->d_un.d_ptr;
    if (entry->d_tag == DT_PLTRELSZ) entries += entry->d_un.d_val / sizeof(ElfW(Rela));
  }
  return (struct range){start, start ? start + entries * sizeof(void *) : 0};
}

static bool holds(const struct dl_phdr_info *module, uintptr_t address) {
  for (const ElfW(Phdr) *header = module->dlpi_phdr;
       header < module->dlpi_phdr + module->dlpi_phnum; header++) {
    const struct range range = range_of(module, header);
    if (header->p_type == PT_LOAD && range.start <= address && address < range.end) return true;
  }
  return false;
}

/* libunwind is ours too, and has large tables. */
static bool is_ours(const struct dl_phdr_info *module) {
  return holds(module, (uintptr_t)&runtime) || holds(module, _r_debug.r_ldbase) ||
         strstr(module->dlpi_name, "/libunwind.so");
}

static int add_module(struct dl_phdr_info *module, size_t size, void *known) {
  (void)size;
  if (map.modules++ < *(uint32_t *)known || is_ours(module)) return 0;
  const bool is_system = holds(module, heap.libc.start);
  const ElfW(Phdr) *const first = module->dlpi_phdr, *const end = first + module->dlpi_phnum;
  struct range holes[] = {{0}, {0}, map.thread_count};
  for (const ElfW(Phdr) *header = first; header < end; header++) {
    if (header->p_type == PT_GNU_RELRO) holes[0] = range_of(module, header);
    if (header->p_type == PT_DYNAMIC) holes[1] = jump_table(module, header);
  }
  for (const ElfW(Phdr) *header = first; header < end; header++) {
    if (header->p_type == PT_LOAD && header->p_flags & PF_W)
      add_around(range_of(module, header), holes, sizeof holes / sizeof *holes, is_system);
    if (header->p_type != PT_TLS) continue;
    /* Only the modules that were there at the start have theirs at one offset in every thread. */
    const uintptr_t offset = (uintptr_t)module->dlpi_tls_data - (uintptr_t)&local;
    if (*(uint32_t *)known || !module->dlpi_tls_data) {
      map.is_opaque = true;
    } else {
      add_area(offset, offset + header->p_memsz, is_system, true);
    }
  }
  return 0;
}

static void add_new_modules(void) {
  uint32_t known = map.modules, loaded = 0;
  for (const struct link_map *module = _r_debug.r_map; module; module = module->l_next) loaded++;
  map.is_opaque |= loaded < known; /* one was closed */
  if (loaded <= known) return;
  map.modules = 0;
  dl_iterate_phdr(add_module, &known);
}

void memory_prepare(void) {
  /* Keeps all that libc allocates for itself in one tight range. */
  mallopt(M_ARENA_MAX, 1);
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TOP_PAD, 0);
  malloc_trim(0);
  map.first_break = (uintptr_t)sbrk(0) - mallinfo2().arena;
  const uintptr_t count = (uintptr_t)dlsym(RTLD_DEFAULT, "__nptl_nthreads");
  if (!count) dlerror();
  map.thread_count = (struct range){count, count ? count + sizeof(uint64_t) : 0};
  add_new_modules();
  memory_read(NULL); /* so that each run inherits the pages, and need not fault them in */
}

struct reading {
  struct memory memory;
  struct lookout *lookout;
  size_t bytes;
};

static void read_range(struct reading *reading, uintptr_t start, size_t size, bool is_system) {
  reading->bytes += size;
  if (reading->bytes > MOST_BYTES) return;
  if (is_system) {
    reading->memory.system += fingerprint_at(start, size, NULL);
  } else {
    reading->memory.program += fingerprint_at(start, size, reading->lookout);
  }
}

static void read_heap(const void *start, size_t size, void *reading) {
  read_range(reading, (uintptr_t)start, size, !heap_owns(start));
}

static uint64_t read_stream(const FILE *stream) {
  if ((uintptr_t)stream - heap.libc.start >= heap.libc.size) return 0;
  const uintptr_t buffer = (uintptr_t)stream->_IO_buf_base;
  const bool is_on_heap = buffer >= map.first_break && buffer < (uintptr_t)sbrk(0);
  return fingerprint_at((uintptr_t)stream, sizeof(struct _IO_FILE), NULL) +
         fingerprint_at(buffer, is_on_heap ? (uintptr_t)stream->_IO_buf_end - buffer : 0, NULL);
}

struct memory memory_read(struct lookout *lookout) {
  struct reading reading = {.lookout = lookout};
  add_new_modules();
  if (map.is_opaque || !heap_visit(read_heap, &reading)) return (struct memory){.is_opaque = true};
  for (const struct area *area = map.areas; area < map.areas + map.count; area++)
    if (!area->is_thread_local)
      read_range(&reading, area->range.start, area->range.end - area->range.start, area->is_system);
  read_range(&reading, map.first_break, (uintptr_t)sbrk(0) - map.first_break, true);
  reading.memory.system -= read_stream(stdout) + read_stream(stderr);
  reading.memory.is_opaque = reading.bytes > MOST_BYTES;
  return reading.memory;
}

uint64_t memory_read_thread(struct memory *memory, uintptr_t anchor, struct lookout *lookout) {
  uint64_t own = 0;
  for (const struct area *area = map.areas; area < map.areas + map.count; area++) {
    if (!area->is_thread_local) continue;
    *(area->is_system ? &own : &memory->program) +=
        fingerprint_at(anchor + area->range.start, area->range.end - area->range.start, lookout);
  }
  return own;
}
