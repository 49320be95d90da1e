/* Waiting for a turn in a replay, of runtime/turn.c and hooks.c, on the sequence
 * Write(0,0,0) Read(1,1) Read(2,1) Write(3,1,2).
 *
 * Checked: every event finds its version and its count of reads, and no sleeper is forgotten, even
 * though readers wake the writer while they only share the object. */

bool exclusive, sleepers;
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
     object_lock();
     if :: IS_DUE(me) -> object_release(false); break :: else fi;
     d_step { sleepers = true; queued[me] = true }
     object_release(false);
     !queued[me]
  od
}

proctype reader(byte me) {
  byte i, seen;
  turn_wait();
  atomic { !exclusive -> sharers++; reads++ }
  assert(version == wanted_version[me]);
#ifndef BREAK_SILENT_READER
  if :: sleepers -> wake_due() :: else fi;
#endif
  sharers--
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
    run writer(0); run reader(1); run reader(2); run writer(3)
  }
}
