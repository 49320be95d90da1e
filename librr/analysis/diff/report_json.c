/* A difference as JSON. docs/comparing.md lists the fields. */
#include <stdlib.h>

#include "analysis/diff/compare.h"
#include "analysis/diff/excerpt.h"
#include "analysis/json.h"
#include "analysis/merge.h"

static const char *const parting_words[] = {
    [PARTING_ORDER] = "order",       [PARTING_EVENT] = "event",   [PARTING_LENGTH] = "length",
    [PARTING_SEQUENCE] = "sequence", [PARTING_MEMORY] = "memory", [PARTING_DISJOINT] = "disjoint",
};

static json_t *json_of_object(const struct execution *execution, uint32_t object) {
  char *label = object ? execution_label(execution, object) : NULL;
  json_t *json = json_of_text(label);
  free(label);
  return json;
}

static json_t *json_of_spot(const struct execution *execution, const struct spot *spot) {
  const struct event *event = &spot->event;
  if (!event->kind) return json_null();
  json_t *json = json_pack("{so so ss so}", "thread", json_of_count(spot->thread),
                           spot->number ? "event" : "line",
                           json_of_count(spot->number ? spot->number : spot->line), "kind",
                           event_info(event->kind)->word, "count", json_of_count(event->count));
  if (event_is_in_sequence(event)) {
    json_object_set_new(json, "object", json_of_object(execution, event->object));
    json_object_set_new(json, "access",
                        json_string(event->access == ACCESS_READ ? "read" : "write"));
    json_object_set_new(json, "version", json_of_count(event->version));
    if (event->access == ACCESS_WRITE)
      json_object_set_new(json, "reads", json_of_count(event->reads));
  }
  if (spot->value) json_object_set_new(json, "value", json_string(spot->value));
  if (spot->stack.frames.count) json_object_set_new(json, "stack", json_of_stack(&spot->stack));
  return json;
}

static json_t *json_of_excerpt(const struct execution *execution, const struct excerpt *excerpt) {
  json_t *list = json_array();
  for (size_t i = 0; i < excerpt->count; i++)
    json_array_append_new(list, json_of_spot(execution, &excerpt->spots[i]));
  return list;
}

static bool add_side(json_t *json, const struct execution *execution,
                     const struct difference *difference, unsigned side, struct error *error) {
  const struct spot *at = &difference->at[side];
  struct excerpt thread = {0}, sequence;
  if (execution->trace && at->thread != NO_THREAD && difference->parting != PARTING_MEMORY &&
      !excerpt_thread(&thread, execution->trace, at, error))
    return false;
  if (!excerpt_object(&sequence, execution, difference->object[side], difference->version, error))
    return false;
  json_object_set_new(json, side ? "b" : "a",
                      json_pack("{so so so so}", "at", json_of_spot(execution, at), "rival",
                                json_of_spot(execution, &difference->rival[side]), "thread_events",
                                json_of_excerpt(execution, &thread), "sequence",
                                json_of_excerpt(execution, &sequence)));
  return true;
}

static json_t *json_of_execution(const struct execution *execution) {
  return json_pack("{so ss so*}", "file", json_of_text(execution->name), "type",
                   execution->trace ? "trace" : "text", "ending",
                   execution->trace ? json_of_ending(&execution->trace->ending) : NULL);
}

bool diff_print_json(FILE *out, struct execution sides[SIDES], const struct difference *difference,
                     struct error *error) {
  json_t *first = json_null();
  if (difference->parting) {
    const unsigned side = !difference->object[0];
    first = json_pack("{ss so so}", "kind", parting_words[difference->parting], "object",
                      difference->variable ? json_of_text(difference->variable)
                                           : json_of_object(&sides[side], difference->object[side]),
                      "version",
                      difference->object[side] ? json_of_count(difference->version) : json_null());
    if (!add_side(first, &sides[0], difference, 0, error) ||
        !add_side(first, &sides[1], difference, 1, error)) {
      json_decref(first);
      return false;
    }
  }
  json_print(out, json_pack("{sb so so so so}", "same", !difference->parting, "matched",
                            json_of_count(difference->matched), "a", json_of_execution(&sides[0]),
                            "b", json_of_execution(&sides[1]), "difference", first));
  return true;
}
