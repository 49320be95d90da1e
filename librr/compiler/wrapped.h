/* The functions that the linker sends to their wrappers in librr/instrument. */
#ifndef LIBRR_COMPILER_WRAPPED_H
#define LIBRR_COMPILER_WRAPPED_H

/* clang-format off */
#define WRAPPED_FUNCTIONS(X)                                                                     \
  X(memcpy) X(memmove) X(mempcpy) X(memccpy) X(memset) X(memcmp) X(memchr) X(memrchr)            \
  X(rawmemchr) X(memmem) X(bcmp) X(bcopy) X(bzero) X(explicit_bzero)                             \
  X(strlen) X(strnlen) X(strcpy) X(stpcpy) X(strcat) X(strncpy) X(stpncpy) X(strncat)            \
  X(strcmp) X(strncmp) X(strcasecmp) X(strncasecmp) X(strchr) X(strchrnul) X(strrchr) X(index)   \
  X(rindex) X(strspn) X(strcspn) X(strpbrk) X(strstr) X(strcasestr) X(strsep) X(strtok)          \
  X(strtok_r) X(strdup) X(strndup)

/* Those that have a form for _FORTIFY_SOURCE too. */
#define CHECKED_FUNCTIONS(X)                                                                     \
  X(memcpy) X(memmove) X(mempcpy) X(memset)                                                      \
  X(strcpy) X(stpcpy) X(strcat) X(strncpy) X(stpncpy) X(strncat)
/* clang-format on */

#endif
