/* The entries of stdio that write. Those named _unlocked need no order: their callers keep one. */
#include <stdio_ext.h>
#include <stdlib.h>
#include <unistd.h>
#include <wchar.h>

#include "intercept/output/entry.h"

int __vfprintf_chk(FILE *file, int level, const char *format, va_list rest);
int __vfwprintf_chk(FILE *file, int level, const wchar_t *format, va_list rest);
int __vasprintf_chk(char **text, int level, const char *format, va_list rest);

ORDERED(int, fputc, (int letter, FILE *file), file, REAL(fputc)(letter, file))
ORDERED(int, putc, (int letter, FILE *file), file, REAL(putc)(letter, file))
ORDERED(int, _IO_putc, (int letter, FILE *file), file, REAL(putc)(letter, file))
ORDERED(int, putchar, (int letter), stdout, REAL(putchar)(letter))
ORDERED(int, putw, (int word, FILE *file), file, REAL(putw)(word, file))
ORDERED(int, fputs, (const char *text, FILE *file), file, REAL(fputs)(text, file))
ORDERED(int, puts, (const char *text), stdout, REAL(puts)(text))
ORDERED(size_t, fwrite, (const void *items, size_t size, size_t count, FILE *file), file,
        REAL(fwrite)(items, size, count, file))
ORDERED(wint_t, fputwc, (wchar_t letter, FILE *file), file, REAL(fputwc)(letter, file))
ORDERED(wint_t, putwc, (wchar_t letter, FILE *file), file, REAL(putwc)(letter, file))
ORDERED(wint_t, putwchar, (wchar_t letter), stdout, REAL(putwchar)(letter))
ORDERED(int, fputws, (const wchar_t *text, FILE *file), file, REAL(fputws)(text, file))

/* Flushing all streams is ordered for stdout alone. */
ORDERED(int, fflush, (FILE * file), file ? file : stdout, REAL(fflush)(file))

/* The plain and the fortified forms, each to a file and to stdout. */
#define PRINTING(letter, printf, vprintf, fprintf, vfprintf)                      \
  ORDERED(int, vfprintf, (FILE * file, const letter *format, va_list rest), file, \
          REAL(vfprintf)(file, format, rest))                                     \
  ENTRY(int, vprintf, (const letter *format, va_list rest)) {                     \
    return wrapped_##vfprintf(stdout, format, rest);                              \
  }                                                                               \
  VARIADIC(fprintf, (FILE * file, const letter *format, ...),                     \
           wrapped_##vfprintf(file, format, rest))                                \
  VARIADIC(printf, (const letter *format, ...), wrapped_##vfprintf(stdout, format, rest))

#define FORTIFIED_PRINTING(letter, printf, vprintf, fprintf, vfprintf)                       \
  ORDERED(int, vfprintf, (FILE * file, int level, const letter *format, va_list rest), file, \
          REAL(vfprintf)(file, level, format, rest))                                         \
  ENTRY(int, vprintf, (int level, const letter *format, va_list rest)) {                     \
    return wrapped_##vfprintf(stdout, level, format, rest);                                  \
  }                                                                                          \
  VARIADIC(fprintf, (FILE * file, int level, const letter *format, ...),                     \
           wrapped_##vfprintf(file, level, format, rest))                                    \
  VARIADIC(printf, (int level, const letter *format, ...),                                   \
           wrapped_##vfprintf(stdout, level, format, rest))

PRINTING(char, printf, vprintf, fprintf, vfprintf)
PRINTING(wchar_t, wprintf, vwprintf, fwprintf, vfwprintf)
FORTIFIED_PRINTING(char, __printf_chk, __vprintf_chk, __fprintf_chk, __vfprintf_chk)
FORTIFIED_PRINTING(wchar_t, __wprintf_chk, __vwprintf_chk, __fwprintf_chk, __vfwprintf_chk)

static void free_text(char *const *text) {
  struct thread *self = thread_mute();
  free(*text);
  thread_unmute(self);
}

/* Newer C libraries write this without a stream, where we would not see it. */
ENTRY(int, __vdprintf_chk, (int descriptor, int level, const char *format, va_list rest)) {
  __attribute__((cleanup(free_text))) char *text = NULL;
  struct thread *self = thread_mute();
  const int length = REAL(__vasprintf_chk)(&text, level, format, rest);
  thread_unmute(self);
  if (length < 0) text = NULL;
  for (ssize_t done = 0, written = 0; done < length; done += written) {
    written = write(descriptor, text + done, (size_t)(length - done));
    if (written < 0) return -1;
  }
  return length;
}

ENTRY(int, vdprintf, (int descriptor, const char *format, va_list rest)) {
  return wrapped___vdprintf_chk(descriptor, 0, format, rest);
}

VARIADIC(dprintf, (int descriptor, const char *format, ...),
         wrapped_vdprintf(descriptor, format, rest))
VARIADIC(__dprintf_chk, (int descriptor, int level, const char *format, ...),
         wrapped___vdprintf_chk(descriptor, level, format, rest))
