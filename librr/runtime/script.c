#include "runtime/script.h"

#include "runtime/await.h"
#include "runtime/fault.h"
#include "runtime/lock.h"
#include "runtime/turn.h"

/* Object number to script, with open addressing. A script is attached at most once, so the table
 * never fills. Readers take no lock: a cell is written once, its number last. */
static struct attachment { uint32_t number, index; } * attachments;
static struct lock attaching;

static uint32_t table_size(void) {
  return 2 * runtime.channel->script_count + 1;
}

static struct attachment *find_cell(struct attachment *table, uint32_t number) {
  for (uint32_t at = number % table_size();; at = (at + 1) % table_size()) {
    const uint32_t occupant = load_acquire(&table[at].number);
    if (!occupant || occupant == number) return &table[at];
  }
}

static struct script *script_at(uint32_t index) {
  return (struct script *)channel_at(runtime.channel, runtime.channel->scripts_offset) + index;
}

static struct script *script_of(uint32_t number) {
  struct attachment *table = load_acquire(&attachments);
  const struct attachment *cell = table && number ? find_cell(table, number) : NULL;
  return cell && load_acquire(&cell->number) == number ? script_at(cell->index) : NULL;
}

static struct script_entry *entries_of(const struct script *script) {
  return (struct script_entry *)channel_at(runtime.channel, runtime.channel->entries_offset) +
         script->first;
}

void script_attach(const struct object *object, uint32_t number, uint32_t index) {
  /* An object that is named after its first events has had those already. */
  const struct script *script = script_at(index);
  uint64_t reads = word_reads(load_relaxed(&object->word));
  for (struct script_entry *entry = entries_of(script); entry < entries_of(script) + script->count;
       entry++) {
    if (entry->version < object->version) entry->remaining = 0;
    if (entry->version != object->version || entry->access != ACCESS_READ) continue;
    const uint64_t done = reads < entry->remaining ? reads : entry->remaining;
    if (entry->thread + 1 == local.identity) entry->remaining -= done, reads -= done;
  }
  lock_acquire(&attaching);
  if (!attachments) store_release(&attachments, runtime_map(table_size() * sizeof *attachments));
  struct attachment *cell = find_cell(attachments, number);
  cell->index = index;
  store_release(&cell->number, number);
  lock_release(&attaching);
}

static struct script_entry *next_entry(const struct script *script, uint32_t thread) {
  struct script_entry *first = entries_of(script), *const end = first + script->count;
  for (uint64_t count = script->count; count;) {
    const uint64_t half = count / 2;
    const bool before = first[half].thread < thread;
    first += before ? half + 1 : 0;
    count = before ? count - half - 1 : half;
  }
  if (first == end || first->thread != thread) return NULL;
  struct script_entry *entry = first + first->done_here;
  while (entry < end && entry->thread == thread && !entry->remaining) entry++;
  first->done_here = (uint64_t)(entry - first);
  return entry < end && entry->thread == thread ? entry : NULL;
}

/* Its value is the line in the file. */
static struct event event_of(const struct script_entry *entry, uint32_t object) {
  return (struct event){.kind = entry->access == ACCESS_READ ? EVENT_READ : EVENT_WRITE,
                        .access = entry->access,
                        .object = object,
                        .version = entry->version,
                        .reads = entry->reads,
                        .value = entry->line};
}

static bool can_only_be(const struct step *step, enum access access) {
  return step->kind == (access == ACCESS_READ ? EVENT_READ : EVENT_WRITE);
}

void script_arrive(struct thread *self, const struct step *step) {
  const uint32_t number = object_number(step->object);
  const struct script *script = script_of(number);
  self->scripted = script ? next_entry(script, self->number) : NULL;
  if (!script) return;
  const struct attempt actual = {{.kind = step->kind, .object = number}, (uintptr_t)step->object};
  struct event turn = {.kind = step->kind,
                       .object = number,
                       .version = script->last_version,
                       .reads = script->last_reads};
  if (self->scripted) {
    turn = self->slot->expected = event_of(self->scripted, number);
    if (can_only_be(step, turn.access == ACCESS_READ ? ACCESS_WRITE : ACCESS_READ))
      fault_diverge(FAULT_OTHER_EVENT, &actual);
    await_hurry();
  } else if (!script->open_ended && !step->is_ready) {
    fault_diverge(FAULT_UNSCRIPTED, &actual); /* one that waits may never become an event */
  }
  while (!turn_has_come(step->object, &turn) && !turn_wait(step->object, &turn)) continue;
}

enum access script_access(const struct thread *self) {
  return self->scripted ? self->scripted->access : ACCESS_NONE;
}

static void use_up(struct thread *self, struct script_entry *entry, const struct attempt *actual) {
  self->slot->expected = event_of(entry, actual->event.object);
  if (actual->event.access != entry->access) fault_diverge(FAULT_OTHER_RESULT, actual);
  if (actual->event.version != entry->version) fault_diverge(FAULT_OTHER_VERSION, actual);
  store_ordered(&entry->remaining, entry->remaining - 1);
  store_relaxed(&self->slot->scripted_events, self->slot->scripted_events + 1);
  if (load_ordered(&runtime.channel->finishing)) channel_ring_bell(runtime.channel);
}

void script_settle(struct thread *self, const struct attempt *actual) {
  struct script_entry *entry = self->scripted;
  self->scripted = NULL;
  if (entry) {
    use_up(self, entry, actual);
  } else {
    const struct script *script = script_of(actual->event.object);
    if (script && !script->open_ended) fault_diverge(FAULT_UNSCRIPTED, actual);
  }
  store_relaxed(&self->slot->events, self->slot->events + event_is_numbered(actual->event.kind));
}
