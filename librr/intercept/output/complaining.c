/* The entries of libc that print a complaint on stderr. */
#include <err.h>
#include <error.h>
#include <signal.h>
#include <stdlib.h>

#include "intercept/output/entry.h"

ORDERED_VOID(perror, (const char *prefix), stderr, REAL(perror)(prefix))
ORDERED_VOID(psignal, (int signal, const char *prefix), stderr, REAL(psignal)(signal, prefix))
ORDERED_VOID(vwarn, (const char *format, va_list rest), stderr, REAL(vwarn)(format, rest))
ORDERED_VOID(vwarnx, (const char *format, va_list rest), stderr, REAL(vwarnx)(format, rest))

ENTRY(void, verr, (int status, const char *format, va_list rest)) {
  wrapped_vwarn(format, rest);
  exit(status);
}

ENTRY(void, verrx, (int status, const char *format, va_list rest)) {
  wrapped_vwarnx(format, rest);
  exit(status);
}

#define COMPLAINING(name, parameters, call) \
  ENTRY(void, name, parameters) {           \
    va_list rest;                           \
    va_start(rest, format);                 \
    call;                                   \
    va_end(rest);                           \
  }

COMPLAINING(warn, (const char *format, ...), wrapped_vwarn(format, rest))
COMPLAINING(warnx, (const char *format, ...), wrapped_vwarnx(format, rest))
COMPLAINING(err, (int status, const char *format, ...), wrapped_verr(status, format, rest))
COMPLAINING(errx, (int status, const char *format, ...), wrapped_verrx(status, format, rest))

/* `error` has no form that takes a va_list, so the text is made first. */
static void report(int status, int cause, const char *format, va_list rest) {
  char *text = NULL;
  struct thread *self = thread_mute();
  if (REAL(vasprintf)(&text, format, rest) < 0) text = NULL;
  thread_unmute(self);
  fflush(stdout);
  {
    STAY stay = stream_enter(stderr);
    REAL(error)(0, cause, "%s", text ? text : format);
  }
  free(text);
  if (status) exit(status);
}

COMPLAINING(error, (int status, int cause, const char *format, ...),
            report(status, cause, format, rest))
