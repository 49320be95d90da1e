/* Unique ids from a triangle of splitters, numbered along its diagonals. Each step right or down
 * leaves at least one rival behind, so on the last diagonal a visitor is alone, and stops. */
#include "algorithms/common/maker.h"

struct rr_renaming {
  int side;
  rr_bouncer *grid;
};

static int cells_before(int diagonal) {
  return diagonal * (diagonal + 1) / 2;
}

rr_renaming *rr_renaming_new(int threads, const char *name) {
  struct maker maker;
  rr_renaming *renaming = maker_begin(&maker, sizeof *renaming, threads, name, true);
  if (!renaming) return NULL;
  renaming->side = threads;
  renaming->grid = maker_take(&maker, (size_t)cells_before(threads), sizeof *renaming->grid);
  for (int id = 0; renaming->grid && id < cells_before(threads); id++) {
    const struct maker part = maker_element(&maker, "grid", id);
    NAME(&part, &renaming->grid[id], last);
    NAME(&part, &renaming->grid[id], go_right);
  }
  return maker_finish(&maker);
}

void rr_renaming_free(rr_renaming *renaming) {
  maker_free(renaming);
}

int rr_renaming_take_id(rr_renaming *renaming, int visitor) {
  for (int diagonal = 0, row = 0; diagonal < renaming->side; diagonal++) {
    const int id = cells_before(diagonal) + row;
    const rr_direction direction = rr_bouncer_visit(&renaming->grid[id], visitor);
    if (direction == RR_STOP) return id;
    row += direction == RR_DOWN;
  }
  return -1;
}

void rr_renaming_reset(rr_renaming *renaming) {
  for (int id = 0; id < cells_before(renaming->side); id++) rr_bouncer_reset(&renaming->grid[id]);
}
