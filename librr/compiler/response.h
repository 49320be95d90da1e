/* Response files, as gcc and clang read them. */
#ifndef LIBRR_COMPILER_RESPONSE_H
#define LIBRR_COMPILER_RESPONSE_H

#include "support/error.h"
#include "support/memory.h"

struct words {
  VECTOR(char *) list; /* owns them */
};

/* Adds a copy of `word`, or for "@FILE" the words in that file. One that cannot be read is a word
 * like any other, and the compiler's to complain of. */
bool response_expand(struct words *words, const char *word, struct error *error);

/* Adds the words of a text with that quoting. */
void response_split(struct words *words, const char *text);

void words_free(struct words *words);

#endif
