#include "analysis/check/lock_order.h"

#include <stdlib.h>

#include "analysis/check/naming.h"

enum { NAMED_LOCKS = 8 };

void lock_order_ask_stacks(const struct cycles *cycles, struct evidence *evidence) {
  for (size_t i = 0; i < cycles->all.count; i++) {
    const struct cycle *cycle = &cycles->all.items[i];
    for (const struct link *link = cycle->links; link < cycle->links + cycle->count; link++) {
      evidence_ask_event(evidence, link->nesting->thread, link->held->event);
      evidence_ask_event(evidence, link->nesting->thread, link->nesting->wanted.event);
    }
  }
}

static uint64_t lock_key(const struct evidence *evidence, uint32_t object) {
  const char *name = trace_object_name(evidence->trace, object);
  return name ? naming_member_key(name) : 0;
}

static bool same_call(const struct frame *a, const struct frame *b) {
  return a->offset == b->offset && naming_line_key(a) == naming_line_key(b);
}

/* The code that orders two locks is where their stacks part. Its callers do not matter, and the
 * innermost frames alone may be those of a wrapper that every lock goes through. */
static uint64_t code_key(const struct evidence *evidence, const struct link *link) {
  const uint32_t thread = link->nesting->thread;
  const struct stack *outer = evidence_event_stack(evidence, thread, link->held->event);
  const struct stack *inner = evidence_event_stack(evidence, thread, link->nesting->wanted.event);
  size_t outer_count = outer->frames.count, inner_count = inner->frames.count;
  while (outer_count > 1 && inner_count > 1 &&
         same_call(&outer->frames.items[outer_count - 1], &inner->frames.items[inner_count - 1]))
    outer_count--, inner_count--;
  uint64_t key = naming_combine(lock_key(evidence, link->held->object),
                                lock_key(evidence, link->nesting->wanted.object));
  for (size_t i = 0; i < outer_count; i++)
    key = naming_combine(key, naming_line_key(&outer->frames.items[i]));
  for (size_t i = 0; i < inner_count; i++)
    key = naming_combine(key, naming_line_key(&inner->frames.items[i]));
  return key;
}

static int by_length(const void *left, const void *right) {
  const struct cycle *a = left, *b = right;
  if (a->count != b->count) return a->count < b->count ? -1 : 1;
  return (a->links->held > b->links->held) - (a->links->held < b->links->held);
}

/* A cycle is news if any of its code is. That of a real deadlock counts as told. */
static bool is_news(const struct cycle *cycle, struct map *told, const struct evidence *evidence) {
  bool news = false;
  for (size_t i = 0; i < cycle->count; i++)
    news |= !(*map_at(told, code_key(evidence, &cycle->links[i])))++;
  return news;
}

static bool did_happen(const struct cycle *cycle, const struct map *happened) {
  uint64_t key = 0;
  for (size_t i = 0; i < cycle->count; i++) key += cycles_lock_key(cycle->links[i].held->object);
  return map_get(happened, key | 1);
}

void lock_order_select(struct cycles *cycles, const struct map *happened,
                       struct evidence *evidence) {
  struct cycle *const all = cycles->all.items;
  const size_t count = cycles->all.count;
  struct map told = {0};
  if (count) qsort(all, count, sizeof *all, by_length);
  for (size_t i = 0; i < count; i++)
    if (did_happen(&all[i], happened)) is_news(&all[i], &told, evidence);
  cycles->all.count = 0;
  for (size_t i = 0; i < count; i++) {
    if (!is_news(&all[i], &told, evidence)) {
      free(all[i].links);
      continue;
    }
    for (const struct link *link = all[i].links; link < all[i].links + all[i].count; link++)
      evidence_ask_block_of_event(evidence, link->nesting->thread, link->held->event);
    all[cycles->all.count++] = all[i];
  }
  map_free(&told);
}

static char *summarise(const struct cycle *cycle, const struct evidence *evidence) {
  char *path = copy_text("");
  for (size_t i = 0; i <= cycle->count; i++) {
    if (i > NAMED_LOCKS && i < cycle->count) continue;
    char *name = i == NAMED_LOCKS && i < cycle->count
                     ? copy_text("...")
                     : label_of(&evidence->labels, cycle->links[i % cycle->count].held->object);
    char *longer = format_text("%s%s%s", path, i ? " -> " : "", name);
    free(name);
    free(path);
    path = longer;
  }
  char *summary = format_text("%zu threads could deadlock on the cycle %s", cycle->count, path);
  free(path);
  return summary;
}

static void add_site(struct finding *finding, const struct evidence *evidence, uint32_t thread,
                     const struct hold *hold, const char *verb) {
  char *name = label_of(&evidence->labels, hold->object);
  char *action = format_text("%s %s%s", verb, name, hold->shared ? " for reading" : "");
  sites_add(&finding->sites, thread, action, evidence_event_stack(evidence, thread, hold->event))
      ->event = hold->event;
  free(name);
}

void lock_order_report(const struct cycles *cycles, const struct evidence *evidence,
                       struct findings *findings) {
  for (size_t i = 0; i < cycles->all.count; i++) {
    const struct cycle *cycle = &cycles->all.items[i];
    struct finding *finding =
        findings_add(findings, FINDING_LOCK_ORDER, summarise(cycle, evidence));
    for (const struct link *link = cycle->links; link < cycle->links + cycle->count; link++) {
      const uint32_t thread = link->nesting->thread;
      add_site(finding, evidence, thread, link->held, "takes");
      add_site(finding, evidence, thread, &link->nesting->wanted, "holds on to it and takes");
      char *name = label_of(&evidence->labels, link->held->object);
      evidence_add_allocation(evidence, evidence_of_event(evidence, thread, link->held->event),
                              name, finding);
      free(name);
    }
  }
  if (cycles->incomplete)
    findings_note(findings, copy_text("the locks nest in too many ways to search them all for "
                                      "cycles, so some may be missing"));
}
