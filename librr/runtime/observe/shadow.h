/* The race detector. A cell goes once a later access is ordered after it and conflicts with all
 * that it did, as in FastTrack (Flanagan and Freund, PLDI 2009), so lists stay short.
 *
 * The replay keeps a write apart from every other access to its word, so only readers meet here. */
#ifndef LIBRR_RUNTIME_OBSERVE_SHADOW_H
#define LIBRR_RUNTIME_OBSERVE_SHADOW_H

#include "runtime/observe/cells.h"
#include "runtime/observe/order.h"

/* Checks an access, made at the view's time, against the earlier ones, and remembers it. Races and
 * uses of freed memory go to races_report. */
void shadow_access(const struct view *view, uintptr_t address, size_t size, uint32_t flags,
                   uintptr_t pc);
void shadow_free(const struct view *view, uintptr_t block, size_t size, uintptr_t pc);

/* For a step on the object at `address`: checks only that it was not freed. */
void shadow_step(uintptr_t address);

void shadow_forget(uintptr_t start, size_t size);

#endif
