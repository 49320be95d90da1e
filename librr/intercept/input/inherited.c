#include "intercept/input/inherited.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "intercept/input/descriptor.h"
#include "intercept/output/remark.h"
#include "runtime/output.h"

enum { MATCHED = 48, STANDARD_THREE = 7 };

void inherited_stand_in(int descriptor) {
  const long null = SYSCALL(SYS_openat, AT_FDCWD, "/dev/null", O_RDWR);
  if (null == descriptor) return;
  SYSCALL(SYS_dup3, null, descriptor, 0);
  SYSCALL(SYS_close, null);
}

static int64_t open_descriptors(void) {
  struct pollfd all[MATCHED];
  for (int i = 0; i < MATCHED; i++) all[i] = (struct pollfd){.fd = i};
  if (SYSCALL(SYS_ppoll, all, MATCHED, &(struct timespec){0}, NULL) < 0) return STANDARD_THREE;
  int64_t bits = 0;
  for (int i = 0; i < MATCHED; i++) bits |= (int64_t) !(all[i].revents & POLLNVAL) << i;
  return bits;
}

/* Gives a replay the same ones as the recording had, so that new ones get the same numbers. */
static int64_t match_the_recording(void) {
  const int64_t live = open_descriptors();
  if (runtime.mode & MODE_SERIAL)
    return live | STANDARD_THREE; /* a step would shift the schedule */
  int64_t wanted = input_is_replayed() ? STANDARD_THREE : live;
  remark_is_next(REMARK_INHERITED, &wanted);
  if (wanted != STANDARD_THREE && local.thread) remark_make(REMARK_INHERITED, NULL, wanted);
  for (int i = 0; i < MATCHED; i++) {
    if ((live & ~wanted) >> i & 1) SYSCALL(SYS_close, i);
    if ((wanted & ~live) >> i & 1) inherited_stand_in(i);
  }
  return wanted;
}

static bool errors_go_to_stdout(void) {
  struct stat output = {0}, errors = {0};
  return SYSCALL(SYS_fstat, STDOUT_FILENO, &output) == 0 &&
         SYSCALL(SYS_fstat, STDERR_FILENO, &errors) == 0 && output.st_dev == errors.st_dev &&
         output.st_ino == errors.st_ino;
}

static void install_standard(void) {
  const int64_t open = match_the_recording();
  const uint32_t traits[] = {0, TRAIT_WRITTEN | TRAIT_STDOUT | TRAIT_SHARES_GATE,
                             TRAIT_WRITTEN | (errors_go_to_stdout() ? TRAIT_SHARES_GATE : 0U)};
  for (int i = STDIN_FILENO; i <= STDERR_FILENO; i++)
    if (open >> i & 1)
      descriptor_install(i, description_new(DESCRIPTOR_OUTSIDE, TRACK_OUTSIDE, traits[i]));
}

static void install_kept(const struct kept_descriptor *kept) {
  struct description *description = descriptor_find(kept->same_as);
  if (!description) {
    description = description_new(kept->kind, kept->track, kept->traits);
    if (kept->kind == DESCRIPTOR_PIPE) {
      description->hub = description_new(DESCRIPTOR_PIPE, TRACK_NAMELESS, 0);
      description->hub->mixed = true; /* its other end is no longer known */
    }
  }
  descriptor_install(kept->number, description);
}

void inherited_install(void) {
  const struct io *io = &runtime.channel->io;
  if (io->has_kept) {
    output_note_exec();
  } else {
    install_standard();
  }
  for (uint32_t i = 0; i < io->kept_count; i++) install_kept(&io->kept[i]);
}

void inherited_pass_on(void) {
  struct io *io = &runtime.channel->io;
  const struct description *seen[IO_KEPT_DESCRIPTORS];
  io->has_kept = descriptors_are_tracked();
  io->kept_count = 0;
  for (int number = 0; number < descriptors_end() && io->kept_count < IO_KEPT_DESCRIPTORS;
       number++) {
    HELD(description) = descriptor_find(number);
    if (!description || SYSCALL(SYS_fcntl, number, F_GETFD) != 0) continue;
    seen[io->kept_count] = description;
    io->kept[io->kept_count++] = (struct kept_descriptor){number, number, description->kind,
                                                          description->track, description->traits};
    uint32_t first = 0;
    while (seen[first] != description) first++;
    io->kept[io->kept_count - 1].same_as = io->kept[first].number;
  }
}
