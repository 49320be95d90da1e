/* The launcher's share of inputs and output: what the runtime needs to know about the recording,
 * and the verdict on a replay whose events all matched. */
#ifndef LIBRR_LAUNCH_IO_H
#define LIBRR_LAUNCH_IO_H

#include "launch/session.h"

/* Before the program starts, and whenever its modules have been looked at. */
void io_prepare(struct session *session);
void io_pump(struct session *session);

/* Before it is killed: lets a write to stdout finish, and no other start, so that what the run has
 * shown is known exactly. */
void io_bar_writers(struct session *session);
struct shown io_shown(const struct session *session);

/* Once it has ended: adds the digest of its output, and the gaps that its modules imply. */
void io_complete_ending(struct session *session);

/* After the other verdicts on a replay. It diverged if it read a changed file, or if the same
 * program printed something else. */
void io_judge_replay(struct session *session);

bool io_has_changed_files(const struct session *session);

/* Prints a phrase such as "data.txt has changed since the recording; or ", if there is such a file.
 * Returns true if that is the cause for certain: then the phrase does not go on. */
bool io_print_cause(const struct session *session);

/* Says, on lines of their own, which queries did not match the trace, if any. */
void io_print_warnings(const struct session *session);

#endif
