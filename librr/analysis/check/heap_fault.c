#include "analysis/check/heap_fault.h"

#include <inttypes.h>
#include <stdlib.h>

#include "analysis/check/naming.h"

static const struct {
  const char *summary, *action;
} wording[HEAP_FAULT_LIMIT] = {
    [HEAP_FAULT_READ] = {"use after free of", "reads"},
    [HEAP_FAULT_WRITE] = {"use after free of", "writes"},
    [HEAP_FAULT_SYNC] = {"use after free of", "synchronises on an object in it"},
    [HEAP_FAULT_DOUBLE_FREE] = {"double free of", "frees the block"},
    [HEAP_FAULT_INVALID_FREE] = {"invalid free of",
                                 "frees a pointer that is not the start of a block"},
};

static bool is_told(const struct findings *findings, const struct stack *use) {
  for (size_t i = 0; i < findings->all.count; i++) {
    const struct finding *finding = findings->all.items[i];
    if (finding->kind == FINDING_HEAP &&
        naming_place_key(finding->sites.all.items[1].stack) == naming_place_key(use))
      return true;
  }
  return false;
}

void heap_fault_add(const struct observed_heap_fault *fault, const struct evidence *evidence,
                    struct findings *findings) {
  struct observer *observer = evidence->observer;
  const struct stack *use = observer_stack(observer, fault->use.stack);
  const struct stack *allocation = observer_stack(observer, fault->allocation.stack);
  if (!fault->fault || is_told(findings, use)) return;
  const char *summary = wording[fault->fault].summary;
  char *place = naming_place(allocation);
  struct finding *finding =
      findings_add(findings, FINDING_HEAP,
                   fault->allocation.stack
                       ? format_text("%s a block allocated in %s", summary, place)
                       : format_text("%s the memory at 0x%" PRIx64, summary, fault->address));
  free(place);
  if (fault->release.stack)
    sites_add(&finding->sites, fault->release.thread, copy_text("frees the block"),
              observer_stack(observer, fault->release.stack));
  sites_add(&finding->sites, fault->use.thread, copy_text(wording[fault->fault].action), use);
  if (fault->allocation.stack)
    sites_add(&finding->allocations, fault->allocation.thread,
              format_text("allocated the block of %" PRIu64 " bytes", fault->size), allocation);
}
