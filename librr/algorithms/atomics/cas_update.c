/* The lock-free recipe: read, compute, and swap unless the word has changed. A thread retries only
 * because another one succeeded. */
#include <librr/algorithms.h>

uint64_t rr_cas_update(rr_shared_word *word, uint64_t (*change)(uint64_t value, void *context),
                       void *context) {
  uint64_t old = RR_READ(*word);
  while (!RR_CAS(*word, &old, change(old, context))) continue;
  return old;
}
