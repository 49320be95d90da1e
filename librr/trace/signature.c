#include "trace/signature.h"

#include <stdlib.h>
#include <string.h>
#include <zstd.h>

#include "trace/records.h"

const uint8_t trace_signature[SIGNATURE_BYTES] = {
    0x28, 0xb5, 0x2f, 0xfd, 0x24, 0x15, 0xa9, 0x00, 0x00, 0x6c, 0x69, 0x62,
    0x72, 0x72, 0x20, 0x74, 0x72, 0x61, 0x63, 0x65, 0x20, 0x66, 0x6f, 0x72,
    0x6d, 0x61, 0x74, 0x20, 0x31, 0x0a, 0x10, 0x7d, 0xd6, 0xfd};

static const char format_line[] = "librr trace format ";

enum { ZSTD_MAGIC_BYTES = 4, FORMAT_LINE_BYTES = sizeof format_line - 1 };

static size_t matching_prefix(const struct input *input) {
  size_t same = 0;
  while (same < input->head_size && same < SIGNATURE_BYTES &&
         input->head[same] == trace_signature[same])
    same++;
  return same;
}

static bool is_mostly_signature(const struct input *input) {
  size_t same = 0;
  for (size_t i = 0; i < input->head_size && i < SIGNATURE_BYTES; i++)
    same += input->head[i] == trace_signature[i];
  return same > SIGNATURE_BYTES / 2 &&
         memchr(input->head, 0, input->head_size); /* not just its words */
}

static bool is_decompressed(const struct input *input) {
  const uint8_t *line_end = memchr(input->head, '\n', input->head_size - 1);
  return line_end && line_end[1] == RECORD_COMMAND &&
         memcmp(input->head, format_line, FORMAT_LINE_BYTES) == 0;
}

/* The format that an intact signature of any release states, or 0. */
static unsigned long stated_format(const struct input *input) {
  char line[INPUT_HEAD_BYTES] = "";
  const size_t size = ZSTD_findFrameCompressedSize(input->head, input->head_size);
  if (ZSTD_isError(size) || ZSTD_isError(ZSTD_decompress(line, sizeof line - 1, input->head, size)))
    return 0;
  if (memcmp(line, format_line, FORMAT_LINE_BYTES) != 0) return 0;
  return strtoul(line + FORMAT_LINE_BYTES, NULL, 10);
}

static bool is_text(const struct input *input) {
  for (size_t i = 0; i < input->head_size; i++)
    if (input->head[i] && input->head[i] < '\t') return false;
  return memchr(input->head, ':', input->head_size) || memchr(input->head, '#', input->head_size);
}

bool signature_suggests_trace(const struct input *input) {
  const size_t same = matching_prefix(input);
  return same >= ZSTD_MAGIC_BYTES || same == input->head_size || is_mostly_signature(input) ||
         is_decompressed(input);
}

static bool refuse(const struct input *input, struct error *error) {
  const char *name = input->name;
  const size_t same = matching_prefix(input);
  if (same == input->head_size)
    return fail(error, "%s is cut short: it ends inside its signature", name);
  const unsigned long format = stated_format(input);
  if (format > TRACE_FORMAT)
    return fail(error, "%s has trace format %lu, and this librr reads format %d: use a newer librr",
                name, format, TRACE_FORMAT);
  if (is_decompressed(input))
    return fail(error, "%s is a trace that was decompressed; librr reads only the original", name);
  if (is_mostly_signature(input))
    return fail(error, "%s is damaged at byte %zu: its signature is altered", name, same);
  if (same >= ZSTD_MAGIC_BYTES)
    return fail(error, "%s is not a librr trace: it is zstd data of another kind", name);
  if (is_text(input))
    return fail(error,
                "%s is not a librr trace: it is text (ReadWrite-sequences go to "
                "`rrreplay --sequences` or to `rrdiff`)",
                name);
  return fail(error, "%s is not a librr trace", name);
}

bool signature_read(struct input *input, struct error *error) {
  if (matching_prefix(input) < SIGNATURE_BYTES) return refuse(input, error);
  input->offset = SIGNATURE_BYTES; /* still within the head */
  return true;
}
