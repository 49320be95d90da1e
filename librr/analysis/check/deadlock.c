#include "analysis/check/deadlock.h"

#include <inttypes.h>
#include <stdlib.h>

#include "analysis/check/cycles.h"
#include "trace/describe.h"

enum { LISTED_THREADS = 32 };

struct waits {
  const struct history *history;
  const struct evidence *evidence;
  const struct thread_report *reports;
  size_t count;
  struct map by_thread; /* plus one, to a report's index plus one */
};

static const struct thread_report *blocked(const struct waits *waits, uint32_t thread) {
  const uint64_t index = map_get(&waits->by_thread, (uint64_t)thread + 1);
  return index && waits->reports[index - 1].activity == ACTIVITY_BLOCKED
             ? &waits->reports[index - 1]
             : NULL;
}

/* The runtime names no holder of a lock that readers share. Any that is stuck itself will do. */
static uint32_t holder_for(const struct waits *waits, const struct thread_report *report) {
  uint32_t holder = report->waits_for;
  if (holder != NO_THREAD || report->activity != ACTIVITY_BLOCKED) return holder;
  for (size_t i = 0; i < waits->history->last_locks.count; i++) {
    const struct tenure *tenure = &waits->history->last_locks.items[i];
    if (tenure->hold.object != report->object) continue;
    if (holder == NO_THREAD || (blocked(waits, tenure->thread) && tenure->thread != report->thread))
      holder = tenure->thread;
  }
  return holder;
}

static char *action_of(const struct waits *waits, const struct thread_report *report) {
  struct thread_report known = *report;
  known.waits_for = holder_for(waits, report);
  char *action = NULL;
  size_t size = 0;
  FILE *out = open_memstream(&action, &size);
  if (!out) out_of_memory();
  describe_activity(out, &known, trace_object_name(waits->evidence->trace, report->object));
  if (known.waits_for != NO_THREAD && !map_get(&waits->by_thread, known.waits_for + 1))
    fputs(", which has ended", out);
  if (fclose(out) != 0) out_of_memory();
  return action;
}

static void add_site(const struct waits *waits, const struct thread_report *report,
                     struct finding *finding) {
  struct site *site =
      sites_add(&finding->sites, report->thread, action_of(waits, report), &report->stack);
  if (report->thread >= waits->evidence->trace->threads) return;
  site->event = waits->history->event_counts[report->thread] + 1;
  site->before_event = report->activity != ACTIVITY_BLOCKED;
  site->lists_locks = true;
}

static const struct thread_report *next_of(const struct waits *waits,
                                           const struct thread_report *report) {
  return blocked(waits, holder_for(waits, report));
}

static void add_cycle(const struct waits *waits, const struct thread_report *member,
                      struct findings *findings, struct map *cycles) {
  const struct thread_report *first = member;
  size_t length = 1;
  for (const struct thread_report *at = next_of(waits, member); at != member;
       at = next_of(waits, at), length++)
    if (at->thread < first->thread) first = at;
  struct finding *finding =
      findings_add(findings, FINDING_DEADLOCK,
                   length == 1 ? format_text("thread %" PRIu32 " waits for itself", first->thread)
                               : format_text("%zu threads wait for each other in a cycle", length));
  uint64_t key = 0;
  for (const struct thread_report *at = first; length--; at = next_of(waits, at)) {
    add_site(waits, at, finding);
    key += cycles_lock_key(at->object);
  }
  *map_at(cycles, key | 1) = true;
}

static bool add_cycles(const struct waits *waits, struct findings *findings, struct map *cycles) {
  size_t *walks = allocate(waits->count + 1, sizeof *walks); /* the first that came by, plus one */
  for (size_t walk = 1; walk <= waits->count; walk++) {
    const struct thread_report *at = blocked(waits, waits->reports[walk - 1].thread);
    for (; at && !walks[at - waits->reports]; at = next_of(waits, at))
      walks[at - waits->reports] = walk;
    if (at && walks[at - waits->reports] == walk) add_cycle(waits, at, findings, cycles);
  }
  free(walks);
  return cycles->count;
}

static const char *summary_of(enum ending_kind kind) {
  switch (kind) {
    case ENDING_DEADLOCK: return "threads wait for something that no other thread will do";
    case ENDING_LIVELOCK:
      return "a livelock, in which threads keep running and none makes progress";
    case ENDING_STARVATION: return "starvation, in which one thread never makes progress";
    default: return NULL;
  }
}

void deadlock_report(const struct history *history, const struct evidence *evidence,
                     struct findings *findings, struct map *cycles) {
  const struct trace *trace = evidence->trace;
  struct waits waits = {history, evidence, trace->reports.items, trace->reports.count, {0}};
  for (size_t i = 0; i < waits.count; i++)
    *map_at(&waits.by_thread, (uint64_t)waits.reports[i].thread + 1) = i + 1;
  const char *summary = summary_of(trace->ending.kind);
  if (!add_cycles(&waits, findings, cycles) && summary) {
    struct finding *finding = findings_add(findings, FINDING_DEADLOCK, copy_text(summary));
    /* A thread that only waits to join another is not the cause. */
    for (int joins = 0; joins <= 1; joins++)
      for (size_t i = 0; i < waits.count && finding->sites.all.count < LISTED_THREADS; i++)
        if ((waits.reports[i].kind == EVENT_THREAD_JOIN) == joins)
          add_site(&waits, &waits.reports[i], finding);
  }
  map_free(&waits.by_thread);
}
