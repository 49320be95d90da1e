#include "runtime/fault.h"

#include <string.h>
#include <unistd.h>

#include "runtime/backtrace.h"
#include "runtime/sleep.h"

enum { STATUS_TOOL_FAILED = 125 };

void fault_print(const char *text) {
  SYSCALL(SYS_write, STDERR_FILENO, text, strlen(text));
}

void fault_print_number(int64_t number) {
  char text[24] = {0}, *first = text + sizeof text - 1;
  uint64_t rest = number < 0 ? -(uint64_t)number : (uint64_t)number;
  do *--first = (char)('0' + rest % 10);
  while (rest /= 10);
  if (number < 0) *--first = '-';
  fault_print(first);
}

static void report(enum fault fault) {
  store_release(&runtime.channel->fault, fault);
  channel_ring_bell(runtime.channel);
}

void fault_diverge(enum fault fault, const struct attempt *actual) {
  struct channel *channel = runtime.channel;
  store_relaxed(&local.slot->strayed, true);
  if (!exchange(&channel->fault_claimed, 1)) {
    if (actual) local.slot->attempt = *actual;
    channel->culprit = (uint32_t)(local.slot - channel->slots);
    if (local.thread) pace_note_misfit(local.thread);
    local.slot->stack_wanted = 1; /* the launcher bounds the time that it may take */
    report(fault);
    backtrace_publish(0);
  }
  sleep_forever(STATE_HALTED);
}

void fault_give_up(const char *complaint) {
  struct channel *channel = runtime.channel;
  if (!channel) {
    fault_print("librr: ");
    fault_print(complaint);
    fault_print("\n");
    SYSCALL(SYS_exit_group, STATUS_TOOL_FAILED);
  } else if (!exchange(&channel->fault_claimed, 1)) {
    memcpy(channel->complaint, complaint, strnlen(complaint, sizeof channel->complaint - 1));
    report(FAULT_LIMIT);
  }
  sleep_forever(STATE_HALTED);
}
