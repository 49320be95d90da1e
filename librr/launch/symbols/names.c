#include "launch/symbols/names.h"

#include <ctype.h>
#include <dlfcn.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "support/basics.h"
#include "support/memory.h"

typedef char *demangler(const char *name, char *buffer, size_t *size, int *status);
static demangler *cxa_demangle;

/* A machine that runs C++ programs has one of these, and one that does not needs neither. */
static void load_demangler(void) {
  void *library = dlopen("libstdc++.so.6", RTLD_LAZY | RTLD_LOCAL);
  if (!library) library = dlopen("libc++abi.so.1", RTLD_LAZY | RTLD_LOCAL);
  if (library) cxa_demangle = (demangler *)dlsym(library, "__cxa_demangle");
}

bool is_mangled(const char *symbol) {
  return starts_with(symbol, "_Z");
}

static void erase(char *start, const char *end) {
  memmove(start, end, strlen(end) + 1);
}

/* Removes each stretch that starts with `opening` and ends with the next `closing`. */
static void erase_all(char *name, const char *opening, const char *closing) {
  for (char *start = name; (start = strstr(start, opening));) {
    const char *end = strstr(start, closing);
    if (!end) return;
    erase(start, end + strlen(closing));
  }
}

char *function_name(const char *symbol) {
  static pthread_once_t loaded = PTHREAD_ONCE_INIT;
  /* A dot starts the optimiser's suffix, and an @ the symbol's version. */
  char *name = format_text("%.*s", (int)strcspn(symbol, ".@"), symbol);
  if (!is_mangled(name)) return name;
  pthread_once(&loaded, load_demangler);
  char *demangled = cxa_demangle ? cxa_demangle(name, NULL, NULL, NULL) : NULL;
  if (!demangled) return name;
  free(name);
  erase_all(demangled, "[abi:", "]");
  return demangled;
}

static char *cxx_variable_name(const char *symbol) {
  char *name = function_name(symbol);
  erase_all(name, "(anonymous namespace)", "::");
  const char *last_colon = strrchr(name, ':');
  const bool is_local = starts_with(symbol, "_ZZ");
  if (is_local && last_colon) erase(name, last_colon + 1);
  return name;
}

/* gcc writes "count.0" and "count.lto_priv.0"; clang "main.count", "main.count.2" and
 * "count.llvm.81". So the name is the last part before any such suffix. */
static char *c_variable_name(const char *symbol) {
  for (;;) {
    const size_t length = strcspn(symbol, ".@");
    const char *rest = symbol + length;
    if (*rest != '.' || isdigit((unsigned char)rest[1]) || starts_with(rest, ".lto_priv.") ||
        starts_with(rest, ".llvm."))
      return format_text("%.*s", (int)length, symbol);
    symbol = rest + 1;
  }
}

char *variable_name(const char *symbol) {
  return is_mangled(symbol) ? cxx_variable_name(symbol) : c_variable_name(symbol);
}
