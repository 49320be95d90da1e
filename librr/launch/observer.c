#include "launch/observer.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "launch/observer/state.h"
#include "launch/rerun.h"
#include "launch/run.h"
#include "trace/frames.h"

struct observer *observer_open(struct trace *trace, const char *tool) {
  struct observer *observer = allocate(1, sizeof *observer);
  *observer = (struct observer){.trace = trace, .tool = tool, .settings.messages = stderr};
  return observer;
}

static void forget_wishes(struct observer *observer) {
  free(observer->wishes.choices.items);
  free(observer->wishes.variables.items);
  free(observer->wishes.blocks.items);
  observer->wishes = (struct observer_wishes){0};
}

void observer_close(struct observer *observer) {
  if (!observer) return;
  forget_wishes(observer);
  places_free(&observer->places);
  free(observer);
}

struct observer_settings *observer_settings(struct observer *observer) {
  return &observer->settings;
}

void observer_want_all_events(struct observer *observer, bool with_stacks) {
  observer->wishes.bits |= WISH_ALL_EVENTS | (with_stacks ? WISH_ALL_STACKS : 0U);
}

static void choose(struct observer *observer, struct choice choice) {
  if (!choice.first) choice.first = 1;
  if (choice.first <= choice.last) *VECTOR_ADD(&observer->wishes.choices) = choice;
}

void observer_want_events(struct observer *observer, uint32_t thread, uint64_t first,
                          uint64_t last) {
  choose(observer, (struct choice){thread, CHOICE_EVENTS, first, last});
}

void observer_want_accesses(struct observer *observer, uint32_t thread, uint64_t first,
                            uint64_t last) {
  observer->wishes.bits |= WISH_ACCESSES;
  choose(observer, (struct choice){thread, CHOICE_ACCESSES, first, last});
}

void observer_want_all_accesses(struct observer *observer) {
  observer->wishes.bits |= WISH_ACCESSES | WISH_ALL_ACCESSES;
}

void observer_want_variable(struct observer *observer, const char *module, uint64_t offset,
                            uint64_t size) {
  observer->wishes.bits |= WISH_ACCESSES;
  struct watched_variable *variable = VECTOR_ADD(&observer->wishes.variables);
  *variable = (struct watched_variable){.offset = offset, .size = size};
  snprintf(variable->module, sizeof variable->module, "%s", module);
}

void observer_want_blocks_at(struct observer *observer, uint64_t address) {
  if (observer->wishes.blocks.count < OBSERVER_BLOCKS)
    *VECTOR_ADD(&observer->wishes.blocks) = address;
}

static bool judge(const struct observer *observer, const struct run_result *result,
                  struct error *error) {
  const char *name = observer->trace->name;
  if (result->interruption) return fail(error, "the replay of %s was interrupted", name);
  if (observer->run.stopped) return true;
  if (result->ending.kind == ENDING_DIVERGED) return fail(error, "the replay of %s diverged", name);
  if (result->ending.kind != ENDING_CUT) return true;
  if (observer->trace->ending.kind == ENDING_CUT) return fail(error, "%s is cut short", name);
  return fail(error, "%s could not be replayed", name);
}

/* A faithful replay of a crash or a deadlock has a report too, but that is the caller's to word. */
static bool replay(struct observer *observer, struct run_options *options, struct error *error) {
  char *said = NULL;
  size_t size = 0;
  options->messages = open_memstream(&said, &size);
  if (!options->messages) out_of_memory();
  const struct run_result result = run_program(options);
  fclose(options->messages);
  const bool faithful = judge(observer, &result, error);
  if (!faithful && observer->settings.messages) fputs(said, observer->settings.messages);
  free(said);
  return faithful;
}

static bool prepare_and_replay(struct observer *observer, struct error *error) {
  const struct observer_settings *settings = &observer->settings;
  if (observer->wishes.variables.count > OBSERVER_VARIABLES)
    return fail(error, "one replay can watch at most %d variables", OBSERVER_VARIABLES);
  struct run_options options = {
      .trace = observer->trace, .observer = observer, .tool = observer->tool};
  if (rerun_prepare(observer->trace, settings->command, observer->tool,
                    settings->quiet ? NULL : settings->messages, &options.command, error))
    return false;
  const int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
  const int output = settings->output ? settings->output : nothing;
  options.redirection = (struct redirection){{nothing, output, output}};
  const bool faithful = nothing < 0 ? fail(error, "cannot open /dev/null: %s", strerror(errno))
                                    : replay(observer, &options, error);
  if (nothing >= 0) close(nothing);
  program_release(&options.command);
  return faithful;
}

bool observer_run(struct observer *observer, observer_callback *callback, void *context,
                  struct error *error) {
  observer->run = (struct observer_run){.callback = callback, .context = context};
  const bool faithful = prepare_and_replay(observer, error);
  forget_wishes(observer);
  return faithful;
}

const struct stack *observer_stack(struct observer *observer, uint32_t id) {
  return places_stack(&observer->places, id);
}

uint32_t observer_stack_at(struct observer *observer, uint64_t return_address) {
  return places_keep_stack(&observer->places, &return_address, 1);
}

const struct frame *observer_user_frame(const struct stack *stack) {
  for (size_t i = 0; i < stack->frames.count; i++)
    if (frame_is_users(&stack->frames.items[i])) return &stack->frames.items[i];
  return stack->frames.count ? stack->frames.items : NULL;
}

char *observer_name_address(struct observer *observer, uint64_t address) {
  return places_name(&observer->places, address);
}

char *observer_name_local(struct observer *observer, const struct frame_spot *spot) {
  return places_name_local(&observer->places, spot);
}

bool observer_saw_accesses(const struct observer *observer) {
  return observer->run.saw_accesses;
}

struct observed_heap_fault observer_heap_fault(const struct observer *observer) {
  return observer->run.heap_fault;
}

bool observer_lost_threads(const struct observer *observer) {
  return observer->run.out_of_lanes;
}
