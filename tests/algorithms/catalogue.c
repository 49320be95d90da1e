#include "algorithms/catalogue.h"

#include <stdio.h>
#include <stdlib.h>

const struct listed *list_entries(void) {
  static struct listed entries[ENTRY_COUNT + 1];
  const struct result listing = RUN(tool_path("rrdemo"), "--list");
  assert_status(listing, 0);
  int count = 0;
  for (char *line = strtok(listing.out, "\n"); line; line = strtok(NULL, "\n"), count++) {
    cr_assert_lt(count, ENTRY_COUNT);
    cr_assert_eq(sscanf(line, "%31s %15s", entries[count].name, entries[count].verdict), 2);
  }
  cr_assert_eq(count, ENTRY_COUNT);
  return entries;
}

int repeats(int usual, int soaking) {
  return getenv("LIBRR_SOAK") ? soaking : usual;
}
