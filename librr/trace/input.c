#include "trace/input.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool read_rest(const struct input *input, uint8_t *bytes, size_t done, size_t *size,
                      struct error *error) {
  while (done < *size) {
    const ssize_t got = read(input->descriptor, bytes + done, *size - done);
    if (got == 0) break;
    if (got > 0) {
      done += (size_t)got;
    } else if (errno != EINTR) {
      return fail(error, "cannot read %s: %s", input->name, strerror(errno));
    }
  }
  *size = done;
  return true;
}

static bool read_head(struct input *input, struct error *error) {
  struct stat status;
  if (input->descriptor < 0 || fstat(input->descriptor, &status) != 0)
    return fail(error, "cannot open %s: %s", input->name, strerror(errno));
  if (S_ISDIR(status.st_mode)) return fail(error, "%s is a directory", input->name);
  input->seekable = S_ISREG(status.st_mode);
  input->head_size = sizeof input->head;
  if (!read_rest(input, input->head, 0, &input->head_size, error)) return false;
  return input->head_size || fail(error, "%s is empty", input->name);
}

bool input_open(struct input *input, const char *path, struct error *error) {
  *input = (struct input){.name = path, .descriptor = open(path, O_RDONLY | O_CLOEXEC)};
  if (read_head(input, error)) return true;
  input_close(input);
  return false;
}

void input_close(struct input *input) {
  if (input->descriptor >= 0) close(input->descriptor);
  input->descriptor = -1;
}

bool input_read(struct input *input, uint8_t *bytes, size_t *size, struct error *error) {
  size_t done = 0;
  if (input->offset < input->head_size) {
    done = input->head_size - input->offset;
    if (done > *size) done = *size;
    memcpy(bytes, input->head + input->offset, done);
  }
  if (!read_rest(input, bytes, done, size, error)) return false;
  input->offset += *size;
  return true;
}
