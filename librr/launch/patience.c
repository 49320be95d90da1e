#include "launch/patience.h"

#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "launch/process.h"

#define TRIED_AFTER (200 * MILLISECOND)
#define THIN_AFTER (2 * SECOND)
#define LOST_AFTER (8 * SECOND)
#define WORTH_A_WORD (20 * SECOND)

enum {
  CORES_ASSUMED = 8,      /* that the recording may have had, where this replay may have one */
  REBUILT_SLOWDOWN = 10,  /* it may be a debug build */
  OBSERVED_SLOWDOWN = 20, /* it may be checked for races */
};

/* How long the recorded program can have run without an event, here and now. */
static uint64_t longest_silence(const struct session *session) {
  const struct trace *trace = session->options->trace;
  if (!trace) return 0;
  const uint64_t cores = trace->threads < CORES_ASSUMED ? trace->threads : CORES_ASSUMED;
  return trace->ending.nanoseconds * (1 + cores) * (session->names.rebuilt ? REBUILT_SLOWDOWN : 1) *
         (session->options->observer ? OBSERVED_SLOWDOWN : 1);
}

static uint64_t limit(const struct session *session) {
  const char *setting = getenv(PATIENCE_VARIABLE);
  if (!setting || !*setting) return LOST_AFTER + longest_silence(session);
  const double seconds = strtod(setting, NULL);
  return seconds > 0 && seconds < UINT32_MAX ? (uint64_t)(seconds * SECOND) : UINT64_MAX;
}

/* The program shares our streams, and a pager takes its time. */
static bool output_is_backed_up(void) {
  struct pollfd streams[] = {{STDOUT_FILENO, POLLOUT, 0}, {STDERR_FILENO, POLLOUT, 0}};
  return poll(streams, 2, 0) < 2;
}

static uint64_t time_that_counts(struct session *session) {
  const uint64_t elapsed = session->now - session->patience.last_look;
  const uint64_t cpu_time = process_cpu_time(session->process);
  const uint64_t used = cpu_time - session->patience.cpu_time;
  session->patience.cpu_time = cpu_time;
  if (elapsed > SECOND || process_inspect(session->process).stopped) return 0; /* we were, too */
  if (load_acquire(&session->channel->crashed)) return 0; /* a core dump may take long */
  if (output_is_backed_up()) return 0;
  return used < elapsed && process_is_runnable(session->process) ? used : elapsed;
}

enum patience patience_look(struct session *session, uint64_t progress) {
  const bool moved = progress != session->patience.progress;
  session->patience.waited = moved ? 0 : session->patience.waited + time_that_counts(session);
  session->patience.progress = progress;
  session->patience.last_look = session->now;

  const uint64_t waited = session->patience.waited, most = limit(session);
  if (waited >= most) return PATIENCE_LOST;
  if (waited >= WORTH_A_WORD && most != UINT64_MAX && !session->patience.warned) {
    session_say(session, "no event for %.0f s; giving up after %.0f s (%s sets that)",
                (double)waited / SECOND, (double)most / SECOND, PATIENCE_VARIABLE);
    session->patience.warned = true;
  }
  const bool thin = waited >= THIN_AFTER + longest_silence(session) || waited >= most - most / 8;
  if (thin) return PATIENCE_THIN;
  return waited >= TRIED_AFTER + longest_silence(session) ? PATIENCE_TRIED : PATIENCE_AMPLE;
}
