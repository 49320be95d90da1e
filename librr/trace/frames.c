#include "trace/frames.h"

#include <string.h>

#include "support/basics.h"

static bool starts_with_any(const char *text, const char *const *prefixes) {
  while (*prefixes && !starts_with(text, *prefixes)) prefixes++;
  return *prefixes;
}

/* Templates of the C++ library are compiled into the program. Without lines, their names tell. */
static bool is_cxx_template(const struct frame *frame) {
  static const char *const namespaces[] = {"std::", "__gnu_cxx::", "__gthread", NULL};
  if (frame->line) return strstr(frame->file, "/include/c++/");
  const char *name = frame->function, *space = strchr(name, ' ');
  /* The name of a template's instance starts with its return type. */
  if (space && (size_t)(space - name) < strcspn(name, "<(")) name = space + 1;
  return starts_with_any(name, namespaces);
}

bool frame_is_users(const struct frame *frame) {
  static const char *const libraries[] = {"/lib/", "/lib64/", "/usr/lib/", "/usr/lib64/", NULL};
  if (starts_with_any(frame->module, libraries) || is_cxx_template(frame)) return false;
  if (!frame->line) return !starts_with(frame->function, "__tsan_");
  if (strstr(frame->file, "include/librr/")) return false;
  /* Containers often build their project in /usr/src. */
  return !starts_with(frame->file, "/usr/") || starts_with(frame->file, "/usr/src/") ||
         !strstr(frame->file, "/include/");
}

static bool is_in_standard_library(const struct frame *frame) {
  return strstr(frame->module, "/libc.so") || strstr(frame->module, "/libstdc++.so") ||
         strstr(frame->module, "/libc++.so") || is_cxx_template(frame);
}

size_t frames_above_start(const struct stack *stack) {
  const struct frame *frames = stack->frames.items;
  size_t count = stack->frames.count;
  /* The program's entry point, which has no name once it is stripped. */
  if (count > 1 && starts_with(frames[count - 2].function, "__libc_start_main")) count--;
  while (count && is_in_standard_library(&frames[count - 1])) count--;
  return count ? count : stack->frames.count;
}
