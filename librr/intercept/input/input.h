/* One value from outside the program. A recording logs it, and a replay hands it back:
 *
 *     struct input input = {SOURCE_USAGE, .data = usage, .size = sizeof *usage};
 *     if (!input_replay(&input)) input_record(&input, or_errno(REAL(getrusage)(who, usage)));
 *     return (int)with_errno(input.result);
 *
 * which is what INPUT stands for. In a thread that makes no events, that is just the real call. */
#ifndef LIBRR_INTERCEPT_INPUT_INPUT_H
#define LIBRR_INTERCEPT_INPUT_INPUT_H

#include "intercept/intercept.h"
#include "runtime/serial/serial.h"
#include "support/basics.h"
#include "trace/source.h"

struct input {
  enum source source;
  uint32_t detail; /* tells the source's questions apart */
  void *data;      /* what the call fills in, unless it fails */
  size_t size;     /* a replay lowers it to what was recorded */
  int64_t result;  /* or -errno; only 32 bits are recorded */
  bool is_redone;  /* a replay makes the call again, for its effect */

  struct thread *asker; /* set while a query that the trace lacks is answered for real */
  struct step step;
};

/* Returns false if the caller must make the real call, and then pass its result on. */
bool input_replay(struct input *input);
void input_record(struct input *input, int64_t result);

/* A detail that tells the questions about different paths apart. */
uint32_t input_question_about(const char *path, bool is_readable);

/* Whether what this thread does now is an event; and one that a trace dictates. */
static inline bool input_is_event(void) {
  return runtime_takes_over() && local.thread;
}

static inline bool input_is_replayed(void) {
  return local.thread && runtime.mode & MODE_FOLLOW;
}

/* From libc's way of failing to the kernel's, and back. */
static inline int64_t or_errno(int64_t result) {
  return result == -1 ? -errno : result;
}

static inline int64_t with_errno(int64_t result) {
  if (result >= 0) return result;
  errno = (int)-result;
  return -1;
}

/* `call` fails with -1 and errno, and so does this. The rest initialises a struct input. */
#define INPUT(call, ...)                                               \
  __extension__({                                                      \
    struct input input_ = {.source = __VA_ARGS__};                     \
    if (!input_replay(&input_)) input_record(&input_, or_errno(call)); \
    (int)with_errno(input_.result);                                    \
  })

/* The same for a call whose result is 0 or an error number. */
#define INPUT_ERROR(call, ...)                                  \
  __extension__({                                               \
    struct input input_ = {.source = __VA_ARGS__};              \
    if (!input_replay(&input_)) input_record(&input_, -(call)); \
    (int)-input_.result;                                        \
  })

/* Records a result that needs more than 32 bits, with the errno that the call set, if any. */
#define INPUT_LONG(call, ...)                                                                      \
  __extension__({                                                                                  \
    const int before_ = errno;                                                                     \
    int64_t value_ = 0;                                                                            \
    struct input input_ = {.source = __VA_ARGS__, .data = &value_, .size = sizeof value_};         \
    if (!input_replay(&input_)) errno = 0, value_ = (int64_t)(call), input_record(&input_, errno); \
    errno = input_.result ? (int)input_.result : before_;                                          \
    value_;                                                                                        \
  })

/* Serial mode pins the program to one core, which it must not see, nor its children inherit. */
#define UNPINNED(call)                    \
  __extension__({                         \
    serial_unpin();                       \
    const __auto_type unpinned_ = (call); \
    serial_pin();                         \
    unpinned_;                            \
  })

/* Exports another name for a wrapper of the same file. */
#define ALSO_NAMED(alias_name, function) \
  EXPORT extern __typeof__(alias_name)(alias_name) __attribute__((alias(#function)))

#endif
