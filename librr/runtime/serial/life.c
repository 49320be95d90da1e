/* How the process and its threads enter and leave serial mode. */
#include <pthread.h>
#include <sched.h>

#include "runtime/serial/events.h"
#include "runtime/serial/exhaustive/hooks.h"
#include "runtime/serial/hooks.h"
#include "runtime/serial/knowledge.h"
#include "runtime/serial/moments.h"
#include "runtime/serial/polling.h"
#include "runtime/serial/probe.h"
#include "runtime/serial/scheduler.h"
#include "runtime/serial/server.h"

enum { CORE_BITS = 64 };

/* On one core a switch needs no interrupt and finds the cache warm: four times as fast. */
void serial_pin(void) {
  if (!(runtime.mode & MODE_SERIAL)) return;
  const struct serial_channel *serial = serial_channel();
  uint64_t cores[sizeof serial->cores / sizeof *serial->cores] = {0};
  if (serial->core - 1 >= sizeof cores * CHAR_BIT) return;
  cores[(serial->core - 1) / CORE_BITS] = UINT64_C(1) << (serial->core - 1) % CORE_BITS;
  SYSCALL(SYS_sched_setaffinity, 0, sizeof cores, cores);
}

void serial_unpin(void) {
  if (runtime.mode & MODE_SERIAL)
    SYSCALL(SYS_sched_setaffinity, 0, sizeof serial_channel()->cores, serial_channel()->cores);
}

static void settle_on_a_core(void) {
  struct serial_channel *serial = serial_channel();
  uint32_t core = 0;
  if (SYSCALL(SYS_sched_getaffinity, 0, sizeof serial->cores, serial->cores) < 0) {
    serial->core = 0;
  } else if (!serial->core && SYSCALL(SYS_getcpu, &core) == 0) {
    serial->core = core + 1;
  }
  serial_pin();
  /* So that a thread which is woken does not push aside its waker, who is about to sleep. */
  if (SYSCALL(SYS_sched_getscheduler, 0) == SCHED_OTHER)
    SYSCALL(SYS_sched_setscheduler, 0, SCHED_BATCH, &(struct sched_param){0});
}

void serial_start(void) {
  moments_prepare();
  if (is_replay()) return;
  if (serial_channel()->plan.strategy == STRATEGY_EXHAUSTIVE) exhaustive_prepare();
  if (!strategy) server_serve();
  scheduler_begin();
}

static void prepare(struct thread *thread, uintptr_t routine) {
  struct runner *runner = &thread->runner;
  runner->number = thread->number;
  runner->slot = thread->slot;
  runner->routine = routine;
  runner->point = POINT_START;
  runner->step = NULL;
  runner->deadline = runner->stop_at = NEVER;
}

void serial_announce(struct thread *child, uintptr_t routine) {
  prepare(child, routine);
  if (is_replay()) return;
  scheduler_begin();
  scheduler_add(&local.thread->runner, &child->runner);
}

/* The first thread of an image has no creator. After exec it still has the turn. */
void serial_enter(struct thread *self) {
  static bool has_first;
  struct runner *runner = &self->runner;
  runner->stack = (uintptr_t)pthread_self(); /* glibc keeps that at the top of the stack */
  if (!exchange(&has_first, true)) {
    runner->stack = probe_main_stack();
    if (runtime.channel->images == 1) settle_on_a_core();
    runtime.cores = 1;
    knowledge_note_modules();
    prepare(self, 0);
    if (!is_replay()) scheduler_add(NULL, runner);
  }
  if (runner->has_turn) return;
  if (is_replay()) {
    replay_switch(self);
  } else {
    scheduler_await_turn(self);
  }
}

void serial_exit(struct thread *self) {
  if (is_replay()) {
    serial_give_up_turn(self);
  } else {
    thread_mute();
    scheduler_remove(self);
  }
}
