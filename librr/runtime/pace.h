/* Best-effort order for races between critical sections of different locks, which even well-known
 * programs have: GNU sort publishes a merged run under one lock and looks for it under another.
 *
 * A stretch is what a thread does between two steps while it holds a lock. The recording notes the
 * order in which stretches ended, as writes of one object, and a replay runs them in that order.
 * That repeats a race if the accesses that decide it are the last in their stretches, as those
 * that publish and test a result usually are. It proves nothing: any other outcome still diverges.
 * A thread may also be held up between its access and the end of its stretch. So the recording
 * notes how many others ended meanwhile, and the launcher may have it run before any of those, or
 * split it with a layover so that they run in the middle.
 *
 * It takes a counter that all threads share, so a thread whose events come thick and fast stops. */
#ifndef LIBRR_RUNTIME_PACE_H
#define LIBRR_RUNTIME_PACE_H

#include <stdbool.h>
#include <stdint.h>

#include "trace/event.h"

struct pace {
  bool on; /* while recording: it keeps pace; in a replay: the stretch that it is in has a place */
  uint32_t locks_held, steps;
  uint64_t window_start;
  uint64_t earliest;    /* while recording: the place that was next when the stretch began */
  uint64_t place, turn; /* in a replay: as recorded, and as it is to be run */
  uint64_t stretches;   /* that it has run in a replay */
  uint64_t last_place, events_at_last; /* of the last of those */
};

struct thread;

/* At a thread's start, and again whenever it creates one. */
void pace_start(struct thread *self);

/* These three only if pace.on: after a step, outside any object; before the next; at its event. */
void pace_begin_stretch(struct thread *self);
void pace_end_stretch(struct thread *self);
void pace_note_event(struct thread *self, const struct event *event);

/* The feed has come to a stretch's event, which nobody else needs to see. */
void pace_expect(struct thread *self, uint64_t place);

/* The thread has left its trace. If it is the first, and has just run a stretch, that is blamed. */
void pace_note_misfit(const struct thread *self);

#endif
