/* The ways to read stdin, and files. */
#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/select.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <wchar.h>

#include "inputs/cases.h"

static void plain(void) {
  char first[3], second[5];
  fd_set ready;
  FD_ZERO(&ready);
  FD_SET(STDIN_FILENO, &ready);
  assert(select(1, &ready, NULL, NULL, NULL) == 1 && FD_ISSET(STDIN_FILENO, &ready));
  assert(read(STDIN_FILENO, first, sizeof first) == sizeof first);
  fwrite(first, 1, sizeof first, stdout);
  assert(poll(&(struct pollfd){STDIN_FILENO, POLLIN, 0}, 1, -1) == 1);
  const struct iovec parts[] = {{first, sizeof first}, {second, sizeof second}};
  assert(readv(STDIN_FILENO, parts, 2) == sizeof first + sizeof second);
  printf("%.3s%.5s", first, second);
  fflush(stdout);
  while (sendfile(STDOUT_FILENO, STDIN_FILENO, NULL, 100) > 0) continue;
}

static void mapped(void) {
  struct stat status;
  assert(fstat(STDIN_FILENO, &status) == 0);
  const char *text = mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, STDIN_FILENO, 0);
  assert(text != MAP_FAILED);
  fwrite(text, 1, (size_t)status.st_size, stdout);
}

static void wide(void) {
  for (wint_t letter = 0; (letter = getwchar()) != WEOF;) putwchar((wchar_t)letter);
}

static FILE *shared;

static void *take_lines(void *thread) {
  char text[64], *line = NULL;
  size_t room = 0;
  for (; fgets(text, sizeof text, shared); dawdle()) {
    printf("%ld: %s", (long)thread, text);
    if (getline(&line, &room, shared) > 0) printf("%ld: %s", (long)thread, line);
    if (fscanf(shared, "%63s ", text) == 1) printf("%ld: %s\n", (long)thread, text);
  }
  free(line);
  return NULL;
}

static void lines(void) {
  shared = stdin;
  run_threads(3, take_lines);
}

static void *take_bytes(void *thread) {
  char text[16];
  for (ssize_t size = 0; (size = read(fileno(shared), text, sizeof text)) > 0; dawdle())
    printf("%ld: %.*s\n", (long)thread, (int)size, text);
  return NULL;
}

static void file(void) {
  shared = fopen("data.txt", "r");
  assert(shared);
  run_threads(3, take_lines);
  rewind(shared);
  run_threads(3, take_bytes);
}

static void *open_often(void *thread) {
  for (int i = 0; i < 10; i++) {
    FILE *opened = fopen("/dev/null", "r");
    int ends[2];
    assert(pipe(ends) == 0);
    dawdle();
    printf("%ld: %d %d %d\n", (long)thread, fileno(opened), ends[0], ends[1]);
    fclose(opened);
    close(ends[0]);
    close(ends[1]);
  }
  return NULL;
}

static void numbers(void) {
  run_threads(3, open_often);
}

MAIN(CASE(plain), CASE(mapped), CASE(wide), CASE(lines), CASE(file), CASE(numbers))
