#include "launch/wording.h"

#include <inttypes.h>
#include <stdlib.h>

#include "launch/names.h"
#include "launch/scripts.h"
#include "support/text.h"
#include "trace/describe.h"
#include "trace/notation.h"
#include "trace/source.h"

static void print_outcome(FILE *out, const struct event *event) {
  const enum access usual = event_info(event->kind)->access;
  if (outcome_phrase(event->outcome)) {
    fprintf(out, " (%s)", outcome_phrase(event->outcome));
  } else if (event->access == ACCESS_READ && usual == ACCESS_WRITE) {
    fputs(" (which fails)", out);
  }
}

static void print_event(FILE *out, const struct event *event, const char *name) {
  const struct event_kind_info *info = event_info(event->kind % EVENT_KIND_LIMIT);
  if (!info->word) {
    fprintf(out, "an event of kind %u", (unsigned)event->kind);
    return;
  }
  fputs(info->word, out);
  if (event->kind == EVENT_OUTPUT && event->value) {
    fputs(" on stdout", out);
    return;
  }
  if (info->role != ROLE_INPUT) fprintf(out, " %s", info->object_type);
  if (event->kind == EVENT_INPUT || event->kind == EVENT_QUERY) {
    const char *source = source_description(source_of(event->value));
    if (source) fprintf(out, " (%s)", source);
  } else if (info->role == ROLE_LIFE) {
    if (event->value)
      fprintf(out, event->kind == EVENT_CRASH ? " by signal %u" : " %u", (unsigned)event->value);
  } else if (name || event->object) {
    fputc(' ', out);
    describe_object(out, name, event->object);
  }
  print_outcome(out, event);
}

void wording_expected(struct session *session, uint32_t thread, const struct event *event) {
  FILE *out = session->options->messages;
  const struct trace *trace = session->options->trace;
  const struct sequence *sequence = trace ? NULL : scripts_sequence_of(session, event->object);
  const char *name = sequence ? sequence->name : NULL;
  print_event(out, event, trace ? trace_object_name(trace, event->object) : name);
  if (!event->access || event_info(event->kind)->role != ROLE_SYNC) return;
  char entry[NOTATION_ENTRY_BYTES];
  notation_entry(&(struct sequence_entry){.access = event->access,
                                          .thread = thread,
                                          .version = event->version,
                                          .reads = event->reads,
                                          .count = 1},
                 entry);
  fprintf(out, ", %s", entry);
  if (!sequence) return;
  fputs(" at ", out);
  print_escaped(out, session->options->sequences->name);
  fprintf(out, ":%" PRIu64, event->value);
}

void wording_attempt(struct session *session, const struct attempt *attempt) {
  FILE *out = session->options->messages;
  char *name = names_of_attempt(session, attempt);
  print_event(out, &attempt->event, name);
  if (event_info(attempt->event.kind % EVENT_KIND_LIMIT)->role == ROLE_SYNC) {
    if (!name && !attempt->event.object) fputs(" (one not used before)", out);
    if (attempt->event.access) fprintf(out, " at version %" PRIu64, attempt->event.version);
  }
  free(name);
}
