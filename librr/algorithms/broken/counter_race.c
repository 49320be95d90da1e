/* An increment is a read and a write.
 *
 * Both threads read 0, and both write 1. */
#include "algorithms/broken/broken.h"

void counter_increment(shared_long *counter) {
  const long seen = RR_READ(*counter);
  RR_WRITE(*counter, seen + 1);
}
