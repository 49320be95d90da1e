#include "algorithms/locks/timestamps.h"

void timestamps_make(struct timestamps *system, const struct maker *maker) {
  ARRAY(maker, system, label, maker->threads);
  system->threads = maker->threads;
}

struct timestamp timestamp_of(struct timestamps *system, int thread) {
  return (struct timestamp){RR_READ(system->label[thread]), thread};
}

struct timestamp timestamp_renew(struct timestamps *system, int me) {
  long latest = 0;
  for (int thread = 0; thread < system->threads; thread++) {
    const long label = RR_READ(system->label[thread]);
    if (label > latest) latest = label;
  }
  RR_WRITE(system->label[me], latest + 1);
  return (struct timestamp){latest + 1, me};
}

bool timestamp_precedes(struct timestamp a, struct timestamp b) {
  return a.label < b.label || (a.label == b.label && a.thread < b.thread);
}
