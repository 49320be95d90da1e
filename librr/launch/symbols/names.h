/* From the names in a symbol table back to those in the source. The caller frees each result. */
#ifndef LIBRR_LAUNCH_SYMBOLS_NAMES_H
#define LIBRR_LAUNCH_SYMBOLS_NAMES_H

#include <stdbool.h>

bool is_mangled(const char *symbol);

/* "work.constprop.0" gives "work", and "_ZN4pool3runEi" gives "pool::run(int)". */
char *function_name(const char *symbol);

/* The same under gcc and clang, in C and C++: a function's static variable has its plain name. */
char *variable_name(const char *symbol);

#endif
