/* What a recording can notice but not capture. Free of dependencies: the runtime includes it. */
#ifndef LIBRR_TRACE_GAP_H
#define LIBRR_TRACE_GAP_H

/* X(name, bit, description). The bits are part of the trace format. */
#define GAPS(X)                                                 \
  X(CHILD_PROCESS, 0, "child processes")                        \
  X(SOCKET, 1, "sockets")                                       \
  X(SIGNAL_HANDLER, 2, "asynchronous signal handlers")          \
  X(SHARED_MEMORY, 3, "memory shared with other processes")     \
  X(OPENMP, 4, "libgomp (OpenMP) synchronisation")              \
  X(FOREIGN_THREAD, 5, "threads not started by pthread_create") \
  X(STDIO, 6, "what this C library's streams read and write")   \
  X(LONG_STRETCH, 12, "where a thread that ran for long with no event was preempted")

enum gap {
#define X(name, bit, description) GAP_##name = (bit),
  GAPS(X)
#undef X
};

#endif
