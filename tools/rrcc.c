#include "compiler/driver.h"

int main(int argc, char **argv) {
  static const struct driver rrcc = {
      .name = "rrcc",
      .variable = "LIBRR_CC",
      .fallback = "cc",
      .summary = "compile C so that its data races can be recorded and replayed",
      .example = "rrcc -g -O2 -pthread prog.c -o prog",
      .make_example = "make CC=rrcc",
      .cmake_example = "export LIBRR_CC=clang; CC=rrcc cmake -B build",
  };
  return driver_run(&rrcc, argc, argv);
}
