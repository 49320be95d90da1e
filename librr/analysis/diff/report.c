/* A difference, in words. The two executions are A and B, as on the command line. */
#include <inttypes.h>
#include <stdlib.h>

#include "analysis/diff/compare.h"
#include "analysis/diff/excerpt.h"
#include "analysis/merge.h"
#include "launch/observer.h"
#include "support/colour.h"
#include "support/text.h"
#include "trace/describe.h"
#include "trace/frames.h"
#include "trace/notation.h"

enum { SHOWN_FRAMES = 3, SOURCE_INDENT = 13 };

struct report {
  FILE *out;
  const struct execution *sides;
  const struct difference *difference;
};

static char letter(unsigned side) {
  return side ? 'B' : 'A';
}

static const char *tint(const struct report *report, unsigned side) {
  return colour(report->out, side ? COLOUR_GREEN : COLOUR_RED);
}

static const char *plain(const struct report *report) {
  return colour(report->out, COLOUR_OFF);
}

static void print_label(const struct report *report, unsigned side, uint32_t object) {
  char *label = execution_label(&report->sides[side], object);
  notation_print_name(report->out, label);
  free(label);
}

static void print_entry(FILE *out, const struct spot *spot) {
  char text[NOTATION_ENTRY_BYTES];
  notation_entry(&(struct sequence_entry){.access = spot->event.access,
                                          .thread = spot->thread,
                                          .version = spot->event.version,
                                          .reads = spot->event.reads,
                                          .count = spot->event.count},
                 text);
  fputs(text, out);
}

/* "lock queue  Write(2,7,0)" */
static void print_event(const struct report *report, unsigned side, const struct spot *spot) {
  const struct event *event = &spot->event;
  char *label = event->object ? execution_label(&report->sides[side], event->object) : NULL;
  describe_event(report->out, event, label);
  free(label);
  if (!event_is_in_sequence(event)) return;
  fputs(": ", report->out);
  print_entry(report->out, spot);
}

static void print_source(FILE *out, const struct stack *stack) {
  const struct frame *first = observer_user_frame(stack);
  if (!first) return;
  const struct frame *end = stack->frames.items + frames_above_start(stack);
  for (size_t i = 0; first + i < end && i < SHOWN_FRAMES; i++) {
    fprintf(out, "%*s%s ", SOURCE_INDENT, "", i ? "from" : "in");
    describe_frame(out, first + i);
    fputc('\n', out);
  }
}

static void print_spot(const struct report *report, unsigned side, const struct spot *spot) {
  FILE *out = report->out;
  if (report->difference->parting == PARTING_MEMORY) {
    fprintf(out, "thread %" PRIu32 ", access %" PRIu64 ": ", spot->thread, spot->number);
  } else if (spot->number) {
    fprintf(out, "thread %" PRIu32 ", event %" PRIu64 ": ", spot->thread, spot->number);
  } else {
    if (spot->line) fprintf(out, "line %" PRIu32 ": ", spot->line);
    fprintf(out, "thread %" PRIu32 ", ", spot->thread);
  }
  print_event(report, side, spot);
  if (spot->value) fprintf(out, ", value %s", spot->value);
  fputc('\n', out);
  print_source(out, &spot->stack);
}

static void print_side(const struct report *report, unsigned side, const char *text) {
  fprintf(report->out, "  %s%c%s%s", tint(report, side), letter(side), plain(report), text);
}

static void print_lack(const struct report *report, unsigned side) {
  const struct difference *difference = report->difference;
  if (difference->parting == PARTING_SEQUENCE) {
    fputs(difference->object[side] ? "the sequence ends here\n" : "there is no such object\n",
          report->out);
  } else if (difference->at[side].thread == NO_THREAD) {
    fputs("there is no such thread\n", report->out);
  } else {
    fprintf(report->out, "thread %" PRIu32 " gets no further\n", difference->at[side].thread);
  }
}

static void print_spots(const struct report *report) {
  for (unsigned side = 0; side < SIDES; side++) {
    print_side(report, side, "  ");
    if (report->difference->at[side].event.kind) {
      print_spot(report, side, &report->difference->at[side]);
    } else {
      print_lack(report, side);
    }
  }
}

static bool has_pair(const struct difference *difference) {
  return difference->rival[difference->overtaken].event.kind != EVENT_NONE;
}

static void print_pair(const struct report *report) {
  const struct difference *difference = report->difference;
  for (unsigned side = 0; side < SIDES; side++) {
    const bool overtaken = side == difference->overtaken;
    const struct spot *at = &difference->at[side], *rival = &difference->rival[side];
    print_side(report, side, "  first ");
    print_spot(report, side, overtaken ? rival : at);
    if (rival->event.kind) {
      print_side(report, side, "  then  ");
      print_spot(report, side, overtaken ? at : rival);
    } else {
      print_side(report, side, "  and the other thread does not make that access at this point\n");
    }
  }
}

static void print_headline(const struct report *report) {
  const struct difference *difference = report->difference;
  const unsigned side = difference->object[0] ? 0 : 1;
  FILE *out = report->out;
  fprintf(out, "\n%sThe first difference", colour(out, COLOUR_BOLD));
  if (difference->object[side]) {
    fprintf(out, " is at version %" PRIu64 " of ", difference->version);
    print_label(report, side, difference->object[side]);
  }
  if (difference->parting == PARTING_MEMORY) {
    fputs(" is in ", out);
    print_escaped(out, difference->variable ? difference->variable : "memory");
  }
  if (has_pair(difference)) {
    fputs(": two accesses came in the other order", out);
  } else if (difference->parting == PARTING_EVENT) {
    fputs(" is that a thread did something else", out);
  } else if (difference->parting == PARTING_LENGTH) {
    fputs(" is that a thread got further in one run", out);
  }
  fprintf(out, ".%s\n", plain(report));
}

static bool print_sequence(const struct report *report, unsigned side, struct error *error) {
  const struct difference *difference = report->difference;
  struct excerpt excerpt;
  if (!excerpt_object(&excerpt, &report->sides[side], difference->object[side], difference->version,
                      error))
    return false;
  print_side(report, side, excerpt.more_before ? "  ..." : " ");
  for (const struct spot *spot = excerpt.spots; spot < excerpt.spots + excerpt.count; spot++) {
    fprintf(report->out, " %s",
            spot->event.version == difference->version ? tint(report, side) : "");
    print_entry(report->out, spot);
    fputs(plain(report), report->out);
  }
  if (!excerpt.count) fputs(" (empty)", report->out);
  fputs(excerpt.more_after ? " ...\n" : "\n", report->out);
  return true;
}

static bool print_sequences(const struct report *report, struct error *error) {
  const uint32_t *objects = report->difference->object;
  if (!objects[0] && !objects[1]) return true;
  fputs("\nThe sequence of ", report->out);
  print_label(report, !objects[0], objects[!objects[0]]);
  fputs(":\n", report->out);
  return print_sequence(report, 0, error) && print_sequence(report, 1, error);
}

static bool print_thread(const struct report *report, unsigned side, struct error *error) {
  const struct spot *at = &report->difference->at[side];
  if (!report->sides[side].trace || at->thread == NO_THREAD) return true;
  struct excerpt excerpt;
  if (!excerpt_thread(&excerpt, report->sides[side].trace, at, error)) return false;
  fprintf(report->out, "\nThread %" PRIu32 " in %c:\n", at->thread, letter(side));
  for (size_t i = 0; i < excerpt.count; i++) {
    const bool focus = i == excerpt.focus;
    fprintf(report->out, "%s  %c %6" PRIu64 "  ", focus ? tint(report, side) : "",
            focus ? '>' : ' ', excerpt.spots[i].number);
    print_event(report, side, &excerpt.spots[i]);
    fprintf(report->out, "%s\n", plain(report));
  }
  if (!at->number) fputs("  >         (no more events)\n", report->out);
  return true;
}

static void print_names(const struct report *report) {
  for (unsigned side = 0; side < SIDES; side++) {
    const struct execution *execution = &report->sides[side];
    print_side(report, side, "  ");
    print_escaped(report->out, execution->name);
    if (execution->trace) {
      fputs(": ", report->out);
      describe_ending(report->out, &execution->trace->ending);
    }
    fputc('\n', report->out);
  }
}

bool diff_print(FILE *out, struct execution sides[SIDES], const struct difference *difference,
                struct error *error) {
  const struct report report = {out, sides, difference};
  if (!difference->parting) return true;
  fputs("The executions differ.\n", out);
  print_names(&report);
  if (difference->parting == PARTING_DISJOINT) {
    fputs("\nThey name no object in common.\n", out);
    return true;
  }
  if (!difference->at[0].event.kind && !difference->at[1].event.kind) {
    fputs("\nThe recorded order of their memory accesses differs. Only a replay can tell where.\n",
          out);
    return true;
  }
  print_headline(&report);
  if (has_pair(difference)) {
    print_pair(&report);
  } else {
    print_spots(&report);
  }
  if (difference->parting == PARTING_MEMORY) return true;
  return print_sequences(&report, error) && print_thread(&report, 0, error) &&
         print_thread(&report, 1, error);
}
