#include "launch/accesses.h"

#include <ctype.h>
#include <string.h>

#include "launch/process.h"
#include "trace/codec.h"

static bool read_line(const struct slot *slot, const char *file, char *line, int size) {
  FILE *stream = process_open_thread_file(slot->tid, file);
  if (!stream) return false;
  const bool read = fgets(line, size, stream);
  fclose(stream);
  return read;
}

/* The first file has the number of the call, or -1 for a page fault. Where we may not read it, an
 * interruptible sleep says nearly the same. */
static bool is_in_system_call(const struct slot *slot) {
  char line[512];
  if (read_line(slot, "syscall", line, sizeof line)) return isdigit((unsigned char)line[0]);
  const char *name_end = read_line(slot, "stat", line, sizeof line) ? strrchr(line, ')') : NULL;
  return name_end && strncmp(name_end, ") S", 3) == 0;
}

void accesses_answer(struct session *session) {
  struct channel *channel = session->channel;
  if (!load_relaxed(&channel->memory.asked) || !exchange(&channel->memory.asked, false)) return;
  FOR_EACH_LIVE_SLOT(slot, channel) {
    struct lane *lane = &slot->lane;
    const uint64_t question = load_ordered(&lane->questions);
    if (question == lane->examined) continue;
    const bool blocked = is_in_system_call(slot);
    if (blocked) store_release(&lane->blocked, question);
    store_release(&lane->examined, question);
    if (blocked) futex_wake(&lane->gate, INT_MAX);
  }
}

void accesses_close_stream(struct session *session, struct slot *slot) {
  struct lane *lane = &slot->lane;
  if (!session->channel->memory.lanes_used || !lane->recording) return;
  lane->recording = false;
  if (lane->granted <= lane->logged) return;
  uint8_t bytes[CODEC_MAX_BYTES];
  const uint8_t *end =
      codec_put_value(&(struct codec){0}, bytes, EVENT_ACCESS_TOTAL, lane->granted - lane->base);
  trace_write_stream(session->writer, slot->thread, bytes, (size_t)(end - bytes));
}
