#include "trace/container.h"

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "support/hash.h"
#include "trace/files.h"
#include "trace/signature.h"

enum {
  LABEL_MAGIC = ZSTD_MAGIC_SKIPPABLE_START + 0xb,
  SKIPPABLE_HEADER_BYTES = 8,
  COMPRESSION_LEVEL = 1,
};

/* Little-endian in the file. */
struct __attribute__((packed)) label {
  uint32_t magic, length; /* the header of a skippable frame */
  uint32_t number;
  uint32_t size, inverted_size;
  uint64_t digest;
};
_Static_assert(sizeof(struct label) == LABEL_BYTES, "the label is part of the format");

/* Each step is a bijection, so a change within one word always changes the result. */
static uint64_t digest_word(uint64_t digest, uint64_t word) {
  digest = (digest ^ le64toh(word)) * HASH_MULTIPLIER;
  return digest ^ digest >> 32;
}

static uint64_t digest_bytes(uint64_t digest, const uint8_t *bytes, size_t size) {
  uint64_t word = 0;
  for (; size >= sizeof word; bytes += sizeof word, size -= sizeof word) {
    memcpy(&word, bytes, sizeof word);
    digest = digest_word(digest, word);
  }
  word = 0;
  memcpy(&word, bytes, size);
  return digest_word(digest, word);
}

static struct label make_label(uint32_t number, uint32_t size, uint64_t digest) {
  return (struct label){.magic = htole32(LABEL_MAGIC),
                        .length = htole32(LABEL_BYTES - SKIPPABLE_HEADER_BYTES),
                        .number = htole32(number),
                        .size = htole32(size),
                        .inverted_size = htole32(~size),
                        .digest = htole64(digest)};
}

static void chain_add(struct frame_chain *chain, const uint8_t *packed, size_t size) {
  chain->number++;
  chain->digest = digest_bytes(chain->digest, packed, size);
}

bool fail_damaged(struct error *error, const char *name, uint64_t offset, const char *cause) {
  return fail(error, "%s is damaged at byte %" PRIu64 ": %s", name, offset, cause);
}

void frame_sink_open(struct frame_sink *sink, int descriptor) {
  *sink = (struct frame_sink){.descriptor = descriptor, .context = ZSTD_createCCtx()};
  if (!sink->context) {
    sink->failure = ENOMEM;
    return;
  }
  ZSTD_CCtx_setParameter(sink->context, ZSTD_c_compressionLevel, COMPRESSION_LEVEL);
  ZSTD_CCtx_setParameter(sink->context, ZSTD_c_checksumFlag, 1);
  if (!file_write(descriptor, trace_signature, SIGNATURE_BYTES)) sink->failure = errno;
}

/* Events on objects that threads pick at random are much like noise, in which zstd spends most of
 * its time on short matches that save little. So after such a frame it hardly looks for any, until
 * the next of the regular probes. The program has to share its cores with us. */
static void choose_effort(struct frame_sink *sink, size_t size, size_t packed) {
  enum { PROBE_EVERY = 32, NOISE_PERCENT = 45, LEAST_SAMPLE = 16 << 10 };
  enum { USUAL = 0, LONG_MATCH = 7, SMALL_TABLE_LOG = 6 };
  const bool is_noise = size >= LEAST_SAMPLE && packed * 100 > size * NOISE_PERCENT;
  const bool hurries = is_noise && sink->chain.number % PROBE_EVERY;
  ZSTD_CCtx_setParameter(sink->context, ZSTD_c_minMatch, hurries ? LONG_MATCH : USUAL);
  ZSTD_CCtx_setParameter(sink->context, ZSTD_c_hashLog, hurries ? SMALL_TABLE_LOG : USUAL);
}

void frame_sink_write(struct frame_sink *sink, const uint8_t *content, size_t size) {
  if (sink->failure) return;
  const size_t bound = ZSTD_compressBound(size);
  uint8_t *start = buffer_room(&sink->packed, LABEL_BYTES + bound);
  /* Of zstd's one-shot calls, only this one honours the checksum flag. */
  const size_t packed = ZSTD_compress2(sink->context, start + LABEL_BYTES, bound, content, size);
  if (ZSTD_isError(packed)) {
    sink->failure = ENOMEM;
    return;
  }
  const uint32_t number = sink->chain.number;
  chain_add(&sink->chain, start + LABEL_BYTES, packed);
  choose_effort(sink, size, packed);
  const struct label label = make_label(number, (uint32_t)packed, sink->chain.digest);
  memcpy(start, &label, sizeof label);
  if (!file_write(sink->descriptor, start, LABEL_BYTES + packed)) sink->failure = errno;
}

void frame_sink_close(struct frame_sink *sink) {
  ZSTD_freeCCtx(sink->context);
  buffer_free(&sink->packed);
}

bool frame_source_open(struct frame_source *source, struct input *input, struct error *error) {
  *source = (struct frame_source){.descriptor = -1, .context = ZSTD_createDCtx()};
  if (!signature_read(input, error)) return false;
  if (!source->context) return fail(error, "out of memory");
  if (!input->seekable) {
    source->descriptor = scratch_open(error);
    return source->descriptor >= 0;
  }
  source->descriptor = fcntl(input->descriptor, F_DUPFD_CLOEXEC, 0);
  return source->descriptor >= 0 || fail(error, "cannot open %s: %s", input->name, strerror(errno));
}

void frame_source_close(struct frame_source *source) {
  if (source->descriptor >= 0) close(source->descriptor);
  ZSTD_freeDCtx(source->context);
  buffer_free(&source->packed);
}

static size_t content_limit(const struct frame_chain *chain) {
  return chain->number ? FRAME_LIMIT : FIRST_FRAME_LIMIT;
}

/* Judges the first `size` bytes of a label, which may be all that the file has of it. */
static const char *label_fault(const struct frame_chain *chain, const struct label *label,
                               size_t size) {
  const struct label expected = make_label(chain->number, le32toh(label->size), 0);
  size_t same = 0;
  while (same < size && ((const uint8_t *)label)[same] == ((const uint8_t *)&expected)[same])
    same++;
  if (same < size && same < offsetof(struct label, digest)) {
    if (same < offsetof(struct label, number)) return "no frame starts here";
    if (same < offsetof(struct label, size)) return "a frame is missing, doubled or out of order";
    return "a frame's size is altered";
  }
  if (le32toh(label->size) > ZSTD_compressBound(content_limit(chain)))
    return "a frame is larger than the format allows";
  return NULL;
}

static bool decompress(struct frame_source *source, const struct frame_place *place,
                       uint8_t *content) {
  return ZSTD_decompressDCtx(source->context, content, place->size, source->packed.bytes,
                             place->packed_size) == place->size;
}

static const char *unpack(struct frame_source *source, const struct label *label,
                          struct frame_place *place, struct buffer *content) {
  const size_t limit = content_limit(&source->chain);
  chain_add(&source->chain, source->packed.bytes, place->packed_size);
  if (source->chain.digest != le64toh(label->digest)) return "a frame fails its checksum";
  const uint64_t size = ZSTD_getFrameContentSize(source->packed.bytes, place->packed_size);
  if (size > limit) return "a frame expands to more than the format allows";
  place->size = (uint32_t)size;
  content->size = 0;
  if (!decompress(source, place, buffer_room(content, size))) return "a frame does not decompress";
  content->size = size;
  return NULL;
}

enum frame_result frame_source_next(struct frame_source *source, struct input *input,
                                    struct frame_place *place, struct buffer *content,
                                    struct error *error) {
  const uint64_t start = input->offset;
  struct label label = {0};
  size_t size = sizeof label;
  if (!input_read(input, (uint8_t *)&label, &size, error)) return FRAME_FAILED;
  const char *fault = label_fault(&source->chain, &label, size);
  if (!fault) {
    if (size < sizeof label) return FRAME_ABSENT;
    size = le32toh(label.size);
    *place = (struct frame_place){.offset = input->offset, .packed_size = (uint32_t)size};
    if (!input_read(input, buffer_room(&source->packed, size), &size, error)) return FRAME_FAILED;
    if (size < place->packed_size) return FRAME_ABSENT;
    fault = unpack(source, &label, place, content);
  }
  if (fault) {
    fail_damaged(error, input->name, start, fault);
    return FRAME_FAILED;
  }
  if (input->seekable ||
      file_write_at(source->descriptor, source->packed.bytes, size, place->offset))
    return FRAME_WHOLE;
  scratch_fail(error);
  return FRAME_FAILED;
}

bool frame_source_reread(struct frame_source *source, const struct frame_place *place,
                         uint8_t *content) {
  uint8_t *packed = buffer_room(&source->packed, place->packed_size);
  return file_read_at(source->descriptor, packed, place->packed_size, place->offset) &&
         decompress(source, place, content);
}
