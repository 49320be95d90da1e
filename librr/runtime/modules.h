/* The table of loaded executables and libraries, with which the launcher reads addresses. */
#ifndef LIBRR_RUNTIME_MODULES_H
#define LIBRR_RUNTIME_MODULES_H

#include <stdint.h>

/* Adds those that are new. */
void modules_publish(void);

/* The index plus one of the module that holds the address, published if need be; else 0. */
uint32_t modules_find(uintptr_t address);

struct extent {
  uintptr_t start, size;
};

/* Of the module that holds the address, or all 0. It takes no lock and publishes nothing. */
struct extent modules_extent(uintptr_t address);

#endif
