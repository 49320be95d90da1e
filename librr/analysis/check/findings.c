#include "analysis/check/findings.h"

#include <stdlib.h>

struct finding *findings_add(struct findings *findings, enum finding_kind kind, char *summary) {
  struct finding *finding = allocate(1, sizeof *finding);
  finding->kind = kind;
  finding->summary = summary;
  return *VECTOR_ADD(&findings->all) = finding;
}

struct site *sites_add(struct sites *sites, uint32_t thread, char *action,
                       const struct stack *stack) {
  struct site *site = VECTOR_ADD(&sites->all);
  *site = (struct site){.thread = thread, .stack = stack};
  site->action = action;
  return site;
}

void findings_note(struct findings *findings, char *note) {
  *VECTOR_ADD(&findings->notes) = note;
}

const char *finding_word(enum finding_kind kind) {
  static const char *const words[] = {[FINDING_DEADLOCK] = "deadlock",
                                      [FINDING_EXCLUSION] = "exclusion",
                                      [FINDING_HEAP] = "heap",
                                      [FINDING_RACE] = "race",
                                      [FINDING_LOCK_ORDER] = "lock-order"};
  return words[kind];
}

/* By insertion, which keeps the order within a kind. */
void findings_sort(struct findings *findings) {
  struct finding **all = findings->all.items;
  for (size_t i = 1; i < findings->all.count; i++) {
    struct finding *next = all[i];
    size_t at = i;
    for (; at && all[at - 1]->kind > next->kind; at--) all[at] = all[at - 1];
    all[at] = next;
  }
}

static void free_sites(struct sites *sites) {
  for (size_t i = 0; i < sites->all.count; i++) {
    struct site *site = &sites->all.items[i];
    for (size_t j = 0; j < site->locks.count; j++) free(site->locks.items[j].name);
    free(site->locks.items);
    free(site->action);
  }
  free(sites->all.items);
}

void findings_free(struct findings *findings) {
  for (size_t i = 0; i < findings->all.count; i++) {
    struct finding *finding = findings->all.items[i];
    free_sites(&finding->sites);
    free_sites(&finding->allocations);
    free_sites(&finding->repetitions);
    free(finding->summary);
    free(finding->variable);
    free(finding);
  }
  for (size_t i = 0; i < findings->notes.count; i++) free(findings->notes.items[i]);
  free(findings->all.items);
  free(findings->notes.items);
}
