/* Bump allocation. One fetch-and-add reserves the bytes, so no thread ever waits or retries. */
#include <librr/algorithms.h>

void *rr_bump_alloc(rr_bump *bump, size_t size) {
  if (size > bump->size) return NULL; /* before it can make `used` wrap */
  const unsigned long long offset = RR_FETCH_ADD(bump->used, size);
  return offset <= bump->size - size ? bump->start + offset : NULL;
}
