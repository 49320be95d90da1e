/* Sleep and wake, of runtime/parking.c and sleep.c, under a mutex with one timed waiter, while the
 * launcher pokes a thread and looks for a deadlock as launch/stall.c does.
 *
 * Checked: no wake-up is lost, although a release wakes only one competitor and that one may have
 * timed out; a poke ends the sleep that it finds, even one that is only being prepared; and two
 * equal looks never find a deadlock where there is none. */

#define THREADS 3
mtype = { RUNNING, DROWSY, BLOCKED, TIMED, GONE };

bool held, sleepers; /* the object word, which word.pml checks */
byte owner;          /* what the object guards: a thread plus one */
mtype state[THREADS] = RUNNING;
bool poked[THREADS], in_kernel[THREADS], queued[THREADS];
byte sleeps[THREADS];
bool same_sleep; /* thread 0 has prepared no other since the poke began */

inline object_lock() { atomic { !held -> held = true } }

inline rouse(who, slept) {
  d_step { slept = state[who] == BLOCKED || state[who] == TIMED;
           state[who] = RUNNING; poked[who] = false }
}

/* The bucket's lock makes the choice and the unlinking one step. The system call comes last. */
inline object_release() {
  atomic {
    chosen = THREADS;
    if
    :: sleepers && !owner && queued[0] -> chosen = 0
    :: sleepers && !owner && queued[1] -> chosen = 1
    :: sleepers && !owner && queued[2] -> chosen = 2
    :: else
    fi;
    if :: chosen < THREADS -> rouse(chosen, slept); queued[chosen] = false :: else -> slept = false fi;
#ifdef BREAK_FORGET_SLEEPERS
    sleepers = sleepers && chosen == THREADS
#else
    sleepers = queued[0] || queued[1] || queued[2]
#endif
  }
  held = false;
  if :: slept -> in_kernel[chosen] = false :: else fi
}

proctype thread(byte me; mtype sleep) {
  byte chosen;
  bool slept, timed_out;
  do
  :: object_lock();
     if :: !owner || timed_out -> break :: else fi;
     d_step { state[me] = DROWSY; poked[me] = false; same_sleep = same_sleep && me != 0;
              sleepers = true; queued[me] = true }
     object_release();
     sleeps[me]++;
     atomic { if :: state[me] == DROWSY && !poked[me] -> state[me] = sleep :: else fi }
     d_step { in_kernel[me] = state[me] == sleep && !poked[me] }
     if
     :: !in_kernel[me]
     :: d_step { in_kernel[me] && sleep == TIMED -> in_kernel[me] = false; timed_out = true }
     fi;
     rouse(me, slept);
     queued[me] = false
  od;
  if
  :: !owner -> owner = me + 1; object_release(); object_lock(); owner = 0
  :: else
  fi;
  object_release();
  state[me] = GONE
}

#define STUCK(who) (state[who] == BLOCKED || state[who] == GONE)

inline look(who) {
  if :: STUCK(who) -> seen[who] = (state[who] == GONE -> 99 : sleeps[who]) :: else -> goto done fi
}

inline look_again(who) {
  if :: STUCK(who) && seen[who] == (state[who] == GONE -> 99 : sleeps[who]) :: else -> goto done fi
}

/* The compare-and-swap loop of launch/segment.c. */
inline poke(who) {
  do
  :: expected == RUNNING -> break
  :: d_step { expected != RUNNING && state[who] == expected -> poked[who] = true }; break
  :: d_step { expected != RUNNING && state[who] != expected -> expected = state[who] }
#ifdef BREAK_POKE_ONCE
     break
#endif
  od;
  if :: expected != RUNNING -> in_kernel[who] = false :: else fi
}

proctype launcher() {
  byte seen[THREADS];
  mtype expected;
  if
  :: d_step { state[0] == DROWSY || state[0] == BLOCKED ->
              expected = state[0]; same_sleep = true }
     poke(0);
     d_step { assert(!same_sleep || poked[0] || state[0] == RUNNING || state[0] == GONE);
              same_sleep = false; expected = 0 }
  :: atomic { look(0) }; atomic { look(1) }; atomic { look(2) };
#ifndef BREAK_SINGLE_LOOK
     atomic { look_again(0) }; atomic { look_again(1) }; atomic { look_again(2) };
#endif
     assert(seen[0] == 99 && seen[1] == 99 && seen[2] == 99)
  fi;
done:
  skip
}

init {
  atomic {
    run thread(0, BLOCKED);
    run thread(1, BLOCKED);
    if :: run thread(2, BLOCKED) :: run thread(2, TIMED) fi;
    run launcher()
  }
}
