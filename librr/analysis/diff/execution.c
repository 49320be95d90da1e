#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/diff/compare.h"
#include "trace/signature.h"

bool execution_open(struct execution *execution, const char *path, struct error *error) {
  *execution = (struct execution){.name = path};
  struct input input;
  if (!input_open(&input, path, error)) return false;
  if (signature_suggests_trace(&input)) {
    execution->trace = trace_read(&input, error);
  } else {
    execution->text = sequences_read(&input, error);
  }
  input_close(&input);
  if (execution->trace) labels_open(&execution->labels, execution->trace);
  return execution->trace || execution->text;
}

void execution_close(struct execution *execution) {
  labels_close(&execution->labels);
  trace_close(execution->trace);
  sequences_free(execution->text);
}

uint32_t execution_find(const struct execution *execution, const char *label) {
  if (execution->trace) return labels_find(&execution->labels, label);
  for (size_t i = 0; i < execution->text->objects.count; i++)
    if (!strcmp(execution->text->objects.items[i].name, label)) return (uint32_t)i + 1;
  return 0;
}

char *execution_label(const struct execution *execution, uint32_t object) {
  return execution->trace ? label_of(&execution->labels, object)
                          : copy_text(execution->text->objects.items[object - 1].name);
}

static const char *skip_address(const char *text) {
  for (text += 2; isxdigit((unsigned char)*text);) text++;
  return text;
}

static bool equal_but_for_addresses(const char *a, const char *b) {
  while (*a && *a == *b) {
    const bool addresses = !strncmp(a, "0x", 2) && !strncmp(b, "0x", 2);
    a = addresses ? skip_address(a) : a + 1;
    b = addresses ? skip_address(b) : b + 1;
  }
  return *a == *b;
}

bool names_agree(const char *a, const char *b) {
  if (!a || !b || equal_but_for_addresses(a, b)) return true;
  /* Without debug information, a part of a variable is "queue+8" or just "queue". */
  const size_t stem = strcspn(a, "[.+");
  if (stem != strcspn(b, "[.+") || strncmp(a, b, stem) != 0) return false;
  return (!a[stem] || a[stem] == '+') != (!b[stem] || b[stem] == '+');
}

static bool compare(struct execution sides[SIDES], const char *object,
                    const struct replayer *replayer, struct difference *difference,
                    struct error *error) {
  if (sides[0].text || sides[1].text)
    return compare_with_text(sides, object, difference, error) &&
           (difference->parting ||
            compare_variables_with_text(sides, object, replayer, difference, error));
  if (!object)
    return compare_traces(sides, NULL, difference, error) &&
           (difference->parting == PARTING_ORDER ||
            compare_memory(sides, replayer, difference, error));
  if (execution_has_variable(&sides[0], object) && execution_has_variable(&sides[1], object))
    return compare_variable(sides, object, replayer, difference, error);
  const uint32_t objects[] = {execution_find(&sides[0], object), execution_find(&sides[1], object)};
  return compare_traces(sides, objects, difference, error) &&
         (difference->parting || difference->matched ||
          labels_fail_unknown(&sides[0].labels, object, error));
}

bool diff_compare(struct execution sides[SIDES], const char *object,
                  const struct replayer *replayer, struct difference *difference,
                  struct error *error) {
  *difference = no_difference(0);
  if (!compare(sides, object, replayer, difference, error)) return false;
  for (unsigned side = 0; side < SIDES && !difference->parting; side++)
    if (execution_is_cut(&sides[side]))
      return fail(error, "%s is cut short: as far as it is whole, it agrees with %s",
                  sides[side].name, sides[!side].name);
  if (replayer && !replayer->forbidden) locate(sides, difference, replayer);
  return true;
}

void difference_free(struct difference *difference) {
  free(difference->variable);
  for (unsigned side = 0; side < SIDES; side++) {
    stack_free(&difference->at[side].stack);
    stack_free(&difference->rival[side].stack);
    free(difference->at[side].value);
    free(difference->rival[side].value);
  }
}
