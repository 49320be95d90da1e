#include "compiler/response.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { MOST_FILES = 2000 }; /* gcc's limit, which also ends a file that names itself */

/* Copies one word to `out`, and returns where it ended. */
static const char *take_word(const char *text, char *out) {
  for (char quote = 0; *text && (quote || !isspace((unsigned char)*text)); text++) {
    if (*text == '\\' && text[1]) {
      *out++ = *++text;
    } else if (*text == quote) {
      quote = 0;
    } else if (!quote && (*text == '\'' || *text == '"')) {
      quote = *text;
    } else {
      *out++ = *text;
    }
  }
  *out = '\0';
  return text;
}

void response_split(struct words *words, const char *text) {
  char *word = allocate(strlen(text) + 1, 1);
  for (;;) {
    while (isspace((unsigned char)*text)) text++;
    if (!*text) break;
    text = take_word(text, word);
    *VECTOR_ADD(&words->list) = copy_text(word);
  }
  free(word);
}

/* A pipe is left unread, or the compiler would find it empty. */
static char *read_text(const char *path) {
  struct stat status;
  FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "re") : NULL;
  if (!file) return NULL;
  char *text = allocate((size_t)status.st_size + 1, 1);
  text[fread(text, 1, (size_t)status.st_size, file)] = '\0';
  fclose(file);
  return text;
}

static bool expand(struct words *words, const char *word, unsigned *files, struct error *error) {
  char *text = word[0] == '@' ? read_text(word + 1) : NULL;
  if (!text) {
    *VECTOR_ADD(&words->list) = copy_text(word);
    return true;
  }
  struct words inner = {0};
  response_split(&inner, text);
  free(text);
  bool whole =
      ++*files <= MOST_FILES ||
      fail(error, "%s: more than %d response files; does one name itself?", word + 1, MOST_FILES);
  for (size_t i = 0; whole && i < inner.list.count; i++)
    whole = expand(words, inner.list.items[i], files, error);
  words_free(&inner);
  return whole;
}

bool response_expand(struct words *words, const char *word, struct error *error) {
  return expand(words, word, &(unsigned){0}, error);
}

void words_free(struct words *words) {
  for (size_t i = 0; i < words->list.count; i++) free(words->list.items[i]);
  free(words->list.items);
  *words = (struct words){0};
}
