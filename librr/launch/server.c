#include "launch/server.h"

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "launch/names.h"
#include "launch/process.h"
#include "launch/signals.h"
#include "launch/stacks.h"
#include "launch/streams.h"
#include "launch/symbols.h"
#include "support/clock.h"

enum {
  CRASH_FRAMES = 12,
  WARY_RUNS = 32, /* after one that needed watching */
};

/* Each look takes time from the run, so they are rare unless there is reason for them. */
#define IDLE_LOOK_INTERVAL (16 * MILLISECOND)

/* After a run's time is up, for the program to say how it ended. */
#define TIME_TO_ANSWER (20 * SECOND)

/* The channel as it was when the program stopped to serve. A run starts from a copy of that
 * process, so its channel must be put back to match. */
struct snapshot {
  uint8_t *header; /* all that comes before the notes */
  uint8_t *main_slot;
  uint32_t module_count;
};

struct server {
  struct server_options options;
  struct run_options run_options;
  struct session session; /* for names and slots; `process` is 0 unless the program serves */
  int channel_id;
  int input, sink;
  cpu_set_t cores;
  uint32_t core;
  struct snapshot snapshot;
  bool is_used;
  uint32_t wary_runs;
};

static struct channel *channel_of(const struct server *server) {
  return server->session.channel;
}

struct serial_tables *server_tables(struct server *server) {
  return channel_at(channel_of(server), channel_of(server)->scripts_offset);
}

static void take_snapshot(struct server *server) {
  const struct channel *channel = channel_of(server);
  memcpy(server->snapshot.header, channel, offsetof(struct channel, notes));
  memcpy(server->snapshot.main_slot, channel->slots, sizeof(struct slot));
  server->snapshot.module_count = channel->module_count;
}

/* The program may be ringing the bell or reading its requests just now, so those stay. */
static void restore(struct server *server) {
  struct channel *channel = channel_of(server);
  const size_t kept[][2] = {
      {offsetof(struct channel, bell), sizeof channel->bell},
      {offsetof(struct channel, serial.server), sizeof channel->serial.server},
      {offsetof(struct channel, notes), 0}};
  /* A note that a run left behind would pass for a new one. */
  const struct channel *before = (const struct channel *)server->snapshot.header;
  for (uint64_t at = before->notes_claimed;
       at < channel->notes_claimed && at < before->notes_claimed + CHANNEL_NOTES; at++)
    channel->notes[at % CHANNEL_NOTES].stamp = 0;
  for (size_t i = 0, from = 0; i < sizeof kept / sizeof *kept; i++) {
    memcpy((uint8_t *)channel + from, server->snapshot.header + from, kept[i][0] - from);
    from = kept[i][0] + kept[i][1];
  }
  memcpy(channel->slots, server->snapshot.main_slot, sizeof(struct slot));
  channel->module_count = server->snapshot.module_count;
  if (server->session.names.modules_seen > channel->module_count)
    server->session.names.modules_seen = channel->module_count;
}

/* Jobs count from the core that the tool started on, so two searches seldom share one. */
static uint32_t core_for(const cpu_set_t *cores, uint32_t job) {
  static int first = -1;
  if (first < 0) first = sched_getcpu() < 0 ? 0 : sched_getcpu();
  uint32_t core = (uint32_t)first % CPU_SETSIZE;
  for (uint32_t left = job % (uint32_t)CPU_COUNT(cores); !CPU_ISSET(core, cores) || left--;)
    core = (core + 1) % CPU_SETSIZE;
  return core;
}

static bool open_streams(struct server *server, struct error *error) {
  const char *input = server->options.input ? server->options.input : "/dev/null";
  const int sink = open("/dev/null", O_WRONLY | O_CLOEXEC);
  const int source = open(input, O_RDONLY | O_CLOEXEC);
  server->sink = fcntl(sink, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  server->input = fcntl(source, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  const int cause = errno;
  close(sink);
  close(source);
  return (server->sink >= 0 && server->input >= 0) ||
         fail(error, "cannot open the program's input and output: %s", strerror(cause));
}

struct server *server_open(const struct server_options *options, struct error *error) {
  struct server *server = allocate(1, sizeof *server);
  prctl(PR_SET_CHILD_SUBREAPER, 1); /* or runs would be left to an init that may not reap them */
  server->options = *options;
  server->session.options = &server->run_options;
  server->snapshot.header = aligned_alloc(CACHE_LINE, sizeof(struct channel));
  if (!server->snapshot.header) out_of_memory();
  server->snapshot.main_slot = allocate(1, sizeof(struct slot));
  server->cores = *server_cores();
  server->core = core_for(&server->cores, options->job);
  if (open_streams(server, error))
    server->session.channel =
        segment_create(serial_tables_size(options->memory), &server->channel_id, error);
  struct channel *channel = channel_of(server);
  if (!channel) {
    server_close(server);
    return NULL;
  }
  channel->mode = MODE_SERIAL;
  channel->serial.core = server->core + 1;
  channel->serial.memory_size = options->memory;
  channel->serial.server.wanted = true;
  channel->serial.server.omits_stacks = !options->with_stacks;
  take_snapshot(server);
  return server;
}

const cpu_set_t *server_cores(void) {
  static cpu_set_t cores;
  if (!CPU_COUNT(&cores) && sched_getaffinity(0, sizeof cores, &cores) != 0) CPU_SET(0, &cores);
  return &cores;
}

/* Its process group has whatever the runs left behind. Until it is reaped, its id is ours. */
static int end_process(struct server *server) {
  const pid_t process = server->session.process;
  int status = 0;
  kill(-process, SIGKILL);
  kill(process, SIGKILL);
  while (waitpid(process, &status, 0) < 0 && errno == EINTR) continue;
  for (siginfo_t left; waitid(P_PGID, (id_t)process, &left, WEXITED | WNOWAIT) == 0;)
    process_reap(left.si_pid);
  server->session.process = 0;
  return status;
}

void server_close(struct server *server) {
  if (!server) return;
  if (server->session.process) end_process(server);
  sched_setaffinity(0, sizeof server->cores, &server->cores);
  names_free(&server->session);
  free(server->session.streams.started.items);
  if (server->session.symbols) symbols_close(server->session.symbols);
  segment_destroy(channel_of(server));
  if (server->input >= 0) close(server->input);
  if (server->sink >= 0) close(server->sink);
  free(server->snapshot.header);
  free(server->snapshot.main_slot);
  free(server);
}

static bool start_process(struct server *server, struct error *error) {
  const struct redirection streams = {{server->input, server->sink, server->sink}};
  sched_setaffinity(0, sizeof server->cores, &server->cores);
  if (spawn(&server->options.command, channel_of(server), server->channel_id, &streams,
            &server->session.process, error)) {
    server->session.process = 0;
    return false;
  }
  cpu_set_t own;
  CPU_ZERO(&own);
  CPU_SET(server->core, &own);
  sched_setaffinity(0, sizeof own, &own);
  return true;
}

static bool has_died(const struct server *server) {
  siginfo_t info = {0};
  waitid(P_PID, (id_t)server->session.process, &info, WEXITED | WNOHANG | WNOWAIT);
  return info.si_pid;
}

static void request_run(struct server *server) {
  struct serial_server *served = &channel_of(server)->serial.server;
  served->child = 0;
  fetch_add(&served->requested, 1);
  futex_wake(&served->requested, 1);
}

/* Looking a name up takes longer than a run, so only a story gets them. */
static void pump(struct server *server, bool last) {
  struct channel *channel = channel_of(server);
  if (channel->serial.plan.narrated) {
    names_pump(&server->session, last);
  } else {
    store_release(&channel->notes_taken, load_acquire(&channel->notes_claimed));
  }
  if (!last) streams_pump(&server->session, false);
}

/* One run in progress. A program that cannot be forked is its own only run. */
struct vigil {
  struct serial_watcher watcher;
  uint64_t started, next_look;
  bool requested;
  uint64_t overdue_since;
  bool unanswered;
  bool cut; /* it was killed, and `ending` says why */
  enum ending_kind ending;
};

static void cut(struct server *server, struct vigil *vigil, enum ending_kind ending) {
  const pid_t child = load_acquire(&channel_of(server)->serial.server.child);
  if (!vigil->overdue_since) vigil->overdue_since = clock_now();
  vigil->unanswered = clock_now() - vigil->overdue_since >= TIME_TO_ANSWER;
  if (vigil->cut || (vigil->requested && !child)) return;
  kill(vigil->requested ? child : server->session.process, SIGKILL);
  vigil->cut = true;
  vigil->ending = ending;
}

/* Until the run has put its own id there, a probe would hit the process that serves. */
static bool is_still_forking(const struct server *server, const struct vigil *vigil) {
  return vigil->requested && load_acquire(&channel_of(server)->process) == server->session.process;
}

/* Returns the time until the next look. */
static uint64_t look(struct server *server, struct vigil *vigil, uint64_t now) {
  struct channel *channel = channel_of(server);
  const uint64_t deadline = server->options.deadline;
  if (signals_interruption() || load_acquire(&channel->fault) || (deadline && now >= deadline)) {
    cut(server, vigil, ENDING_CUT);
  } else if ((double)(now - vigil->started) >= server->options.timeout * SECOND) {
    cut(server, vigil, ENDING_TIMEOUT);
  } else if (load_acquire(&channel->images) && !is_still_forking(server, vigil)) {
    const uint64_t pause =
        serial_watch(&vigil->watcher, channel, load_acquire(&channel->process), now);
    const bool wary = vigil->watcher.eager || !vigil->requested || channel->serial.watch.stuck ||
                      now - vigil->watcher.since >= IDLE_LOOK_INTERVAL;
    return wary ? pause : IDLE_LOOK_INTERVAL;
  }
  return SERIAL_LOOK_INTERVAL;
}

/* Returns false if the process that was started has ended. */
static bool await_run(struct server *server, struct vigil *vigil) {
  struct channel *channel = channel_of(server);
  const struct serial_server *served = &channel->serial.server;
  for (;;) {
    const uint32_t bell = load_ordered(&channel->bell);
    if (!vigil->requested && load_acquire(&served->ready)) {
      if (!server->is_used) take_snapshot(server);
      server->is_used = vigil->requested = true;
      request_run(server);
    }
    if (vigil->requested && load_acquire(&served->finished) == served->requested) return true;
    const uint64_t now = clock_now();
    const bool looking = now >= vigil->next_look;
    if (looking) vigil->next_look = now + SERIAL_LOOK_INTERVAL / 2;
    if ((looking || !vigil->requested) && has_died(server)) return false;
    if (looking && vigil->requested && !served->child && channel->fault) return false;
    pump(server, false);
    const uint64_t pause = look(server, vigil, now);
    if (vigil->unanswered) return false;
    store_ordered(&channel->launcher_sleeps, 1);
    futex_wait_for(&channel->bell, bell, pause);
    store_relaxed(&channel->launcher_sleeps, 0);
  }
}

static uint64_t crash_site(const struct channel *channel) {
  if (!channel->crashed || channel->crashed > channel->slot_count) return 0;
  const struct slot *slot = &channel->slots[channel->crashed - 1];
  uint64_t site = 0;
  for (uint32_t i = 0; i < slot->frame_count && i < CRASH_FRAMES; i++)
    site = site * 4099 + slot->frames[i] % 4096; /* randomisation moves whole pages */
  return site;
}

static struct ending ending_of(const struct channel *channel, const struct vigil *vigil,
                               int status) {
  struct ending ending = {.nanoseconds = clock_now() - vigil->started, .gaps = channel->gaps};
  if (channel->serial.result.halt) {
    ending.kind = serial_ending(channel);
  } else if (vigil->cut || signals_interruption()) {
    ending.kind = vigil->ending;
  } else {
    ending.kind = WIFEXITED(status) ? ENDING_EXITED : ENDING_SIGNALED;
    ending.code = (uint32_t)(WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status));
  }
  return ending;
}

static bool check_run(const struct server *server, const struct vigil *vigil, bool serves,
                      struct error *error) {
  const struct channel *channel = channel_of(server);
  const char *path = server->options.command.path;
  if (signals_interruption()) return true;
  if (channel->fault)
    return fail(error, "%.*s", (int)sizeof channel->complaint, channel->complaint);
  if (vigil->unanswered)
    return fail(error, "the process that starts the runs of %s does not answer", path);
  if (!serves && vigil->requested)
    return fail(error, "the process that starts the runs of %s was killed", path);
  if ((channel->images && !channel->execing) || (vigil->cut && vigil->ending == ENDING_CUT))
    return true;
  return fail(error,
              "the runtime did not start in %s, or in a program that it became: that is static or "
              "set-user-ID, or died while it was being loaded",
              path);
}

bool server_run(struct server *server, const struct serial_plan *plan,
                const struct schedule *schedule, struct served *run, struct error *error) {
  struct channel *channel = channel_of(server);
  restore(server);
  serial_install(channel, NULL, &(struct serial_order){*plan, schedule, NULL},
                 channel->scripts_offset);
  channel->heap.options = plan->heap_options;
  lseek(server->input, server->options.input_start, SEEK_SET);
  const uint64_t now = clock_now();
  struct vigil vigil = {.watcher = {.eager = server->wary_runs},
                        .started = now,
                        .next_look = now + SERIAL_LOOK_INTERVAL};
  if (!server->session.process && !start_process(server, error)) return false;
  const bool serves = await_run(server, &vigil);
  const int status = serves ? channel->serial.server.status : end_process(server);
  pump(server, true);
  server->wary_runs =
      channel->serial.result.was_watched ? WARY_RUNS : server->wary_runs - !!server->wary_runs;
  *run = (struct served){.plan = *plan,
                         .ending = ending_of(channel, &vigil, status),
                         .result = channel->serial.result,
                         .threads = channel->last_thread + 1,
                         .crash_site = crash_site(channel),
                         .exclusion = channel->serial.result.exclusion,
                         .heap_fault = channel->heap.fault};
  return check_run(server, &vigil, serves, error);
}

void server_set_limits(struct server *server, double timeout, uint64_t deadline) {
  server->options.timeout = timeout;
  server->options.deadline = deadline;
}

/* A moment may come before the object's first event, so its number says nothing. */
char *server_name(struct server *server, uint64_t address, uint32_t object) {
  struct session *session = &server->session;
  const uint64_t given = address ? map_get(&session->names.by_address, address) : 0;
  if (given && !object) return copy_text(session->names.given.items[given - 1].text);
  return names_of_attempt(session, &(struct attempt){{.object = object}, address});
}

struct stack server_stack(struct server *server, const uint64_t *returns, uint32_t count) {
  return stacks_from_frames(&server->session, returns, count);
}
