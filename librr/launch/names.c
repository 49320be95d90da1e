#include "launch/names.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "launch/instrumented.h"
#include "launch/scripts.h"
#include "launch/symbols.h"

enum { CHECKED_GIVEN_NAMES = 1 << 16 }; /* keeps memory flat */

/* For a program that was linked without a build id. */
static uint64_t hash_file(const char *path) {
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  struct stat status;
  if (file < 0) return 0;
  const size_t size = fstat(file, &status) == 0 ? (size_t)status.st_size : 0;
  void *bytes = mmap(NULL, size, PROT_READ, MAP_PRIVATE, file, 0);
  close(file);
  if (bytes == MAP_FAILED) return 0;
  const uint64_t hash = hash_bytes(bytes, size);
  munmap(bytes, size);
  return hash;
}

static const char *file_name(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

/* A library that the trace does not name proves nothing: it lists only those that were loaded at
 * the start, or had an object or a frame. */
static bool was_rebuilt(const struct trace *trace, const struct module *module) {
  bool has_namesake = false;
  for (size_t i = 0; i < trace->modules.count; i++) {
    const struct module *recorded = &trace->modules.items[i];
    if (strcmp(recorded->build_id, module->build_id) == 0) return false;
    has_namesake |= strcmp(file_name(recorded->path), file_name(module->path)) == 0;
  }
  return module->is_program || has_namesake;
}

static void take_module(struct session *session, struct channel_module *loaded) {
  if (loaded->is_runtime || loaded->path[0] != '/') return; /* ours, or the kernel's */
  char build_id[2 * sizeof loaded->build_id + 1] = "";
  for (size_t i = 0; i < loaded->build_id_size && i < sizeof loaded->build_id; i++)
    snprintf(build_id + 2 * i, 3, "%02x", loaded->build_id[i]);
  if (!build_id[0] && loaded->is_program)
    snprintf(build_id, sizeof build_id, "%016" PRIx64, hash_file(loaded->path));
  const struct module module = {.path = loaded->path,
                                .build_id = build_id,
                                .is_program = loaded->is_program,
                                .code_digest = instrumented_digest(loaded->path)};
  if (session->writer) trace_write_module(session->writer, &module);
  if (session->options->trace && was_rebuilt(session->options->trace, &module))
    session->names.rebuilt = true;
  struct error error;
  if (session->options->trace && !session->over &&
      !instrumented_fits(session->options->trace, &module, &error)) {
    session_say(session, "%s", error.message);
    session_end(session, ENDING_DIVERGED);
  }
}

const struct channel_module *names_module_at(const struct session *session, uint64_t address) {
  const struct channel *channel = session->channel;
  for (uint32_t i = load_acquire(&channel->module_count); i-- > 0;)
    if (channel->modules[i].start <= address && address < channel->modules[i].end)
      return &channel->modules[i];
  return NULL;
}

static struct given_name *given_at(const struct session *session, uint64_t address) {
  const uint64_t index = map_get(&session->names.by_address, address);
  return index ? &session->names.given.items[index - 1] : NULL;
}

static char *symbol_at(struct session *session, const struct channel_module *module,
                       uint64_t address) {
  if (!module || module->is_runtime) return NULL;
  return symbols_name_object(session_symbols(session), module->path, address - module->bias);
}

char *names_of_attempt(struct session *session, const struct attempt *attempt) {
  if (!attempt->address) return NULL;
  const struct given_name *given = given_at(session, attempt->address);
  if (given && (!given->object || given->object == attempt->event.object))
    return copy_text(given->text);
  return symbol_at(session, names_module_at(session, attempt->address), attempt->address);
}

static uint32_t name_object(struct session *session, uint32_t object, const char *name) {
  if (session->writer) trace_write_name(session->writer, object, name);
  return session->options->sequences ? scripts_bind(session, object, name) : 0;
}

static uint32_t take_name(struct session *session, const struct note *note) {
  uint64_t *index = map_at(&session->names.by_address, note->address);
  if (!*index) {
    *VECTOR_ADD(&session->names.given) = (struct given_name){0};
    *index = session->names.given.count;
  }
  struct given_name *given = &session->names.given.items[*index - 1];
  if (given->text && given->object == note->object && strcmp(given->text, note->name) == 0)
    return 0;
  free(given->text);
  *given = (struct given_name){copy_text(note->name), note->object};
  if (session->options->trace && session->names.by_text.count < CHECKED_GIVEN_NAMES)
    *map_at(&session->names.by_text, hash_bytes(note->name, strlen(note->name))) = true;
  return note->object ? name_object(session, note->object, note->name) : 0;
}

/* A name alone proves nothing: a variable may have been renamed, and a given name may hold an
 * address. The object is wrong if the recorded name means something else in this run. */
static bool is_other_object(struct session *session, const struct note *note, const char *name) {
  const char *recorded = trace_object_first_name(session->options->trace, note->object);
  if (!recorded || strcmp(recorded, name) == 0) return false;
  if (note->named) return map_get(&session->names.by_text, hash_bytes(recorded, strlen(recorded)));
  /* The path inside a variable depends on whether the build has debug information. */
  const size_t stem = strcspn(name, "[.+");
  const bool same_variable = stem == strcspn(recorded, "[.+") && !strncmp(name, recorded, stem);
  const bool both_are_elements = name[stem] == '[' && recorded[stem] == '[';
  if (same_variable)
    return both_are_elements &&
           strtol(name + stem + 1, NULL, 10) != strtol(recorded + stem + 1, NULL, 10);
  const char *module = session->channel->modules[note->module - 1].path;
  return symbols_has_variable(session_symbols(session), module, recorded);
}

static uint32_t take_object(struct session *session, struct note *note) {
  struct given_name *given = note->named ? given_at(session, note->address) : NULL;
  char *name = NULL;
  note->named = given != NULL;
  if (given) {
    given->object = note->object;
    name = copy_text(given->text);
  } else if (note->module && note->module <= CHANNEL_MODULES) {
    name = symbol_at(session, &session->channel->modules[note->module - 1], note->address);
  }
  if (!name) return 0;
  const bool wrong = session->options->trace && note->asker && is_other_object(session, note, name);
  const uint32_t answer = wrong ? ANSWER_WRONG_OBJECT : name_object(session, note->object, name);
  free(name);
  return answer;
}

static void take_note(struct session *session, struct note note) {
  note.name[CHANNEL_NAME_BYTES] = '\0';
  const uint32_t answer =
      note.kind == NOTE_NAME ? take_name(session, &note) : take_object(session, &note);
  if (!note.asker || note.asker > session->channel->slot_count) return;
  struct slot *slot = &session->channel->slots[note.asker - 1];
  slot->answer = answer;
  store_release(&slot->answered, true);
  segment_serve(slot);
}

void names_pump(struct session *session, bool last) {
  struct channel *channel = session->channel;
  while (session->names.modules_seen < load_acquire(&channel->module_count))
    take_module(session, &channel->modules[session->names.modules_seen++]);
  if (!session->over) store_release(&channel->memory.modules_checked, session->names.modules_seen);
  for (const uint64_t end = load_acquire(&channel->notes_claimed); channel->notes_taken < end;) {
    const struct note *note = &channel->notes[channel->notes_taken % CHANNEL_NOTES];
    const bool whole = load_acquire(&note->stamp) == channel->notes_taken + 1;
    if (!whole && !last) return;
    if (whole) take_note(session, *note);
    store_release(&channel->notes_taken, channel->notes_taken + 1);
  }
}

void names_free(struct session *session) {
  for (size_t i = 0; i < session->names.given.count; i++) free(session->names.given.items[i].text);
  free(session->names.given.items);
  map_free(&session->names.by_address);
  map_free(&session->names.by_text);
}
