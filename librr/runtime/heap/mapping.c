#include "runtime/heap/mapping.h"

#include "runtime/heap/heap.h"
#include "runtime/heap/shelf.h"

static uint32_t places_taken;

static struct unit *place_at(uintptr_t address) {
  struct unit *unit = local.thread ? unit_at(address) : NULL;
  return unit && unit->class >= FIRST_MAPPING_CLASS ? unit : NULL;
}

static uintptr_t end_of(const struct unit *place) {
  return place->start + ((size_t)1 << unit_shift(place->class));
}

void *mapping_place(size_t size) {
  if (!local.thread || !heap.has_addresses || !size || size > UNIT_LIMIT) return NULL;
  size = round_up(size, heap.page);
  const uint32_t class = class_of_unit(FIRST_MAPPING_CLASS, size);
  struct visit visit;
  shelf_enter(&visit, class);
  struct unit *place = shelf_take(class);
  if (place) {
    place->mapping.size = place->mapping.left = size;
    places_taken++;
  }
  shelf_leave(&visit);
  return place ? (void *)place->start : NULL;
}

bool mapping_grow(void *start, size_t old_size, size_t new_size) {
  struct unit *place = place_at((uintptr_t)start);
  if (!place || new_size > end_of(place) - (uintptr_t)start) return false;
  new_size = round_up(new_size, heap.page);
  const size_t size = (uintptr_t)start - place->start + new_size;
  struct visit visit;
  shelf_enter(&visit, place->class);
  if (place->mapping.left) place->mapping.left += new_size - round_up(old_size, heap.page);
  if (size > place->mapping.size) place->mapping.size = size;
  shelf_leave(&visit);
  return true;
}

/* Counting bytes errs if a range is unmapped twice. Then the place is offered too soon, and the
 * kernel refuses it. */
static void vacate(struct unit *place, uintptr_t start, uintptr_t end) {
  struct visit visit;
  shelf_enter(&visit, place->class);
  if (end > place->start + place->mapping.size) end = place->start + place->mapping.size;
  if (start < end && place->mapping.left) {
    place->mapping.left -= end - start < place->mapping.left ? end - start : place->mapping.left;
    if (!place->mapping.left) {
      shelf_give(place);
      places_taken--;
    }
  }
  shelf_leave(&visit);
}

void mapping_vacate(void *start, size_t size) {
  uintptr_t at = (uintptr_t)start;
  if (!place_at(at)) return;
  const uintptr_t end = at + round_up(size, heap.page);
  for (struct unit *place = NULL; at < end && (place = place_at(at)); at = end_of(place))
    vacate(place, at, end);
}

void mapping_shrink(void *start, size_t old_size, size_t new_size) {
  const size_t kept = round_up(new_size, heap.page);
  if (kept < old_size) mapping_vacate((uint8_t *)start + kept, old_size - kept);
}

bool mapping_exists(void) {
  return load_relaxed(&places_taken);
}
