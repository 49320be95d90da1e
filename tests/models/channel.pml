/* A thread's log ring, the doorbell and the service futex, of runtime/log.c, runtime/sleep.c and
 * launch/streams.c. Neither side has its timeout here, so a lost wake-up is a hang. The thread may
 * be killed at any instruction.
 *
 * Checked: nothing hangs or is overwritten, and the launcher ends up with exactly the events that
 * were published, the reads that are only counted in the slot among them. */

#define SIZE 2
#define EVENTS 5

byte ring[SIZE], head, tail; /* an entry stands for that many events */
byte repeats, repeats_at;
byte bell, service;
bool launcher_sleeps, awaits_service, launcher_in_kernel, thread_in_kernel, dead;
byte published, collected;

inline ring_bell() {
  bell++;
  if :: launcher_sleeps -> launcher_in_kernel = false :: else fi
}

inline append(events, cancels) {
  do
  :: head - tail < SIZE -> break
  :: else ->
     awaits_service = true;
     seen = service;
#ifndef BREAK_NO_SECOND_LOOK
     if :: head - tail < SIZE -> awaits_service = false; break :: else fi;
#endif
     ring_bell();
     d_step { thread_in_kernel = service == seen }
     !thread_in_kernel
  od;
  ring[head % SIZE] = events;
  d_step { head++; published = published + events - cancels }
}

active proctype thread() provided (!dead) {
  byte seen;
end:
  do
  :: published == EVENTS -> break
  :: published < EVENTS ->
     if :: !repeats -> repeats_at = head :: else fi;
     d_step { repeats++; published++ }
  :: published < EVENTS ->
     if :: repeats -> append(repeats, repeats); repeats = 0 :: else fi;
     append(1, 0)
  od;
  atomic { bell++; launcher_in_kernel = false; dead = true }
}

/* SIGCHLD rings the bell. */
active proctype killer() {
  if :: atomic { bell++; launcher_in_kernel = false; dead = true } :: skip fi
}

inline drain() {
  do
  :: tail != head -> collected = collected + ring[tail % SIZE]; tail++
  :: else -> break
  od;
  service++;
  if :: awaits_service -> thread_in_kernel = false :: else fi
}

bool finished;

active proctype launcher() {
  byte seen;
  do
  :: seen = bell;
     if :: dead -> break :: else fi;
     if :: tail != head -> drain() :: else fi;
     launcher_sleeps = true;
     d_step { launcher_in_kernel = bell == seen }
     !launcher_in_kernel;
     launcher_sleeps = false
  od;
  drain();
#ifdef BREAK_STALE_REPEATS
  collected = collected + repeats;
#else
  if :: repeats_at == head -> collected = collected + repeats :: else fi;
#endif
  assert(collected == published);
  finished = true
}

/* A killed thread stops anywhere, so a hang is told by the launcher alone. */
active proctype judge() {
  if :: finished :: timeout -> assert(finished) fi
}
