/* The argument that names a function for another process of the same binary:
 *
 *     --librr-call=two_withdrawals              by its symbol, which lasts through a rebuild
 *     --librr-call=0x1234.9f3c01aa              by its offset and a mark of the build, if it has no
 *                                               symbol of its own
 *     --librr-call=/path/libtests.so:name       in a shared library
 */
#ifndef LIBRR_TESTING_LOCATOR_H
#define LIBRR_TESTING_LOCATOR_H

#include <librr/test.h>

#define LOCATOR_OPTION "--librr-call="

/* The whole argument, which the caller frees; NULL if the function is in no module. */
char *locator_of(rr_test_function *function);

/* From what follows LOCATOR_OPTION. NULL if there is no such function in this build. */
rr_test_function *locator_find(const char *locator);

#endif
