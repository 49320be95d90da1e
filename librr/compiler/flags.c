/* The hooks are those of -fsanitize=thread. That flag goes past the compiler's driver, straight to
 * the compiler proper, or the driver would link the sanitizer too. */
#include "compiler/flags.h"

#include <stdlib.h>

#include "compiler/wrapped.h"
#include "support/installation.h"

#define NO_BUILTIN(name) "-fno-builtin-" #name,
#define WRAP(name) ",--wrap=" #name
#define WRAP_CHECKED(name) ",--wrap=__" #name "_chk"

/* clang-format off */
static const char *const gcc_flags[] = {
    "--param=tsan-instrument-func-entry-exit=0",
    "-Wno-tsan",            /* it warns of fences, which we do support */
    "-Wno-redundant-decls", /* the prelude makes those */

    /* gcc goes on optimising once the hooks are in. An access must stay right behind its hook, and
     * may not move past a call that was thought to write nothing but now has hooks of its own. */
    "-fno-ipa-reference", "-fno-ipa-pure-const", "-fno-tree-sink",

    /* Nor may a call become moves that have no hook. */
    BUILTIN_FUNCTIONS(NO_BUILTIN) NO_BUILTIN(sprintf) NO_BUILTIN(snprintf)
    "-fno-optimize-strlen", "--param=builtin-string-cmp-inline-length=0", "-Wp,-U_FORTIFY_SOURCE",
    NULL};

static const char *const clang_flags[] = {
    "-Xclang", "-fsanitize=thread",
    "-mllvm", "-tsan-instrument-func-entry-exit=0",
    "-mllvm", "-tsan-instrument-read-before-write", /* or x++ would never lose an update */
    "-fno-vectorize", "-fno-slp-vectorize",         /* a wide vector has no hook */
    "-Qunused-arguments",
    NULL};
/* clang-format on */

static void add(struct compiler *compiler, char *word) {
  *VECTOR_ADD(&compiler->command.list) = word;
}

static void add_all(struct compiler *compiler, const char *const *words) {
  for (; *words; words++) add(compiler, copy_text(*words));
}

#define ADD(compiler, ...) add_all(compiler, (const char *const[]){__VA_ARGS__, NULL})

struct files {
  char *hooks, *stand_in, *specs, *folder, *libraries, *headers;
};

static bool find_files(struct files *files, struct error *error) {
  files->headers = installation_file("../include", error); /* a package may leave them out */
  return (files->hooks = installation_file("librr/librr_hooks.a", error)) &&
         (files->stand_in = installation_file("librr/librr_stand_in.so", error)) &&
         (files->specs = installation_file("librr/gcc.specs", error)) &&
         (files->folder = installation_file("librr", error)) &&
         (files->libraries = installation_file(".", error));
}

static void add_instrumentation(struct compiler *compiler, const struct files *files) {
  if (compiler->family == FAMILY_CLANG) {
    add_all(compiler, clang_flags);
    return;
  }
  add(compiler, format_text("-specs=%s", files->specs));
  ADD(compiler, "-idirafter", files->folder);
  add_all(compiler, gcc_flags);
}

/* The prelude goes before the user's -include, whose inline functions need it too. But gcc loads a
 * precompiled header only if that comes first; one that rrcc made has the prelude in it. */
static void add_arguments(struct compiler *compiler, const struct request *request,
                          char *const *arguments) {
  static const char *const prelude[] = {"-include", "rrcc_prelude.h", NULL};
  const bool wanted = request->has_input && !request->is_exempt && compiler->family == FAMILY_GCC;
  if (wanted && !request->loads_precompiled) add_all(compiler, prelude);
  add_all(compiler, (const char *const *)arguments);
  if (wanted && request->loads_precompiled) add_all(compiler, prelude);
}

/* First, and whole: archives that come later may have the functions that the wrappers call. */
static void add_hooks(struct compiler *compiler, const struct files *files) {
  ADD(compiler, "-Wl,--whole-archive", "-Xlinker", files->hooks, "-Wl,--no-whole-archive",
      "-Wl" BUILTIN_FUNCTIONS(WRAP) PLAIN_FUNCTIONS(WRAP) CHECKED_FUNCTIONS(WRAP_CHECKED));
}

static void add_librr_if_used(struct compiler *compiler, const struct files *files) {
  ADD(compiler, "-Wl,--push-state,--as-needed,-Bdynamic", "-Xlinker", files->stand_in,
      "-Wl,--pop-state", "-Xlinker", "-rpath", "-Xlinker", files->libraries, "-L",
      files->libraries);
}

bool flags_add(struct compiler *compiler, const struct request *request, char *const *arguments,
               struct error *error) {
  struct files files = {0};
  const bool found = !request->has_input || find_files(&files, error);
  if (found && request->links) add_hooks(compiler, &files);
  add_arguments(compiler, request, arguments);
  if (found && request->has_input) {
    if (!request->is_exempt) add_instrumentation(compiler, &files);
    ADD(compiler, "-fno-lto"); /* it would put the hooks in at the link, or move code past them */
    if (files.headers) ADD(compiler, "-idirafter", files.headers);
    if (request->links && !request->is_static) add_librr_if_used(compiler, &files);
  }
  free(files.hooks), free(files.stand_in), free(files.specs), free(files.libraries);
  free(files.folder), free(files.headers);
  return found;
}
