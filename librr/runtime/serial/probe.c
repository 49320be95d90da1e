#include "runtime/serial/probe.h"

#include <dlfcn.h>
#include <errno.h>
#include <link.h>
#include <string.h>

#include "runtime/real.h"
#include "runtime/serial/clock.h"
#include "runtime/serial/events.h"
#include "runtime/serial/knowledge.h"
#include "runtime/serial/points.h"
#include "runtime/serial/polling.h"
#include "runtime/serial/serial.h"

enum {
  SAMPLES = 32,
  PAGE = 4096, /* or a fraction of one */
  RED_ZONE = 128,
  STACK_BYTES = 64 * 1024,
  DATA_BYTES = 256 * 1024,
  POINTING_STACK_WORDS = 16,
  SHORT_LOOP_BYTES = 256,
};

/* Processor time after which a thread is stopped without proof. */
#define SEARCH_PATIENCE (500 * MILLISECOND)
#define LOOP_PATIENCE (3 * SECOND)
#define PATIENCE (10 * SECOND)

/* The samples of the holder since its last point. */
static struct {
  uint64_t stamp, since;
  uintptr_t lowest, highest; /* instruction */
  uint32_t count;
  uint64_t digests[SAMPLES];
} stretch;

static uintptr_t known_loop; /* the last short one that had to be stopped */

extern void *__libc_stack_end;

uintptr_t probe_main_stack(void) {
  return (uintptr_t)__libc_stack_end;
}

/* The kernel reads the set before it looks at the request, which is invalid. */
static bool is_readable(uintptr_t address) {
  return address >= PAGE &&
         SYSCALL(SYS_rt_sigprocmask, -1, address, NULL, sizeof(uint64_t)) != -EFAULT;
}

static uint64_t mix(uint64_t digest, uint64_t word) {
  return ((digest ^ digest >> 31) + word) * UINT64_C(0x9e3779b97f4a7c15);
}

static uint64_t mix_memory(uint64_t digest, uintptr_t start, uintptr_t end) {
  for (uintptr_t at = start & -sizeof digest; at < end;) {
    const uintptr_t page_end = (at | (PAGE - 1)) + 1, stop = page_end < end ? page_end : end;
    if (is_readable(at))
      for (; at < stop; at += sizeof digest) digest = mix(digest, *(const uint64_t *)at);
    at = stop;
  }
  return digest;
}

static uint64_t mix_pointed_to(uint64_t digest, uint64_t word) {
  return word >> 56 ? digest : mix_memory(digest, word, word + CACHE_LINE);
}

static uintptr_t nearer(uintptr_t end, uintptr_t start, uintptr_t most) {
  return end - start < most ? end : start + most;
}

static uint64_t digest_of(const struct runner *runner, const ucontext_t *context) {
  const struct registers registers = context_registers(context);
  const uintptr_t stack = context_sp(context);
  uint64_t digest = context_pc(context);
  for (uint32_t i = 0; i < registers.general_count; i++)
    digest = mix_pointed_to(mix(digest, registers.general[i]), registers.general[i]);
  digest = mix_memory(digest, (uintptr_t)registers.vectors,
                      (uintptr_t)registers.vectors + registers.vector_bytes);
  digest = mix_memory(digest, stack - RED_ZONE, nearer(runner->stack, stack, STACK_BYTES));
  for (uintptr_t at = stack; at < stack + POINTING_STACK_WORDS * sizeof at; at += sizeof at)
    if (at < runner->stack && is_readable(at))
      digest = mix_pointed_to(digest, *(const uint64_t *)at);
  /* The dynamic section comes just before a module's variables. */
  struct dl_find_object module;
  if (_dl_find_object((void *)context_pc(context), &module) != 0) return digest;
  const uintptr_t data = (uintptr_t)module.dlfo_link_map->l_ld;
  return mix_memory(digest, data, nearer((uintptr_t)module.dlfo_map_end, data, DATA_BYTES));
}

/* Adds a sample, and returns whether it was seen before. */
static bool repeats(const struct runner *runner, const ucontext_t *context) {
  const uintptr_t code = context_pc(context);
  if (stretch.stamp != serial_channel()->watch.stamp) {
    stretch.stamp = serial_channel()->watch.stamp;
    stretch.since = real_time(CLOCK_THREAD_CPUTIME_ID);
    stretch.lowest = stretch.highest = code;
    stretch.count = 0;
  }
  if (code < stretch.lowest) stretch.lowest = code;
  if (code > stretch.highest) stretch.highest = code;
  const uint64_t digest = digest_of(runner, context);
  bool seen = false;
  for (uint32_t i = 0; i < stretch.count && i < SAMPLES; i++) seen |= stretch.digests[i] == digest;
  stretch.digests[stretch.count++ % SAMPLES] = digest;
  return seen;
}

static uint64_t time_spent(void) {
  return real_time(CLOCK_THREAD_CPUTIME_ID) - stretch.since;
}

static bool is_in_short_loop(void) {
  return stretch.count > 1 && stretch.highest - stretch.lowest < SHORT_LOOP_BYTES;
}

static bool is_near(uintptr_t code, uintptr_t other, uintptr_t mask) {
  return ((code - other + SHORT_LOOP_BYTES) & mask) <= 2 * SHORT_LOOP_BYTES;
}

static uint64_t loop_key(uintptr_t code) {
  return mix(serial_place(code / SHORT_LOOP_BYTES * SHORT_LOOP_BYTES), POINT_SPIN);
}

static bool is_due_in_replay(const struct thread *self, bool spins, uintptr_t code) {
  const uint64_t pause = self->feed.next.value;
  if (spins || time_spent() >= PATIENCE) return true;
  return pause_cause(pause) == PAUSE_IN_LOOP && is_in_short_loop() &&
         is_near(code, pause >> PAUSE_CODE_SHIFT, PAUSE_CODE_MASK);
}

/* 0 if the thread is to go on. */
static enum pause_cause cause_to_stop(const struct runner *runner, uintptr_t code) {
  const bool is_short = is_in_short_loop();
  uint64_t patience = is_short ? LOOP_PATIENCE : PATIENCE;
  if (serial_channel()->plan.searching) patience = SEARCH_PATIENCE;
  const bool known =
      is_short && (is_near(code, known_loop, UINTPTR_MAX) || serial_recall(loop_key(code)));
  const uint64_t spent = time_spent();
  if ((!known && spent < patience) || !scheduler_has_rival(runner)) return 0;
  if (is_short && !known) {
    known_loop = code;
    serial_learn(loop_key(stretch.lowest), true, MERGE_OR);
    serial_learn(loop_key(stretch.highest), true, MERGE_OR);
  }
  virtual_advance(known ? MILLISECOND : patience);
  runtime_note_gap(GAP_LONG_STRETCH);
  serial_channel()->result.irregular = true;
  return is_short ? PAUSE_IN_LOOP : PAUSE_ANYWHERE;
}

static void handle(int signal, siginfo_t *info, void *context) {
  (void)signal;
  struct thread *self = local.thread;
  const uintptr_t code = context_pc(context);
  if (!serial_is_on() || info->si_pid != runtime.channel->launcher) return;
  struct runner *runner = &self->runner;
  if (!runner->has_turn || runner->is_arriving || runner->in_step ||
      knowledge_is_runtime_code(code))
    return;
  const bool spins = repeats(runner, context);
  if (runtime.mode & MODE_FOLLOW) {
    if (pause_awaits_probe(self) && is_due_in_replay(self, spins, code)) replay_switch(self);
    return;
  }
  const enum pause_cause cause = spins ? PAUSE_IN_SPIN : cause_to_stop(runner, code);
  if (!cause) return;
  if (spins) polling_note_spin(runner);
  points_pass_spin(self, pause_value(self, cause, spins ? 0 : code));
}

void probe_catch(void) {
  const struct sigaction action = {.sa_sigaction = handle,
                                   .sa_flags = SA_SIGINFO | SA_RESTART | SA_ONSTACK};
  REAL(sigaction)(SERIAL_PROBE_SIGNAL, &action, NULL);
}
