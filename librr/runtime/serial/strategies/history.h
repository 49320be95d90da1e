/* What sampled runs learn about the program, and what later ones recall. */
#ifndef LIBRR_RUNTIME_SERIAL_STRATEGIES_HISTORY_H
#define LIBRR_RUNTIME_SERIAL_STRATEGIES_HISTORY_H

#include "runtime/serial/strategies/sampling.h"

/* Sets the child's lineage, its breed and what to expect of it. */
void history_recall_thread(struct runner *parent, struct runner *child);
void history_learn_thread(struct runner *runner);

/* On the thread's own stack: sets its action. */
void history_name_action(struct runner *self);

/* The runner was picked, and so does its action. */
void history_learn_action(struct runner *runner);

/* At the end of the run. */
void history_learn_run(void);

/* The average of a number over the runs that gave one, or 0. */
void history_learn_average(uint64_t topic, uint64_t value);
uint64_t history_average(uint64_t topic);

/* Two actions of different threads that conflicted, one directly after the other. */
struct clash {
  uint32_t first, second;
};

/* Draws a clash, preferring one that was seldom seen the other way round and seldom drawn. */
bool history_draw_clash(struct clash *clash);

/* Any action that was seen while another thread lived, the seldom drawn first; or 0. */
uint32_t history_draw_action(void);

/* The most times that one run came to the action. */
uint64_t history_frequency(uint32_t action);

#endif
