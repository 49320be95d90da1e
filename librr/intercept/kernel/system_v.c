/* System V's message queues and semaphores. */
#include <sys/msg.h>
#include <sys/sem.h>

#include "intercept/kernel/use.h"

struct message {
  void *bytes; /* a long for the type, and then the text */
  size_t size;
  long type;
  int flags;
};

static int64_t transfer(const struct use *use, enum manner manner) {
  const struct message *message = use->context;
  const int flags = message->flags | (manner == MANNER_HASTY ? IPC_NOWAIT : 0);
  if (use->kind == USE_TO_SEND)
    return or_errno(REAL(msgsnd)(use->descriptor, message->bytes, message->size, flags));
  const int64_t size =
      or_errno(REAL(msgrcv)(use->descriptor, message->bytes, message->size, message->type, flags));
  return size == -ENOMSG && use->may_wait ? -EAGAIN : size;
}

static void note_message(const struct use *use, size_t size) {
  const struct message *message = use->context;
  INPUT(0, SOURCE_READ, 0, message->bytes, .size = sizeof(long) + size);
}

static int64_t use_queue(enum use_kind kind, int queue, struct message message) {
  return use_make(&(struct use){kind, transfer, &message, queue,
                                .may_wait = !(message.flags & IPC_NOWAIT),
                                .is_cancellation_point = true, .is_system_v = true,
                                .has_received = kind == USE_TO_RECEIVE ? note_message : NULL});
}

EXPORT int msgsnd(int queue, const void *bytes, size_t size, int flags) {
  return (int)use_queue(USE_TO_SEND, queue, (struct message){(void *)bytes, size, 0, flags});
}

EXPORT ssize_t msgrcv(int queue, void *bytes, size_t size, long type, int flags) {
  return use_queue(USE_TO_RECEIVE, queue, (struct message){bytes, size, type, flags});
}

struct operations {
  struct sembuf *items;
  size_t count;
  const struct timespec *timeout;
};

/* An operation with IPC_NOWAIT fails even in a call that may wait. Recorded as a success it does
 * not fail again, unless another process has a hand in it. */
static int64_t operate(const struct use *use, enum manner manner) {
  const struct operations *operations = use->context;
  const struct timespec at_once = {0};
  const struct timespec *const timeouts[] = {
      [MANNER_HASTY] = &at_once, [MANNER_AS_ASKED] = operations->timeout, [MANNER_PATIENT] = NULL};
  return SYSCALL(SYS_semtimedop, use->descriptor, operations->items, operations->count,
                 timeouts[manner]);
}

EXPORT int semtimedop(int set, struct sembuf *items, size_t count, const struct timespec *timeout) {
  return (int)use_make(&(struct use){USE_OF_SEMAPHORES, operate,
                                     &(struct operations){items, count, timeout}, set,
                                     .may_wait = true, .is_system_v = true});
}

EXPORT int semop(int set, struct sembuf *items, size_t count) {
  return semtimedop(set, items, count, NULL);
}

/* Any process may know the key, and what that one does is not captured. */
EXPORT int semget(key_t key, int count, int flags) {
  if (key != IPC_PRIVATE && runtime_takes_over()) runtime_note_gap(GAP_SHARED_MEMORY);
  return REAL(semget)(key, count, flags);
}
