/* Writing down the schedule of a run. */
#ifndef LIBRR_RUNTIME_SERIAL_TURNS_H
#define LIBRR_RUNTIME_SERIAL_TURNS_H

#include "runtime/serial/strategy.h"

/* The holder has come to a point. */
void turns_note_arrival(const struct runner *self);

/* `early` if the pick lets time jump ahead of a thread that would have run. */
void turns_note_pick(const struct scene *scene, struct runner *picked, bool early);
void turns_note_choice(struct runner *self, uint64_t choice);

/* No more can be written down, so from here on the natural pick must be taken. */
bool turns_are_full(void);

#endif
