#include "intercept/input/input.h"

#include "intercept/signal/signals.h"

static void describe(struct input *input) {
  input->step.kind = source_event_kind(input->source);
  input->step.value = source_value(input->source, input->detail, 0);
}

static void begin(struct input *input) {
  describe(input);
  seam_begin(&input->step);
}

static void end(struct input *input) {
  input->step.value = source_value(input->source, input->detail, (int32_t)input->result);
  input->step.payload = input->data;
  input->step.payload_size = input->result < 0 ? 0 : input->size;
  seam_end(&input->step, ACCESS_NONE);
}

uint32_t input_question_about(const char *path, bool is_readable) {
  return path && is_readable && input_is_event() ? (uint32_t)digest_bytes(path, strlen(path)) : 0;
}

bool input_replay(struct input *input) {
  if (!input_is_event()) return false;
  input->step = (struct step){0};
  if (input->is_redone) {
    describe(input);
    serial_approach(&input->step);
  }
  if (!input_is_replayed()) return false;
  if (!input->data) input->size = 0;
  begin(input);
  const struct event *recorded = seam_recorded();
  if (!recorded) {
    input->asker = thread_mute();
    return false;
  }
  /* Another question, or less room for the answer, leaves a value that the seam will reject. */
  const bool fits = source_question(recorded->value) == source_question(input->step.value) &&
                    recorded->payload <= input->size;
  input->result = fits ? source_result(recorded->value) : ~source_result(recorded->value);
  input->size = fits ? recorded->payload : 0;
  if (input->size) seam_read_payload(input->data, input->size);
  end(input);
  if (input->result == -EINTR) signals_await_handler();
  return true;
}

void input_record(struct input *input, int64_t result) {
  input->result = result;
  if (!input->data) input->size = 0;
  if (input->asker) {
    thread_unmute(input->asker);
  } else if (local.thread) {
    begin(input);
  } else {
    return;
  }
  end(input);
}
