/* What each macro does, seen from one thread. */
#include "check.h"

static RR_SHARED(int) x, y, row[10];
static int evaluations;

static int counted(int value) {
  evaluations++;
  return value;
}

static bool evaluated(int times) {
  const bool holds = evaluations == times;
  evaluations = 0;
  return holds;
}

static void arguments_are_evaluated_once(void) {
  int expected[1] = {7};
  RR_WRITE(row[counted(0)], counted(1));
  CHECK(evaluated(2));
  CHECK(RR_READ(row[counted(0)]) == 1 && evaluated(1));
  RR_UPDATE(row[counted(0)], +, counted(2));
  CHECK(evaluated(2));
  CHECK(RR_EXCHANGE(row[counted(0)], counted(5)) == 3 && evaluated(2));
  CHECK(RR_FETCH_ADD(row[counted(0)], counted(2)) == 5 && evaluated(2));
  CHECK(RR_CAS(row[counted(0)], &expected[counted(0)], counted(8)) && evaluated(3));
  CHECK(!RR_CAS(row[counted(0)], &expected[counted(0)], counted(9)) && evaluated(3));
  CHECK(RR_TEST_AND_SET(row[counted(0)]) == 8 && evaluated(1));
  CHECK(RR_LOAD_LINK(row[counted(0)]) == 1 && evaluated(1));
  CHECK(RR_STORE_CONDITIONAL(row[counted(0)], counted(2)) && evaluated(2));
  RR_WAIT(row[counted(0)], counted(-1));
  CHECK(evaluated(2));
  RR_WAKE(row[counted(0)]);
  CHECK(evaluated(1));
  RR_NAME(row[counted(0)], &"first"[counted(0)]);
  CHECK(evaluated(2));
  RR_AWAIT(counted(RR_READ(row[0])) == 2);
  CHECK(evaluated(1));
}

static void macros_nest(void) {
  RR_WRITE(x, 1);
  RR_WRITE(x, RR_READ(x) + 1);
  RR_UPDATE(x, *, RR_READ(x) + 1);
  CHECK(RR_READ(x) == 6);
  RR_WRITE(row[RR_READ(x)], RR_EXCHANGE(x, RR_FETCH_ADD(x, RR_READ(x)) + 1));
  CHECK(RR_READ(row[6]) == 12 && RR_READ(x) == 7);
  int expected = 7;
  CHECK(RR_CAS(x, &expected, RR_READ(x) + 1));
  CHECK(RR_STORE_CONDITIONAL(x, RR_LOAD_LINK(x) + 1) && RR_READ(x) == 9);
}

static void macros_are_single_statements(void) {
  if (RR_READ(x) == 0)
    RR_WRITE(y, 1);
  else
    RR_WRITE(y, 2);
  if (RR_READ(y) == 2)
    RR_AWAIT(RR_READ(y) == 2);
  else
    RR_UPDATE(y, +, 1);
  RR_FETCH_ADD(y, 1); /* a result may be dropped */
  CHECK(RR_READ(y) == 3);
}

static void a_failed_cas_is_a_read(void) {
  RR_WRITE(x, 1);
  int expected = 2;
  RR_LOAD_LINK(x);
  CHECK(!RR_CAS(x, &expected, 3) && expected == 1 && RR_READ(x) == 1);
  CHECK(RR_STORE_CONDITIONAL(x, 4));
}

static void any_write_breaks_a_link(void) {
  CHECK(!RR_STORE_CONDITIONAL(y, 0)); /* it was never linked */
  RR_WRITE(x, RR_LOAD_LINK(x));
  CHECK(!RR_STORE_CONDITIONAL(x, 5) && RR_READ(x) == 4);
  RR_LOAD_LINK(x);
  RR_WRITE(y, 0);
  CHECK(RR_STORE_CONDITIONAL(x, 5));
  CHECK(!RR_STORE_CONDITIONAL(x, 6) && RR_READ(x) == 5);
  CHECK(store_from_another_file(&across_files, RR_LOAD_LINK(across_files) + 1));
  CHECK(RR_READ(across_files) == 8);
}

static void a_thread_keeps_its_eight_latest_links(void) {
  for (int i = 0; i < 8; i++) RR_LOAD_LINK(row[i]);
  RR_LOAD_LINK(row[0]);
  RR_LOAD_LINK(row[8]);
  CHECK(!RR_STORE_CONDITIONAL(row[1], 0));
  CHECK(RR_STORE_CONDITIONAL(row[0], 0));
  for (int i = 2; i <= 8; i++) CHECK(RR_STORE_CONDITIONAL(row[i], 0));

  /* Links that were used up take no room. */
  RR_LOAD_LINK(x);
  for (int i = 0; i < 10; i++) CHECK(RR_STORE_CONDITIONAL(row[i], RR_LOAD_LINK(row[i])));
  CHECK(RR_STORE_CONDITIONAL(x, 0));
}

void use_operations(void) {
  arguments_are_evaluated_once();
  macros_nest();
  macros_are_single_statements();
  a_failed_cas_is_a_read();
  any_write_breaks_a_link();
  a_thread_keeps_its_eight_latest_links();
}
