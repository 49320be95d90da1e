#include "analysis/check/conflicts.h"

#include <inttypes.h>
#include <stdlib.h>

#include "analysis/check/naming.h"

enum { MOST_CONFLICTS = 4000, MOST_LOCALS = 256 };

struct conflict {
  const struct observation *race;
  const struct sighting *earlier; /* NULL if the second replay did not get there */
  const struct stack *stacks[2];  /* the earlier first */
  char *variable;                 /* or NULL */
  const struct stack *frame; /* of the function whose local it is; empty for any other memory */
  uint32_t lines[2];         /* the lower first */
  uint64_t lines_key;
  size_t leader; /* of its finding */
  struct finding *finding;
};

static bool is_heap_fault(const struct observation *race) {
  return race->earlier.flags & TOUCH_FREE;
}

/* Each takes a reading of the debug information, hence the limit. */
static char *name_local(const struct evidence *evidence, const struct observation *race,
                        uint32_t *count) {
  return race->spot.pc && (*count)++ < MOST_LOCALS
             ? observer_name_local(evidence->observer, &race->spot)
             : NULL;
}

/* Keeps one report for each pair of instructions and member of a variable. Addresses are read now,
 * since the next replay may load the modules elsewhere. */
struct conflicts conflicts_ask(struct evidence *evidence, struct findings *findings) {
  struct observer *observer = evidence->observer;
  struct conflicts conflicts = {0};
  struct map seen = {0};
  uint32_t locals = 0;
  for (size_t i = 0; i < evidence->races.count; i++) {
    const struct observation *race = &evidence->races.items[i];
    if (conflicts.all.count == MOST_CONFLICTS) {
      findings_note(findings,
                    format_text("only the first %d conflicts were looked into", MOST_CONFLICTS));
      break;
    }
    char *name = observer_name_address(observer, race->address);
    const uint64_t key = naming_combine(naming_combine(race->access.pc, race->earlier.pc),
                                        name ? naming_member_key(name) : race->address);
    if ((*map_at(&seen, key))++) {
      free(name);
      continue;
    }
    evidence_ask_access(evidence, &race->earlier, race->address);
    *VECTOR_ADD(&conflicts.all) = (struct conflict){
        .race = race,
        .variable = name ? name : name_local(evidence, race, &locals),
        .frame = observer_stack(observer,
                                race->spot.pc ? observer_stack_at(observer, race->spot.pc) : 0),
        .stacks = {observer_stack(observer, observer_stack_at(observer, race->earlier.pc)),
                   observer_stack(observer, race->stack)}};
  }
  map_free(&seen);
  return conflicts;
}

static uint32_t line_of(const struct stack *stack) {
  const struct frame *frame = observer_user_frame(stack);
  return frame ? frame->line : 0;
}

static void complete(struct conflict *conflict, const struct evidence *evidence) {
  const struct stack **stacks = conflict->stacks;
  conflict->earlier = evidence_of_access(evidence, &conflict->race->earlier);
  if (conflict->earlier)
    stacks[0] = observer_stack(evidence->observer, conflict->earlier->seen.stack);
  const uint32_t one = line_of(stacks[0]), other = line_of(stacks[1]);
  conflict->lines[one > other] = one;
  conflict->lines[one <= other] = other;
  conflict->lines_key = naming_place_key(stacks[0]) + naming_place_key(stacks[1]);
}

static int compare(uint64_t a, uint64_t b) {
  return (a > b) - (a < b);
}

/* The reports come in an order that varies, and the findings should not. */
static int by_source(const void *left, const void *right) {
  const struct conflict *a = left, *b = right;
  const uint64_t ours[] = {
      a->lines[0],           a->lines[1], a->lines_key, a->race->address, a->race->access.thread,
      a->race->access.number};
  const uint64_t theirs[] = {
      b->lines[0],           b->lines[1], b->lines_key, b->race->address, b->race->access.thread,
      b->race->access.number};
  for (size_t i = 0; i < sizeof ours / sizeof *ours; i++)
    if (ours[i] != theirs[i]) return compare(ours[i], theirs[i]);
  return 0;
}

static const struct observation *block_of(const struct conflict *conflict) {
  return conflict->earlier && conflict->earlier->allocation.address ? &conflict->earlier->allocation
                                                                    : NULL;
}

/* The outermost of the inlined calls is the function that has the frame. */
static const char *function_of(const struct stack *frame) {
  return frame->frames.count ? frame->frames.items[frame->frames.count - 1].function : "";
}

/* The variable, or all the blocks that one line allocates. */
static uint64_t container_key(const struct evidence *evidence, const struct conflict *conflict) {
  const struct observation *block = block_of(conflict);
  if (conflict->variable)
    return naming_combine(naming_variable_key(conflict->variable),
                          naming_variable_key(function_of(conflict->frame)));
  return block ? naming_place_key(observer_stack(evidence->observer, block->stack)) : 0;
}

static uint64_t location_key(const struct conflict *conflict) {
  const struct observation *block = block_of(conflict);
  if (conflict->variable) return naming_member_key(conflict->variable);
  if (!block) return conflict->race->address;
  return naming_combine(
      block->stack, is_heap_fault(conflict->race) ? 0 : conflict->race->address - block->address);
}

static size_t leader_of(struct conflict *all, size_t index) {
  while (all[index].leader != index) index = all[index].leader = all[all[index].leader].leader;
  return index;
}

static void join_by(struct conflict *all, size_t index, struct map *firsts, uint64_t key) {
  uint64_t *first = map_at(firsts, naming_combine(key, is_heap_fault(all[index].race)));
  if (!*first) *first = index + 1;
  const size_t one = leader_of(all, *first - 1), other = leader_of(all, index);
  all[one > other ? one : other].leader = one < other ? one : other;
}

/* One finding is all the conflicts on one location, and all that two lines have on one variable. */
static void group(struct conflict *all, size_t count, const struct evidence *evidence) {
  struct map firsts = {0};
  for (size_t i = 0; i < count; i++) {
    const uint64_t container = container_key(evidence, &all[i]);
    all[i].leader = i;
    join_by(all, i, &firsts, naming_combine(container, location_key(&all[i])));
    join_by(all, i, &firsts, naming_combine(all[i].lines_key, container));
  }
  map_free(&firsts);
}

static char *place_on_stack(const struct conflict *conflict) {
  const char *function = function_of(conflict->frame);
  char *what = conflict->variable ? copy_text(conflict->variable)
                                  : format_text("0x%" PRIx64, conflict->race->address);
  char *place = format_text("%s, %s%s%son the stack of thread %" PRIu32, what,
                            *function ? "in the frame of " : "", function, *function ? " " : "",
                            conflict->race->spot.owner - 1);
  free(what);
  return place;
}

static char *place_of(const struct evidence *evidence, const struct conflict *conflict) {
  const struct observation *block = block_of(conflict), *race = conflict->race;
  if (race->spot.owner) return place_on_stack(conflict);
  if (conflict->variable) return copy_text(conflict->variable);
  if (block) {
    char *site = naming_place(observer_stack(evidence->observer, block->stack));
    char *place = is_heap_fault(race) ? format_text("a block allocated in %s", site)
                                      : format_text("byte %" PRIu64 " of a block allocated in %s",
                                                    race->address - block->address, site);
    free(site);
    return place;
  }
  return format_text("the memory at 0x%" PRIx64, race->address);
}

static char *summarise(const struct evidence *evidence, const struct conflict *conflict) {
  const char *what = "data race on";
  if (is_heap_fault(conflict->race))
    what = conflict->race->access.flags & TOUCH_FREE ? "double free of" : "use after free of";
  char *place = place_of(evidence, conflict);
  char *summary = format_text("%s %s", what, place);
  free(place);
  return summary;
}

static char *action_of(const struct touch *access) {
  if (access->flags & TOUCH_FREE) return copy_text("frees the block");
  if (!access->pc) return copy_text("synchronises on an object in it");
  const char *manner = access->flags & TOUCH_ATOMIC ? "atomically " : "";
  const char *verb = access->flags & TOUCH_WRITE ? "writes" : "reads";
  if (!access->size) return format_text("%s%s", manner, verb);
  return format_text("%s%s %" PRIu64 " byte%s", manner, verb, access->size,
                     access->size == 1 ? "" : "s");
}

static void add_pair(struct sites *sites, const struct conflict *conflict, bool with_locks) {
  const struct observation *seen[] = {conflict->earlier ? &conflict->earlier->seen : NULL,
                                      conflict->race};
  for (size_t side = 0; side < 2; side++) {
    const struct touch *access = seen[side] ? &seen[side]->access : &conflict->race->earlier;
    struct site *site = sites_add(sites, access->thread, action_of(access), conflict->stacks[side]);
    if (!seen[side]) continue;
    site->before_event = access->pc;
    site->event = seen[side]->number - !site->before_event;
    site->lists_locks = with_locks;
  }
}

static struct finding *add_finding(const struct evidence *evidence, const struct conflict *conflict,
                                   struct findings *findings) {
  struct finding *finding =
      findings_add(findings, is_heap_fault(conflict->race) ? FINDING_HEAP : FINDING_RACE,
                   summarise(evidence, conflict));
  finding->variable = conflict->variable ? copy_text(conflict->variable) : NULL;
  add_pair(&finding->sites, conflict, true);
  evidence_add_allocation(evidence, conflict->earlier, NULL, finding);
  return finding;
}

void conflicts_report(struct conflicts conflicts, const struct evidence *evidence,
                      struct findings *findings) {
  struct conflict *const all = conflicts.all.items;
  const size_t count = conflicts.all.count;
  for (size_t i = 0; i < count; i++) complete(&all[i], evidence);
  if (count) qsort(all, count, sizeof *all, by_source);
  group(all, count, evidence);
  struct map told = {0};
  for (size_t i = 0; i < count; i++) {
    const size_t leader = leader_of(all, i);
    const bool news = !(*map_at(&told, naming_combine(leader, all[i].lines_key)))++;
    if (leader == i) {
      all[i].finding = add_finding(evidence, &all[i], findings);
    } else if (news) {
      add_pair(&all[leader].finding->repetitions, &all[i], false);
    }
    free(all[i].variable);
  }
  map_free(&told);
  free(all);
}
