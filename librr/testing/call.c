/* Runs a test's function in place of main, once every constructor has run. Only the tools can ask
 * for that: to a program that is started directly, the argument is one like any other. */
#include <string.h>

#include "runtime/fault.h"
#include "runtime/real.h"
#include "runtime/runtime.h"
#include "testing/locator.h"

typedef int main_function(int argc, char **argv, char **environment);

/* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): libc's name */
EXPORT int __libc_start_main(main_function *entry, int argc, char **argv, void *init, void *fini,
                             void *loader_fini, void *stack_end);

static bool is_inside;

bool rr_test_is_inside(void) {
  return is_inside;
}

static int call(int argc, char **argv, char **environment) {
  enum { STATUS_TOOL_FAILED = 125 };
  (void)argc, (void)environment;
  const char *locator = argv[1] + strlen(LOCATOR_OPTION);
  rr_test_function *function = locator_find(locator);
  if (!function) {
    fault_print("librr: this build of the program has no function ");
    fault_print(locator);
    fault_print("; run the test again\n");
    return STATUS_TOOL_FAILED;
  }
  function();
  return 0;
}

/* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
int __libc_start_main(main_function *entry, int argc, char **argv, void *init, void *fini,
                      void *loader_fini, void *stack_end) {
  is_inside = argc == 2 && strncmp(argv[1], LOCATOR_OPTION, strlen(LOCATOR_OPTION)) == 0 &&
              runtime_takes_over();
  return REAL(__libc_start_main)(is_inside ? call : entry, argc, argv, init, fini, loader_fini,
                                 stack_end);
}
