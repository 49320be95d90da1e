#include "launch/symbols/binary.h"

#include <dwarf.h>
#include <elfutils/libdwelf.h>
#include <fcntl.h>
#include <gelf.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define DEBUG_ROOT "/usr/lib/debug"

enum { LONGEST_BUILD_ID = 64 };

static void close_elf(struct elf_file *file) {
  if (!file->elf) return;
  elf_end(file->elf);
  close(file->descriptor);
  file->elf = NULL;
}

/* The path may come from a trace, so it may name a pipe or a device, which is not even opened. */
static bool open_elf(struct elf_file *file, const char *path) {
  struct stat status;
  if (stat(path, &status) != 0 || !S_ISREG(status.st_mode)) return false;
  file->descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (file->descriptor < 0) return false;
  file->elf = elf_begin(file->descriptor, ELF_C_READ_MMAP, NULL);
  if (!file->elf) close(file->descriptor);
  if (elf_kind(file->elf) != ELF_K_ELF) close_elf(file);
  return file->elf;
}

/* In hex. It is empty if the file has none. */
struct build_id {
  char text[2 * LONGEST_BUILD_ID + 1];
};

static struct build_id read_build_id(Elf *elf) {
  struct build_id id = {""};
  const void *bytes = NULL;
  const ssize_t size = dwelf_elf_gnu_build_id(elf, &bytes);
  for (ssize_t i = 0; i < size && i < LONGEST_BUILD_ID; i++)
    snprintf(id.text + 2 * i, 3, "%02x", ((const uint8_t *)bytes)[i]);
  return id;
}

/* Takes `path`, and keeps the file open only if it has DWARF and is from the same build. */
static bool try_debug_file(struct binary *binary, const struct build_id *id, char *path) {
  if (open_elf(&binary->debug, path) &&
      strcmp(read_build_id(binary->debug.elf).text, id->text) == 0)
    binary->dwarf = dwarf_begin_elf(binary->debug.elf, DWARF_C_READ, NULL);
  if (!binary->dwarf) close_elf(&binary->debug);
  free(path);
  return binary->dwarf;
}

/* The places are those where gdb looks. */
static void find_debug_file(struct binary *binary, const char *path) {
  static const struct {
    const char *root, *subfolder;
  } places[] = {{"", ""}, {"", "/.debug"}, {DEBUG_ROOT, ""}};

  const struct build_id id = read_build_id(binary->own.elf);
  if (!*id.text) return; /* a stale file could not be told from the right one */
  char *by_id = format_text(DEBUG_ROOT "/.build-id/%.2s/%s.debug", id.text, id.text + 2);
  if (try_debug_file(binary, &id, by_id)) return;

  GElf_Word checksum = 0;
  const char *link = dwelf_elf_gnu_debuglink(binary->own.elf, &checksum);
  char folder[PATH_MAX];
  if (!link || !realpath(path, folder)) return;
  *strrchr(folder, '/') = '\0';
  for (size_t i = 0; i < sizeof places / sizeof *places && !binary->dwarf; i++)
    try_debug_file(binary, &id,
                   format_text("%s%s%s/%s", places[i].root, folder, places[i].subfolder, link));
}

void binary_open(struct binary *binary, const char *path) {
  *binary = (struct binary){0};
  elf_version(EV_CURRENT);
  if (!open_elf(&binary->own, path)) return;
  binary->dwarf = dwarf_begin_elf(binary->own.elf, DWARF_C_READ, NULL);
  if (!binary->dwarf) find_debug_file(binary, path);
}

void binary_close(struct binary *binary) {
  dwarf_end(binary->dwarf);
  close_elf(&binary->debug);
  close_elf(&binary->own);
}

/* Returns whether the file has a table of that kind. */
static bool read_symbols(Elf *elf, GElf_Word table_kind, int type, struct spans *spans) {
  Elf_Scn *table = NULL;
  GElf_Shdr header;
  do {
    table = elf_nextscn(elf, table);
    if (!gelf_getshdr(table, &header)) return false;
  } while (header.sh_type != table_kind);

  Elf_Data *data = elf_getdata(table, NULL);
  GElf_Sym symbol;
  for (int i = 0; gelf_getsym(data, i, &symbol); i++) {
    const bool placed = symbol.st_shndx != SHN_UNDEF && symbol.st_shndx != SHN_ABS;
    if (!placed || !symbol.st_size || GELF_ST_TYPE(symbol.st_info) != type) continue;
    const char *name = elf_strptr(elf, header.sh_link, symbol.st_name);
    if (!name || !*name) continue;
    *VECTOR_ADD(&spans->all) = (struct span){
        .start = symbol.st_value, .end = symbol.st_value + symbol.st_size, .symbol = name};
  }
  return true;
}

struct spans binary_symbols(const struct binary *binary, int type) {
  struct spans spans = {0};
  if (!read_symbols(binary->own.elf, SHT_SYMTAB, type, &spans) &&
      !read_symbols(binary->debug.elf, SHT_SYMTAB, type, &spans))
    read_symbols(binary->own.elf, SHT_DYNSYM, type, &spans);
  spans_sort(&spans);
  return spans;
}

bool binary_next_unit(const struct binary *binary, struct unit_cursor *cursor) {
  uint8_t kind = 0;
  Dwarf_CU *next = NULL;
  Dwarf_Die split;
  if (dwarf_get_units(binary->dwarf, cursor->handle, &next, NULL, &kind, &cursor->unit, &split) !=
      0)
    return false;
  cursor->handle = next;
  cursor->contents = kind == DW_UT_skeleton && split.addr ? split : cursor->unit;
  return true;
}
