#include "testing/locator.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "support/arch.h"
#include "support/memory.h"

enum { MARKED_BYTES = 4096 }; /* they hold the build id, and the sizes of the segments */

/* A module's file. System calls are made directly, since none of this is the program's doing. */
struct image {
  const uint8_t *bytes;
  size_t size;
  const ElfW(Sym) * symbols, *end;
  const char *names;
};

static void find_symbols(struct image *image) {
  const ElfW(Ehdr) *header = (const void *)image->bytes;
  if (header->e_shoff + header->e_shnum * sizeof(ElfW(Shdr)) > image->size) return;
  const ElfW(Shdr) *sections = (const void *)(image->bytes + header->e_shoff);
  for (const ElfW(Shdr) *section = sections; section < sections + header->e_shnum; section++) {
    if (section->sh_type != SHT_SYMTAB) continue;
    image->symbols = (const void *)(image->bytes + section->sh_offset);
    image->end = image->symbols + section->sh_size / sizeof *image->symbols;
    image->names = (const char *)image->bytes + sections[section->sh_link].sh_offset;
  }
}

static struct image open_image(const struct link_map *module) {
  struct image image = {0};
  const char *path = module->l_name[0] ? module->l_name : "/proc/self/exe";
  const long file = SYSCALL(SYS_openat, AT_FDCWD, path, O_RDONLY | O_CLOEXEC);
  const long size = SYSCALL(SYS_lseek, file, 0, SEEK_END);
  const long bytes = size > 0 ? SYSCALL(SYS_mmap, NULL, size, PROT_READ, MAP_PRIVATE, file, 0) : -1;
  SYSCALL(SYS_close, file);
  if (bytes < 0) return image;
  image.bytes = (const uint8_t *)bytes;
  image.size = (size_t)size;
  find_symbols(&image);
  return image;
}

static void close_image(const struct image *image) {
  if (image->bytes) SYSCALL(SYS_munmap, image->bytes, image->size);
}

static uint32_t mark_of(const struct image *image) {
  uint32_t mark = 0;
  for (size_t i = 0; i < image->size && i < MARKED_BYTES; i++) mark = mark * 31 + image->bytes[i];
  return mark;
}

static bool is_function(const ElfW(Sym) * symbol) {
  return ELF64_ST_TYPE(symbol->st_info) == STT_FUNC && symbol->st_shndx != SHN_UNDEF;
}

/* 0 unless exactly one function has the name. */
static uintptr_t offset_of(const struct image *image, const char *name) {
  uintptr_t offset = 0;
  for (const ElfW(Sym) *symbol = image->symbols; symbol < image->end; symbol++) {
    if (!is_function(symbol) || strcmp(image->names + symbol->st_name, name) != 0) continue;
    if (offset && offset != symbol->st_value) return 0;
    offset = symbol->st_value;
  }
  return offset;
}

static const char *name_at(const struct image *image, uintptr_t offset) {
  for (const ElfW(Sym) *symbol = image->symbols; symbol < image->end; symbol++)
    if (is_function(symbol) && symbol->st_value == offset &&
        offset_of(image, image->names + symbol->st_name))
      return image->names + symbol->st_name;
  return NULL;
}

char *locator_of(rr_test_function *function) {
  struct dl_find_object found;
  if (_dl_find_object((void *)function, &found) != 0) return NULL;
  const struct link_map *module = found.dlfo_link_map;
  const uintptr_t offset = (uintptr_t)function - module->l_addr;
  const struct image image = open_image(module);
  const char *name = name_at(&image, offset);
  char place[sizeof "0x0123456789abcdef.01234567"];
  snprintf(place, sizeof place, "0x%" PRIxPTR ".%" PRIx32, offset, mark_of(&image));
  char *path = module->l_name[0] ? realpath(module->l_name, NULL) : NULL;
  char *locator =
      format_text(LOCATOR_OPTION "%s%s%s", path ? path : "", path ? ":" : "", name ? name : place);
  free(path);
  close_image(&image);
  return locator;
}

static uintptr_t offset_in(const struct image *image, const char *place) {
  if (place[0] != '0') return offset_of(image, place);
  char *rest = NULL;
  const uintptr_t offset = strtoul(place, &rest, 16);
  return *rest == '.' && strtoul(rest + 1, NULL, 16) == mark_of(image) ? offset : 0;
}

rr_test_function *locator_find(const char *locator) {
  static char path[PATH_MAX];
  const char *colon = strrchr(locator, ':');
  if (colon) snprintf(path, sizeof path, "%.*s", (int)(colon - locator), locator);
  void *handle = dlopen(colon ? path : NULL, RTLD_NOW);
  struct link_map *module = NULL;
  if (!handle || dlinfo(handle, RTLD_DI_LINKMAP, (void *)&module) != 0) return NULL;
  const struct image image = open_image(module);
  const uintptr_t offset = offset_in(&image, colon ? colon + 1 : locator);
  close_image(&image);
  return offset ? (rr_test_function *)(module->l_addr + offset) : NULL;
}
