/* The standard streams of a program that is run many times: each run reads the same input, and its
 * output is held back in case it is the one that matters. */
#ifndef LIBRR_LAUNCH_CAPTURE_H
#define LIBRR_LAUNCH_CAPTURE_H

#include <stdio.h>

#include "launch/spawn.h"

struct capture {
  int input, output, errors;
  off_t input_start; /* negative if the input cannot be rewound, and so is shared by the runs */
  FILE *messages;    /* for the launcher's own; they follow the program's on stderr */
};

/* Close it even if this fails. */
bool capture_open(struct capture *capture, struct error *error);
void capture_close(struct capture *capture);

/* Readies it for the next run. */
struct redirection capture_rewind(struct capture *capture);

/* Copies the last run's output to stdout, and its errors to `errors`. */
void capture_show(struct capture *capture, FILE *errors);

#endif
