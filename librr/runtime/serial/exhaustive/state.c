#include "runtime/serial/exhaustive/state.h"

#include <pthread.h>

#include "runtime/heap/heap.h"
#include "runtime/links.h"
#include "runtime/serial/clock.h"
#include "runtime/serial/exhaustive/memory.h"
#include "runtime/serial/exhaustive/notes.h"
#include "runtime/serial/exhaustive/objects.h"
#include "runtime/serial/scheduler.h"
#include "trace/source.h"

enum {
  INLINE_KEYS = 32,   /* glibc keeps the values of later ones on its heap */
  WATCHED_STACKS = 64 /* the bits of a word */
};

/* What the runtime and the kernel hold for the program: a sum of what we can follow exactly, and
 * the order of all other events. */
static uint64_t ledger, history;

/* What goes there never comes back. */
static bool is_inherited_stream(const void *object) {
  return object == object_builtin(BUILTIN_FIRST_OUTPUT);
}

/* Whether all that the program passed for this step shows in its kind and its object. */
static bool is_self_evident(const struct runner *runner, uint32_t cautions) {
  if (runner->point == POINT_WAIT) return runner->sleeps;
  if (runner->point != POINT_EVENT) return runner->point == POINT_YIELD || runner->object;
  if (runner->step->deadline) return false;
  switch (runner->kind) {
    case EVENT_OUTPUT: return !(cautions & CAUTION_KERNEL) && is_inherited_stream(runner->subject);
    case EVENT_COND_WAIT:
    case EVENT_COND_RETURN: return false;
    case EVENT_UNLOCK: return runner->event.kind != EVENT_COND_WAIT;
    case EVENT_LOCK: return runner->event.kind != EVENT_COND_RETURN;
    default: return runner->kind <= EVENT_COND_DESTROY;
  }
}

static uintptr_t arguments_of(const struct runner *runner, uint32_t cautions) {
  if (runner->point == POINT_ACCESS) return runner->entry;
  if (is_self_evident(runner, cautions)) return UINTPTR_MAX;
  return runner->step ? (uintptr_t)runner->step : runner->entry;
}

static void chain_memory(const void *start, size_t size, void *chain) {
  *(uint64_t *)chain = fingerprint_chain(*(uint64_t *)chain, fingerprint_of(start, size, 0, NULL));
}

void state_capture(struct runner *self, uint32_t cautions) {
  struct notes *notes = notes_of(self);
  const bool has_returned = self->kind == EVENT_THREAD_END;
  if (has_returned) {
    notes->frames = (struct frames){0};
  } else {
    frames_capture(&notes->frames, arguments_of(self, cautions), self->number == 0);
  }
  notes->extras = 0;
  for (pthread_key_t key = 0; key < INLINE_KEYS; key++) {
    const void *value = pthread_getspecific(key);
    if (value) notes->extras += fingerprint_chain(key, (uintptr_t)value);
  }
  heap_visit_own_cache(chain_memory, &notes->extras);
}

static void note_lock(const struct runner *self, const struct event *event) {
  const uint64_t holding = fingerprint_chain((uintptr_t)self->subject, self->number);
  if (event_lock_effect(event) == LOCK_ACQUIRED) ledger += holding;
  if (event_lock_effect(event) == LOCK_RELEASED) ledger -= holding;
}

static void note_in_history(const struct runner *self, const struct event *event) {
  history =
      fingerprint_chain(history, (uint64_t)self->number << 32 | event->kind << 8 | event->outcome);
  history = fingerprint_chain(history, event->value + (uintptr_t)self->subject);
}

static uint32_t caution_after(const struct event *event) {
  const bool is_input = event->kind == EVENT_INPUT || event->kind == EVENT_QUERY;
  const enum source source = is_input ? source_of(event->value) : 0;
  if (source == SOURCE_CLOCK || source == SOURCE_USAGE)
    return scheduler_thread_count() > 1 ? CAUTION_CLOCK : 0;
  const bool reads = event->kind == EVENT_PIPE || event->kind == EVENT_STREAM ||
                     event->kind == EVENT_KERNEL || source == SOURCE_OPEN ||
                     source == SOURCE_READ || source == SOURCE_POLL;
  return reads && runtime.channel->last_thread ? CAUTION_KERNEL : 0;
}

void state_note_event(struct runner *self, const struct event *event,
                      struct conversation *conversation) {
  const bool is_in_program =
      object_is_in_program(event->kind, self->object ? self->object : self->subject, self->subject);
  switch (event->kind) {
    case EVENT_ENTER: ledger += fingerprint_chain((uintptr_t)self->subject, 0); break;
    case EVENT_LEAVE: ledger -= fingerprint_chain((uintptr_t)self->subject, 0); break;
    case EVENT_THREAD_CREATE: ledger += fingerprint_chain(EVENT_THREAD_CREATE, event->value); break;
    case EVENT_THREAD_END: ledger += fingerprint_chain(self->number, notes_of(self)->held); break;
    case EVENT_THREAD_JOIN:
    case EVENT_DRAW:
    case EVENT_EXIT: break;
    case EVENT_LOCK:
    case EVENT_TRY_LOCK:
    case EVENT_UNLOCK:
      if (!is_in_program) note_lock(self, event);
      break;
    case EVENT_REMARK:
      if (event->access) note_in_history(self, event);
      break;
    case EVENT_OUTPUT:
      if (conversation->cautions & CAUTION_KERNEL || !is_inherited_stream(self->subject))
        note_in_history(self, event);
      break;
    default:
      if (is_in_program) break;
      note_in_history(self, event);
      conversation->wanted |= caution_after(event);
  }
}

static enum stance stance_of(const struct scene *scene, const struct runner *runner) {
  if (runner->standing == STANDING_AWAY) return STANCE_BLOCKED;
  if (runner->standing == STANDING_BLOCKED)
    return runner->kind == EVENT_THREAD_JOIN ? STANCE_JOINING : STANCE_BLOCKED;
  /* Whether the deadline has passed yet makes no difference: the thread can run, and times out. */
  if (runner->outcome != OUTCOME_TIMED_OUT || runner->deadline <= runner->waits_since)
    return STANCE_READY;
  const uint64_t longest = serial_channel()->plan.longest_stall;
  const bool is_too_long = longest && runner->deadline - runner->waits_since > longest;
  return is_too_long && scene->ready && runner->standing == STANDING_TIMED ? STANCE_BLOCKED
                                                                           : STANCE_TIMED;
}

static struct position outline(const struct scene *scene, const struct runner *runner) {
  return (struct position){.thread = runner->number,
                           .stance = (uint8_t)stance_of(scene, runner),
                           .point = (uint8_t)runner->point,
                           .kind = (uint8_t)runner->kind};
}

uint32_t state_signature(const struct scene *scene) {
  uint32_t sum = 0;
  for (uint32_t i = 0; i < scene->count; i++) {
    const struct position position = outline(scene, scene->runners[i]);
    sum += position_signature(&position);
  }
  return sum;
}

static uint32_t ties_of(const struct runner *runner) {
  /* Output waits only for a stream that was locked, after which nothing is inferred. */
  const bool waits = runner->step && runner->step->is_ready && runner->kind != EVENT_OUTPUT;
  const bool is_own_object = object_is_in_program(runner->kind, runner->object, runner->subject);
  if (waits ? !is_own_object && runner->kind != EVENT_THREAD_JOIN
            : runner->standing != STANDING_READY)
    return TIED_TO_ALL;
  uint32_t ties = waits ? tie_to((uintptr_t)runner->subject) : 0;
  const struct links *theirs = notes_of(runner)->links;
  for (int at = 0; theirs && at < RR_LINKS_ && theirs->object[at]; at++)
    if (!theirs->version[at]) ties |= tie_to((uintptr_t)theirs->object[at]);
  return ties;
}

static uint64_t read_links(const struct links *theirs) {
  uint64_t chain = 0;
  for (int at = 0; theirs && at < RR_LINKS_ && theirs->object[at]; at++)
    chain = fingerprint_chain(chain, (uintptr_t)theirs->object[at] + !theirs->version[at]);
  return chain;
}

static struct position read_thread(const struct scene *scene, const struct runner *runner,
                                   struct memory *memory, struct lookout *lookout) {
  const struct notes *notes = notes_of(runner);
  const struct frames *frames = &notes->frames;
  struct position position = outline(scene, runner);
  position.subject = (uintptr_t)runner->subject;
  position.code = frames->code;
  position.deadline = runner->deadline;
  position.ties = ties_of(runner);
  const uint64_t words[] = {position.thread,
                            position.kind,
                            position.point,
                            position.stance,
                            position.subject,
                            runner->outcome,
                            runner->point == POINT_START ? runner->routine : frames->calls,
                            notes->extras,
                            notes->held,
                            read_links(notes->links)};
  position.own =
      fingerprint_of(words, sizeof words, 0, lookout) +
      fingerprint_of(frames->registers, sizeof frames->registers, sizeof words, lookout) +
      fingerprint_at(frames->stack.start, frames->stack.end - frames->stack.start, lookout) +
      (notes->anchor ? memory_read_thread(memory, notes->anchor, lookout) : 0);
  memory->is_opaque |=
      frames->is_opaque || runner->point == POINT_SPIN || runner->standing == STANDING_AWAY;
  return position;
}

void state_describe(const struct scene *scene, struct conversation *conversation) {
  struct situation *situation = &conversation->situation;
  struct range stacks[WATCHED_STACKS] = {0};
  const uint32_t numbers = scene->runners[scene->count - 1]->number + 1;
  struct lookout lookout = {stacks, numbers <= WATCHED_STACKS ? numbers : 0,
                            .found = numbers <= WATCHED_STACKS ? 0 : UINT64_MAX};
  for (uint32_t i = 0; lookout.count && i < scene->count; i++)
    stacks[scene->runners[i]->number] = notes_of(scene->runners[i])->frames.stack;

  struct memory memory = memory_read(&lookout);
  for (uint32_t i = 0; i < scene->count; i++) {
    lookout.own = &stacks[scene->runners[i]->number % WATCHED_STACKS];
    situation->positions[i] = read_thread(scene, scene->runners[i], &memory, &lookout);
  }
  const uint64_t time = conversation->cautions & CAUTION_CLOCK ? virtual_now() : 0;
  situation->commons =
      (struct commons){memory.program, memory.system + fingerprint_chain(history, time), ledger};
  situation->is_opaque = memory.is_opaque;
  situation->exposed = lookout.found;
  situation->choices = 0;
  situation->count = scene->count;
  /* A write to a stack does not count as a plain one, which is right only if nobody else sees it.
   */
  if (scene->count > 1 && (lookout.found || memory.is_opaque))
    conversation->wanted |= CAUTION_PLAIN_MEMORY;
}
