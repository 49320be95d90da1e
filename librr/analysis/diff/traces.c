/* Two traces are the same if each thread has the same events in both, once threads and objects are
 * paired. The first trace leads, in its merged order, and the second follows thread by thread. So
 * all that could have caused the first mismatch is known to agree. */
#include <stdlib.h>

#include "analysis/census.h"
#include "analysis/diff/compare.h"
#include "analysis/merge.h"
#include "analysis/table.h"

struct thread_state {
  uint32_t partner; /* on the other side, or NO_THREAD */
  uint64_t matched; /* how many of its compared events */
};

/* The second side's place in one thread. */
struct follower {
  struct cursor *cursor;
  uint64_t left; /* of the `count` of the cursor's event */
  bool finished;
};

struct side {
  struct execution *execution;
  uint32_t threads;
  struct thread_state *thread;
  VECTOR(uint32_t) partners; /* by object */
  uint32_t only;
};

struct comparison {
  struct side sides[SIDES];
  struct follower *followers;
  bool one_object;
  struct difference *difference;
  struct error *error;
};

static bool is_compared(const struct comparison *comparison, unsigned side,
                        const struct event *event) {
  if (comparison->one_object) return event->object && event->object == comparison->sides[side].only;
  const enum event_role role = event_info(event->kind)->role;
  return role == ROLE_SYNC || role == ROLE_LIFE || (role == ROLE_INPUT && event->object);
}

static void pair_threads(struct comparison *comparison, uint64_t a, uint64_t b) {
  struct side *sides = comparison->sides;
  if (a >= sides[0].threads || b >= sides[1].threads) return;
  if (sides[0].thread[a].partner != NO_THREAD || sides[1].thread[b].partner != NO_THREAD) return;
  sides[0].thread[a].partner = (uint32_t)b;
  sides[1].thread[b].partner = (uint32_t)a;
}

static uint64_t birth(uint32_t creator, uint32_t ordinal) {
  return ((uint64_t)creator + 1) << 32 | ordinal;
}

/* Otherwise threads are paired as their creations match. */
static bool pair_threads_beforehand(struct comparison *comparison) {
  const struct side *sides = comparison->sides;
  struct census a = {0}, b = {0};
  struct map births = {0};
  const bool counted = census_take(&a, sides[0].execution->trace, UINT32_MAX, comparison->error) &&
                       census_take(&b, sides[1].execution->trace, UINT32_MAX, comparison->error);
  for (uint32_t thread = 1; counted && thread < sides[1].threads; thread++)
    if (b.threads[thread].creator != NO_THREAD)
      *map_at(&births, birth(b.threads[thread].creator, b.threads[thread].ordinal)) = thread;
  for (uint32_t thread = 1; counted && thread < sides[0].threads; thread++) {
    const struct thread_census *child = &a.threads[thread];
    const uint32_t creator =
        child->creator == NO_THREAD ? NO_THREAD : sides[0].thread[child->creator].partner;
    if (creator != NO_THREAD)
      pair_threads(comparison, thread, map_get(&births, birth(creator, child->ordinal)));
  }
  map_free(&births);
  census_free(&a);
  census_free(&b);
  return counted;
}

static bool pair_objects(struct comparison *comparison, uint32_t a, uint32_t b) {
  struct side *sides = comparison->sides;
  if (!a || !b) return a == b;
  const uint32_t known = *TABLE_AT(&sides[0].partners, a);
  if (known) return known == b;
  if (*TABLE_AT(&sides[1].partners, b) ||
      !names_agree(trace_object_name(sides[0].execution->trace, a),
                   trace_object_name(sides[1].execution->trace, b)))
    return false;
  sides[0].partners.items[a] = b;
  sides[1].partners.items[b] = a;
  return true;
}

/* Other values are not order, or show in the events that follow. */
static bool values_agree(const struct event *a, const struct event *b) {
  if (a->kind == EVENT_THREAD_CREATE || a->kind == EVENT_ONCE) return !a->value == !b->value;
  return a->kind != EVENT_CRASH || a->value == b->value;
}

static enum parting judge(struct comparison *comparison, const struct event *a,
                          const struct event *b) {
  if (a->kind != b->kind || !pair_objects(comparison, a->object, b->object)) return PARTING_EVENT;
  if (a->version != b->version) return PARTING_ORDER;
  if (a->access != b->access || a->outcome != b->outcome || !values_agree(a, b))
    return PARTING_EVENT;
  return a->reads != b->reads ? PARTING_ORDER : PARTING_NONE;
}

static enum next next_compared(const struct comparison *comparison, unsigned side,
                               struct cursor *cursor) {
  enum next next = NEXT_END;
  while ((next = cursor_next(cursor, comparison->error)) == NEXT_FOUND)
    if (is_compared(comparison, side, &cursor->event)) break;
  return next;
}

static void finish(struct follower *follower) {
  cursor_close(follower->cursor);
  *follower = (struct follower){.finished = true};
}

/* Makes sure that the follower of `thread` stands at an event. */
static enum next follow(struct comparison *comparison, uint32_t thread) {
  if (thread == NO_THREAD) return NEXT_END;
  struct follower *follower = &comparison->followers[thread];
  if (follower->left) return NEXT_FOUND;
  if (follower->finished) return NEXT_END;
  if (!follower->cursor)
    follower->cursor = cursor_open(comparison->sides[1].execution->trace, thread);
  const enum next next = next_compared(comparison, 1, follower->cursor);
  follower->left = follower->cursor->event.count;
  if (next != NEXT_FOUND) finish(follower);
  return next;
}

static struct spot spot_at(const struct cursor *cursor, uint64_t left) {
  struct spot spot = {.event = cursor->event,
                      .thread = cursor->thread,
                      .number = cursor->number + cursor->event.count - left};
  spot.event.count = left;
  return spot;
}

static struct spot follower_spot(const struct comparison *comparison, uint32_t thread) {
  const struct follower *follower = &comparison->followers[thread];
  return spot_at(follower->cursor, follower->left);
}

/* The end of a run stops threads anywhere, so this counts only if no other difference shows. */
static void note_length(struct comparison *comparison, unsigned longer, struct spot spot) {
  struct difference *difference = comparison->difference;
  if (difference->parting || execution_is_cut(comparison->sides[!longer].execution)) return;
  difference->parting = PARTING_LENGTH;
  difference->at[longer] = spot;
  difference->at[!longer] =
      (struct spot){.thread = comparison->sides[longer].thread[spot.thread].partner};
}

/* Called when the leader of `thread` has ended, or if it has none. */
static bool check_nothing_follows(struct comparison *comparison, uint32_t thread) {
  const enum next next = follow(comparison, thread);
  if (next == NEXT_FOUND) {
    note_length(comparison, 1, follower_spot(comparison, thread));
    finish(&comparison->followers[thread]);
  }
  return next != NEXT_FAILED;
}

/* Returns NEXT_END at a mismatch. */
static enum next match(struct comparison *comparison, const struct cursor *leader) {
  struct difference *difference = comparison->difference;
  struct thread_state *state = &comparison->sides[0].thread[leader->thread];
  for (uint64_t left = leader->event.count; left;) {
    const enum next next = follow(comparison, state->partner);
    if (next == NEXT_FAILED) return next;
    if (next == NEXT_END) {
      note_length(comparison, 0, spot_at(leader, left));
      break;
    }
    struct follower *follower = &comparison->followers[state->partner];
    const enum parting parting = judge(comparison, &leader->event, &follower->cursor->event);
    if (parting) {
      difference->parting = parting;
      difference->at[0] = spot_at(leader, left);
      difference->at[1] = follower_spot(comparison, state->partner);
      return NEXT_END;
    }
    if (leader->event.kind == EVENT_THREAD_CREATE)
      pair_threads(comparison, leader->event.value, follower->cursor->event.value);
    const uint64_t both = left < follower->left ? left : follower->left;
    left -= both;
    follower->left -= both;
    state->matched += both;
  }
  return NEXT_FOUND;
}

static bool walk(struct comparison *comparison) {
  struct merge *merge = merge_open(comparison->sides[0].execution->trace);
  const struct cursor *leader = NULL;
  enum next next = NEXT_FOUND;
  while (next == NEXT_FOUND &&
         (next = merge_next(merge, &leader, comparison->error)) == NEXT_FOUND) {
    /* A thread whose creation was lost can only be the one of the same number. */
    if (merge_is_stuck(merge)) pair_threads(comparison, leader->thread, leader->thread);
    if (leader->event.kind == EVENT_NONE) {
      if (!check_nothing_follows(comparison, comparison->sides[0].thread[leader->thread].partner))
        next = NEXT_FAILED;
    } else if (is_compared(comparison, 0, &leader->event)) {
      next = match(comparison, leader);
    }
  }
  merge_close(merge);
  if (next == NEXT_FAILED) return false;
  for (uint32_t thread = 0; thread < comparison->sides[1].threads; thread++)
    if (!comparison->difference->parting && !check_nothing_follows(comparison, thread))
      return false;
  return true;
}

static uint64_t matched_in(const struct comparison *comparison, unsigned side, uint32_t thread) {
  const uint32_t leader = side ? comparison->sides[1].thread[thread].partner : thread;
  return leader == NO_THREAD ? 0 : comparison->sides[0].thread[leader].matched;
}

/* A search through the compared events of one thread, from the one at index `from`. */
struct search {
  unsigned side;
  uint32_t thread;
  uint64_t from;
  const struct event *overtaken; /* if set, only an access that conflicts with it will do */
  uint64_t index;                /* of what was found */
  struct spot found;
};

static bool conflicts(const struct event *event, const struct event *overtaken) {
  return event->object == overtaken->object && event->version == overtaken->version &&
         (event->access == ACCESS_WRITE || overtaken->access == ACCESS_WRITE);
}

static enum next search_thread(const struct comparison *comparison, struct search *search) {
  struct trace *trace = comparison->sides[search->side].execution->trace;
  struct cursor *cursor = cursor_open(trace, search->thread);
  enum next next = NEXT_END;
  for (uint64_t end = 0; (next = next_compared(comparison, search->side, cursor)) == NEXT_FOUND;) {
    const uint64_t start = end;
    end += cursor->event.count;
    if (end <= search->from) continue;
    if (search->overtaken && !conflicts(&cursor->event, search->overtaken)) continue;
    search->index = start > search->from ? start : search->from;
    search->found = spot_at(cursor, end - search->index);
    break;
  }
  cursor_close(cursor);
  return next;
}

/* Where the rival's thread makes the same access on the other side, if it gets there. */
static bool find_twin(const struct comparison *comparison, const struct search *rival) {
  const unsigned side = !rival->side;
  struct difference *difference = comparison->difference;
  struct search twin = {.side = side,
                        .thread = comparison->sides[rival->side].thread[rival->thread].partner,
                        .from = rival->index};
  difference->rival[side].thread = twin.thread;
  const enum next next = twin.thread == NO_THREAD ? NEXT_END : search_thread(comparison, &twin);
  if (next == NEXT_FOUND && twin.found.event.kind == rival->found.event.kind &&
      twin.found.event.object == difference->object[side])
    difference->rival[side] = twin.found;
  return next != NEXT_FAILED;
}

/* On the side where the access came later, some access that is not yet matched got in before it. */
static bool find_rival(const struct comparison *comparison) {
  struct difference *difference = comparison->difference;
  const struct event *a = &difference->at[0].event, *b = &difference->at[1].event;
  const unsigned side = a->version != b->version ? a->version < b->version : a->reads < b->reads;
  struct event overtaken = difference->at[!side].event;
  overtaken.object = difference->object[side];
  difference->overtaken = side;
  struct search best = {.thread = NO_THREAD};
  for (uint32_t thread = 0; thread < comparison->sides[side].threads; thread++) {
    if (thread == difference->at[side].thread) continue;
    struct search search = {.side = side,
                            .thread = thread,
                            .from = matched_in(comparison, side, thread),
                            .overtaken = &overtaken};
    const enum next next = search_thread(comparison, &search);
    if (next == NEXT_FAILED) return false;
    if (next == NEXT_FOUND &&
        (best.thread == NO_THREAD || search.found.event.access < best.found.event.access))
      best = search;
  }
  if (best.thread == NO_THREAD) return true;
  difference->rival[side] = best.found;
  return find_twin(comparison, &best);
}

static bool explain(const struct comparison *comparison) {
  struct difference *difference = comparison->difference;
  for (uint32_t thread = 0; thread < comparison->sides[0].threads; thread++)
    difference->matched += comparison->sides[0].thread[thread].matched;
  if (difference->parting != PARTING_ORDER) return true;
  const struct event *a = &difference->at[0].event, *b = &difference->at[1].event;
  difference->object[0] = a->object;
  difference->object[1] = b->object;
  difference->version = a->version < b->version ? a->version : b->version;
  const bool searched = find_rival(comparison);
  /* The order of signals, say, is kept on an object that is not the program's. */
  if (!event_is_in_sequence(a)) difference->object[0] = difference->object[1] = 0;
  return searched;
}

bool compare_traces(struct execution sides[SIDES], const uint32_t *objects,
                    struct difference *difference, struct error *error) {
  struct comparison comparison = {
      .followers = allocate(sides[1].trace->threads, sizeof(struct follower)),
      .one_object = objects != NULL,
      .difference = difference,
      .error = error};
  for (unsigned i = 0; i < SIDES; i++) {
    struct side *side = &comparison.sides[i];
    *side = (struct side){.execution = &sides[i],
                          .threads = sides[i].trace->threads,
                          .thread = allocate(sides[i].trace->threads, sizeof *side->thread),
                          .only = objects ? objects[i] : 0};
    for (uint32_t thread = 0; thread < side->threads; thread++)
      side->thread[thread].partner = NO_THREAD;
  }
  pair_threads(&comparison, 0, 0);
  const bool compared = (!objects || pair_threads_beforehand(&comparison)) && walk(&comparison) &&
                        explain(&comparison);
  for (uint32_t thread = 0; thread < comparison.sides[1].threads; thread++)
    cursor_close(comparison.followers[thread].cursor);
  free(comparison.followers);
  for (unsigned i = 0; i < SIDES; i++) {
    free(comparison.sides[i].thread);
    free(comparison.sides[i].partners.items);
  }
  return compared;
}
