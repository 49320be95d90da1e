/* The entries of stdio that read a stream or move in it. */
#include <wchar.h>

#include "intercept/output/entry.h"

char *__fgets_chk(char *line, size_t room, int size, FILE *file);
size_t __fread_chk(void *items, size_t room, size_t size, size_t count, FILE *file);
wchar_t *__fgetws_chk(wchar_t *line, size_t room, int size, FILE *file);
int __isoc99_vfscanf(FILE *file, const char *format, va_list rest);
int __isoc23_vfscanf(FILE *file, const char *format, va_list rest);
int __isoc99_vfwscanf(FILE *file, const wchar_t *format, va_list rest);
int __isoc23_vfwscanf(FILE *file, const wchar_t *format, va_list rest);

ORDERED(int, fgetc, (FILE * file), file, REAL(fgetc)(file))
ORDERED(int, getc, (FILE * file), file, REAL(getc)(file))
ORDERED(int, _IO_getc, (FILE * file), file, REAL(getc)(file))
ORDERED(int, getchar, (void), stdin, REAL(getchar)())
ORDERED(int, getw, (FILE * file), file, REAL(getw)(file))
ORDERED(int, ungetc, (int letter, FILE *file), file, REAL(ungetc)(letter, file))
ORDERED(char *, fgets, (char *line, int size, FILE *file), file, REAL(fgets)(line, size, file))
ORDERED(char *, __fgets_chk, (char *line, size_t room, int size, FILE *file), file,
        REAL(__fgets_chk)(line, room, size, file))
ORDERED(size_t, fread, (void *items, size_t size, size_t count, FILE *file), file,
        REAL(fread)(items, size, count, file))
ORDERED(size_t, __fread_chk, (void *items, size_t room, size_t size, size_t count, FILE *file),
        file, REAL(__fread_chk)(items, room, size, count, file))
ORDERED(ssize_t, getline, (char **line, size_t *room, FILE *file), file,
        REAL(getdelim)(line, room, '\n', file))
ORDERED(ssize_t, getdelim, (char **line, size_t *room, int end, FILE *file), file,
        REAL(getdelim)(line, room, end, file))
ORDERED(ssize_t, __getdelim, (char **line, size_t *room, int end, FILE *file), file,
        REAL(getdelim)(line, room, end, file))

ORDERED(wint_t, fgetwc, (FILE * file), file, REAL(fgetwc)(file))
ORDERED(wint_t, getwc, (FILE * file), file, REAL(getwc)(file))
ORDERED(wint_t, getwchar, (void), stdin, REAL(getwchar)())
ORDERED(wint_t, ungetwc, (wint_t letter, FILE *file), file, REAL(ungetwc)(letter, file))
ORDERED(wchar_t *, fgetws, (wchar_t * line, int size, FILE *file), file,
        REAL(fgetws)(line, size, file))
ORDERED(wchar_t *, __fgetws_chk, (wchar_t * line, size_t room, int size, FILE *file), file,
        REAL(__fgetws_chk)(line, room, size, file))

/* What these tell depends on the other threads' reads. */
ORDERED(int, feof, (FILE * file), file, REAL(feof)(file))
ORDERED(long, ftell, (FILE * file), file, REAL(ftell)(file))
ORDERED(off_t, ftello, (FILE * file), file, REAL(ftello)(file))
ORDERED(off_t, ftello64, (FILE * file), file, REAL(ftello)(file))
ORDERED(int, fgetpos, (FILE * file, fpos_t *place), file, REAL(fgetpos)(file, place))
ORDERED(int, fgetpos64, (FILE * file, fpos_t *place), file, REAL(fgetpos)(file, place))

ORDERED(int, fseek, (FILE * file, long offset, int whence), file, REAL(fseek)(file, offset, whence))
ORDERED(int, fseeko, (FILE * file, off_t offset, int whence), file,
        REAL(fseeko)(file, offset, whence))
ORDERED(int, fseeko64, (FILE * file, off_t offset, int whence), file,
        REAL(fseeko)(file, offset, whence))
ORDERED(int, fsetpos, (FILE * file, const fpos_t *place), file, REAL(fsetpos)(file, place))
ORDERED(int, fsetpos64, (FILE * file, const fpos_t *place), file, REAL(fsetpos)(file, place))
ORDERED_VOID(rewind, (FILE * file), file, REAL(rewind)(file))
ORDERED_VOID(clearerr, (FILE * file), file, REAL(clearerr)(file))

ORDERED(int, setvbuf, (FILE * file, char *buffer, int mode, size_t size), file,
        REAL(setvbuf)(file, buffer, mode, size))
ORDERED_VOID(setbuf, (FILE * file, char *buffer), file, REAL(setbuf)(file, buffer))
ORDERED_VOID(setbuffer, (FILE * file, char *buffer, size_t size), file,
             REAL(setbuffer)(file, buffer, size))
ORDERED_VOID(setlinebuf, (FILE * file), file, REAL(setlinebuf)(file))

/* Each edition of C has its own, from a file and from stdin. */
#define SCANNING(letter, scanf, vscanf, fscanf, vfscanf)                         \
  ORDERED(int, vfscanf, (FILE * file, const letter *format, va_list rest), file, \
          REAL(vfscanf)(file, format, rest))                                     \
  ENTRY(int, vscanf, (const letter *format, va_list rest)) {                     \
    return wrapped_##vfscanf(stdin, format, rest);                               \
  }                                                                              \
  VARIADIC(fscanf, (FILE * file, const letter *format, ...),                     \
           wrapped_##vfscanf(file, format, rest))                                \
  VARIADIC(scanf, (const letter *format, ...), wrapped_##vfscanf(stdin, format, rest))

SCANNING(char, scanf, vscanf, fscanf, vfscanf)
SCANNING(char, __isoc99_scanf, __isoc99_vscanf, __isoc99_fscanf, __isoc99_vfscanf)
SCANNING(char, __isoc23_scanf, __isoc23_vscanf, __isoc23_fscanf, __isoc23_vfscanf)
SCANNING(wchar_t, wscanf, vwscanf, fwscanf, vfwscanf)
SCANNING(wchar_t, __isoc99_wscanf, __isoc99_vwscanf, __isoc99_fwscanf, __isoc99_vfwscanf)
SCANNING(wchar_t, __isoc23_wscanf, __isoc23_vwscanf, __isoc23_fwscanf, __isoc23_vfwscanf)
