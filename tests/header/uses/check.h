/* The files here make one program, which is both C11 and C++17 and uses all of <librr.h>. */
#ifndef LIBRR_TESTS_HEADER_USES_CHECK_H
#define LIBRR_TESTS_HEADER_USES_CHECK_H

#include <librr.h>

#define CHECK(...) check((__VA_ARGS__), #__VA_ARGS__, __FILE__, __LINE__)
void check(bool holds, const char *condition, const char *file, int line);

/* Defined in main.c, to show that a type and a thread's links are the same in every file. */
extern RR_SHARED(int) across_files;
bool store_from_another_file(RR_SHARED(int) * variable, int value);

void use_types(void);
void use_operations(void);
void use_threads(void);

#endif
