/* The whole of rrcc and rrc++, which differ only in these names. */
#ifndef LIBRR_COMPILER_DRIVER_H
#define LIBRR_COMPILER_DRIVER_H

struct driver {
  const char *name;
  const char *variable; /* picks the real compiler */
  const char *fallback; /* if that is not set */
  const char *summary;
  const char *example, *make_example, *cmake_example;
};

/* Becomes the real compiler, or returns the status of a failure. */
int driver_run(const struct driver *driver, int argc, char **argv);

#endif
