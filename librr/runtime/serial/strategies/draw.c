#include "runtime/serial/scheduler.h"
#include "runtime/serial/strategies/sampling.h"
#include "support/hash.h"

uint64_t draw(void) {
  static uint64_t draws;
  return hash_pair(serial_channel()->plan.seed, hash_pair(++draws, 0));
}

uint64_t draw_below(uint64_t limit) {
  return draw() % limit;
}

uint64_t draw_magnitude(uint64_t most) {
  const uint64_t least = UINT64_C(1) << draw_below(64 - (uint64_t)__builtin_clzll(most));
  const uint64_t span = most - least < least ? most - least + 1 : least;
  return least + draw_below(span);
}
