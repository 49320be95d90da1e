/* POSIX message queues. */
#include <mqueue.h>

#include "intercept/input/blocking.h"
#include "intercept/input/clock.h"
#include "intercept/kernel/use.h"

struct letter {
  char *text;
  size_t size;
  unsigned priority;
};

static int64_t transfer(const struct use *use, enum manner manner) {
  struct letter *letter = use->context;
  const struct timespec long_past = {0};
  const struct timespec *time =
      manner == MANNER_HASTY ? &long_past : LIVE_TIME(CLOCK_REALTIME, use->until);
  const int64_t result = or_errno(
      use->kind == USE_TO_SEND
          ? REAL(mq_timedsend)(use->descriptor, letter->text, letter->size, letter->priority, time)
          : REAL(mq_timedreceive)(use->descriptor, letter->text, letter->size, &letter->priority,
                                  time));
  return manner == MANNER_HASTY && result == -ETIMEDOUT ? -EAGAIN : result;
}

static void note_letter(const struct use *use, size_t size) {
  struct letter *letter = use->context;
  letter->priority =
      (unsigned)INPUT((int)letter->priority, SOURCE_READ, 0, letter->text, .size = size);
}

static int64_t use_queue(enum use_kind kind, mqd_t queue, struct letter *letter,
                         const struct timespec *until) {
  if (until && !deadline_is_valid(&(struct deadline){CLOCK_REALTIME, *until}))
    return with_errno(-EINVAL);
  return use_make(&(struct use){kind, transfer, letter, queue, .may_wait = descriptor_blocks(queue),
                                .is_cancellation_point = true, .until = until,
                                .has_received = kind == USE_TO_RECEIVE ? note_letter : NULL});
}

static int send_letter(mqd_t queue, struct letter letter, const struct timespec *until) {
  return (int)use_queue(USE_TO_SEND, queue, &letter, until);
}

static ssize_t receive_letter(mqd_t queue, struct letter letter, unsigned *priority,
                              const struct timespec *until) {
  const ssize_t size = use_queue(USE_TO_RECEIVE, queue, &letter, until);
  if (size >= 0 && priority) *priority = letter.priority;
  return size;
}

EXPORT int mq_send(mqd_t queue, const char *text, size_t size, unsigned priority) {
  return send_letter(queue, (struct letter){(char *)text, size, priority}, NULL);
}

EXPORT int mq_timedsend(mqd_t queue, const char *text, size_t size, unsigned priority,
                        const struct timespec *until) {
  return send_letter(queue, (struct letter){(char *)text, size, priority}, until);
}

EXPORT ssize_t mq_receive(mqd_t queue, char *text, size_t size, unsigned *priority) {
  return receive_letter(queue, (struct letter){text, size, 0}, priority, NULL);
}

EXPORT ssize_t mq_timedreceive(mqd_t queue, char *text, size_t size, unsigned *priority,
                               const struct timespec *until) {
  return receive_letter(queue, (struct letter){text, size, 0}, priority, until);
}

EXPORT int mq_getattr(mqd_t queue, struct mq_attr *attributes) {
  FORWARD_BEFORE(EDITION_SECOND, mq_getattr, queue, attributes);
  return INPUT(REAL(mq_getattr)(queue, attributes), SOURCE_KERNEL, KERNEL_QUEUE, attributes,
               .size = sizeof *attributes);
}
