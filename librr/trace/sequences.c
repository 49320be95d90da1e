#include "trace/sequences.h"

#include <inttypes.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "trace/scanner.h"
#include "trace/signature.h"

enum { TEXT_LIMIT = 1 << 30, CHUNK_BYTES = 64 << 10 };
#define COUNT_LIMIT (UINT64_C(1) << 56)

struct parser {
  struct scanner scanner;
  struct sequences *sequences;
  void *names;       /* a search tree of the names so far */
  bool has_ellipsis; /* a file that only says "..." constrains nothing, on purpose */
  uint64_t version;  /* of the current object, after its entries so far */
  uint64_t reads;    /* of that version */
};

static struct sequence *current(const struct parser *parser) {
  const size_t count = parser->sequences->objects.count;
  return count ? &parser->sequences->objects.items[count - 1] : NULL;
}

static bool expect(struct scanner *scanner, const char *text, const char *what) {
  return scanner_accept(scanner, text) || scanner_expected(scanner, what);
}

static bool accept_separator(struct scanner *scanner) {
  return scanner_accept(scanner, ",") || scanner_accept(scanner, ";");
}

/* Takes an event's word and its parenthesis. Without the parenthesis, the word starts a name. */
static enum access accept_event(struct scanner *scanner) {
  struct scanner ahead = *scanner;
  enum access access = ACCESS_NONE;
  if (scanner_accept(&ahead, "read") || scanner_accept(&ahead, "r")) {
    access = ACCESS_READ;
  } else if (scanner_accept(&ahead, "write") || scanner_accept(&ahead, "w")) {
    access = ACCESS_WRITE;
  }
  if (access == ACCESS_NONE || !scanner_accept(&ahead, "(")) return ACCESS_NONE;
  *scanner = ahead;
  return access;
}

static bool parse_fields(struct scanner *scanner, struct sequence_entry *entry) {
  uint64_t thread = 0;
  if (!scanner_number(scanner, "a thread number", TRACE_THREAD_LIMIT - 1, &thread) ||
      !expect(scanner, ",", "',' and a version") ||
      !scanner_number(scanner, "a version", COUNT_LIMIT, &entry->version))
    return false;
  entry->thread = (uint32_t)thread;
  if (entry->access == ACCESS_READ) return expect(scanner, ")", "')' to end Read(thread, version)");
  return expect(scanner, ",", "the third number of Write(thread, version, reads)") &&
         scanner_number(scanner, "a count of reads", COUNT_LIMIT, &entry->reads) &&
         expect(scanner, ")", "')' to end Write(thread, version, reads)");
}

static bool check_version(const struct parser *parser, const struct scanner *place,
                          const struct sequence_entry *entry) {
  if (entry->version > parser->version)
    return scanner_fail(place,
                        "version %" PRIu64
                        " does not exist yet: nothing before this event "
                        "replaces version %" PRIu64,
                        entry->version, parser->version);
  if (entry->version == parser->version) return true;
  return scanner_fail(
      place, "version %" PRIu64 " is %s: the object is at version %" PRIu64 " here", entry->version,
      entry->access == ACCESS_WRITE ? "replaced twice" : "read after its replacement",
      parser->version);
}

static bool check_counts(const struct parser *parser, const struct scanner *place,
                         const struct sequence_entry *entry) {
  if (!entry->count) return scanner_fail(place, "a read cannot be repeated 0 times");
  if (entry->access == ACCESS_READ)
    return parser->reads + entry->count <= COUNT_LIMIT ||
           scanner_fail(place, "too many reads of one version: the limit is %" PRIu64, COUNT_LIMIT);
  if (entry->count > 1)
    return scanner_fail(place, "a write cannot be repeated: each replaces another version");
  return entry->reads == parser->reads ||
         scanner_fail(place,
                      "this write counts %" PRIu64 " read%s of version %" PRIu64
                      ", but the sequence has %" PRIu64,
                      entry->reads, entry->reads == 1 ? "" : "s", entry->version, parser->reads);
}

static bool parse_event(struct parser *parser, const struct scanner *start, enum access access) {
  struct scanner *scanner = &parser->scanner;
  struct sequence *sequence = current(parser);
  if (!sequence)
    return scanner_fail(start, "this event belongs to no object: put a name and ':' before it");
  if (sequence->open_ended)
    return scanner_fail(start, "an event follows '...', which ends its sequence");
  struct sequence_entry entry = {
      .access = access, .count = 1, .line = start->line, .column = start->column};
  if (!parse_fields(scanner, &entry)) return false;
  if (scanner_accept(scanner, "*") &&
      !scanner_number(scanner, "a count after '*'", COUNT_LIMIT, &entry.count))
    return false;
  if (!check_version(parser, start, &entry) || !check_counts(parser, start, &entry)) return false;
  parser->version += access == ACCESS_WRITE;
  parser->reads = access == ACCESS_WRITE ? 0 : parser->reads + entry.count;
  *VECTOR_ADD(&sequence->entries) = entry;
  return true;
}

static int by_text(const void *left, const void *right) {
  return strcmp(left, right);
}

static bool parse_header(struct parser *parser) {
  const struct scanner start = parser->scanner;
  char *name = scanner_header(&parser->scanner);
  if (!name) return false;
  *VECTOR_ADD(&parser->sequences->objects) = (struct sequence){.name = name, .line = start.line};
  parser->version = parser->reads = 0;
  char *const *known = tsearch(name, &parser->names, by_text);
  if (!known) return fail(start.error, "out of memory");
  if (*known == name) return true;
  const struct sequence *first = parser->sequences->objects.items;
  while (first->name != *known) first++;
  return scanner_fail(&start, "this object already has a sequence, at line %" PRIu32, first->line);
}

static bool parse_items(struct parser *parser) {
  struct scanner *scanner = &parser->scanner;
  for (scanner_skip(scanner); scanner->at < scanner->end; scanner_skip(scanner)) {
    const struct scanner start = *scanner;
    const enum access access = accept_event(scanner);
    if (access != ACCESS_NONE) {
      if (!parse_event(parser, &start, access)) return false;
    } else if (scanner_accept(scanner, "...") || scanner_accept(scanner, "\u2026")) {
      parser->has_ellipsis = true;
      if (current(parser)) current(parser)->open_ended = true;
    } else if (!accept_separator(scanner) && !parse_header(parser)) {
      return false;
    }
  }
  return current(parser) || parser->has_ellipsis ||
         scanner_fail(scanner, "the file is empty of sequences: it names no object");
}

static void keep_name(void *name) {
  (void)name;
}

struct sequences *sequences_parse(const char *name, const uint8_t *text, size_t size,
                                  struct error *error) {
  static const char mark[] = "\ufeff";
  struct buffer converted = {0};
  if (utf16_convert(text, size, &converted)) {
    text = converted.bytes;
    size = converted.size;
  }
  const size_t marked =
      size >= strlen(mark) && !memcmp(text, mark, strlen(mark)) ? strlen(mark) : 0;
  struct parser parser = {.scanner = {name, error, text + marked, text + size, 1, 1},
                          .sequences = allocate(1, sizeof(struct sequences))};
  parser.sequences->name = copy_text(name);
  const bool parsed = parse_items(&parser);
  tdestroy(parser.names, keep_name);
  buffer_free(&converted);
  if (parsed) return parser.sequences;
  sequences_free(parser.sequences);
  return NULL;
}

static bool read_text(struct input *input, struct buffer *text, struct error *error) {
  static const uint8_t zeros[3] = {0}; /* neither UTF-8 nor UTF-16 text has them */
  if (signature_suggests_trace(input))
    return fail(error, "%s:1:1: this is a trace or other zstd data, not sequences as text",
                input->name);
  if (memmem(input->head, input->head_size, zeros, sizeof zeros))
    return fail(error, "%s:1:1: this is not text in UTF-8 or UTF-16, nor a librr trace",
                input->name);
  for (size_t size = CHUNK_BYTES; size == CHUNK_BYTES; text->size += size) {
    if (text->size >= TEXT_LIMIT)
      return fail(error, "%s is too large: sequences as text are limited to 1 GiB", input->name);
    if (!input_read(input, buffer_room(text, size), &size, error)) return false;
  }
  return true;
}

struct sequences *sequences_read(struct input *input, struct error *error) {
  struct buffer text = {0};
  struct sequences *sequences = NULL;
  if (read_text(input, &text, error))
    sequences = sequences_parse(input->name, text.bytes, text.size, error);
  buffer_free(&text);
  return sequences;
}

struct sequences *sequences_load(const char *path, struct error *error) {
  struct input input;
  if (!input_open(&input, path, error)) return NULL;
  struct sequences *sequences = sequences_read(&input, error);
  input_close(&input);
  return sequences;
}

void sequences_free(struct sequences *sequences) {
  if (!sequences) return;
  for (size_t i = 0; i < sequences->objects.count; i++) {
    free(sequences->objects.items[i].name);
    free(sequences->objects.items[i].entries.items);
  }
  free(sequences->objects.items);
  free(sequences->name);
  free(sequences);
}
