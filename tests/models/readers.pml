/* A line that passes between leases and sets of readers among three threads, of
 * runtime/memory/claim.c. Revoking, which ownership.pml checks, is here a wait until the holder has
 * made the access that it has looked at the cell for.
 *
 * Checked: by what is logged, directly or through others, a read comes after every earlier write
 * and a write after every earlier access, although a writer asks only the readers and a new reader
 * asks nobody. */

#define THREADS 3
#define HOOKS (me == 2 -> 1 : 2)
#define ACCESS (2 * me + count)
#define ME (1 << me)

bool locked, shared;
byte holders; /* a bit for the owner, or for each reader */
bool busy[THREADS];

/* Sets of accesses, with a bit for each. */
byte origin, made, written;
byte past[THREADS]; /* the thread's last access, and all that it came after */

inline revoke(other) {
  if
  :: d_step { other != me && holders >> other & 1 && !busy[other] -> after = after | past[other] }
  :: other == me || !(holders >> other & 1)
  fi
}

inline take_by_waiting() {
  d_step { !locked -> locked = true }
  if
  :: d_step { shared && !writes -> after = after | origin; holders = holders | ME }
  :: !shared || writes ->
     revoke(0); revoke(1); revoke(2);
     if
     :: d_step { !writes && holders && holders != ME ->
                 shared = true; origin = past[holders / 2]; holders = ME }
     :: d_step { shared = false; holders = ME }
     fi
  fi;
  d_step { busy[me] = true; locked = false }
}

inline hook() {
  if
  :: d_step { !locked && holders & ME && !(shared && writes) -> busy[me] = true }
  :: d_step { !locked && shared && !writes && !(holders & ME) ->
              busy[me] = true; holders = holders | ME }
#ifndef BREAK_NO_ORIGIN
     after = after | origin
#endif
  :: d_step { !locked && shared && writes && holders == ME -> busy[me] = true; shared = false }
  :: take_by_waiting()
  fi
}

active [THREADS] proctype thread() {
  byte me = _pid, count, after;
  bool writes;
  do
  :: atomic { count < HOOKS -> if :: writes = true :: writes = false fi }
     hook();
     d_step {
       assert(!((writes -> made : written) & ~after));
       after = after | 1 << ACCESS;
       made = made | after;
       written = written | writes << ACCESS;
       past[me] = after;
       busy[me] = false;
       writes = false;
       count++
     }
  :: else -> break
  od
}
