#include "launch/instrumented.h"

#include <fcntl.h>
#include <gelf.h>
#include <string.h>
#include <unistd.h>

#include "support/map.h"

static const char marker[] = "librr_hooks"; /* the section of instrument/attach.c */

static bool is_marked(Elf *elf) {
  size_t names = 0;
  if (elf_getshdrstrndx(elf, &names) != 0) return false;
  for (Elf_Scn *section = NULL; (section = elf_nextscn(elf, section));) {
    GElf_Shdr header;
    const char *name =
        gelf_getshdr(section, &header) ? elf_strptr(elf, names, header.sh_name) : NULL;
    if (name && strcmp(name, marker) == 0) return true;
  }
  return false;
}

static uint64_t digest_of(Elf *elf) {
  uint64_t digests[2] = {0};
  for (Elf_Scn *section = NULL; (section = elf_nextscn(elf, section));) {
    GElf_Shdr header;
    if (!gelf_getshdr(section, &header) || header.sh_type != SHT_PROGBITS ||
        !(header.sh_flags & SHF_ALLOC))
      continue;
    const Elf_Data *data = elf_rawdata(section, NULL);
    digests[1] = data && data->d_buf ? hash_bytes(data->d_buf, data->d_size) : 0;
    digests[0] = hash_bytes(digests, sizeof digests);
  }
  return digests[0];
}

uint64_t instrumented_digest(const char *path) {
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  if (file < 0) return 0;
  elf_version(EV_CURRENT);
  Elf *elf = elf_begin(file, ELF_C_READ_MMAP, NULL);
  const uint64_t digest = elf && is_marked(elf) ? digest_of(elf) : 0;
  elf_end(elf);
  close(file);
  return digest;
}

bool trace_has_accesses(const struct trace *trace) {
  for (size_t i = 0; i < trace->modules.count; i++)
    if (trace->modules.items[i].code_digest) return true;
  return false;
}

static const char *base_name(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

static bool refuse(const struct module *module, const struct module *recorded,
                   struct error *error) {
  const char *what = "has changed since the recording";
  if (!module->code_digest) what = "was built with rrcc when it was recorded, and now is not";
  if (!recorded || !recorded->code_digest)
    what = "is built with rrcc, and was not in the recording";
  return fail(error,
              "refusing to replay: %s %s. A trace orders instrumented code by counting its memory "
              "accesses, so it fits only the same code; restore that build, or record again",
              module->path, what);
}

static bool was_recorded(const struct trace *trace, uint64_t digest) {
  for (size_t i = 0; i < trace->modules.count; i++)
    if (trace->modules.items[i].code_digest == digest) return true;
  return false;
}

bool instrumented_fits(const struct trace *trace, const struct module *module,
                       struct error *error) {
  if (module->code_digest && was_recorded(trace, module->code_digest)) return true;
  const struct module *namesake = NULL;
  for (size_t i = 0; i < trace->modules.count; i++) {
    const struct module *recorded = &trace->modules.items[i];
    if (strcmp(base_name(recorded->path), base_name(module->path)) != 0) continue;
    if (recorded->code_digest == module->code_digest) return true;
    namesake = recorded;
  }
  if (!namesake && (!module->code_digest || trace->ending.kind == ENDING_CUT)) return true;
  return refuse(module, namesake, error);
}

/* Its interpreter is the program then, and is checked when it is loaded. */
static bool is_script(const char *path) {
  char start[2] = "";
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  const bool script = read(file, start, sizeof start) != sizeof start || start[0] != ELFMAG0;
  close(file);
  return script;
}

bool instrumented_program_fits(const struct trace *trace, const char *path, struct error *error) {
  if (is_script(path)) return true;
  const struct module program = {.path = (char *)path, .code_digest = instrumented_digest(path)};
  for (size_t i = 0; i < trace->modules.count; i++) {
    const struct module *first = &trace->modules.items[i];
    if (first->is_program)
      return first->code_digest == program.code_digest || refuse(&program, first, error);
  }
  return true;
}
