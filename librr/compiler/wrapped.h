/* The functions that the linker sends to their wrappers in librr/instrument. */
#ifndef LIBRR_COMPILER_WRAPPED_H
#define LIBRR_COMPILER_WRAPPED_H

/* clang-format off */
#define BUILTIN_FUNCTIONS(X)                                                                     \
  X(memcpy) X(memmove) X(mempcpy) X(memccpy) X(memset) X(memcmp) X(memchr) X(memrchr)            \
  X(rawmemchr) X(memmem) X(bcmp) X(bcopy) X(bzero) X(explicit_bzero)                             \
  X(strlen) X(strnlen) X(strcpy) X(stpcpy) X(strcat) X(strncpy) X(stpncpy) X(strncat)            \
  X(strcmp) X(strncmp) X(strcasecmp) X(strncasecmp) X(strchr) X(strchrnul) X(strrchr) X(index)   \
  X(rindex) X(strspn) X(strcspn) X(strpbrk) X(strstr) X(strcasestr) X(strsep) X(strtok)          \
  X(strtok_r) X(strdup) X(strndup)

/* Those that no compiler expands into moves. */
#define PLAIN_FUNCTIONS(X)                                                                       \
  X(strtol) X(strtoll) X(strtoul) X(strtoull) X(strtof) X(strtod) X(strcoll) X(read) X(write)    \
  X(printf) X(fprintf) X(puts) X(fputs) X(sprintf) X(snprintf) X(vsprintf) X(vsnprintf)          \
  X(__atomic_load) X(__atomic_store) X(__atomic_exchange) X(__atomic_compare_exchange)           \
  X(__atomic_load_16) X(__atomic_store_16) X(__atomic_exchange_16)                               \
  X(__atomic_compare_exchange_16) X(__atomic_fetch_add_16) X(__atomic_fetch_sub_16)              \
  X(__atomic_fetch_and_16) X(__atomic_fetch_or_16) X(__atomic_fetch_xor_16)                      \
  X(__atomic_fetch_nand_16)

/* Those that have a form for _FORTIFY_SOURCE too. */
#define CHECKED_FUNCTIONS(X)                                                                     \
  X(memcpy) X(memmove) X(mempcpy) X(memset)                                                      \
  X(strcpy) X(stpcpy) X(strcat) X(strncpy) X(stpncpy) X(strncat)
/* clang-format on */

#endif
