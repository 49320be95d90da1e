/* Threads that open files race for the lowest free number. A replay moves each new descriptor to
 * the number that it had, as far as it can. */
#ifndef LIBRR_INTERCEPT_INPUT_NUMBERING_H
#define LIBRR_INTERCEPT_INPUT_NUMBERING_H

/* After the kernel has made a descriptor. Returns its number from now on. */
int numbering_take(int descriptor);

/* For the second of two new descriptors, whose number may be wanted before its own turn comes. */
int numbering_make_room(int descriptor);

/* Before one is closed. */
void numbering_free(void);

#endif
