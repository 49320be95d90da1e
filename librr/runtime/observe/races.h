/* Telling the launcher of races. A loop may race a billion times, so only a sample gets through. */
#ifndef LIBRR_RUNTIME_OBSERVE_RACES_H
#define LIBRR_RUNTIME_OBSERVE_RACES_H

#include "channel/observation.h"

/* True once for a pair of instructions at an address, for a limited number of addresses. */
bool races_is_news(uintptr_t address, uint32_t site, uint32_t earlier_site);

/* This thread's latest access conflicts with `earlier`. With a `pc` of 0, its latest event does. */
void races_report(uintptr_t address, uint32_t flags, uintptr_t pc, const struct touch *earlier);

#endif
