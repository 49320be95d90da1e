/* Plain races in among wrapped variables, whose hooks then have counted accesses inside them. */
#include <librr.h>
#include <sched.h>

#include "common.h"

static RR_SHARED(long) ticket, serving, total;
static uint64_t plain;

static void *work(void *arg) {
  long guess = 0;
  RR_CAS(total, &guess, 1); /* before any access of this thread */
  for (int i = 0; i < 300; i++) {
    plain = mix(plain, (uint64_t)arg);
    while (!RR_CAS(total, &guess, guess + (long)(plain % 7))) plain++;
    const long mine = RR_FETCH_ADD(ticket, 1);
    RR_AWAIT(RR_READ(serving) == mine || (plain++ && 0));
    RR_WRITE(serving, mine + 1);
    if (i % 32 == 0) sched_yield();
  }
  return NULL;
}

int main(void) {
  run_threads(3, work);
  printf("%016lx %ld\n", plain, RR_READ(total));
}
