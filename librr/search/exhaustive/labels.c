#include "search/exhaustive/labels.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "launch/observer.h"
#include "support/text.h"

/* Takes `text`. A user's own newline must not pass for one of the label's. */
static const char *remember(struct labeller *labeller, uint64_t address, char *text) {
  size_t size = 0;
  char **plain = VECTOR_ADD(&labeller->texts);
  FILE *out = open_memstream(plain, &size);
  if (!out) out_of_memory();
  print_escaped(out, text);
  fclose(out);
  free(text);
  *map_at(&labeller->by_address, address) = labeller->texts.count;
  return *plain;
}

static const char *recall(const struct labeller *labeller, uint64_t address) {
  const uint64_t index = map_get(&labeller->by_address, address);
  return index ? labeller->texts.items[index - 1] : NULL;
}

const char *label_variable(struct labeller *labeller, uint64_t address) {
  if (recall(labeller, address)) return recall(labeller, address);
  char *name = server_name(labeller->server, address, 0);
  return remember(labeller, address, name ? name : format_text("%#" PRIx64, address));
}

const char *label_place(struct labeller *labeller, const struct edge *edge) {
  if (edge->at.kind == EVENT_EXIT) return "exit";
  if (!edge->at.code) return edge->at.point == POINT_START ? "start" : "end";
  if (recall(labeller, edge->at.code)) return recall(labeller, edge->at.code);
  struct stack stack = server_stack(labeller->server, &edge->at.code, 1);
  const struct frame *frame = stack.frames.count ? stack.frames.items : NULL;
  char *text = NULL;
  if (frame && frame->line) {
    text = format_text("%s:%" PRIu32, basename(frame->file), frame->line);
  } else if (frame && *frame->function) {
    text = format_text("%s (%#" PRIx64 ")", frame->function, frame->offset);
  } else {
    text = copy_text(edge->at.kind ? event_info(edge->at.kind)->word : "library");
  }
  stack_free(&stack);
  return remember(labeller, edge->at.code, text);
}

void label_value(FILE *out, uint32_t shape, const uint8_t bytes[SHOWN_VALUE_BYTES]) {
  struct observation observation = {.shape = shape};
  char text[OBSERVER_VALUE_TEXT];
  _Static_assert(SHOWN_VALUE_BYTES == sizeof observation.value, "the same values");
  memcpy(observation.value, bytes, SHOWN_VALUE_BYTES);
  fputs(shape && observer_format_value(&observation, text) ? text : "?", out);
}

static const char *verb_of(const struct edge *edge) {
  if (edge->at.stance == STANCE_TIMED) return "time passes";
  switch (edge->at.point) {
    case POINT_EVENT: return event_info(edge->at.kind)->word;
    case POINT_START: return "start";
    case POINT_WAIT: return "wake up";
    case POINT_ACCESS: return "access";
    default: return "go on";
  }
}

void label_move(FILE *out, struct labeller *labeller, const struct edge *edge,
                const struct glimpse *glimpse) {
  fprintf(out, "%" PRIu32 ": %s", edge->at.thread, verb_of(edge));
  if (glimpse->address) fprintf(out, " %s", label_variable(labeller, glimpse->address));
}

void label_print(FILE *out, const char *text) {
  fputc('"', out);
  for (; *text; text++) {
    switch (*text) {
      case '\n': fputs(text[1] ? "\\n" : "", out); break;
      case '&': fputs("&amp;", out); break;
      case '"':
      case '\\': fprintf(out, "\\%c", *text); break;
      default: fputc(*text, out);
    }
  }
  fputc('"', out);
}

void labeller_free(struct labeller *labeller) {
  for (size_t i = 0; i < labeller->texts.count; i++) free(labeller->texts.items[i]);
  free(labeller->texts.items);
  map_free(&labeller->by_address);
}
