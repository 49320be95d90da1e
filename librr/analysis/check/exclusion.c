#include "analysis/check/exclusion.h"

#include <inttypes.h>
#include <string.h>

/* The entries of those inside, and last the one too many. NULL after that. */
static const struct tenure *next_entry(const struct history *history, size_t *index) {
  const uint32_t section = history->violation.hold.object;
  if (!section) return NULL;
  while (*index < history->last_sections.count) {
    const struct tenure *entry = &history->last_sections.items[(*index)++];
    if (entry->hold.object == section) return entry;
  }
  return (*index)++ == history->last_sections.count ? &history->violation : NULL;
}

void exclusion_ask(const struct history *history, struct evidence *evidence) {
  size_t index = 0;
  for (const struct tenure *entry = NULL; (entry = next_entry(history, &index));)
    evidence_ask_event(evidence, entry->thread, entry->hold.event);
}

/* The object of the section "door" is called "door.critical". */
static char *section_name(const struct trace *trace, uint32_t object) {
  const char *name = trace_object_name(trace, object), *dot = name ? strrchr(name, '.') : NULL;
  return dot ? format_text("%.*s", (int)(dot - name), name) : format_text("@%" PRIu32, object);
}

void exclusion_report(const struct history *history, const struct evidence *evidence,
                      struct findings *findings) {
  if (!history->violation.hold.object) return;
  char *name = section_name(evidence->trace, history->violation.hold.object);
  struct finding *finding = findings_add(
      findings, FINDING_EXCLUSION,
      format_text("%" PRIu64 " inside the critical section \"%s\", which is one too many",
                  history->inside, name));
  finding->variable = name;
  size_t index = 0;
  for (const struct tenure *entry = NULL; (entry = next_entry(history, &index));) {
    struct site *site = sites_add(
        &finding->sites, entry->thread,
        copy_text(entry == &history->violation ? "enters as well" : "enters, and has not left"),
        evidence_event_stack(evidence, entry->thread, entry->hold.event));
    site->event = entry->hold.event;
    site->lists_locks = true;
  }
}
