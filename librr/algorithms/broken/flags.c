#include "algorithms/broken/flags.h"

void flags_make(void *self, const struct maker *maker) {
  struct flags *flags = self;
  NAME(maker, flags, flag[0]);
  NAME(maker, flags, flag[1]);
}

void flags_release(void *self, int me) {
  struct flags *flags = self;
  RR_WRITE(flags->flag[me], false);
}
