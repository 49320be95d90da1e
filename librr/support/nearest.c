#include "support/nearest.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

enum { LONGEST_NAME = 255, SHORTEST_PART = 3 };

static bool same_letter(char a, char b) {
  return tolower((unsigned char)a) == tolower((unsigned char)b);
}

static size_t least(size_t a, size_t b) {
  return a < b ? a : b;
}

/* Counts insertions, deletions, replacements and swaps of neighbours. Only the last three rows of
 * the table are needed. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length) {
  size_t rows[3][LONGEST_NAME + 1];
  for (size_t j = 0; j <= b_length; j++) rows[0][j] = j;
  for (size_t i = 1; i <= a_length; i++) {
    size_t *row = rows[i % 3];
    const size_t *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];
    row[0] = i;
    for (size_t j = 1; j <= b_length; j++) {
      row[j] =
          least(above[j - 1] + !same_letter(a[i - 1], b[j - 1]), 1 + least(above[j], row[j - 1]));
      if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) && same_letter(a[i - 2], b[j - 1]))
        row[j] = least(row[j], two_above[j - 2] + 1);
    }
  }
  return rows[a_length % 3][b_length];
}

void nearest_offer(struct nearest *nearest, const char *name) {
  const size_t wanted_length = strlen(nearest->wanted), length = strlen(name);
  if (wanted_length > LONGEST_NAME || length > LONGEST_NAME) return;
  const size_t distance = edit_distance(nearest->wanted, wanted_length, name, length);
  const bool is_typo = distance <= (wanted_length + 2) / 3 && distance < wanted_length;
  const bool is_part = wanted_length >= SHORTEST_PART && strcasestr(name, nearest->wanted);
  if ((is_typo || is_part) && (!nearest->best || distance < nearest->distance)) {
    nearest->best = name;
    nearest->distance = distance;
  }
}
