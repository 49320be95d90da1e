/* Readers and writers as a Hoare monitor. A new reader waits behind any waiting writer, and a
 * reader that is let in lets in the next. */
#include "algorithms/monitors/monitor.h"
#include "algorithms/problems/rwlock.h"

enum { MAY_READ, MAY_WRITE, CONDITIONS };

struct room {
  rr_rwlock lock;
  rr_monitor monitor;
  shared_int readers;
  shared_bool busy;
};

static void make(void *self, const struct maker *maker) {
  struct room *room = self;
  monitor_make(&room->monitor, maker, &rr_hoare, CONDITIONS);
  NAME(maker, room, readers);
  NAME(maker, room, busy);
}

static void start_read(void *self, int me) {
  struct room *room = self;
  monitor_enter(&room->monitor);
  if (RR_READ(room->busy) || rr_monitor_has_waiters(&room->monitor, MAY_WRITE))
    monitor_wait(&room->monitor, me, MAY_READ);
  RR_FETCH_ADD(room->readers, 1);
  monitor_signal(&room->monitor, me, MAY_READ);
  monitor_leave(&room->monitor);
}

static void finish_read(void *self, int me) {
  struct room *room = self;
  monitor_enter(&room->monitor);
  if (RR_FETCH_ADD(room->readers, -1) == 1) monitor_signal(&room->monitor, me, MAY_WRITE);
  monitor_leave(&room->monitor);
}

static void start_write(void *self, int me) {
  struct room *room = self;
  monitor_enter(&room->monitor);
  if (RR_READ(room->busy) || RR_READ(room->readers) > 0)
    monitor_wait(&room->monitor, me, MAY_WRITE);
  RR_WRITE(room->busy, true);
  monitor_leave(&room->monitor);
}

static void finish_write(void *self, int me) {
  struct room *room = self;
  monitor_enter(&room->monitor);
  RR_WRITE(room->busy, false);
  const bool writer_waits = rr_monitor_has_waiters(&room->monitor, MAY_WRITE);
  monitor_signal(&room->monitor, me, writer_waits ? MAY_WRITE : MAY_READ);
  monitor_leave(&room->monitor);
}

const rr_rwlock_type rr_readers_writers_monitor = {sizeof(struct room), make,        start_read,
                                                   finish_read,         start_write, finish_write};
