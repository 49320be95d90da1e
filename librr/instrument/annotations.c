/* Code that finds itself compiled for ThreadSanitizer may describe its own synchronisation. Replay
 * needs none of that; rrcheck takes note of what orders accesses or hides them. */
#include "instrument/instrument.h"

static void tell(enum remark_kind kind, const volatile void *address) {
  remark(own_lane(), kind, address, 0, 0, 0);
}

/* These take what they are given and ignore it, which every calling convention allows. */
#define TELLS(name, kind)   \
  ENTRY(void, name, void) { \
    tell(kind, NULL);       \
  }
#define IGNORED(name)         \
  ENTRY(void *, name, void) { \
    return NULL;              \
  }

#define TELLS_OF(name, kind)               \
  ENTRY(void, name, const void *address) { \
    tell(kind, address);                   \
  }

#define ANNOTATES(name, kind)                                          \
  ENTRY(void, name, const char *file, int line, const void *address) { \
    (void)file, (void)line;                                            \
    tell(kind, address);                                               \
  }

TELLS_OF(__tsan_acquire, REMARK_ACQUIRE)
TELLS_OF(__tsan_release, REMARK_RELEASE)
ANNOTATES(AnnotateHappensAfter, REMARK_ACQUIRE)
ANNOTATES(AnnotateHappensBefore, REMARK_RELEASE)
ANNOTATES(WTFAnnotateHappensAfter, REMARK_ACQUIRE)
ANNOTATES(WTFAnnotateHappensBefore, REMARK_RELEASE)
ANNOTATES(AnnotateRWLockAcquired, REMARK_ACQUIRE)
ANNOTATES(AnnotateRWLockReleased, REMARK_RELEASE)

TELLS(__tsan_ignore_thread_begin, REMARK_IGNORE_BEGIN)
TELLS(__tsan_ignore_thread_end, REMARK_IGNORE_END)
TELLS(AnnotateIgnoreReadsBegin, REMARK_IGNORE_BEGIN)
TELLS(AnnotateIgnoreReadsEnd, REMARK_IGNORE_END)
TELLS(AnnotateIgnoreWritesBegin, REMARK_IGNORE_BEGIN)
TELLS(AnnotateIgnoreWritesEnd, REMARK_IGNORE_END)

/* A home-made mutex: what happens inside its operations is its own business. */
TELLS(__tsan_mutex_pre_lock, REMARK_IGNORE_BEGIN)
TELLS(__tsan_mutex_post_unlock, REMARK_IGNORE_END)
TELLS(__tsan_mutex_pre_signal, REMARK_IGNORE_BEGIN)
TELLS(__tsan_mutex_post_signal, REMARK_IGNORE_END)
TELLS(__tsan_mutex_pre_divert, REMARK_IGNORE_END)
TELLS(__tsan_mutex_post_divert, REMARK_IGNORE_BEGIN)

ENTRY(void, __tsan_mutex_post_lock, const void *mutex, unsigned flags, int recursion) {
  enum { TRY_LOCK_FAILED = 1 << 5 };
  (void)recursion;
  tell(REMARK_IGNORE_END, NULL);
  if (!(flags & TRY_LOCK_FAILED)) tell(REMARK_ACQUIRE, mutex);
}

ENTRY(int, __tsan_mutex_pre_unlock, const void *mutex, unsigned flags) {
  (void)flags;
  tell(REMARK_RELEASE, mutex);
  tell(REMARK_IGNORE_BEGIN, NULL);
  return 1;
}

/* A fiber's accesses are those of the thread that runs it. The handle need only not be NULL. */
ENTRY(void *, __tsan_create_fiber, void) {
  return &rr_hooks_;
}

ENTRY(void *, __tsan_get_current_fiber, void) {
  return &rr_hooks_;
}

ENTRY(double, ValgrindSlowdown, void) {
  return 1;
}

ENTRY(const char *, ThreadSanitizerQuery, void) {
  return "0";
}

/* clang-format off */
#define IGNORED_NAMES(X) \
  X(__tsan_destroy_fiber) X(__tsan_switch_to_fiber) X(__tsan_set_fiber_name) \
  X(__tsan_mutex_create) X(__tsan_mutex_destroy) X(__tsan_flush_memory) \
  X(__tsan_external_register_tag) X(__tsan_external_register_header) \
  X(__tsan_external_assign_tag) X(__tsan_external_read) X(__tsan_external_write) \
  X(__sanitizer_print_stack_trace) X(__sanitizer_set_death_callback) \
  X(__sanitizer_set_report_path) X(__sanitizer_set_report_fd) X(RunningOnValgrind) \
  X(AnnotateBenignRace) X(AnnotateBenignRaceSized) X(WTFAnnotateBenignRaceSized) \
  X(AnnotateCondVarSignal) X(AnnotateCondVarSignalAll) X(AnnotateCondVarWait) \
  X(AnnotateEnableRaceDetection) X(AnnotateExpectRace) X(AnnotateFlushExpectedRaces) \
  X(AnnotateFlushState) X(AnnotateIgnoreSyncBegin) X(AnnotateIgnoreSyncEnd) \
  X(AnnotateMemoryIsInitialized) X(AnnotateMemoryIsUninitialized) X(AnnotateMutexIsNotPHB) \
  X(AnnotateMutexIsUsedAsCondVar) X(AnnotateNewMemory) X(AnnotateNoOp) X(AnnotatePCQCreate) \
  X(AnnotatePCQDestroy) X(AnnotatePCQGet) X(AnnotatePCQPut) X(AnnotatePublishMemoryRange) \
  X(AnnotateUnpublishMemoryRange) X(AnnotateRWLockCreate) X(AnnotateRWLockCreateStatic) \
  X(AnnotateRWLockDestroy) X(AnnotateThreadName) X(AnnotateTraceMemory)
/* clang-format on */

IGNORED_NAMES(IGNORED)
