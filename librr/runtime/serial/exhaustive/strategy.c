/* The program's half of an exhaustive search: it follows routes, and describes where they end. */
#include "runtime/links.h"
#include "runtime/serial/exhaustive/hooks.h"
#include "runtime/serial/exhaustive/memory.h"
#include "runtime/serial/exhaustive/notes.h"
#include "runtime/serial/exhaustive/objects.h"
#include "runtime/serial/exhaustive/state.h"
#include "runtime/serial/scene.h"
#include "runtime/serial/scheduler.h"

bool exhaustive_is_on;

static struct conversation *conversation;
static const struct scene *last_scene;

void exhaustive_prepare(void) {
  frames_prepare();
  memory_prepare();
}

static void begin(const struct serial_plan *plan) {
  (void)plan;
  conversation = strategy_memory();
  conversation->core = serial_channel()->core;
  exhaustive_is_on = true;
}

static void ask(void) {
  conversation->steps = strategy_result()->steps;
  store_release(&conversation->speaker, SPEAKER_SEARCH);
  futex_wake(&conversation->speaker, 1);
  while (load_acquire(&conversation->speaker) == SPEAKER_SEARCH)
    futex_wait_until(&conversation->speaker, SPEAKER_SEARCH, NULL);
  if (!conversation->route_length) scheduler_halt(HALT_ENOUGH);
}

static bool is_at_end_of_route(void) {
  return conversation->moves_made == conversation->route_length;
}

static uint32_t next_move(uint32_t signature) {
  const struct move move = conversation->route[conversation->moves_made];
  if (move.signature != signature) {
    conversation->strayed = true;
    scheduler_halt(HALT_ENOUGH);
  }
  conversation->moves_made++;
  return move.choice;
}

static bool is_wary(void) {
  return conversation->cautions & CAUTION_PLAIN_MEMORY;
}

static struct runner *pick(const struct scene *scene) {
  last_scene = scene;
  if (scene->count > EXHAUSTIVE_THREADS) {
    conversation->is_crowded = true;
    scheduler_halt(HALT_ENOUGH);
  }
  /* Unwinding takes longer than a step, so a thread that goes on along the route skips it. */
  struct runner *self =
      scene->current && scene->current->slot == local.slot ? scene->current : NULL;
  const bool asks = is_at_end_of_route();
  if (self && (asks || conversation->route[conversation->moves_made].choice != self->number))
    state_capture(self, conversation->cautions);
  if (asks) {
    state_describe(scene, conversation);
    conversation->effect.gives_way = self && self->gives_way;
    conversation->effect.nests |= objects_are_held();
    ask();
  }
  struct runner *picked = scene_find(scene, next_move(state_signature(scene)));
  conversation->effect = (struct effect){.nests = objects_are_held()};
  if (picked->point == POINT_START) notes_of(picked)->held = 0;
  if (is_wary()) picked->stop_at = picked->points + 1;
  return picked;
}

static uint64_t choose(struct runner *self, uint64_t count) {
  (void)self;
  if (is_at_end_of_route()) {
    conversation->situation.choices = (uint32_t)count;
    ask();
  }
  return next_move((uint32_t)count);
}

/* A new thread may read what its creator writes next, be that only a loop's counter. */
static bool stops_at(struct runner *self, enum point point) {
  const bool has_created = point == POINT_AFTER && self->event.kind == EVENT_THREAD_CREATE;
  return is_wary() || has_created;
}

static void close_objects(void) {
  objects_close(last_scene ? last_scene : &(struct scene){0}, conversation);
}

static bool is_bookkeeping(enum event_kind kind) {
  return kind == EVENT_THREAD_CREATE || kind == EVENT_THREAD_END || kind == EVENT_THREAD_JOIN ||
         event_info(kind)->role == ROLE_OUTPUT;
}

static void arrived(struct runner *self) {
  notes_of(self)->anchor = (uintptr_t)&local;
  notes_of(self)->links = &links;
  close_objects();
  conversation->effect.is_bookkeeping |= is_bookkeeping(self->kind);
  if (strategy_result()->instrumented) conversation->wanted |= CAUTION_PLAIN_MEMORY;
  if (self->step && self->step->flags & STEP_POLLS_KERNEL) conversation->wanted |= CAUTION_KERNEL;
}

static void did(struct runner *self, const struct event *event) {
  state_note_event(self, event, conversation);
  conversation->effect.is_bookkeeping |= is_bookkeeping(event->kind);
}

static void marked(struct runner *self, enum mark mark) {
  (void)self;
  conversation->effect.progressed |= mark == MARK_PROGRESS;
}

static void ended(struct runner *self) {
  (void)self;
  conversation->effect.progressed = true;
}

static void created(struct runner *parent, struct runner *child) {
  if (parent) notes_of(child)->held = exchange(&notes_of(parent)->held, 0);
}

const struct strategy exhaustive_strategy = {.begin = begin,
                                             .pick = pick,
                                             .choose = choose,
                                             .stops_at = stops_at,
                                             .arrived = arrived,
                                             .did = did,
                                             .marked = marked,
                                             .ended = ended,
                                             .created = created,
                                             .judges_livelock = true};

void exhaustive_begin_step(const struct step *step) {
  objects_open(step);
}

void exhaustive_leave(void) {
  if (local.thread && local.thread->runner.has_turn) close_objects();
  frames_wipe();
}

void exhaustive_keep(uintptr_t value) {
  if (local.thread) notes_of(&local.thread->runner)->held = value;
}
