/* The object word of runtime/object.h and hooks.c, while recording.
 *
 * Checked: a writer is alone; the count of reads that a write logs is exactly the reads that logged
 * its version; the plain store that releases the word loses nobody's update; and nothing hangs. */

typedef Word { bool exclusive; bool wanted; byte sharers; byte reads };
Word word;
byte version;

/* What the trace would say. */
byte logged_reads[4];
byte readers, writers;

#define SAME(seen) (word.exclusive == seen.exclusive && word.wanted == seen.wanted && \
                    word.sharers == seen.sharers && word.reads == seen.reads)

inline load(seen) {
  atomic { seen.exclusive = word.exclusive; seen.wanted = word.wanted;
           seen.sharers = word.sharers; seen.reads = word.reads }
}

inline object_lock(seen) {
  do
  :: load(seen);
     if
     :: !seen.exclusive && !seen.sharers ->
        atomic { if :: SAME(seen) -> word.exclusive = true; word.wanted = false; break :: else fi }
     :: seen.sharers && !seen.wanted -> atomic { if :: SAME(seen) -> word.wanted = true :: else fi }
#ifdef BREAK_MESSAGE_IN_HELD_WORD
     :: seen.exclusive -> word.wanted = true
#endif
     :: else -> !SAME(seen)
     fi
  od
}

inline object_release(seen, wrote) {
  load(seen);
  if :: wrote -> seen.reads = 0; version++ :: else -> seen.reads++ fi;
  atomic { assert(word.wanted == seen.wanted && word.sharers == 0);
           word.exclusive = false; word.reads = seen.reads }
}

proctype reader() {
  Word seen;
  bool courteous = true;
  do
  :: load(seen);
     if
     :: seen.exclusive -> !SAME(seen)
     :: !seen.exclusive && seen.wanted && courteous -> courteous = false
     :: else -> atomic { if :: SAME(seen) -> word.sharers++; word.reads++; break :: else fi }
     fi
  od;
  atomic { readers++; assert(!writers); logged_reads[version]++ }
  atomic { readers--; word.sharers-- }
}

/* An attempt decides only inside whether it writes. */
proctype writer(bool attempt) {
  Word seen;
  bool wrote = true;
  object_lock(seen);
  atomic { writers++; assert(writers == 1 && !readers) }
  if
  :: attempt -> wrote = false; logged_reads[version]++
  :: true -> assert(seen.reads == logged_reads[version])
  fi;
  writers--;
  object_release(seen, wrote)
}

init { atomic { run reader(); run reader(); run writer(false); run writer(true) } }
