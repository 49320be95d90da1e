#include "intercept/input/fingerprint.h"

#include "intercept/input/clock.h"
#include "intercept/input/input.h"
#include "runtime/pool.h"

enum { WHOLE_UP_TO = 256 * 1024, SAMPLES = 16, SAMPLE_BYTES = 4096, CHUNK_BYTES = 32 * 1024 };

static struct pool chunks = POOL_OF(uint8_t[CHUNK_BYTES]);

static uint64_t digest_contents(int descriptor, uint64_t size) {
  const bool whole = size <= WHOLE_UP_TO;
  const uint64_t parts = whole ? (size + CHUNK_BYTES - 1) / CHUNK_BYTES : SAMPLES;
  uint8_t *chunk = pool_take(&chunks);
  struct digest digest = {0};
  for (uint64_t part = 0; part < parts; part++) {
    const uint64_t offset = whole ? part * CHUNK_BYTES : (size - SAMPLE_BYTES) * part / (parts - 1);
    const long length =
        SYSCALL(SYS_pread64, descriptor, chunk, whole ? CHUNK_BYTES : SAMPLE_BYTES, offset);
    if (length > 0) digest_add(&digest, chunk, (size_t)length);
  }
  pool_give(&chunks, chunk);
  return digest_value(&digest);
}

/* The inode's time too, since the other can be set back. */
static uint64_t stamp_of(const struct stat *status) {
  return digest_mix(digest_mix(status->st_ino, (uint64_t)to_nanoseconds(&status->st_mtim)),
                    (uint64_t)to_nanoseconds(&status->st_ctim));
}

struct fingerprint fingerprint_take(int descriptor, const struct stat *status) {
  const uint64_t size = (uint64_t)status->st_size;
  return (struct fingerprint){size, stamp_of(status), digest_contents(descriptor, size)};
}

static struct changed_file *note(const char *path, enum file_change change, int error) {
  struct io *io = &runtime.channel->io;
  const size_t length = strnlen(path, IO_PATH_BYTES - 1);
  for (uint32_t i = 0; i < smaller(load_relaxed(&io->changed_count), IO_CHANGED_FILES); i++) {
    struct changed_file *file = &io->changed[i];
    if (!load_acquire(&file->whole) || strncmp(file->path, path, IO_PATH_BYTES - 1) != 0) continue;
    if (change > file->change) file->error = error, file->change = change;
    return file;
  }
  /* Half of the table is kept for the files that surely matter. */
  if (change < FILE_CHANGED && load_relaxed(&io->changed_count) >= IO_CHANGED_FILES / 2)
    return NULL;
  const uint32_t index = fetch_add(&io->changed_count, 1);
  if (index >= IO_CHANGED_FILES) return NULL;
  struct changed_file *file = &io->changed[index];
  memcpy(file->path, path, length);
  file->change = change;
  file->error = error;
  store_release(&file->whole, true);
  return file;
}

struct changed_file *fingerprint_check(const struct fingerprint *recorded, int descriptor,
                                       const char *path, bool will_be_read) {
  struct stat status = {0};
  SYSCALL(SYS_fstat, descriptor, &status);
  const uint64_t size = (uint64_t)status.st_size;
  const bool made_now = to_nanoseconds(&status.st_mtim) > runtime.channel->io.started;
  if (size == recorded->size && digest_contents(descriptor, size) == recorded->digest) {
    if (size > WHOLE_UP_TO && !made_now && stamp_of(&status) != recorded->stamp)
      note(path, FILE_TOUCHED, 0);
  } else if (made_now) {
    note(path, FILE_REWRITTEN, 0);
  } else {
    struct changed_file *file = note(path, will_be_read ? FILE_CHANGED : FILE_UNREAD, 0);
    if (!will_be_read) return file;
  }
  return NULL;
}

void fingerprint_note_read(struct changed_file *file) {
  if (load_relaxed(&file->change) == FILE_UNREAD) store_relaxed(&file->change, FILE_CHANGED);
}

void fingerprint_note_missing(const char *path, int error) {
  note(path, FILE_MISSING, error);
}

void fingerprint_note_unseen(const char *path, int error) {
  note(path, FILE_UNSEEN, error);
}
