#include "intercept/output/libio.h"

#include <link.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "intercept/input/transfer.h"
#include "intercept/output/remark.h"
#include "intercept/output/stream.h"

/* What follows is private to glibc, but old binaries depend on it, which keeps it as it is. */

enum { FLAG_NO_READS = 0x4, FLAG_LINE_BUFFERED = 0x200 };

/* The end of a table. */
struct jumps {
  int (*allocate)(FILE *file);
  ssize_t (*read)(FILE *file, void *bytes, ssize_t size);
  ssize_t (*write)(FILE *file, const void *bytes, ssize_t size);
  off_t (*seek)(FILE *file, off_t offset, int whence);
  int (*close)(FILE *file);
  int (*stat)(FILE *file, void *status);
};

struct libc_lock {
  int word, depth;
  pthread_t owner;
};

int _IO_file_doallocate(FILE *file);
ssize_t _IO_file_read(FILE *file, void *bytes, ssize_t size);
ssize_t _IO_file_write(FILE *file, const void *bytes, ssize_t size);
off_t _IO_file_seek(FILE *file, off_t offset, int whence);
int _IO_file_close(FILE *file);
int _IO_file_stat(FILE *file, void *status);
void _IO_setb(FILE *file, char *start, char *end, int owned);

static int (*allocate_wide_buffer)(FILE *file);

bool libio_may_read(const FILE *file) {
  return !(load_relaxed(&file->_flags) & FLAG_NO_READS);
}

/* The streams that libc opens for itself are unknown to us, and stay libc's business. */
static bool is_the_programs(const FILE *file) {
  if (runtime.phase != PHASE_ATTACHED) return false;
  HELD(description) = descriptor_find(file->_fileno);
  return description;
}

static ssize_t read_stream(FILE *file, void *bytes, ssize_t size) {
  if (!is_the_programs(file)) return _IO_file_read(file, bytes, size);
  return with_errno(transfer_read(TRANSFER_OF(file->_fileno, bytes, (size_t)size)));
}

/* As when a read flushes stdout, or an assertion prints. Such a write must not wait for a turn:
 * whoever comes before it may need the lock that it holds. */
static bool is_locked_behind_our_back(FILE *file) {
  const struct libc_lock *lock = file->_lock;
  return local.thread && has_had_threads() && lock &&
         pthread_equal(load_relaxed(&lock->owner), pthread_self()) && !stream_is_mine(file);
}

static ssize_t write_stream(FILE *file, const void *bytes, ssize_t size) {
  if (!is_the_programs(file)) return _IO_file_write(file, bytes, size);
  struct thread *const muted = is_locked_behind_our_back(file) ? thread_mute() : NULL;
  ssize_t done = 0;
  while (done < size) {
    const int64_t written = with_errno(transfer_write(
        TRANSFER_OF(file->_fileno, (const char *)bytes + done, (size_t)(size - done))));
    if (written < 0) {
      file->_flags |= _IO_ERR_SEEN;
      break;
    }
    done += written;
  }
  if (file->_offset >= 0) file->_offset += done;
  if (muted) thread_unmute(muted);
  return done;
}

static off_t seek_stream(FILE *file, off_t offset, int whence) {
  return is_the_programs(file) ? lseek(file->_fileno, offset, whence)
                               : _IO_file_seek(file, offset, whence);
}

static int close_stream(FILE *file) {
  return is_the_programs(file) ? descriptor_close(file->_fileno) : _IO_file_close(file);
}

static int stat_stream(FILE *file, void *status) {
  return is_the_programs(file) ? fstat(file->_fileno, status) : _IO_file_stat(file, status);
}

static int64_t buffering_of(const FILE *file) {
  return 2 * (file->_IO_buf_end - file->_IO_buf_base) + !!(file->_flags & FLAG_LINE_BUFFERED);
}

static void rebuffer(FILE *file, int64_t buffering) {
  const size_t size = (size_t)buffering / 2;
  char *const buffer = buffering > 1 ? malloc(size) : NULL;
  if (!buffer) return;
  _IO_setb(file, buffer, buffer + size, true);
  file->_flags = (file->_flags & ~FLAG_LINE_BUFFERED) | (buffering % 2 ? FLAG_LINE_BUFFERED : 0);
}

/* libc picks the buffering by what the descriptor is, and a replay must pick the same. */
static int allocate_buffer(FILE *file) {
  if (!local.thread || !is_the_programs(file)) return _IO_file_doallocate(file);
  struct thread *const self = thread_mute();
  const int result = _IO_file_doallocate(file);
  thread_unmute(self);
  if (result == EOF || !descriptor_is_outside(file->_fileno)) return result;
  const int64_t live = buffering_of(file);
  const int64_t recorded = libio_may_read(file) ? INPUT((int)live, SOURCE_TERMINAL)
                                                : remark_make(REMARK_BUFFER, NULL, live);
  thread_mute();
  if (recorded != live) rebuffer(file, recorded);
  thread_unmute(self);
  return result;
}

static int allocate_both_buffers(FILE *file) {
  if (!file->_IO_buf_base) allocate_buffer(file);
  return allocate_wide_buffer(file);
}

static void divert(struct jumps *jumps) {
  if (jumps->allocate == _IO_file_doallocate) {
    jumps->allocate = allocate_buffer;
  } else if (!allocate_wide_buffer || jumps->allocate == allocate_wide_buffer) {
    allocate_wide_buffer = jumps->allocate;
    jumps->allocate = allocate_both_buffers;
  }
  if (jumps->seek == _IO_file_seek) jumps->seek = seek_stream;
  if (jumps->close == _IO_file_close) jumps->close = close_stream;
  if (jumps->stat == _IO_file_stat) jumps->stat = stat_stream;
  jumps->read = read_stream;
  jumps->write = write_stream;
}

/* Most of the tables have no symbol, so they are known by their contents. */
static bool divert_between(uintptr_t start, uintptr_t end) {
  const uintptr_t page = getauxval(AT_PAGESZ), first = start / page * page;
  const uintptr_t length = end / page * page - first; /* what the loader has protected */
  if (SYSCALL(SYS_mprotect, first, length, PROT_READ | PROT_WRITE) < 0) return false;
  bool found = false;
  for (uintptr_t at = start; at + sizeof(struct jumps) <= end; at += sizeof(void *)) {
    struct jumps *jumps = (struct jumps *)at;
    if (jumps->read != _IO_file_read || jumps->write != _IO_file_write) continue;
    divert(jumps);
    found = true;
  }
  SYSCALL(SYS_mprotect, first, length, PROT_READ);
  return found;
}

static int divert_if_libc(struct dl_phdr_info *module, size_t size, void *unused) {
  (void)size, (void)unused;
  const ElfW(Phdr) *tables = NULL;
  bool is_libc = false;
  for (const ElfW(Phdr) *segment = module->dlpi_phdr;
       segment < module->dlpi_phdr + module->dlpi_phnum; segment++) {
    const uintptr_t offset = (uintptr_t)_IO_file_read - module->dlpi_addr - segment->p_vaddr;
    is_libc |= segment->p_type == PT_LOAD && offset < segment->p_memsz;
    if (segment->p_type == PT_GNU_RELRO) tables = segment;
  }
  if (!is_libc || !tables) return false;
  const uintptr_t start = module->dlpi_addr + tables->p_vaddr;
  return divert_between(start, start + tables->p_memsz);
}

void libio_divert(void) {
  if (!dl_iterate_phdr(divert_if_libc, NULL)) runtime_note_gap(GAP_STDIO);
}
