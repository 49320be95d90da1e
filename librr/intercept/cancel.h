/* Cancellation. A request is only a flag of ours, so libc never acts on it inside the runtime. A
 * thread acts on it at a point that a wrapper names, and logs which point that was:
 *
 *     cancel_point();                                     // when recording and in a replay alike
 *     ssize_t size = CANCELLABLE(REAL(read)(fd, to, n));  // wherever the real call may block
 *
 * Use both outside any step. Neither is an event unless the thread is cancelled there, and then
 * neither returns. They do nothing in a muted thread. */
#ifndef LIBRR_INTERCEPT_CANCEL_H
#define LIBRR_INTERCEPT_CANCEL_H

#include "intercept/intercept.h"

void cancel_point(void);

/* While its window is open, a request goes to libc too, which breaks the thread out of the call.
 * That counts as the point before. */
struct cancel_window {
  struct thread *thread;
  bool open;
};
struct cancel_window cancel_open_window(void);
void cancel_close_window(struct cancel_window *window);
void cancel_unwind_window(struct cancel_window *window);
void cancel_abandon_window(void); /* for a jump out of a signal handler */

#define CANCELLABLE_DO(...)                                                       \
  do {                                                                            \
    __attribute__((cleanup(cancel_unwind_window))) struct cancel_window window_ = \
        cancel_open_window();                                                     \
    __VA_ARGS__;                                                                  \
    cancel_close_window(&window_);                                                \
  } while (0)

#define CANCELLABLE(call)             \
  __extension__({                     \
    __typeof__(call) result_;         \
    CANCELLABLE_DO(result_ = (call)); \
    result_;                          \
  })

/* seam_begin for a wait of ours that is a cancellation point. After OUTCOME_CANCELLED, end the
 * step, put things in order, and call cancel_act. */
enum outcome cancel_begin_step(struct step *step);
void cancel_act(void) __attribute__((noreturn));

struct cancellation {
  bool disabled, asynchronous;
  bool has_timer;
  int timer;
  uint64_t points;   /* passed since `position` */
  uint64_t position; /* in the log */
};
extern HIDDEN __thread struct cancellation cancellation;

enum outcome cancel_begin_asynchronous_step(struct step *step);

/* seam_begin for any other wait, which only asynchronous cancellation ends. */
static inline __attribute__((always_inline)) enum outcome begin_wait(struct step *step) {
  return unlikely(cancellation.asynchronous) ? cancel_begin_asynchronous_step(step)
                                             : seam_begin(step);
}

/* The thread is on its way out, and is cancelled no more. */
void cancel_retire(void);

/* Asynchronous cancellation reaches a thread as this signal. Returns false for any other use of it,
 * and does not return if the thread is cancelled. */
#define CANCEL_SIGNAL CHANNEL_STACK_SIGNAL
bool cancel_handle_signal(const siginfo_t *info, const ucontext_t *context);

#endif
