/* Readers and writers as a monitor that busy-waits.
 *
 * A reader is reading. A writer enters the monitor and spins until the reader has finished, but to
 * finish, the reader must enter the monitor. */
#include "algorithms/broken/broken.h"
#include "algorithms/monitors/monitor.h"
#include "algorithms/problems/rwlock.h"

struct room {
  rr_rwlock lock;
  rr_monitor monitor;
  shared_int readers, writers;
  shared_bool busy;
};

static void make(void *self, const struct maker *maker) {
  struct room *room = self;
  monitor_make(&room->monitor, maker, &rr_mesa, 0);
  NAME(maker, room, readers);
  NAME(maker, room, writers);
  NAME(maker, room, busy);
}

static void start_read(void *self, int me) {
  (void)me;
  struct room *room = self;
  monitor_enter(&room->monitor);
  RR_AWAIT(RR_READ(room->writers) == 0);
  RR_FETCH_ADD(room->readers, 1);
  monitor_leave(&room->monitor);
}

static void finish_read(void *self, int me) {
  (void)me;
  struct room *room = self;
  monitor_enter(&room->monitor);
  RR_FETCH_ADD(room->readers, -1);
  monitor_leave(&room->monitor);
}

static void start_write(void *self, int me) {
  (void)me;
  struct room *room = self;
  monitor_enter(&room->monitor);
  RR_FETCH_ADD(room->writers, 1);
  RR_AWAIT(!RR_READ(room->busy) && RR_READ(room->readers) == 0);
  RR_WRITE(room->busy, true);
  monitor_leave(&room->monitor);
}

static void finish_write(void *self, int me) {
  (void)me;
  struct room *room = self;
  monitor_enter(&room->monitor);
  RR_FETCH_ADD(room->writers, -1);
  RR_WRITE(room->busy, false);
  monitor_leave(&room->monitor);
}

const rr_rwlock_type readers_writers_spinning = {sizeof(struct room), make,        start_read,
                                                 finish_read,         start_write, finish_write};
