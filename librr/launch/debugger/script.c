#include "launch/debugger/script.h"

#include <linux/hw_breakpoint.h>
#include <linux/perf_event.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "channel/channel.h"
#include "launch/debugger/handover.h"

_Static_assert(CHANNEL_STACK_SIGNAL == SIGSYS, "gdb is told of it by name");

/* A stop of ours comes deep inside the runtime, so the frame that called it is selected. `next` and
 * `step` start from the innermost frame whichever is selected, so they are made to come back. */
static const char frames[] =
    "set $librr_return = 0\n"
    "define librr-up\n"
    "  while *(char **) &rr_code_start_ <= (char *) $pc && \\\n"
    "        (char *) $pc < *(char **) &rr_code_end_\n"
    "    up-silently\n"
    "  end\n"
    "end\n"
    "document librr-up\n"
    "Select the innermost frame that is outside librr.\n"
    "end\n"
    "define hook-stop\n"
    "  set $librr_return = 0\n"
    "  if !$_isvoid($_siginfo)\n"
    "    if $_siginfo.si_code == $librr_sent && $_siginfo.si_signo == $librr_trap\n"
    "      librr-up\n"
    "      set $librr_return = $pc\n"
    "    end\n"
    "  end\n"
    "end\n"
    "define hook-next\n"
    "  set $librr_target = $librr_return\n"
    "end\n"
    "define hookpost-next\n"
    "  if $librr_target\n"
    "    advance *$librr_target\n"
    "  end\n"
    "end\n"
    "define hook-step\n"
    "  hook-next\n"
    "end\n"
    "define hookpost-step\n"
    "  hookpost-next\n"
    "end\n";

/* `step` passes over the runtime. Through a pipe, because each of these says what it has done. */
static const char settings[] =
    "define librr-prepare\n"
    "  handle SIGSYS nostop noprint pass\n"
    "  handle SIGSTOP nopass\n"
    "  skip -rfunction ^rr_.*_$\n"
    "  skip -gfile librr/intercept/*\n"
    "  skip -gfile librr/intercept/*/*\n"
    "  skip -gfile librr/runtime/*\n"
    "  skip -gfile librr/runtime/*/*\n"
    "  skip -gfile librr/support/*\n"
    "end\n"
    "pipe librr-prepare | cat > /dev/null\n";

/* After exec, gdb would start the next run with the symbols of the last image. */
static void write_reload(FILE *out, const char *first_image) {
  fputs("set breakpoint pending on\n", out);
  if (strchr(first_image, '\n')) return;
  fputs("define hook-run\n  file \"", out);
  for (const char *at = first_image; *at; at++) {
    if (*at == '"' || *at == '\\') fputc('\\', out);
    fputc(*at, out);
  }
  fputs("\"\nend\n", out);
}

/* Some virtual machines accept a hardware watchpoint and never trigger it. */
static bool watchpoints_are_dead(void) {
  static volatile uint64_t word;
  const struct perf_event_attr watch = {.type = PERF_TYPE_BREAKPOINT,
                                        .size = sizeof watch,
                                        .bp_type = HW_BREAKPOINT_W,
                                        .bp_addr = (uintptr_t)&word,
                                        .bp_len = sizeof word,
                                        .exclude_kernel = true,
                                        .exclude_hv = true};
  const int counter = (int)SYSCALL(SYS_perf_event_open, &watch, 0, -1, -1, 0);
  if (counter < 0) return false;
  uint64_t hits = 0;
  word++;
  const bool dead = read(counter, &hits, sizeof hits) == sizeof hits && !hits;
  close(counter);
  return dead;
}

void script_write(FILE *out, int socket, const char *first_image) {
  fprintf(out, "set startup-with-shell on\nset exec-wrapper /proc/%d/exe %s %d\n", getpid(),
          HANDOVER_OPTION, socket);
  fprintf(out, "set $librr_sent = %d\nset $librr_trap = %d\n", SI_TKILL, SIGTRAP);
  fputs(settings, out);
  if (watchpoints_are_dead()) fputs("set can-use-hw-watchpoints 0\n", out);
  fputs(frames, out);
  if (first_image) write_reload(out, first_image);
}
