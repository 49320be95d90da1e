#include "runtime/observe/observe.h"

#include "runtime/object.h"
#include "runtime/observe/outbox.h"
#include "runtime/observe/shadow.h"
#include "runtime/observe/witness.h"
#include "runtime/value.h"

struct observer_area *observer_area;
bool observer_wants_accesses;

static uint32_t wishes;
static bool looks_at_each_access;

void observe_start(void) {
  struct channel *channel = runtime.channel;
  if (!channel->observer_offset) return;
  observer_area = channel_at(channel, channel->observer_offset);
  wishes = observer_area->wishes;
  observer_wants_accesses = wishes & (WISH_ACCESSES | WISH_RACES);
  if (wishes & WISH_RACES) cells_start();
  looks_at_each_access = observer_area->variable_count || wishes & WISH_ALL_ACCESSES;
}

void observe_stop(void) {
  observer_area = NULL;
  observer_wants_accesses = false;
  wishes = 0;
}

static void send_held_back(struct witness *self) {
  if (self->holds_back) outbox_send(&self->held_back);
  self->holds_back = false;
}

static void copy_value(struct observation *observation) {
  const rr_object *guard = (const rr_object *)observation->address;
  observation->shape = load_relaxed(&guard->rr_shape);
  const uint8_t *bytes = value_bytes(guard, observation->shape);
  for (uint32_t i = 0; i < value_size(observation->shape) && i < OBSERVED_VALUE_BYTES; i++)
    observation->value[i] = bytes[i];
}

static void show_event(struct witness *self, const struct slot *slot, const struct attempt *event) {
  const bool chosen = witness_is_chosen(self, CHOICE_EVENTS, slot->events);
  if (!chosen && !(wishes & WISH_ALL_EVENTS)) return;
  self->held_back =
      (struct observation){.what = OBSERVED_EVENT,
                           .thread = slot->thread,
                           .number = slot->events,
                           .address = event->address,
                           .stack = chosen || wishes & WISH_ALL_STACKS ? outbox_stack(0) : 0,
                           .event = event->event};
  self->holds_back = true;
  const enum event_kind kind = event->event.kind;
  if (kind == EVENT_ATTEMPT || kind == EVENT_SLEEP || kind == EVENT_WAKE)
    copy_value(&self->held_back);
  if (kind != EVENT_READ && kind != EVENT_WRITE) send_held_back(self);
}

void observe_event(struct thread *thread, const struct attempt *event) {
  struct witness *self = witness_enter();
  if (!self) return;
  send_held_back(self);
  if (event_is_numbered(event->event.kind)) show_event(self, thread->slot, event);
  if (wishes & WISH_RACES) {
    if (event_info(event->event.kind)->role == ROLE_SYNC) shadow_step(event->address);
    order_event(&self->view, &event->event);
    if (event->event.kind == EVENT_THREAD_CREATE && self->hurries) witness_remember_stack(self);
    if (event->event.kind == EVENT_THREAD_END) {
      order_end_thread(&self->view);
      self->checks = false;
    }
  }
  witness_leave(self);
}

void observe_end_of_hook(const rr_object *guard, enum access access) {
  struct witness *self = witness_enter();
  if (!self) return;
  if (self->holds_back && self->held_back.address == (uintptr_t)guard) copy_value(&self->held_back);
  send_held_back(self);
  if (wishes & WISH_RACES)
    order_end_of_hook(&self->view, object_number((const struct object *)guard), access);
  witness_leave(self);
}

__attribute__((noinline)) static void show_access(struct witness *self, uintptr_t address,
                                                  uint32_t flags, uintptr_t pc) {
  const bool chosen =
      witness_is_chosen(self, CHOICE_ACCESSES, self->accesses) ||
      (observer_area->variable_count && witness_watches_variable(address, self->size));
  if (!chosen && !(wishes & WISH_ALL_ACCESSES)) return;
  struct observation seen = witness_observation(OBSERVED_ACCESS, address);
  if (chosen) seen.stack = outbox_stack(pc);
  seen.access = (struct touch){seen.thread, flags, self->accesses, self->size, pc};
  outbox_send(&seen);
}

/* Returns whether the race detector should look at it. */
static inline bool count_access(struct witness *self, uintptr_t address, size_t size,
                                uint32_t flags, uintptr_t pc) {
  self->accesses++;
  self->view.time++;
  self->size = size;
  if (unlikely(self->accesses >= self->next_chosen[CHOICE_ACCESSES] || looks_at_each_access))
    show_access(self, address, flags, pc);
  return self->checks && !self->ignores;
}

static void make_access(struct witness *self, uintptr_t address, size_t size, uint32_t flags,
                        uintptr_t pc) {
  if (!load_relaxed(&observer_area->saw_accesses))
    store_relaxed(&observer_area->saw_accesses, true);
  self->hurries = !looks_at_each_access;
  if (count_access(self, address, size, flags, pc))
    shadow_access(&self->view, address, size, flags, pc);
}

__attribute__((noinline)) static void access_slowly(uintptr_t address, size_t size, uint32_t flags,
                                                    uintptr_t pc) {
  struct witness *self = witness_enter();
  if (!self) return;
  make_access(self, address, size, flags, pc);
  witness_leave(self);
}

void observe_access(uintptr_t address, size_t size, uint32_t flags, uintptr_t pc) {
  __builtin_prefetch((const void *)address); /* the program's miss then overlaps with our work */
  struct witness *self = witness;
  if (unlikely(!self || !self->hurries || !local.thread ||
               self->accesses + 1 >= self->next_chosen[CHOICE_ACCESSES])) {
    access_slowly(address, size, flags, pc);
    return;
  }
  self->accesses++;
  self->view.time++;
  if (!self->checks || self->ignores ||
      recent_visit(&self->recent, &self->view, address, size, flags))
    return;
  self->size = size;
  shadow_access(&self->view, address, size, flags, pc);
}

void observe_atomic(uintptr_t address, size_t size, enum atomic_operation operation, int order,
                    uintptr_t pc) {
  struct witness *self = witness_enter();
  if (!self) return;
  const bool loads = operation != ATOMIC_STORE, stores = operation != ATOMIC_LOAD;
  if (loads && wishes & WISH_RACES) order_load(&self->view, address, order);
  make_access(self, address, size, TOUCH_ATOMIC | (stores ? TOUCH_WRITE : 0), pc);
  if (stores && wishes & WISH_RACES) order_store(&self->view, address, order, !loads);
  witness_leave(self);
}

static struct witness *enter_for_races(void) {
  return wishes & WISH_RACES ? witness_enter() : NULL;
}

void observe_fence(int order) {
  struct witness *self = enter_for_races();
  if (!self) return;
  order_fence(&self->view, order);
  witness_leave(self);
}

void observe_release(uintptr_t key) {
  struct witness *self = enter_for_races();
  if (!self) return;
  order_release(&self->view, key);
  witness_leave(self);
}

void observe_acquire(uintptr_t key) {
  struct witness *self = enter_for_races();
  if (!self) return;
  order_acquire(&self->view, key);
  witness_leave(self);
}

void observe_ignore(int change) {
  struct witness *self = enter_for_races();
  if (!self) return;
  self->ignores += change;
  witness_leave(self);
}

static void show_block(enum observed what, uintptr_t block, size_t size, uintptr_t pc) {
  if (!witness_watches_block(block, size)) return;
  struct observation seen = witness_observation(what, block);
  seen.stack = outbox_stack(pc);
  seen.access = (struct touch){.thread = seen.thread, .size = size};
  outbox_send(&seen);
}

void observe_allocation(uintptr_t block, size_t size) {
  observe_fresh_memory(block, size);
  struct witness *self = witness_enter();
  if (!self) return;
  show_block(OBSERVED_ALLOCATION, block, size, 0);
  witness_leave(self);
}

void observe_free(uintptr_t block, size_t size, uintptr_t pc) {
  struct witness *self = witness_enter();
  if (!self) return;
  if (count_access(self, block, size, TOUCH_WRITE | TOUCH_FREE, pc))
    shadow_free(&self->view, block, size, pc);
  recent_forget(&self->recent, block, size);
  show_block(OBSERVED_RELEASE, block, size, pc);
  witness_leave(self);
}

/* Also in a muted thread, or what it allocates would still count as freed. */
void observe_fresh_memory(uintptr_t start, size_t size) {
  if (wishes & WISH_RACES) shadow_forget(start, size);
}
