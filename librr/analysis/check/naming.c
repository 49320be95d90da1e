#include "analysis/check/naming.h"

#include <inttypes.h>
#include <string.h>

#include "launch/observer.h"
#include "support/map.h"

char *naming_place(const struct stack *stack) {
  const struct frame *frame = observer_user_frame(stack);
  if (!frame) return copy_text("an unknown place");
  const char *function = *frame->function ? frame->function : "??";
  if (*frame->file) return format_text("%s at %s:%" PRIu32, function, frame->file, frame->line);
  const char *slash = strrchr(frame->module, '/');
  return format_text("%s (%s+0x%" PRIx64 ")", function, slash ? slash + 1 : frame->module,
                     frame->offset);
}

uint64_t naming_combine(uint64_t first, uint64_t second) {
  const uint64_t both[] = {first, second};
  return hash_bytes(both, sizeof both);
}

static uint64_t hash_text(const char *text) {
  return hash_bytes(text, strlen(text));
}

uint64_t naming_line_key(const struct frame *frame) {
  if (*frame->file) return naming_combine(hash_text(frame->file), frame->line);
  return naming_combine(hash_text(frame->module),
                        *frame->function ? hash_text(frame->function) : frame->offset);
}

uint64_t naming_place_key(const struct stack *stack) {
  const struct frame *frame = observer_user_frame(stack);
  return frame ? naming_line_key(frame) : 1;
}

uint64_t naming_member_key(const char *name) {
  uint64_t key = 1;
  while (*name) {
    const char letter = *name++;
    key = naming_combine(key, (uint8_t)letter);
    if (letter == '[' || letter == '+' || letter == '@') name += strspn(name, "0123456789");
  }
  return key;
}

uint64_t naming_variable_key(const char *name) {
  return hash_bytes(name, strcspn(name, "[.+"));
}
