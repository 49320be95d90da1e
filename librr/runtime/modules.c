#include "runtime/modules.h"

#include <dlfcn.h>
#include <elf.h>
#include <fcntl.h>
#include <link.h>
#include <string.h>

#include "runtime/thread.h"

static bool has_published;
static uint32_t first_of_this_image;

static uint32_t look_up(uintptr_t address) {
  const struct channel *channel = runtime.channel;
  for (uint32_t i = load_acquire(&channel->module_count); i > first_of_this_image; i--)
    if (channel->modules[i - 1].start <= address && address < channel->modules[i - 1].end) return i;
  return 0;
}

static void copy_build_id(struct channel_module *module, const ElfW(Phdr) * segment) {
  const uintptr_t padding = segment->p_align == 8 ? 7 : 3;
  const uintptr_t start = module->bias + segment->p_vaddr;
  for (uintptr_t at = start; at + sizeof(ElfW(Nhdr)) <= start + segment->p_memsz;) {
    const ElfW(Nhdr) *note = (const ElfW(Nhdr) *)at;
    const uintptr_t data = (at + sizeof *note + note->n_namesz + padding) & ~padding;
    if (note->n_type == NT_GNU_BUILD_ID && note->n_descsz <= sizeof module->build_id) {
      memcpy(module->build_id, (const void *)data, note->n_descsz);
      module->build_id_size = note->n_descsz;
    }
    at = (data + note->n_descsz + padding) & ~padding;
  }
}

static void copy_path(struct channel_module *module, const char *name) {
  char *path = module->path;
  long length = 0;
  if (module->is_program) {
    length = SYSCALL(SYS_readlinkat, AT_FDCWD, "/proc/self/exe", path, PATH_MAX - 1);
  } else if (name[0] != '/' && strchr(name, '/')) {
    length = SYSCALL(SYS_getcwd, path, PATH_MAX - 1);
    if (length > 0) path[length - 1] = '/';
  }
  const size_t used = length > 0 ? (size_t)length : 0;
  *(char *)mempcpy(path + used, name, strnlen(name, PATH_MAX - 1 - used)) = '\0';
}

/* The loader's lock serialises these calls. */
static int publish(struct dl_phdr_info *info, size_t size, void *unused) {
  (void)size, (void)unused;
  struct channel *channel = runtime.channel;
  if (channel->module_count == CHANNEL_MODULES) return 1;
  struct channel_module *module = &channel->modules[channel->module_count];
  module->bias = info->dlpi_addr;
  module->start = UINT64_MAX;
  module->end = module->build_id_size = 0;
  for (const ElfW(Phdr) *segment = info->dlpi_phdr; segment < info->dlpi_phdr + info->dlpi_phnum;
       segment++) {
    const uint64_t start = module->bias + segment->p_vaddr, end = start + segment->p_memsz;
    if (segment->p_type == PT_NOTE) copy_build_id(module, segment);
    if (segment->p_type == PT_LOAD && start < module->start) module->start = start;
    if (segment->p_type == PT_LOAD && end > module->end) module->end = end;
  }
  const uint32_t known = look_up(module->start);
  if (known && channel->modules[known - 1].end == module->end) return 0;
  module->is_program = !info->dlpi_name[0];
  module->is_runtime = module->start <= (uintptr_t)&runtime && (uintptr_t)&runtime < module->end;
  copy_path(module, info->dlpi_name);
  store_release(&channel->module_count, channel->module_count + 1);
  return 0;
}

void modules_publish(void) {
  if (!has_published) first_of_this_image = runtime.channel->module_count;
  has_published = true;
  dl_iterate_phdr(publish, NULL);
}

uint32_t modules_find(uintptr_t address) {
  struct dl_find_object found;
  if (_dl_find_object((void *)address, &found) != 0) return 0; /* lock-free, and the common case */
  const uint32_t index = look_up(address);
  if (index && runtime.channel->modules[index - 1].bias == found.dlfo_link_map->l_addr)
    return index;
  modules_publish();
  return look_up(address);
}

struct extent modules_extent(uintptr_t address) {
  struct dl_find_object found;
  if (_dl_find_object((void *)address, &found) != 0) return (struct extent){0};
  const uintptr_t start = (uintptr_t)found.dlfo_map_start;
  return (struct extent){start, (uintptr_t)found.dlfo_map_end - start};
}
