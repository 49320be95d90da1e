/* In a program built with rrcc, plain variables are objects too, but only a replay shows them. */
#include "analysis/memory.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/diff/compare.h"

static bool may_replay(const struct replayer *replayer, struct error *error) {
  return (replayer && !replayer->forbidden) ||
         fail(error, "only a replay can show the order of memory accesses, and none is allowed");
}

bool execution_has_variable(const struct execution *execution, const char *name) {
  return execution->trace && trace_has_accesses(execution->trace) &&
         !execution_find(execution, name) && memory_has_variable(execution->trace, name);
}

bool compare_variable(struct execution sides[SIDES], const char *name,
                      const struct replayer *replayer, struct difference *difference,
                      struct error *error) {
  return may_replay(replayer, error) &&
         memory_compare(sides, name, replayer->tool->name, difference, error);
}

bool compare_memory(struct execution sides[SIDES], const struct replayer *replayer,
                    struct difference *difference, struct error *error) {
  for (unsigned side = 0; side < SIDES; side++)
    if (!trace_has_accesses(sides[side].trace) || execution_is_cut(&sides[side])) return true;
  bool same = false;
  if (!compare_engines(sides, &same, error)) return false;
  if (same) return true;
  struct difference found = no_difference(difference->matched);
  struct error cause;
  if (!compare_variable(sides, NULL, replayer, &found, &cause)) {
    if (replayer && !replayer->forbidden)
      cli_message(replayer->tool, "warning: memory accesses are not compared: %s", cause.message);
    if (!difference->parting) difference->parting = PARTING_MEMORY;
  } else if (found.parting) {
    *difference = found;
  }
  return true;
}

/* The trace's sequences of the plain variables that the text names, or NULL if there are none. */
static bool derive(const struct execution *run, const struct sequences *text, const char *only,
                   const struct replayer *replayer, struct sequences **derived,
                   struct error *error) {
  char *printed = NULL;
  size_t size = 0;
  FILE *out = open_memstream(&printed, &size);
  if (!out) out_of_memory();
  bool whole = true, found = false;
  for (size_t i = 0; whole && i < text->objects.count; i++) {
    const char *name = text->objects.items[i].name;
    if ((only && strcmp(name, only) != 0) || !execution_has_variable(run, name)) continue;
    whole = may_replay(replayer, error) &&
            memory_sequences(out, run->trace, name, replayer->tool->name, &found, error);
  }
  if (fclose(out) != 0) out_of_memory();
  if (whole && size) *derived = sequences_parse(run->name, (uint8_t *)printed, size, error);
  free(printed);
  return whole && (!size || *derived);
}

bool compare_variables_with_text(struct execution sides[SIDES], const char *only,
                                 const struct replayer *replayer, struct difference *difference,
                                 struct error *error) {
  const unsigned run = sides[0].text != NULL;
  if (!sides[run].trace) return true;
  struct execution texts[SIDES] = {sides[0], sides[1]};
  texts[run] = (struct execution){.name = sides[run].name};
  if (!derive(&sides[run], sides[!run].text, only, replayer, &texts[run].text, error)) return false;
  const bool compared = !texts[run].text || compare_with_text(texts, NULL, difference, error);
  if (difference->parting) { /* which is told in the terms of the derived text */
    difference->at[run].line = 0;
    execution_close(&sides[run]);
    sides[run] = texts[run];
  } else {
    execution_close(&texts[run]);
  }
  return compared;
}
