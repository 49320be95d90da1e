/* What the soak records, and in which ways each program promises to replay. */
#include "soak/soak.h"

enum {
  PARALLEL = WAY_PLAIN | WAY_CHAOS,
  SERIAL =
      WAY_SERIAL | WAY_SERIAL_CHAOS, /* all that is left for a race or an atomic without rrcc */
  ANY = PARALLEL | SERIAL,
  SEARCH = WAY_SEARCH,
  NONE = 0, /* built to defeat a replay, or not a threaded program at all */
};

/* clang-format off */
const struct subject subjects[] = {
    {"soak/medley THREADS SEED", ANY | SEARCH, 70},
    {"soak/medley THREADS SEED 1", SERIAL, 10},
    {"soak/medley.c THREADS SEED 1", ANY | SEARCH, 30},
    {GENERATED " THREADS 20", ANY, 30},
    {RRDEMO " ENTRY", ANY | SEARCH, 60},

    {"lost_update THREADS 200", ANY, 5},
    {"lock_mix THREADS 200", ANY, 5},
    {"peterson", ANY, 1},
    {"hash_map THREADS 300", ANY, 2},
    {"hash_map.c THREADS 300", ANY, 3},
    {"race_mix THREADS 500", SERIAL, 1},
    {"race_mix.c THREADS 500", ANY, 5},
    {"stencil THREADS 2", ANY, 1},
    {"tree_search THREADS 2", ANY, 1},

    {"algorithms/throughput ticket|bakery|ttas|sleep-lock|tournament 2|3|8 30", ANY, 2},
    {"algorithms/user locks|sleepers|sequential|refusals", ANY, 1},
    {"analysis/bank |deadlock", ANY | SEARCH, 1},
    {"analysis/relay THREADS 5", ANY, 1},
    {"bench/accesses lock|read|write|update|fresh|spawn THREADS 20", ANY, 2},
    {"bench/contention mutex|rwlock|queue|barrier 2|4|8 100", ANY, 4},
    {"bench/three_threads", ANY, 1},

    {"bugs/atomicity |fixed", ANY | SEARCH, 1},
    {"bugs/double_free |fixed", SERIAL | SEARCH, 1},
    {"bugs/early_post |fixed", SERIAL | SEARCH, 1},
    {"bugs/hundred_threads |fixed", SERIAL | SEARCH, 1},
    {"bugs/late_window |fixed", ANY | SEARCH, 1},
    {"bugs/lock_cycle |fixed", ANY | SEARCH, 1},
    {"bugs/lost_wake_up |fixed", ANY | SEARCH, 1},
    {"bugs/order |fixed", SERIAL | SEARCH, 1},
    {"bugs/rwlock_upgrade |fixed", ANY | SEARCH, 1},
    {"bugs/sleep_and_hope |fixed", ANY | SEARCH, 1},
    {"bugs/stolen_item |fixed", ANY | SEARCH, 1},
    {"bugs/three_deep |fixed", ANY | SEARCH, 1},
    {"bugs/timeout |fixed", ANY | SEARCH, 1},
    {"bugs/wrong_waiter |fixed", SERIAL | SEARCH, 1},

    {"check/locks inverted|three|two_cycles|gated|try|timed|reentry|readers|accounts|deadlock|"
     "deadlock_of_readers|relock|lost_signal", ANY, 3},
    {"check/observed", ANY, 1},
    {"check/races.c racy_counter|racy_after_unlock|racy_heap|racy_stack|racy_strings|"
     "racy_relaxed_flag|racy_between_barriers|racy_with_short_lives|atomic_lock|condition|pipe|"
     "once|reused_blocks|reused_stacks|joins", ANY, 4},
    {"check/races_cxx guarded_static|shared_pointer|futures|call_once", ANY, 1},
    {"check/turns |deadlock", ANY | SEARCH, 1},
    {"check/wrapped_races.c racy_as_reader|racy_in_section|wrapped_variable|wrapped_lock|hooks|"
     "fences", ANY, 2},

    {"core/deviant", ANY, 1},
    {"core/endings return|exit|_exit|quick_exit|exec|abort|segv|overflow", ANY, 6},
    {"core/flaky", ANY | SEARCH, 1},
    {"core/forks", ANY, 1},
    {"core/glance cas|wait glance-first", ANY, 1},
    {"core/lingering allocates|stays-reading|stays-writing", PARALLEL, 1},
    {"core/nested", ANY, 1},
    {"core/operations", ANY, 1},
    {"core/stuck cycle|livelock|condition", ANY, 2},
    {"core/two_locks", SERIAL, 1},

    {"exhaustive/hidden global|heap|large|mapping|pipe|stack|statistic|thread-local safe", ANY, 1},
    {"exhaustive/locks dekker|fast|hyman 3", ANY, 1},
    {"exhaustive/plain counter|poll|publish|waiter", SERIAL | SEARCH, 1},
    {"exhaustive/script /dev/null r0w1c0k1s1 l0a0u0c1w0 k0s0r1l0u0", ANY, 1},

    {"heap/bystanders", ANY, 1},
    {"heap/churn brief|trees|mixed|handed|large 2|4 300", ANY, 2},
    {"heap/contract", ANY, 1},
    {"heap/early_free fixed", ANY, 1},
    {"heap/exchange THREADS 200", ANY, 3},
    {"heap/footprint", NONE, 0},
    {"heap/futures", ANY, 2},
    {"heap/last_reference", ANY, 1},
    {"heap/mappings", ANY, 1},
    {"heap/misuse double-free|double-free-elsewhere|fresh-read|late-read|place 100", ANY, 1},
    {"heap/own_malloc", ANY, 1},
    {"heap/recycled", ANY, 1},
    {"heap/spinlocked", NONE, 0},
    {"heap/stacks", ANY, 2},

    {"inputs/gaps none|child|sockets|memory", ANY, 1},
    {"inputs/pipes letters|datagrams|flood|named|counters|cancelled|broken|commands", ANY, 8},
    {"inputs/printing mixed|logged|exiting|crashing", PARALLEL, 4},
    {"inputs/reading plain|wide|lines|file|numbers", ANY, 3},
    {"inputs/sleeping staggered|polling", ANY, 1},
    {"inputs/streams", ANY, 1},
    {"inputs/values clocks|generators|entropy|temporary|ids|processors", ANY, 6},
    {"inputs/worker", ANY, 1},
    {"inputs/worker_rebuilt", ANY, 1},

    {"rrcc/absent.c blocks|computes 2", ANY, 1},
    {"rrcc/buried.c", ANY | SEARCH, 1},
    {"rrcc/counter.c THREADS 200", ANY, 3},
    {"rrcc/cut_off.c exit|abort|segv|overflow|kill|exec|fork", PARALLEL, 4},
    {"rrcc/generate", NONE, 0},
    {"rrcc/library_calls.c", ANY, 1},
    {"rrcc/lockfree.cpp 100", ANY, 1},
    {"rrcc/mixed.c", ANY, 2},
    {"rrcc/wide.c", PARALLEL, 1},

    {"serial/oddities alone|cores|sleeps|watchdog", SERIAL, 1},
    {"serial/waits spin|lock|nap|timed|futex|pipe|yield|clock|count", SERIAL, 6},

    {"sync/barrier", ANY, 1},
    {"sync/c11", ANY, 1},
    {"sync/cancel", ANY, 1},
    {"sync/cancel_anywhere", PARALLEL, 1},
    {"sync/condition", ANY, 1},
    {"sync/crash handled|blocked|aborts|term", ANY, 2},
    {"sync/crowd THREADS 3", ANY, 2},
    {"sync/forked", ANY, 1},
    {"sync/handlers", PARALLEL, 1},
    {"sync/life", ANY, 1},
    {"sync/mutexes", ANY, 1},
    {"sync/once", ANY, 1},
    {"sync/pool futures|polling|statics|phases|ownership", ANY, 5},
    {"sync/robust", ANY, 1},
    {"sync/rwlock", ANY, 1},
    {"sync/semaphore |named", ANY, 1},
    {"sync/signals", ANY, 1},
    {"sync/spin", ANY, 1},
    {"sync/stuck rwlock|spin|barrier|semaphore|once|futex", ANY, 1},
    {"sync/timer_thread", PARALLEL, 1},
    {"sync/unchecked_wait", ANY, 1},
    {NULL, NONE, 0},
};
/* clang-format on */
