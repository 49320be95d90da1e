/* The public library, through a program that links it as a user would. */
#include <signal.h>

#include "harness/harness.h"

#define USER(what) RUN(program_path("algorithms/user"), what)

Test(library, guards_plain_data_outside_the_tools) {
  assert_status(USER("locks"), 0);
}

Test(library, refuses_impossible_objects) {
  assert_status(USER("refusals"), 0);
}

Test(library, keeps_order_in_one_thread) {
  assert_status(USER("sequential"), 0);
}

Test(library, sleepers_use_no_processor) {
  assert_status(USER("sleepers"), 0);
}

Test(library, a_wrong_thread_number_aborts_with_a_message) {
  const struct result run = USER("stranger");
  assert_status(run, 128 + SIGABRT);
  assert_stderr_has(run, "thread 2 does not exist");
}
