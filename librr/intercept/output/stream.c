#include "intercept/output/stream.h"

#include "intercept/input/descriptor.h"
#include "intercept/output/libio.h"
#include "runtime/observe/observe.h"
#include "runtime/pool.h"
#include "support/hash.h"

enum { BUCKET_BITS = 8 };

struct stream {
  struct stream *next;
  FILE *file; /* NULL once it is forgotten */
  bool is_strict, is_stdout;
  enum track track;
  struct object object;
  struct gate strict; /* on `object`; flockfile takes it too */
  struct gate output; /* on the track, unless the stream is strict */
};

static struct bucket {
  struct lock lock;
  struct stream *first;
} buckets[1 << BUCKET_BITS];

static struct pool streams = POOL_OF(struct stream);

static struct bucket *bucket_of(const FILE *file) {
  return &buckets[hash_place((uintptr_t)file, BUCKET_BITS)];
}

static struct stream *make(FILE *file, struct stream *next) {
  HELD(description) = descriptor_find(file->_fileno);
  const bool is_pipe = description && description->kind == DESCRIPTOR_PIPE;
  struct stream *stream = pool_take(&streams);
  *stream = (struct stream){.next = next,
                            .file = file,
                            .is_strict = is_pipe || (file->_fileno >= 0 && libio_may_read(file)),
                            .is_stdout = description && description->traits & TRAIT_STDOUT,
                            .track = description ? description->track : TRACK_NAMELESS};
  return stream;
}

static struct stream *stream_of(FILE *file) {
  static __thread struct stream *recent; /* a pool's items stay readable */
  if (likely(recent && load_relaxed(&recent->file) == file)) return recent;
  struct bucket *bucket = bucket_of(file);
  lock_acquire(&bucket->lock);
  struct stream *stream = bucket->first;
  while (stream && stream->file != file) stream = stream->next;
  if (!stream) stream = bucket->first = make(file, bucket->first);
  lock_release(&bucket->lock);
  return recent = stream;
}

void stream_forget(FILE *file) {
  if (runtime.phase != PHASE_ATTACHED) return;
  struct bucket *bucket = bucket_of(file);
  lock_acquire(&bucket->lock);
  struct stream **link = &bucket->first;
  while (*link && (*link)->file != file) link = &(*link)->next;
  struct stream *stream = *link;
  if (stream) *link = stream->next;
  lock_release(&bucket->lock);
  if (!stream) return;
  store_relaxed(&stream->file, NULL);
  pool_give(&streams, stream);
}

static struct stay strict_stay(struct stream *stream) {
  return (struct stay){&stream->strict, &stream->object, EVENT_STREAM, false};
}

static struct stay usual_stay(struct stream *stream) {
  if (stream->is_strict) return strict_stay(stream);
  return (struct stay){&stream->output, track_object(stream->track), EVENT_OUTPUT,
                       stream->is_stdout};
}

static bool is_ordered(void) {
  return descriptors_are_tracked() && local.thread;
}

struct stay stream_enter(FILE *file) {
  if (!is_ordered() || !has_had_threads()) return (struct stay){0};
  return gate_enter(usual_stay(stream_of(file)));
}

bool stream_is_mine(FILE *file) {
  return gate_is_mine(usual_stay(stream_of(file)).gate);
}

/* A program may guard its own data with flockfile, so that is strict on every stream. */
static void finish_locking(struct stream *stream) {
  gate_enter(usual_stay(stream));
  REAL(flockfile)(stream->file);
  if (observe_is_on()) observe_acquire((uintptr_t)stream->file);
}

EXPORT void flockfile(FILE *file) {
  if (!is_ordered()) {
    REAL(flockfile)(file);
    return;
  }
  struct stream *stream = stream_of(file);
  gate_enter(strict_stay(stream));
  finish_locking(stream);
}

/* It fails only for those who hold the stream for long; a printf is waited for. */
EXPORT int ftrylockfile(FILE *file) {
  FORWARD_UNLESS(is_ordered(), ftrylockfile, file);
  struct stream *stream = stream_of(file);
  if (!gate_try(&stream->strict, &stream->object)) return EBUSY;
  finish_locking(stream);
  return 0;
}

EXPORT void funlockfile(FILE *file) {
  REAL(funlockfile)(file);
  if (!is_ordered()) return;
  struct stream *stream = stream_of(file);
  if (!gate_is_mine(&stream->strict)) return;
  if (observe_is_on()) observe_release((uintptr_t)file);
  const struct stay inner = usual_stay(stream), outer = strict_stay(stream);
  gate_leave(&inner);
  gate_leave(&outer);
}
