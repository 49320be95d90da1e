#include "runtime/binding.h"

#include <string.h>

#include "runtime/fault.h"
#include "runtime/heap/identity.h"
#include "runtime/modules.h"
#include "runtime/script.h"
#include "runtime/serial/hooks.h"
#include "runtime/sleep.h"

enum {
  /* A replay asks the launcher whether each new variable is the recorded one. That takes a round
   * trip, so a huge array is checked only by its numbers after this many. */
  CHECKED_NAMES = 4096,
  RECENT_NUMBERS = 1 << 16,
};

static bool is_answered(const struct slot *slot) {
  return load_acquire(&slot->answered);
}

/* Returns the launcher's answer if `ask`, else 0. */
static uint32_t send_note(struct note note, bool ask) {
  struct channel *channel = runtime.channel;
  struct slot *slot = ask ? local.slot : NULL;
  if (slot) {
    note.asker = (uint32_t)(slot - channel->slots) + 1;
    slot->answered = 0;
  }
  const uint64_t position = fetch_add(&channel->notes_claimed, 1);
  while (position - load_acquire(&channel->notes_taken) >= CHANNEL_NOTES)
    sleep_until_launcher_caught_up();
  struct note *cell = &channel->notes[position % CHANNEL_NOTES];
  memcpy(&cell->kind, &note.kind, sizeof note - offsetof(struct note, kind));
  store_release(&cell->stamp, position + 1);
  if (position % (CHANNEL_NOTES / 4) == CHANNEL_NOTES / 4 - 1) channel_ring_bell(channel);
  if (!slot) return 0;
  sleep_until_served(slot, is_answered);
  return slot->answer;
}

static uint32_t announce(const struct object *object, uint32_t number) {
  static uint64_t announced;
  if (serial_omits_names()) return 0;
  const struct note note = {.kind = NOTE_OBJECT,
                            .object = number,
                            .named = load_relaxed(&object->tag) & TAG_NAMED,
                            .address = (uintptr_t)object,
                            .module = modules_find((uintptr_t)object)};
  if (!note.named && !note.module) return 0;
  const bool check = runtime.mode & MODE_FOLLOW && fetch_add(&announced, 1) < CHECKED_NAMES;
  return send_note(note, check || runtime.mode & MODE_SCRIPT);
}

static uint32_t new_number(void) {
  const uint32_t number = fetch_add(&runtime.channel->last_object, 1) + 1;
  if (!number) fault_give_up("the program used more than the limit of 4 billion objects");
  return number;
}

/* Catches a replay that gives one recorded object's events to two addresses. */
static bool was_bound_before(uint32_t number) {
  static uint32_t recent[RECENT_NUMBERS];
  return exchange(&recent[number % RECENT_NUMBERS], number) == number;
}

static bool bind_locked(struct object *object, uint32_t number) {
  if (number && was_bound_before(number)) return false;
  if (!number) number = new_number();
  const uint32_t answer = announce(object, number);
  if (answer == ANSWER_WRONG_OBJECT) return false;
  /* A copy of another object starts afresh. */
  store_relaxed(&object->word, load_relaxed(&object->word) & (WORD_EXCLUSIVE | WORD_SLEEPERS));
  store_relaxed(&object->version, 0);
  object->number = number;
  identity_begin(object);
  if (answer) script_attach(object, number, answer - 1);
  uint32_t tag = load_relaxed(&object->tag);
  const uint32_t kept = TAG_OWN_MASK | TAG_NAMED;
  while (!compare_exchange(&object->tag, &tag, (tag & kept) | object_home(object))) continue;
  return true;
}

bool binding_bind(struct object *object, uint32_t number) {
  /* Polls for either, since the winner may go on to hold the object for long. */
  for (uint64_t word = 0; !object_try_lock(object, &word); nap(20 * MICROSECOND))
    if (object_is_bound(object)) return true;
  const bool bound = object_is_bound(object) || bind_locked(object, number);
  object_release(object, ACCESS_NONE);
  return bound;
}

void binding_name(struct object *object, const char *name) {
  if (!runtime.channel || !name || serial_omits_names()) return;
  struct note note = {
      .kind = NOTE_NAME, .object = object_number(object), .address = (uintptr_t)object};
  memcpy(note.name, name, strnlen(name, CHANNEL_NAME_BYTES));
  const uint32_t answer = send_note(note, note.object && runtime.mode & MODE_SCRIPT);
  if (answer) script_attach(object, note.object, answer - 1);
  fetch_or(&object->tag, TAG_NAMED);
}
