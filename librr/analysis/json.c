#include "analysis/json.h"

#include <string.h>

#include "trace/describe.h"
#include "trace/unicode.h"

json_t *json_of_text(const char *text) {
  if (!text) return json_null();
  struct buffer valid = {0};
  const uint8_t *end = (const uint8_t *)text + strlen(text);
  for (const uint8_t *at = (const uint8_t *)text; at < end;) {
    const struct character character = utf8_get(at, end);
    utf8_put(&valid, character.code == NOT_UTF8 ? REPLACEMENT_CHARACTER : character.code);
    at += character.size;
  }
  json_t *string = json_stringn(valid.size ? (const char *)valid.bytes : "", valid.size);
  buffer_free(&valid);
  return string;
}

json_t *json_of_count(uint64_t count) {
  return json_integer(count > INT64_MAX ? INT64_MAX : (json_int_t)count);
}

json_t *json_of_stack(const struct stack *stack) {
  json_t *frames = json_array();
  for (size_t i = 0; i < stack->frames.count; i++) {
    const struct frame *frame = &stack->frames.items[i];
    json_array_append_new(
        frames, json_pack("{so so so so so}", "function", json_of_text(frame->function), "file",
                          json_of_text(frame->file), "line", json_of_count(frame->line), "module",
                          json_of_text(frame->module), "offset", json_of_count(frame->offset)));
  }
  return frames;
}

json_t *json_of_ending(const struct ending *ending) {
  json_t *json = json_pack("{ss}", "kind", ending_word(ending->kind));
  if (ending->kind == ENDING_EXITED || ending->kind == ENDING_SIGNALED)
    json_object_set_new(json, ending->kind == ENDING_EXITED ? "status" : "signal",
                        json_of_count(ending->code));
  return json;
}

void json_print(FILE *out, json_t *value) {
  if (!value) out_of_memory();
  json_dumpf(value, out, JSON_INDENT(2) | JSON_REAL_PRECISION(9));
  fputc('\n', out);
  json_decref(value);
}
