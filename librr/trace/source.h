/* Where an input came from, and how the value of an INPUT or QUERY event says so. Free of
 * dependencies: the runtime includes it. */
#ifndef LIBRR_TRACE_SOURCE_H
#define LIBRR_TRACE_SOURCE_H

#include <stddef.h>
#include <stdint.h>

#include "trace/event.h"

/* X(name, code, event kind, description). The codes are part of the trace format. A replay must
 * ask for every INPUT, and for no other. It may ask for a QUERY more, or one less. */
#define SOURCES(X)                                            \
  X(CLOCK, 1, QUERY, "a clock")                               \
  X(USAGE, 2, QUERY, "the resources used so far")             \
  X(ID, 3, QUERY, "a process or thread id")                   \
  X(PROCESSORS, 4, QUERY, "the processors")                   \
  X(MACHINE, 5, QUERY, "the machine's name, memory or load")  \
  X(TERMINAL, 6, QUERY, "the state of a terminal")            \
  X(DESCRIPTOR, 7, QUERY, "the state of an inherited file")   \
  X(OPEN, 8, QUERY, "opening a file")                         \
  X(CHILD, 9, QUERY, "the status of a command")               \
  X(ENTROPY, 10, INPUT, "random bytes")                       \
  X(SEED, 11, INPUT, "a seed for rand or its kin")            \
  X(TEMPORARY, 12, INPUT, "a name for a temporary file")      \
  X(READ, 13, INPUT, "a read from stdin, a pipe or a device") \
  X(POLL, 14, INPUT, "the result of poll, select or epoll")   \
  X(TIMEOUT, 15, QUERY, "a poll that timed out")              \
  X(DATES, 16, QUERY, "the dates of a file")                  \
  X(LISTING, 17, QUERY, "what a folder lists")                \
  X(KERNEL, 18, QUERY, "the state of a timer, a queue or a growing file")

enum source {
#define X(name, code, ...) SOURCE_##name = (code),
  SOURCES(X)
#undef X
};

/* The details of SOURCE_KERNEL. */
enum { KERNEL_TIMER, KERNEL_OVERRUNS, KERNEL_QUEUE, KERNEL_FILE_SIZE, KERNEL_FILE_POSITION };

/* From the low bits up: the source; 24 bits that tell its questions apart, such as which clock;
 * and the call's result or -errno, with the sign in the lowest bit. */
enum { SOURCE_DETAIL_SHIFT = 8, SOURCE_RESULT_SHIFT = 32 };

static inline uint64_t source_value(enum source source, uint32_t detail, int32_t result) {
  const uint32_t folded = (uint32_t)result << 1 ^ (result < 0 ? UINT32_MAX : 0);
  return (uint64_t)folded << SOURCE_RESULT_SHIFT | detail << SOURCE_DETAIL_SHIFT | source;
}

static inline enum source source_of(uint64_t value) {
  return (enum source)(uint8_t)value;
}

static inline uint32_t source_question(uint64_t value) {
  return (uint32_t)value;
}

static inline int32_t source_result(uint64_t value) {
  const uint32_t folded = (uint32_t)(value >> SOURCE_RESULT_SHIFT);
  return (int32_t)(folded >> 1 ^ (folded & 1 ? UINT32_MAX : 0));
}

static inline enum event_kind source_event_kind(enum source source) {
  static const uint8_t kinds[] = {
#define X(name, code, kind, description) [code] = EVENT_##kind,
      SOURCES(X)
#undef X
  };
  return (enum event_kind)kinds[source];
}

/* NULL for a code that this release does not know. */
static inline const char *source_description(enum source source) {
  static const char *const descriptions[] = {
#define X(name, code, kind, description) [code] = (description),
      SOURCES(X)
#undef X
  };
  return (size_t)source < sizeof descriptions / sizeof *descriptions ? descriptions[source] : NULL;
}

#endif
