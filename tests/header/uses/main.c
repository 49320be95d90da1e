#include <stdio.h>
#include <stdlib.h>

#include "check.h"

RR_SHARED(int) across_files = RR_VALUE(7);

void check(bool holds, const char *condition, const char *file, int line) {
  if (holds) return;
  fprintf(stderr, "%s:%d: failed: %s\n", file, line, condition);
  exit(1);
}

bool store_from_another_file(RR_SHARED(int) * variable, int value) {
  return RR_STORE_CONDITIONAL(*variable, value);
}

int main(void) {
  use_types();
  use_operations();
  use_threads();
  puts("all hold");
  return 0;
}
