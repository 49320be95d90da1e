#include "intercept/async.h"

#include "intercept/thread.h"
#include "intercept/wait.h"
#include "runtime/follow.h"
#include "runtime/modules.h"
#include "runtime/serial/serial.h"
#include "support/basics.h"

/* What libstdc++ hands to a new thread is an object with virtual functions. Without RTTI, or with a
 * static libstdc++, such a thread passes for an ordinary one. */
static bool runs_async_task(const struct handle *thread) {
  const uint32_t module = thread->routine ? modules_find((uintptr_t)thread->routine) : 0;
  if (!module || !strstr(runtime.channel->modules[module - 1].path, "/libstdc++.so")) return false;
  const char *const *const *virtuals = *(const char *const *const *const *)thread->argument;
  const char *const *type = virtuals[-1];
  const char *name = type ? type[1] + (type[1][0] == '*') : "";
  const char *task = after_prefix(name, "NSt6thread11_State_implINS_8_InvokerISt5tupleIJ");
  return task && *task && starts_with(task + 1, "NSt13__future_base17_Async_state_impl");
}

pthread_t async_id_for(struct handle *thread) {
  if (!edition_has(EDITION_SECOND) || serial_is_on() || local.thread->memory.active ||
      !runs_async_task(thread))
    return thread->id;
  struct handle *alias = handle_new();
  alias->id = (pthread_t)alias | 1;
  alias->detached = true; /* so the future is its only holder */
  alias->stands_for = thread;
  fetch_add(&thread->holders, 1);
  handle_register(alias);
  return alias->id;
}

/* The thread's events, plus one, when it last gave a sign of being in a timed wait. */
static __thread uint64_t timed_at;

void async_note_timed_wait(void) {
  if (local.thread) timed_at = local.thread->events + 1;
}

/* A timed wait that has made no event since may be absent from a replay, or present only there. So
 * it leaves the join to a later call. */
static bool is_to_join(struct handle *alias) {
  if (!local.thread) return false;
  const bool may_be_timed = timed_at == local.thread->events + 1;
  timed_at = 0;
  const struct event *next = wait_peek(EVENT_THREAD_JOIN);
  if (!next) return !may_be_timed && !exchange(&alias->is_claimed, true);
  const struct event due =
      may_be_timed ? *next : feed_look_past(local.thread, follow_is_best_effort);
  return due.kind == EVENT_THREAD_JOIN && due.value == alias->stands_for->number;
}

static int join(struct handle *alias) {
  const int error = thread_join(alias->stands_for);
  handle_unlist(alias->stands_for); /* its id is free for reuse */
  alias->ended = true;
  return error;
}

/* The thread's id and the flag are the two halves of 16 aligned bytes. */
bool async_wait(const pthread_once_t *once) {
  if ((uintptr_t)once % (2 * sizeof(pthread_t)) != sizeof(pthread_t)) return false;
  const pthread_t id = load_relaxed((const pthread_t *)once - 1);
  struct handle *alias = async_is_alias(id) ? handle_find(id) : NULL;
  if (!alias || alias->stands_for == own_handle) return false;
  if (is_to_join(alias)) {
    join(alias);
  } else {
    thread_await_end(alias->stands_for);
  }
  return true;
}

int async_end(pthread_t id) {
  struct handle *alias = handle_find(id);
  if (!alias) return 0; /* the child of a fork has none of its parent's threads */
  const int error = alias->ended ? 0 : join(alias);
  handle_release(alias->stands_for);
  handle_release(alias);
  return error;
}
