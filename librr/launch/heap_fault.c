#include "launch/heap_fault.h"

#include <inttypes.h>

#include "launch/stacks.h"
#include "trace/describe.h"

uint32_t heap_fault_options(uint64_t trace_flags) {
  return (trace_flags & TRACE_HEAP_CHECK ? HEAP_CHECK : 0U) |
         (trace_flags & TRACE_HEAP_QUARANTINE ? HEAP_QUARANTINE : 0U);
}

static const struct {
  const char *name, *verb;
} words[HEAP_FAULT_LIMIT] = {
    [HEAP_FAULT_READ] = {"use after free", "reads"},
    [HEAP_FAULT_WRITE] = {"use after free", "writes"},
    [HEAP_FAULT_SYNC] = {"use after free", "synchronises on"},
    [HEAP_FAULT_DOUBLE_FREE] = {"double free", "frees"},
    [HEAP_FAULT_INVALID_FREE] = {"invalid free", "frees"},
};

static void print_thread(FILE *out, uint32_t thread) {
  if (thread == HEAP_UNKNOWN_THREAD) {
    fputs("a thread", out);
  } else {
    fprintf(out, "thread %" PRIu32, thread);
  }
}

static void print_stack(struct session *session, const struct heap_site *site) {
  const uint32_t count = site->frame_count < HEAP_FRAMES ? site->frame_count : HEAP_FRAMES;
  struct stack stack = stacks_from_frames(session, site->frames, count);
  describe_stack(session->options->messages, &stack);
  stack_free(&stack);
}

static void print_deed(struct session *session, const char *verb, const struct heap_site *site) {
  if (!site->frame_count) return;
  print_thread(session->options->messages, site->thread);
  fprintf(session->options->messages, " %s the block\n", verb);
  print_stack(session, site);
}

bool heap_fault_report(struct session *session) {
  const struct heap_channel *heap = &session->channel->heap;
  const enum heap_fault fault = load_acquire(&heap->fault);
  if (fault == HEAP_FAULT_NONE || fault >= HEAP_FAULT_LIMIT) return false;
  FILE *out = session->options->messages;
  fprintf(out, "%s: %s: ", session->options->tool, words[fault].name);
  print_thread(out, heap->use.thread);
  fprintf(out, " %s %#" PRIx64, words[fault].verb, heap->address);
  if (heap->block && heap->address == heap->block) {
    fprintf(out, ", the start of a block of %" PRIu64 " bytes", heap->size);
  } else if (heap->block && heap->address > heap->block) {
    fprintf(out, ", %" PRIu64 " bytes into a block of %" PRIu64, heap->address - heap->block,
            heap->size);
  }
  fputc('\n', out);
  print_stack(session, &heap->use);
  print_deed(session, "freed", &heap->release);
  print_deed(session, "allocated", &heap->allocation);
  return true;
}
