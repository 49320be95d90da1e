#include "runtime/serial/strategies/history.h"

#include "runtime/serial/knowledge.h"
#include "runtime/serial/scheduler.h"
#include "runtime/serial/serial.h"
#include "support/hash.h"

/* The top byte of a key says what it is about. */
enum topic {
  TOPIC_ACTION = 0xa1,
  TOPIC_CLASH,
  TOPIC_DRAWN,
  TOPIC_DEEDS,
  TOPIC_STEPS,
  TOPIC_FEWEST_STEPS, /* inverted */
  TOPIC_CHILDREN,
  TOPIC_SUM,
  TOPIC_COUNT,
};

enum {
  TOPIC_SHIFT = 2 * ACTION_BITS,
  CALLERS = 4,
  RECENT = 64, /* the tables below forget, which only loses a lesson or repeats one */
  TALLIES = 128,
  TALLY_PROBES = 8,
  SEEN_OFTEN = 8,
  CONTESTANTS = 3,
  MINOR_PENALTY = 4,
  CELLS_SEARCHED = 4096,
};

#define ACTION_MASK ((UINT32_C(1) << ACTION_BITS) - 1)
#define MINOR_ACTION (UINT32_C(1) << (ACTION_BITS - 1)) /* it only follows, so is seldom drawn */

static uint32_t action_of(uint64_t site, uint64_t what, bool minor) {
  return ((uint32_t)hash_pair(site, what) & (MINOR_ACTION - 1)) | (minor ? MINOR_ACTION : 0);
}

static struct {
  const void *object;
  uint32_t thread, action;
  enum access access;
} last_uses[RECENT];

static struct tally { uint32_t action, count; } tallies[TALLIES];

static uint64_t clashes_learnt[RECENT];

static uint64_t key(enum topic topic, uint64_t subject) {
  return (uint64_t)topic << TOPIC_SHIFT | (subject & ((UINT64_C(1) << TOPIC_SHIFT) - 1));
}

static uint64_t clash_key(uint32_t first, uint32_t second) {
  return key(TOPIC_CLASH, (uint64_t)first << ACTION_BITS | second);
}

static void learn_most(uint64_t about, uint64_t value) {
  if (value > serial_recall(about)) serial_learn(about, value, MERGE_MAX);
}

void history_recall_thread(struct runner *parent, struct runner *child) {
  struct traits *traits = traits_of(child);
  if (parent)
    traits->lineage = hash_pair(traits_of(parent)->lineage, ++traits_of(parent)->children);
  const uint64_t routine = parent ? serial_place(child->routine) : 0;
  traits->breed = hash_pair(routine, serial_recall(key(TOPIC_DEEDS, traits->lineage)));
  traits->expected_steps = serial_recall(key(TOPIC_STEPS, traits->lineage));
  const uint64_t fewest = serial_recall(key(TOPIC_FEWEST_STEPS, traits->lineage));
  traits->fewest_steps = fewest ? ~fewest : 0;
  traits->expected_children = (uint32_t)serial_recall(key(TOPIC_CHILDREN, traits->lineage));
  traits->action = action_of(routine, POINT_START, false);
}

void history_learn_thread(struct runner *runner) {
  const struct traits *traits = traits_of(runner);
  const uint64_t deeds = key(TOPIC_DEEDS, traits->lineage);
  if (traits->deeds & ~serial_recall(deeds)) serial_learn(deeds, traits->deeds, MERGE_OR);
  learn_most(key(TOPIC_STEPS, traits->lineage), runner->steps);
  learn_most(key(TOPIC_FEWEST_STEPS, traits->lineage), ~runner->steps);
  learn_most(key(TOPIC_CHILDREN, traits->lineage), traits->children);
}

struct frame_record {
  const struct frame_record *outer;
  uintptr_t code;
};

/* The runtime keeps frame pointers, so the first caller is exact. The program may not: the walk
 * stops at the first record that cannot be one, and the depth of the stack stands in for the rest.
 */
static uint64_t hash_callers(const struct runner *self) {
  const struct frame_record *frame = __builtin_frame_address(0);
  uint64_t hash = 0;
  for (uint32_t callers = 0; callers < CALLERS; frame = frame->outer) {
    if (!knowledge_is_runtime_code(frame->code)) {
      const uint64_t place = serial_place(frame->code);
      if (place == frame->code) break;
      if (!callers++ && self->number) hash = self->stack - (uintptr_t)frame;
      hash = hash_pair(hash, place);
    }
    const uintptr_t outer = (uintptr_t)frame->outer;
    if (outer <= (uintptr_t)frame || outer >= self->stack || outer % sizeof *frame ||
        self->stack - (uintptr_t)frame > (UINT64_C(1) << 20))
      break;
  }
  return hash;
}

void history_name_action(struct runner *self) {
  if (!serial_tables() || self->point == POINT_SPIN) return;
  const uint64_t site = self->point == POINT_ACCESS ? serial_place(self->code) : hash_callers(self);
  struct traits *traits = traits_of(self);
  traits->action =
      action_of(site, self->point << CHAR_BIT | self->kind, sampling_only_follows(self));
  if (self->point < POINT_AFTER) traits->deeds |= UINT64_C(1) << traits->action % 64;
}

static void flush_tally(struct tally *tally) {
  if (tally->count) learn_most(key(TOPIC_ACTION, tally->action), tally->count);
}

static void tally(uint32_t action) {
  for (uint32_t i = 0; i < TALLY_PROBES; i++) {
    struct tally *tally = &tallies[(action + i) % TALLIES];
    if (tally->count && tally->action != action) continue;
    tally->action = action;
    tally->count++;
    return;
  }
  struct tally *evicted = &tallies[action % TALLIES];
  flush_tally(evicted);
  *evicted = (struct tally){action, 1};
}

void history_learn_run(void) {
  for (uint32_t i = 0; i < TALLIES; i++) flush_tally(&tallies[i]);
}

void history_learn_action(struct runner *runner) {
  if (!serial_tables() || scheduler_thread_count() < 2) return;
  const uint32_t action = traits_of(runner)->action;
  tally(action);
  if (!runner->object || runner->point == POINT_AFTER || sampling_only_follows(runner)) return;
  __typeof__(*last_uses) *last = &last_uses[hash_pair((uintptr_t)runner->object, 0) % RECENT];
  if (last->object == runner->object && last->thread != runner->number &&
      (last->access == ACCESS_WRITE || runner->access == ACCESS_WRITE)) {
    const uint64_t clash = clash_key(last->action, action);
    uint64_t *learnt = &clashes_learnt[hash_pair(clash, 0) % RECENT];
    if (*learnt != clash && serial_recall(clash) < SEEN_OFTEN) serial_learn(clash, 1, MERGE_ADD);
    *learnt = clash;
  }
  *last = (__typeof__(*last)){runner->object, runner->number, action, runner->access};
}

void history_learn_average(uint64_t topic, uint64_t value) {
  serial_learn(key(TOPIC_SUM, topic), value, MERGE_ADD);
  serial_learn(key(TOPIC_COUNT, topic), 1, MERGE_ADD);
}

uint64_t history_average(uint64_t topic) {
  const uint64_t count = serial_recall(key(TOPIC_COUNT, topic));
  return count ? (serial_recall(key(TOPIC_SUM, topic)) + count - 1) / count : 0;
}

/* Each key of the topic is equally likely, within the part of a large table that is searched. */
static uint64_t draw_key(enum topic topic) {
  const struct knowledge *knowledge = serial_tables() ? &serial_tables()->knowledge : NULL;
  if (!knowledge || !knowledge->count) return 0;
  const uint64_t start = draw();
  uint64_t drawn = 0, seen = 0;
  for (uint32_t i = 0; i < knowledge->capacity && i < CELLS_SEARCHED; i++) {
    const uint64_t candidate = knowledge->facts[(start + i) & (knowledge->capacity - 1)].key;
    if (candidate >> TOPIC_SHIFT == topic && one_in(++seen)) drawn = candidate;
  }
  return drawn;
}

static struct clash clash_of(uint64_t about) {
  return (struct clash){(uint32_t)(about >> ACTION_BITS) & ACTION_MASK,
                        (uint32_t)about & ACTION_MASK};
}

static uint64_t draw_least_known(enum topic topic) {
  uint64_t best = 0, least = UINT64_MAX;
  for (uint32_t i = 0; i < CONTESTANTS; i++) {
    const uint64_t candidate = draw_key(topic);
    const struct clash clash = clash_of(candidate);
    const uint64_t known = (1 + serial_recall(key(TOPIC_DRAWN, candidate)) +
                            serial_recall(clash_key(clash.second, clash.first))) *
                           (candidate & MINOR_ACTION ? MINOR_PENALTY : 1);
    if (known < least) best = candidate, least = known;
  }
  if (best) serial_learn(key(TOPIC_DRAWN, best), 1, MERGE_ADD);
  return best;
}

bool history_draw_clash(struct clash *clash) {
  const uint64_t drawn = draw_least_known(TOPIC_CLASH);
  *clash = clash_of(drawn);
  return drawn;
}

uint32_t history_draw_action(void) {
  return (uint32_t)draw_least_known(TOPIC_ACTION) & ACTION_MASK;
}

uint64_t history_frequency(uint32_t action) {
  return serial_recall(key(TOPIC_ACTION, action));
}
