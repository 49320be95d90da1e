/* Printing text that came from a user or a trace, so that it stays text. */
#ifndef LIBRR_SUPPORT_TEXT_H
#define LIBRR_SUPPORT_TEXT_H

#include <stdio.h>

/* Prints valid UTF-8 as it is, but control characters, marks that reorder text and stray bytes as
 * \n, \t or \x1b. The second keeps newlines. */
void print_escaped(FILE *out, const char *text);
void print_escaped_lines(FILE *out, const char *text);

/* Prints a word, or a vector that ends with NULL, so that it can be pasted into a shell. Control
 * characters come out in the $'...' form. */
void print_shell_word(FILE *out, const char *word);
void print_shell_command(FILE *out, char *const *words);

/* The same as strings, which the caller frees. */
char *shell_word(const char *word) __attribute__((returns_nonnull));
char *shell_command(char *const *words) __attribute__((returns_nonnull));

#endif
