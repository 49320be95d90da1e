#include "runtime/serial/exhaustive/frames.h"

#include <dlfcn.h>
#include <execinfo.h>
#include <string.h>
#include <unwind.h>

#include "runtime/serial/knowledge.h"
#include "runtime/serial/probe.h"

enum { WIPED_BYTES = 4096 };
#define LARGEST_STACK (UINT64_C(64) << 20)

/* libgcc's unwinder gives registers and makes no system call; libunwind does only one of these. */
static struct {
  __typeof__(&_Unwind_Backtrace) backtrace;
  __typeof__(&_Unwind_GetIP) code;
  __typeof__(&_Unwind_GetCFA) stack;
  __typeof__(&_Unwind_GetGR) value;
} unwinder;

void frames_prepare(void) {
  void *library = dlopen("libgcc_s.so.1", RTLD_NOW | RTLD_LOCAL);
  if (!library) {
    dlerror();
    return;
  }
  unwinder.backtrace = (__typeof__(unwinder.backtrace))dlsym(library, "_Unwind_Backtrace");
  unwinder.code = (__typeof__(unwinder.code))dlsym(library, "_Unwind_GetIP");
  unwinder.stack = (__typeof__(unwinder.stack))dlsym(library, "_Unwind_GetCFA");
  unwinder.value = (__typeof__(unwinder.value))dlsym(library, "_Unwind_GetGR");
  void *frame = NULL;
  backtrace(&frame, 1); /* it sets itself up at its first use, which should not be in a run */
}

struct walk {
  struct frames *frames;
  uintptr_t arguments;
  bool seeks_end;
};

static void start_at(struct walk *walk, struct _Unwind_Context *context) {
  static const int kept[] = {ARCH_KEPT_REGISTERS};
  struct frames *frames = walk->frames;
  frames->stack.start = unwinder.stack(context);
  frames->calls = unwinder.code(context);
  for (int i = 0; i < ARCH_KEPT_REGISTER_COUNT; i++)
    frames->registers[i] = unwinder.value(context, kept[i]);
}

/* From the innermost frame outwards. A context's "CFA" is that frame's own stack pointer. */
static _Unwind_Reason_Code visit(struct _Unwind_Context *context, void *argument) {
  struct walk *walk = argument;
  struct frames *frames = walk->frames;
  const uintptr_t code = unwinder.code(context), stack = unwinder.stack(context);
  const bool is_ours = knowledge_is_runtime_code(code);
  if (!frames->code) {
    if (stack <= walk->arguments) start_at(walk, context);
    if (!is_ours) frames->code = code;
  } else if (is_ours && walk->seeks_end) {
    frames->stack.end = stack; /* the last of these has started the thread */
  }
  return frames->code && !walk->seeks_end ? _URC_NORMAL_STOP : _URC_NO_REASON;
}

void frames_capture(struct frames *frames, uintptr_t arguments, bool is_main) {
  *frames = (struct frames){.stack.end = is_main ? probe_main_stack() : frames->stack.end};
  struct walk walk = {.frames = frames, .arguments = arguments, .seeks_end = !frames->stack.end};
  if (unwinder.backtrace) unwinder.backtrace(visit, &walk);
  /* It may be on a stack of the program's own making. */
  frames->is_opaque = !frames->code || frames->stack.end - frames->stack.start > LARGEST_STACK;
  if (frames->is_opaque) frames->stack.start = frames->stack.end;
}

__attribute__((noinline, no_stack_protector)) void frames_wipe(void) {
  char below[WIPED_BYTES];
  memset(below, 0, sizeof below);
  __asm__ volatile("" : : "r"(below) : "memory");
}
