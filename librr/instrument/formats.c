/* Formatted output. libc reads the strings for %s by itself, at a moment that we cannot order; they
 * are read here just before, so that rrcheck and rrexplore know of those reads. A short result goes
 * through a buffer of our own, which does order its writing. */
#include <stdarg.h>
#include <stdio.h>

#include "instrument/ranges.h"

enum { RESULT_BYTES = 256 };

char *__real_strchr(const char *text, int byte);
size_t __real_strspn(const char *text, const char *set);
int __real_vsnprintf(char *to, size_t room, const char *format, va_list arguments);
int __real_vsprintf(char *to, const char *format, va_list arguments);
int print(FILE *stream, const char *format, va_list arguments) __asm__("vfprintf");

/* SIZE_MAX for a negative one. */
static size_t take_number(const char **format, va_list *arguments) {
  if (**format == '*') {
    const int number = (++*format, va_arg(*arguments, int));
    return number < 0 ? SIZE_MAX : (size_t)number;
  }
  size_t number = 0;
  for (; **format >= '0' && **format <= '9'; ++*format)
    number = 10 * number + (size_t)(**format - '0');
  return number;
}

/* Takes the arguments of one conversion. Returns its end, or NULL for one that we do not know. */
static const char *read_conversion(struct call call, const char *format, va_list *arguments) {
  format += __real_strspn(format, "#0- +'");
  if (format[0] == '*' && format[1] >= '0' && format[1] <= '9') return NULL; /* by position */
  take_number(&format, arguments);
  const size_t most = *format == '.' ? (format++, take_number(&format, arguments)) : SIZE_MAX;
  const char size = *format;
  format += __real_strspn(format, "hlLzjt");
  if (*format == 's' && size == 's') {
    const char *text = va_arg(*arguments, const char *);
    if (text) rr_length_(call, text, most);
  } else if (*format && __real_strchr("diouxXcpn", *format)) { /* NOLINT(bugprone-branch-clone) */
    (void)va_arg(*arguments, long);                            /* each takes one word */
  } else if (*format && __real_strchr("aAeEfFgG", *format) && size != 'L') {
    (void)va_arg(*arguments, double);
  } else if (*format != '%' && *format != 'm') {
    return NULL;
  }
  return format + 1;
}

static void read_strings(struct call call, const char *format, va_list arguments) {
  if (!call.lane) return;
  va_list copy;
  va_copy(copy, arguments);
  while (format && (format = __real_strchr(format, '%')))
    format = read_conversion(call, format + 1, &copy);
  va_end(copy);
  let_go(call.lane);
}

static int print_to_text(uintptr_t pc, char *to, size_t room, const char *format,
                         va_list arguments) {
  const struct call call = {own_lane(), pc};
  read_strings(call, format, arguments);
  if (call.lane && room) {
    char result[RESULT_BYTES];
    va_list copy;
    va_copy(copy, arguments);
    const int length =
        __real_vsnprintf(result, room < sizeof result ? room : sizeof result, format, copy);
    va_end(copy);
    const size_t size = (size_t)length < room ? (size_t)length + 1 : room;
    if (length >= 0 && size <= sizeof result)
      return DONE((rr_move_(call, to, result, size), length));
  }
  return room == SIZE_MAX ? __real_vsprintf(to, format, arguments)
                          : __real_vsnprintf(to, room, format, arguments);
}

static int print_to_stream(uintptr_t pc, FILE *stream, const char *format, va_list arguments) {
  read_strings((struct call){own_lane(), pc}, format, arguments);
  return print(stream, format, arguments);
}

#define WITH_ARGUMENTS(result) \
  va_list arguments;           \
  va_start(arguments, format); \
  const int length = result;   \
  va_end(arguments);           \
  return length

ENTRY(int, __wrap_vsnprintf, char *to, size_t room, const char *format, va_list arguments) {
  return print_to_text(CALLER, to, room, format, arguments);
}

ENTRY(int, __wrap_vsprintf, char *to, const char *format, va_list arguments) {
  return print_to_text(CALLER, to, SIZE_MAX, format, arguments);
}

ENTRY(int, __wrap_snprintf, char *to, size_t room, const char *format, ...) {
  WITH_ARGUMENTS(print_to_text(CALLER, to, room, format, arguments));
}

ENTRY(int, __wrap_sprintf, char *to, const char *format, ...) {
  WITH_ARGUMENTS(print_to_text(CALLER, to, SIZE_MAX, format, arguments));
}

ENTRY(int, __wrap_fprintf, FILE *stream, const char *format, ...) {
  WITH_ARGUMENTS(print_to_stream(CALLER, stream, format, arguments));
}

ENTRY(int, __wrap_printf, const char *format, ...) {
  WITH_ARGUMENTS(print_to_stream(CALLER, stdout, format, arguments));
}

/* A short line is printed as it was when we read it. */
static const char *snapshot(struct call call, const char *text, char copy[RESULT_BYTES]) {
  const size_t length = rr_length_(call, text, SIZE_MAX);
  if (length < RESULT_BYTES) rr_move_(call, copy, text, length)[0] = '\0';
  return DONE(length < RESULT_BYTES ? copy : text);
}

WRAPPER(int, puts, const char *text) {
  FORWARD_IF_UNCOUNTED(puts, text);
  char copy[RESULT_BYTES];
  return __real_puts(snapshot(call, text, copy));
}

WRAPPER(int, fputs, const char *text, FILE *stream) {
  FORWARD_IF_UNCOUNTED(fputs, text, stream);
  char copy[RESULT_BYTES];
  return __real_fputs(snapshot(call, text, copy), stream);
}
