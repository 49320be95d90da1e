/* Waiting for a turn in a replay, of runtime/turn.c, seam.c and hooks.c, on the sequence
 * Write(0,0,0) Read(1,1) Read(2,1) Write(3,1,2). Thread 2's read is an attempt that fails, and
 * thread 1 may wait for that from inside its own.
 *
 * Checked: every event finds its version and its count of reads, and no sleeper is forgotten, even
 * though readers wake the writer while they only share the object; the attempt gets past the
 * reader that waits for it. */

bool exclusive, sleepers, attempted;
byte sharers, reads, version;
bool queued[4];
byte wanted_version[4], wanted_reads[4];

#define IS_DUE(who) (version > wanted_version[who] || \
                     (version == wanted_version[who] && reads >= wanted_reads[who]))

inline object_lock() { atomic { !exclusive && !sharers -> exclusive = true } }

inline wake_due() {
  d_step {
    for (i : 0 .. 3) { queued[i] = queued[i] && !IS_DUE(i) }
    i = 0
  }
}

inline object_release(wrote) {
  if :: wrote -> version++; reads = 0 :: else fi;
  if
  :: sleepers -> wake_due(); sleepers = queued[0] || queued[1] || queued[2] || queued[3]
  :: else
  fi;
  exclusive = false
}

/* The version and the word are two loads, with no lock. */
inline turn_wait() {
  do
  :: seen = version;
     if
     :: seen == wanted_version[me] && !wanted_reads[me] -> break
#ifdef BREAK_IGNORE_READS
     :: seen == wanted_version[me] && wanted_reads[me] -> break
#endif
     :: seen == wanted_version[me] && wanted_reads[me] && !exclusive && reads >= wanted_reads[me] ->
        break
     :: else
     fi;
     if :: object_lock() :: sharers && IS_DUE(me) -> break fi;
     if :: IS_DUE(me) -> object_release(false); break :: else fi;
     d_step { sleepers = true; queued[me] = true }
     object_release(false);
     !queued[me]
  od
}

inline object_share() {
  atomic { !exclusive -> sharers++; reads++ }
  assert(version == wanted_version[me])
}

inline unshare() {
#ifndef BREAK_SILENT_READER
  if :: sleepers -> wake_due() :: else fi;
#endif
  sharers--
}

proctype reader(byte me) {
  byte i, seen;
  turn_wait();
  object_share();
  if :: true -> attempted :: true fi;
  unshare()
}

/* The fast path takes the object if it is free at once. */
proctype attempt(byte me) {
  byte i, seen;
  if
  :: atomic { version == wanted_version[me] && !exclusive && !sharers -> exclusive = true }
     reads++;
     object_release(false)
  :: true ->
     turn_wait();
#ifdef BREAK_EXCLUSIVE_ATTEMPT
     object_lock(); reads++; object_release(false)
#else
     object_share(); unshare()
#endif
  fi;
  attempted = true
}

proctype writer(byte me) {
  byte i, seen;
  turn_wait();
  object_lock();
  assert(version == wanted_version[me] && reads == wanted_reads[me]);
  object_release(true)
}

init {
  atomic {
    wanted_version[1] = 1; wanted_version[2] = 1; wanted_version[3] = 1; wanted_reads[3] = 2;
    run writer(0); run reader(1); run attempt(2); run writer(3)
  }
}
