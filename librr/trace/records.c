#include "trace/records.h"

#include <string.h>

enum {
  LABEL_LIMIT = 64 << 10,
  TEXTS_LIMIT = 1 << 20,         /* Linux has room for fewer arguments and variables than this */
  STACK_LIMIT = 4096,            /* frames */
  STACK_BYTES_LIMIT = 256 << 10, /* with the labels of one more frame, it still fits FRAME_LIMIT */
};

void put_label(struct buffer *body, const char *text) {
  put_bytes(body, text, text ? strnlen(text, LABEL_LIMIT) : 0);
}

static void put_texts(struct buffer *body, char *const *texts) {
  size_t count = 0;
  while (texts && texts[count]) count++;
  put_number(body, count);
  for (size_t i = 0; i < count; i++) put_bytes(body, texts[i], strlen(texts[i]));
}

static char **take_texts(struct fields *body) {
  const size_t count = take_at_most(body, TEXTS_LIMIT);
  char **texts = allocate(count + 1, sizeof *texts);
  for (size_t i = 0; i < count && !body->malformed; i++) texts[i] = take_text(body);
  return texts;
}

static void put_layovers(struct buffer *body, const struct layovers *layovers) {
  put_number(body, layovers->count);
  for (const struct layover *layover = layovers->items; layover < layovers->items + layovers->count;
       layover++) {
    put_number(body, layover->thread);
    put_number(body, layover->after);
    put_number(body, layover->kind);
    if (layover->kind == LAYOVER_IN_STRETCH) put_number(body, layover->instruction);
  }
}

static void take_layovers(struct fields *body, struct layovers *layovers) {
  layovers->count = (uint32_t)take_at_most(body, MOST_LAYOVERS);
  for (struct layover *layover = layovers->items; layover < layovers->items + layovers->count;
       layover++) {
    layover->thread = (uint32_t)take_at_most(body, UINT32_MAX);
    layover->after = take_number(body);
    layover->kind = (enum layover_kind)take_at_most(body, LAYOVER_IN_STRETCH);
    if (layover->kind == LAYOVER_IN_STRETCH)
      layover->instruction = (uint32_t)take_at_most(body, UINT32_MAX);
  }
}

void put_command(struct buffer *body, const struct command *command) {
  put_label(body, command->path);
  put_label(body, command->directory);
  put_texts(body, command->arguments);
  put_number(body, command->environment != NULL);
  if (command->environment) put_texts(body, command->environment);
  put_number(body, command->flags);
  put_number(body, command->seed);
  put_number(body, command->stack_limit);
  if (command->edition || command->layovers.count) put_number(body, command->edition);
  if (command->layovers.count) put_layovers(body, &command->layovers);
}

void take_command(struct fields *body, struct command *command) {
  command->path = take_text(body);
  command->directory = take_text(body);
  command->arguments = take_texts(body);
  if (take_at_most(body, 1)) command->environment = take_texts(body);
  command->flags = take_number(body);
  command->seed = take_number(body);
  command->stack_limit = take_number(body);
  command->edition = fields_left(body) ? take_number(body) : EDITION_FIRST;
  if (fields_left(body)) take_layovers(body, &command->layovers);
}

void put_module(struct buffer *body, const struct module *module) {
  put_label(body, module->path);
  put_label(body, module->build_id);
  put_number(body, module->is_program);
  if (module->code_digest) put_number(body, module->code_digest);
}

void take_module(struct fields *body, struct module *module) {
  module->path = take_text(body);
  module->build_id = take_text(body);
  module->is_program = take_at_most(body, 1);
  module->code_digest = fields_left(body) ? take_number(body) : 0;
}

/* Each frame is a byte string of its own, so that frames can gain fields too. */
static void put_stack(struct buffer *body, const struct stack *stack) {
  struct buffer frames = {0};
  struct buffer one = {0};
  for (size_t i = 0; i < stack->frames.count && i < STACK_LIMIT && frames.size < STACK_BYTES_LIMIT;
       i++) {
    const struct frame *frame = &stack->frames.items[i];
    one.size = 0;
    put_label(&one, frame->function);
    put_label(&one, frame->file);
    put_number(&one, frame->line);
    put_label(&one, frame->module);
    put_number(&one, frame->offset);
    put_bytes(&frames, one.bytes, one.size);
  }
  put_bytes(body, frames.bytes, frames.size);
  buffer_free(&one);
  buffer_free(&frames);
}

static void take_stack(struct fields *body, struct stack *stack) {
  struct fields frames = take_bytes(body);
  while (fields_left(&frames) && !body->malformed) {
    struct fields one = take_bytes(&frames);
    struct frame *frame = VECTOR_ADD(&stack->frames);
    frame->function = take_text(&one);
    frame->file = take_text(&one);
    frame->line = (uint32_t)take_at_most(&one, UINT32_MAX);
    frame->module = take_text(&one);
    frame->offset = take_number(&one);
    body->malformed = one.malformed || stack->frames.count > STACK_LIMIT;
  }
}

void put_report(struct buffer *body, const struct thread_report *report) {
  put_number(body, report->thread);
  put_number(body, report->activity);
  put_number(body, report->kind);
  put_number(body, report->object);
  put_number(body, report->waits_for);
  put_stack(body, &report->stack);
}

void take_report(struct fields *body, struct thread_report *report) {
  report->thread = (uint32_t)take_at_most(body, UINT32_MAX);
  report->activity = (enum activity)take_at_most(body, UINT8_MAX);
  report->kind = (enum event_kind)take_at_most(body, EVENT_KIND_LIMIT - 1);
  report->object = (uint32_t)take_at_most(body, UINT32_MAX);
  report->waits_for = (uint32_t)take_at_most(body, UINT32_MAX);
  take_stack(body, &report->stack);
}

void put_ending(struct buffer *body, const struct ending *ending) {
  put_number(body, ending->kind);
  put_number(body, ending->code);
  put_number(body, ending->nanoseconds);
  put_number(body, ending->gaps);
  put_number(body, ending->output_bytes);
  put_number(body, ending->output_digest);
}

void take_ending(struct fields *body, struct ending *ending) {
  ending->kind = (enum ending_kind)take_at_most(body, UINT8_MAX);
  ending->code = (uint32_t)take_at_most(body, UINT32_MAX);
  ending->nanoseconds = take_number(body);
  ending->gaps = take_number(body);
  ending->output_bytes = take_number(body);
  ending->output_digest = take_number(body);
  if (ending->kind == ENDING_CUT) body->malformed = true;
}
