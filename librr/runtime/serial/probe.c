#include "runtime/serial/probe.h"

#include <errno.h>

#include "runtime/serial/clock.h"
#include "runtime/serial/events.h"
#include "runtime/serial/knowledge.h"
#include "runtime/serial/points.h"
#include "runtime/serial/polling.h"
#include "runtime/serial/sample.h"
#include "runtime/serial/serial.h"

enum {
  SAMPLES = 32,
  REPEATS_TO_BE_SURE = 2,
  WINDOW_BYTES = 128,
  LOOP_WINDOWS = 8, /* a loop is short if all samples fall into so many */
};

/* Two samples also agree if the thread hardly ran between them. */
#define LEAST_RUN (40 * MICROSECOND)

/* Processor time after which a thread is stopped without proof. */
#define SEARCH_PATIENCE (500 * MILLISECOND)
#define LOOP_PATIENCE (3 * SECOND)
#define PATIENCE (10 * SECOND)

#define LOOP_KEY UINT64_C(0xb100000000000000) /* apart from the other users of serial_learn */

struct windows {
  uint32_t count; /* one more than there is room for, if they do not fit */
  uintptr_t starts[LOOP_WINDOWS];
};

/* The samples of the holder since its last point. Times are its processor time. */
static struct {
  uint64_t stamp, began, resumed;
  uint32_t count, repeats;
  struct windows code;
  uint64_t digests[SAMPLES];
} stretch;

static struct windows known_loop; /* the last short one that had to be stopped */

extern void *__libc_stack_end;

uintptr_t probe_main_stack(void) {
  return (uintptr_t)__libc_stack_end;
}

static bool has_window(const struct windows *windows, uintptr_t start) {
  for (uint32_t i = 0; i < windows->count && i < LOOP_WINDOWS; i++)
    if (windows->starts[i] == start) return true;
  return false;
}

static void add_sample(const struct runner *runner, const ucontext_t *context) {
  const uintptr_t window = context_pc(context) / WINDOW_BYTES * WINDOW_BYTES;
  struct windows *code = &stretch.code;
  if (code->count <= LOOP_WINDOWS && !has_window(code, window)) {
    if (code->count < LOOP_WINDOWS) code->starts[code->count] = window;
    code->count++;
  }
  const uint64_t digest = sample_digest(context, runner->stack);
  bool seen = false;
  for (uint32_t i = 0; i < stretch.count && i < SAMPLES; i++) seen |= stretch.digests[i] == digest;
  stretch.repeats += seen;
  stretch.digests[stretch.count++ % SAMPLES] = digest;
}

static bool is_in_short_loop(void) {
  return stretch.count > REPEATS_TO_BE_SURE && stretch.code.count <= LOOP_WINDOWS;
}

static bool is_in_known_loop(void) {
  for (uint32_t i = 0; is_in_short_loop() && i < stretch.code.count; i++) {
    const uintptr_t window = stretch.code.starts[i];
    if (has_window(&known_loop, window) || serial_recall(serial_place(window) ^ LOOP_KEY))
      return true;
  }
  return false;
}

static bool is_due_in_replay(uint64_t pause, uint64_t spent) {
  if (stretch.repeats >= REPEATS_TO_BE_SURE || spent >= PATIENCE) return true;
  if (pause_cause(pause) != PAUSE_IN_LOOP || !is_in_short_loop()) return false;
  for (uint32_t i = 0; i < stretch.code.count; i++)
    if (((stretch.code.starts[i] ^ pause >> PAUSE_CODE_SHIFT) & PAUSE_CODE_MASK) < WINDOW_BYTES)
      return true;
  return spent >= LOOP_PATIENCE;
}

/* 0 if the thread is to go on. */
static enum pause_cause cause_to_stop(const struct runner *runner, uint64_t spent) {
  if (stretch.repeats >= REPEATS_TO_BE_SURE) return PAUSE_IN_SPIN;
  const bool is_short = is_in_short_loop(), known = is_in_known_loop();
  uint64_t patience = is_short ? LOOP_PATIENCE : PATIENCE;
  if (serial_channel()->plan.searching) patience = SEARCH_PATIENCE;
  if ((!known && spent < patience) || !scheduler_has_rival(runner)) return 0;
  if (is_short && !known) {
    known_loop = stretch.code;
    for (uint32_t i = 0; i < known_loop.count; i++)
      serial_learn(serial_place(known_loop.starts[i]) ^ LOOP_KEY, true, MERGE_OR);
  }
  runtime_note_gap(GAP_LONG_STRETCH);
  serial_channel()->result.irregular = true;
  virtual_advance(known ? MILLISECOND : patience);
  return is_short ? PAUSE_IN_LOOP : PAUSE_ANYWHERE;
}

/* A loop around a system call may be getting somewhere, though only the kernel can tell. */
static bool is_in_libc(uintptr_t code) {
  return serial_place(code) >> 32 == serial_place((uintptr_t)__errno_location) >> 32;
}

static void judge(struct thread *self, uintptr_t code, uint64_t spent) {
  if (is_replay()) {
    if (pause_awaits_probe(self) && is_due_in_replay(self->feed.next.value, spent))
      replay_switch(self);
    return;
  }
  const enum pause_cause cause = cause_to_stop(&self->runner, spent);
  if (!cause) return;
  if (cause == PAUSE_IN_SPIN && !is_in_libc(code)) polling_note_spin(&self->runner);
  points_pass_spin(self, pause_value(self, cause, cause == PAUSE_IN_SPIN ? 0 : code));
}

static void examine(struct thread *self, const ucontext_t *context) {
  const uintptr_t code = context_pc(context);
  const struct runner *runner = &self->runner;
  if (!runner->has_turn || runner->is_arriving || runner->in_step ||
      knowledge_is_runtime_code(code))
    return;
  const uint64_t now = real_time(CLOCK_THREAD_CPUTIME_ID);
  if (stretch.stamp != serial_channel()->watch.stamp) {
    stretch = (__typeof__(stretch)){.stamp = serial_channel()->watch.stamp, .began = now};
  } else if (now - stretch.resumed < LEAST_RUN) {
    stretch.resumed = now;
    return;
  }
  add_sample(runner, context);
  stretch.resumed = real_time(CLOCK_THREAD_CPUTIME_ID);
  judge(self, code, now - stretch.began);
}

bool probe_take(const siginfo_t *info, const ucontext_t *context) {
  if (info->si_code != SI_TKILL || info->si_pid != runtime.channel->launcher) return false;
  if (serial_is_on()) examine(local.thread, context);
  return true;
}
