#include "compiler/request.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "compiler/response.h"
#include "support/basics.h"

static const char takes_a_value[] =
    " -o -x -I -L -D -U -A -B -T -e -u -z -MF -MT -MQ -MJ -include -imacros -include-pch -isystem"
    " -iquote -idirafter -iprefix -iwithprefix -iwithprefixbefore -isysroot -imultilib --sysroot"
    " -Xassembler -Xpreprocessor -Xclang -mllvm --param -target -arch -aux-info -dumpbase"
    " -dumpbase-ext -dumpdir -specs -wrapper -gcc-toolchain -serialize-diagnostics --output"
    " --language --include --config -rpath ";
static const char stops_before_linking[] =
    " -c -S -E -M -MM -r -fsyntax-only --compile --assemble --preprocess --precompile --analyze ";
static const char header_suffixes[] = " .h .hh .H .hp .hxx .hpp .HPP .h++ .tcc ";

static const char *const rivals[] = {"address", "thread",         "memory",
                                     "leak",    "kernel-address", "hwaddress"};
enum { RIVALS = sizeof rivals / sizeof *rivals };

struct reading {
  struct request *request;
  const char *language; /* from -x */
  bool stops, feeds_linker, gives_linker_files, precompiles;
  bool wants[RIVALS];
};

static bool is_listed(const char *list, const char *word, size_t length, char separator) {
  for (const char *at = list; *at;) {
    const size_t size = strcspn(at, (const char[]){separator, '\0'});
    if (length && size == length && strncmp(at, word, length) == 0) return true;
    at += size + (at[size] != '\0');
  }
  return false;
}

static bool is_among(const char *list, const char *word) {
  return is_listed(list, word, strlen(word), ' ');
}

static bool names(const char *sanitizers, const char *name) {
  return is_listed(sanitizers, name, strlen(name), ',');
}

static void read_sanitizers(struct reading *reading, const char *list, bool on) {
  const bool all = !on && names(list, "all");
  for (size_t i = 0; i < RIVALS; i++)
    if (all || names(list, rivals[i])) reading->wants[i] = on;
  if (!on && names(list, "thread")) reading->request->is_exempt = true;
}

/* A header on its own is precompiled, not linked. */
static void read_input(struct reading *reading, const char *path) {
  const char *suffix = strrchr(path, '.');
  const bool by_suffix = !reading->language || strcmp(reading->language, "none") == 0;
  const bool is_header = by_suffix ? suffix && is_among(header_suffixes, suffix)
                                   : strstr(reading->language, "-header") != NULL;
  reading->request->has_input = true;
  reading->feeds_linker |= !is_header;
  reading->precompiles |= is_header;
}

/* Build tools ask which linker it is in this way, but may also pass all their objects. */
static void read_linker_word(struct reading *reading, const char *word) {
  reading->gives_linker_files |= strpbrk(word, ".@") != NULL;
  reading->stops |= is_among("-r -i --relocatable", word);
}

static void read_word(struct reading *reading, const char *word) {
  const char *rest = NULL;
  if (word[0] != '-' || !word[1]) {
    read_input(reading, word);
  } else if (after_prefix(word, "-l")) {
    reading->request->has_input = reading->feeds_linker = true;
  } else if ((rest = after_prefix(word, "-Wl,"))) {
    read_linker_word(reading, rest);
  } else if ((rest = after_prefix(word, "-x"))) {
    reading->language = rest;
  } else if ((rest = after_prefix(word, "-fsanitize="))) {
    read_sanitizers(reading, rest, true);
  } else if ((rest = after_prefix(word, "-fno-sanitize="))) {
    read_sanitizers(reading, rest, false);
  } else {
    reading->stops |= is_among(stops_before_linking, word);
    reading->request->is_static |= is_among(" -static --static -static-pie ", word);
  }
}

/* The value of `option` if word `i` is that, joined to it or in the next word. */
static const char *value_at(const struct words *words, size_t i, const char *option) {
  const char *rest = after_prefix(words->list.items[i], option);
  return rest && !*rest && i + 1 < words->list.count ? words->list.items[i + 1] : rest;
}

static bool has_precompiled(const char *folder, const char *header) {
  if (!folder) return false;
  char *path = format_text("%s/%s.gch", header[0] == '/' ? "" : folder, header);
  const bool exists = access(path, F_OK) == 0;
  free(path);
  return exists;
}

static bool loads_precompiled(const struct words *words) {
  const char *header = NULL;
  for (size_t i = 0; !header && i < words->list.count; i++) header = value_at(words, i, "-include");
  if (!header) return false;
  bool found = has_precompiled(".", header);
  for (size_t i = 0; !found && i < words->list.count; i++)
    found = has_precompiled(value_at(words, i, "-I"), header) ||
            has_precompiled(value_at(words, i, "-iquote"), header) ||
            has_precompiled(value_at(words, i, "-isystem"), header);
  return found;
}

bool request_read(char *const *arguments, struct request *request, struct error *error) {
  struct words words = {0};
  bool whole = true;
  for (; whole && *arguments; arguments++) whole = response_expand(&words, *arguments, error);
  *request = (struct request){0};
  struct reading reading = {.request = request};
  for (size_t i = 0; i < words.list.count; i++) {
    const char *word = words.list.items[i];
    const bool has_next = i + 1 < words.list.count;
    if (has_next && strcmp(word, "-x") == 0) reading.language = words.list.items[i + 1];
    if (has_next && strcmp(word, "-Xlinker") == 0) {
      read_linker_word(&reading, words.list.items[++i]);
    } else if (is_among(takes_a_value, word)) {
      i++;
    } else {
      read_word(&reading, word);
    }
  }
  request->links = (reading.feeds_linker || (reading.gives_linker_files && !request->has_input)) &&
                   !reading.stops;
  request->has_input |= request->links;
  request->loads_precompiled = !reading.precompiles && loads_precompiled(&words);
  for (size_t i = RIVALS; i-- > 0;)
    if (reading.wants[i]) request->rival = rivals[i];
  words_free(&words);
  return whole;
}
