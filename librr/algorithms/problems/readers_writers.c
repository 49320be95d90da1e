/* Readers and writers with semaphores. The first reader in takes the writers' semaphore for them
 * all, and the last one out gives it back. */
#include "algorithms/common/gate.h"
#include "algorithms/problems/rwlock.h"

struct readers_writers {
  rr_rwlock lock;
  gate mutex, writing;
  shared_int readers;
};

static void make(void *self, const struct maker *maker) {
  struct readers_writers *room = self;
  gate_make(&room->mutex, maker, "mutex", true);
  gate_make(&room->writing, maker, "writing", true);
  NAME(maker, room, readers);
}

static void start_read(void *self, int me) {
  (void)me;
  struct readers_writers *room = self;
  gate_pass(&room->mutex);
  if (RR_FETCH_ADD(room->readers, 1) == 0) gate_pass(&room->writing);
  gate_open(&room->mutex);
}

static void finish_read(void *self, int me) {
  (void)me;
  struct readers_writers *room = self;
  gate_pass(&room->mutex);
  if (RR_FETCH_ADD(room->readers, -1) == 1) gate_open(&room->writing);
  gate_open(&room->mutex);
}

static void start_write(void *self, int me) {
  (void)me;
  struct readers_writers *room = self;
  gate_pass(&room->writing);
}

static void finish_write(void *self, int me) {
  (void)me;
  struct readers_writers *room = self;
  gate_open(&room->writing);
}

const rr_rwlock_type rr_readers_writers = {
    sizeof(struct readers_writers), make, start_read, finish_read, start_write, finish_write};
