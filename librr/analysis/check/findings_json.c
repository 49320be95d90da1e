#include "analysis/check/findings.h"
#include "analysis/json.h"

static json_t *json_of_locks(const struct site *site) {
  json_t *locks = json_array();
  for (size_t i = 0; i < site->locks.count; i++) {
    const struct held_lock *lock = &site->locks.items[i];
    json_array_append_new(locks, json_pack("{so sb so}", "name", json_of_text(lock->name), "shared",
                                           lock->shared, "frames", json_of_stack(lock->taken_at)));
  }
  return locks;
}

static json_t *json_of_site(const struct site *site) {
  json_t *json = json_pack("{so so}", "thread", json_of_count(site->thread), "action",
                           json_of_text(site->action));
  if (site->event)
    json_object_set_new(json, site->before_event ? "next_event" : "event",
                        json_of_count(site->event));
  json_object_set_new(json, "frames", json_of_stack(site->stack));
  if (site->lists_locks) json_object_set_new(json, "locks", json_of_locks(site));
  return json;
}

static json_t *json_of_sites(const struct site *sites, size_t count) {
  json_t *array = json_array();
  for (size_t i = 0; i < count; i++) json_array_append_new(array, json_of_site(&sites[i]));
  return array;
}

static json_t *json_of_finding(const struct finding *finding) {
  json_t *others = json_array();
  for (size_t i = 0; i + 1 < finding->repetitions.all.count; i += 2)
    json_array_append_new(others, json_of_sites(&finding->repetitions.all.items[i], 2));
  return json_pack("{ss so so so so so}", "kind", finding_word(finding->kind), "summary",
                   json_of_text(finding->summary), "variable", json_of_text(finding->variable),
                   "stacks", json_of_sites(finding->sites.all.items, finding->sites.all.count),
                   "allocations",
                   json_of_sites(finding->allocations.all.items, finding->allocations.all.count),
                   "others", others);
}

void findings_print_json(FILE *out, const struct findings *findings, const struct trace *trace) {
  json_t *all = json_array(), *notes = json_array();
  for (size_t i = 0; i < findings->all.count; i++)
    json_array_append_new(all, json_of_finding(findings->all.items[i]));
  for (size_t i = 0; i < findings->notes.count; i++)
    json_array_append_new(notes, json_of_text(findings->notes.items[i]));
  json_print(out, json_pack("{so so so}", "findings", all, "notes", notes, "ending",
                            json_of_ending(&trace->ending)));
}
