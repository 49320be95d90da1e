/* The splitter. The first to look cannot go right, and the last to sign cannot go down. Of two that
 * both found the way open, the one that signed first sees the other's name. */
#include <librr/algorithms.h>

rr_direction rr_bouncer_visit(rr_bouncer *bouncer, int visitor) {
  RR_WRITE(bouncer->last, visitor);
  if (RR_READ(bouncer->go_right)) return RR_RIGHT;
  RR_WRITE(bouncer->go_right, true);
  return RR_READ(bouncer->last) == visitor ? RR_STOP : RR_DOWN;
}

void rr_bouncer_reset(rr_bouncer *bouncer) {
  RR_WRITE(bouncer->go_right, false);
}
