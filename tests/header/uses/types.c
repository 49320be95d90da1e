/* Every kind of type, in every kind of storage. */
#include <stdlib.h>

#include "check.h"

struct point {
  int x, y;
};

struct page {
  char bytes[1000];
};

enum phase { IDLE, BUSY };

struct node {
  RR_SHARED(struct node *) next;
  RR_SHARED(unsigned char) marks[3];
};

typedef RR_SHARED(struct point) shared_point;
typedef int function(int);

static RR_SHARED(long) five = RR_VALUE(5);
static const RR_SHARED(int) * no_variable;
static shared_point corner = RR_VALUE({1, 2});

static void use_integers(void) {
  static RR_SHARED(bool) flag;
  static RR_SHARED(signed char) small;
  static RR_SHARED(uint16_t) wrapping = RR_VALUE(UINT16_MAX);
  static RR_SHARED(uint64_t) wide;
  static RR_SHARED(enum phase) phase;
  CHECK(RR_READ(five) == 5 && !no_variable);
  CHECK(!RR_TEST_AND_SET(flag) && RR_TEST_AND_SET(flag));
  RR_UPDATE(small, -, 3);
  CHECK(RR_READ(small) == -3 && sizeof RR_READ(small) == 1);
  CHECK(RR_FETCH_ADD(wrapping, 1) == UINT16_MAX && RR_READ(wrapping) == 0);
  RR_WRITE(wide, 1);
  RR_UPDATE(wide, <<, 40);
  CHECK(RR_READ(wide) == UINT64_C(1) << 40);
  CHECK(RR_EXCHANGE(phase, BUSY) == IDLE && RR_READ(phase) == BUSY);
}

static void use_floats(void) {
  RR_SHARED(float) single = RR_VALUE(0.5F);
  RR_SHARED(double) twice = RR_VALUE(1.5);
  RR_SHARED(long double) extended = RR_VALUE(2);
  CHECK(RR_FETCH_ADD(single, 0.25F) == 0.5F && RR_READ(single) == 0.75F);
  RR_UPDATE(twice, *, 3);
  double expected = 4.5;
  CHECK(RR_CAS(twice, &expected, 0.0));
  expected = -0.0;
  CHECK(!RR_CAS(twice, &expected, 1.0)); /* it compares bytes, as C11 does */
  RR_UPDATE(extended, /, 8);
  CHECK(RR_READ(extended) == 0.25L);
}

static int negate(int value) {
  return -value;
}

static void use_pointers(void) {
  static const long numbers[] = {10, 20, 30};
  RR_SHARED(const long *) cursor = RR_VALUE(numbers);
  CHECK(RR_FETCH_ADD(cursor, 2) == numbers && *RR_READ(cursor) == 30);
  RR_UPDATE(cursor, -, 1);
  CHECK(*RR_EXCHANGE(cursor, NULL) == 20);

  static RR_SHARED(function *) callback;
  RR_WRITE(callback, negate);
  CHECK(RR_READ(callback)(4) == -4);

  struct node *nodes = (struct node *)calloc(2, sizeof *nodes);
  struct node *expected = NULL;
  CHECK(RR_CAS(nodes[0].next, &expected, &nodes[1]));
  RR_WRITE(RR_READ(nodes[0].next)->marks[2], 9);
  CHECK(RR_READ(nodes[1].marks[2]) == 9 && RR_READ(nodes[1].marks[1]) == 0);
  free(nodes);
}

static int read_through_const(const shared_point *point) {
  struct point copy = RR_READ(*point);
  copy.x += 10; /* what was read is not const */
  return copy.x + RR_READ(*point).y;
}

static void use_structs(void) {
  CHECK(read_through_const(&corner) == 13);
  struct point expected = {0, 0};
  const struct point moved = {3, 4};
  CHECK(!RR_CAS(corner, &expected, moved) && expected.x == 1 && expected.y == 2);
  CHECK(RR_CAS(corner, &expected, moved));
  CHECK(RR_EXCHANGE(corner, expected).y == 4);
  RR_WRITE(corner, {5, 6});
  CHECK(RR_READ(corner).y == 6);

  static RR_SHARED(struct page) page;
  struct page contents = RR_READ(page);
  contents.bytes[999] = 'z';
  RR_WRITE(page, contents);
  CHECK(RR_READ(page).bytes[999] == 'z');
}

void use_types(void) {
  use_integers();
  use_floats();
  use_pointers();
  use_structs();
}
