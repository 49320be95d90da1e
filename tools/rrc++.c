#include "compiler/driver.h"

int main(int argc, char **argv) {
  static const struct driver rrcxx = {
      .name = "rrc++",
      .variable = "LIBRR_CXX",
      .fallback = "c++",
      .summary = "compile C++ so that its data races can be recorded and replayed",
      .example = "rrc++ -g -O2 -pthread prog.cpp -o prog",
      .make_example = "make CXX=rrc++",
      .cmake_example = "export LIBRR_CXX=clang++; CXX=rrc++ cmake -B build",
  };
  return driver_run(&rrcxx, argc, argv);
}
