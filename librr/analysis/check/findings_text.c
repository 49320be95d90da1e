#include <inttypes.h>
#include <stdlib.h>

#include "analysis/check/findings.h"
#include "analysis/check/naming.h"
#include "launch/observer.h"
#include "support/colour.h"
#include "support/text.h"
#include "trace/describe.h"

enum { PRINTED_REPETITIONS = 8, PRINTED_LOCKS = 8, PRINTED_THREADS = 8 };

static void print_place(FILE *out, const char *prefix, const struct stack *stack) {
  if (!stack->frames.count) return;
  char *place = naming_place(stack);
  fputs(prefix, out);
  print_escaped(out, place);
  free(place);
}

static void print_locks(FILE *out, const struct site *site) {
  if (site->lists_locks && !site->locks.count) fputs("    holding no lock\n", out);
  for (size_t i = 0; i < site->locks.count && i < PRINTED_LOCKS; i++) {
    const struct held_lock *lock = &site->locks.items[i];
    fputs("    holding ", out);
    print_escaped(out, lock->name);
    if (lock->shared) fputs(" for reading", out);
    print_place(out, ", taken in ", lock->taken_at);
    fputc('\n', out);
  }
  if (site->locks.count > PRINTED_LOCKS)
    fprintf(out, "    and %zu more locks\n", site->locks.count - PRINTED_LOCKS);
}

static void print_sites(FILE *out, const struct sites *sites) {
  for (size_t i = 0; i < sites->all.count; i++) {
    const struct site *site = &sites->all.items[i];
    fprintf(out, "  %sthread %" PRIu32 " ", colour(out, COLOUR_BOLD), site->thread);
    print_escaped(out, site->action);
    fputs(colour(out, COLOUR_OFF), out);
    if (site->event)
      fprintf(out, " (%sevent %" PRIu32 ":%" PRIu64 ")", site->before_event ? "before " : "",
              site->thread, site->event);
    fputc('\n', out);
    describe_stack(out, site->stack);
    print_locks(out, site);
  }
}

static void print_repetitions(FILE *out, const struct sites *sites) {
  const size_t pairs = sites->all.count / 2;
  if (pairs) fputs("  the same on other lines:\n", out);
  for (size_t i = 0; i < pairs && i < PRINTED_REPETITIONS; i++) {
    for (size_t side = 0; side < 2; side++) {
      const struct site *site = &sites->all.items[2 * i + side];
      fprintf(out, "%sthread %" PRIu32 " %s", side ? "\n      and " : "    ", site->thread,
              site->action);
      print_place(out, " in ", site->stack);
    }
    fputc('\n', out);
  }
  if (pairs > PRINTED_REPETITIONS)
    fprintf(out, "    and %zu more pairs, which --json lists\n", pairs - PRINTED_REPETITIONS);
}

static void print_finding(FILE *out, const struct finding *finding) {
  fprintf(out, "%s%s:%s ", colour(out, COLOUR_RED), finding_word(finding->kind),
          colour(out, COLOUR_OFF));
  print_escaped(out, finding->summary);
  fputc('\n', out);
  print_sites(out, &finding->sites);
  print_sites(out, &finding->allocations);
  print_repetitions(out, &finding->repetitions);
  fputc('\n', out);
}

/* An ending that is no finding is still what the user wants explained. */
static void print_ending(FILE *out, const struct trace *trace) {
  if (trace->ending.kind != ENDING_SIGNALED && trace->ending.kind != ENDING_TIMEOUT) return;
  fputs("ending: ", out);
  describe_ending(out, &trace->ending);
  fputc('\n', out);
  for (size_t i = 0; i < trace->reports.count && i < PRINTED_THREADS; i++) {
    const struct thread_report *report = &trace->reports.items[i];
    fputs("  ", out);
    describe_report(out, report, trace_object_name(trace, report->object));
  }
  fputc('\n', out);
}

void findings_print(FILE *out, const struct findings *findings, const struct trace *trace) {
  const size_t count = findings->all.count;
  for (size_t i = 0; i < count; i++) print_finding(out, findings->all.items[i]);
  print_ending(out, trace);
  if (count) {
    fprintf(out, "%zu finding%s\n", count, count == 1 ? "" : "s");
  } else {
    fputs("no findings\n", out);
  }
}
