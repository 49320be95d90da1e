/* Beside serial_learn, serial_recall and serial_place. */
#ifndef LIBRR_RUNTIME_SERIAL_KNOWLEDGE_H
#define LIBRR_RUNTIME_SERIAL_KNOWLEDGE_H

#include <stdbool.h>
#include <stdint.h>

/* Once in each image, before the others are called. */
void knowledge_note_modules(void);

bool knowledge_is_runtime_code(uintptr_t code);

#endif
