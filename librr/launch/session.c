#include "launch/session.h"

#include <stdarg.h>

#include "launch/symbols.h"
#include "support/text.h"

void session_say(const struct session *session, const char *format, ...) {
  char text[2048];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  FILE *out = session->options->messages;
  fprintf(out, "%s: ", session->options->tool);
  print_escaped(out, text);
  fputc('\n', out);
}

void session_fail(struct session *session, const char *cause) {
  if (!session->failed) session_say(session, "%s", cause);
  session->failed = true;
  session_end(session, ENDING_CUT);
}

void session_end(struct session *session, enum ending_kind kind) {
  session->over = true;
  session->ending.kind = kind;
}

struct symbols *session_symbols(struct session *session) {
  if (!session->symbols) session->symbols = symbols_open();
  return session->symbols;
}
