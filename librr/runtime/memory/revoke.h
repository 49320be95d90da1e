/* Making sure that another thread has stopped using a cell. */
#ifndef LIBRR_RUNTIME_MEMORY_REVOKE_H
#define LIBRR_RUNTIME_MEMORY_REVOKE_H

#include "runtime/memory/ledger.h"

/* Once in each process, before any revoke. */
void revoke_prepare(void);

/* The caller has locked the cell at `index` and parked its own gate. `stamp` is that of the
 * holder's lease, or STAMP_FOR_GOOD for any other right. Returns an access of the holder's that is
 * over, and that none of its uses of the cell came after. */
struct past revoke_cell(struct lane *holder, uint32_t index, uint64_t stamp);

#endif
