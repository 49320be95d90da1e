#include "launch/capture.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
  BUFFER_BYTES = 1 << 16,
  MOST_INPUT_BYTES = 1 << 28,
  /* A test runner may leave stdin open for ever, with nothing to say. */
  INPUT_SILENCE_MILLISECONDS = 500,
};

static int new_file(void) {
  const int file = memfd_create("librr", MFD_CLOEXEC);
  if (file < 0 || file > STDERR_FILENO) return file;
  const int moved = fcntl(file, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  close(file);
  return moved;
}

/* A pipe can be read only once, so what it holds is kept. */
static bool keep_input(struct capture *capture, struct error *error) {
  struct stat status;
  if (fstat(STDIN_FILENO, &status) != 0 || !S_ISFIFO(status.st_mode)) {
    capture->input_start = lseek(STDIN_FILENO, 0, SEEK_CUR);
    return true;
  }
  capture->input = new_file();
  char buffer[BUFFER_BYTES];
  struct pollfd source = {STDIN_FILENO, POLLIN, 0};
  for (size_t kept = 0; kept <= MOST_INPUT_BYTES;) {
    const ssize_t size = poll(&source, 1, kept ? -1 : INPUT_SILENCE_MILLISECONDS) > 0
                             ? read(STDIN_FILENO, buffer, sizeof buffer)
                             : -1;
    if (size < 0 && !kept) {
      close(capture->input);
      capture->input = STDIN_FILENO;
      capture->input_start = -1;
    }
    if (size <= 0) return true;
    if (write(capture->input, buffer, (size_t)size) != size)
      return fail(error, "cannot keep stdin for each run: %s", strerror(errno));
    kept += (size_t)size;
  }
  return fail(error, "stdin is a pipe with more than the limit of %d MB; use a file",
              MOST_INPUT_BYTES >> 20);
}

bool capture_open(struct capture *capture, struct error *error) {
  *capture = (struct capture){.output = new_file(), .errors = new_file()};
  if (capture->output >= 0 && capture->errors >= 0) {
    fcntl(capture->output, F_SETFL, O_APPEND);
    fcntl(capture->errors, F_SETFL, O_APPEND);
    capture->messages = fdopen(capture->errors, "a");
  }
  if (!capture->messages) return fail(error, "cannot hold the output: %s", strerror(errno));
  setvbuf(capture->messages, NULL, _IOLBF, 0);
  return keep_input(capture, error);
}

void capture_close(struct capture *capture) {
  if (capture->input > STDIN_FILENO) close(capture->input);
  if (capture->output >= 0) close(capture->output);
  if (capture->messages) fclose(capture->messages);
}

struct redirection capture_rewind(struct capture *capture) {
  if (capture->input_start >= 0) lseek(capture->input, capture->input_start, SEEK_SET);
  fflush(capture->messages);
  /* It cannot fail on a file of our own in memory. */
  (void)!(ftruncate(capture->output, 0) + ftruncate(capture->errors, 0));
  return (struct redirection){{capture->input, capture->output, capture->errors}};
}

static void copy(int from, FILE *to) {
  char buffer[BUFFER_BYTES];
  off_t at = 0;
  for (ssize_t size = 0; (size = pread(from, buffer, sizeof buffer, at)) > 0; at += size)
    fwrite(buffer, 1, (size_t)size, to);
  fflush(to);
}

void capture_show(struct capture *capture, FILE *errors) {
  fflush(capture->messages);
  copy(capture->output, stdout);
  copy(capture->errors, errors);
}
