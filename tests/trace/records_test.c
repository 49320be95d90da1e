#include <fcntl.h>

#include "harness/harness.h"
#include "sketch/sketch.h"
#include "trace/reader.h"

static struct trace *reopen(void) {
  struct error error;
  struct trace *trace = trace_open(scratch_path("t.zst"), &error);
  cr_assert(trace, "%s", error.message);
  return trace;
}

Test(records, all_that_was_written_comes_back) {
  char *large = memset(allocate(3 << 20, 1), 'a', (3 << 20) - 1);
  char *arguments[] = {"prog", "", large, NULL}, *environment[] = {"A=\xff", NULL};
  const struct layovers layovers = {
      2, {{1, LAYOVER_IN_STRETCH, 4, 70000}, {0, LAYOVER_LATE, UINT64_MAX, 0}}};
  const struct command command = {"/bin/prog", "/a b", arguments, environment, TRACE_CHAOS,
                                  7,           8,      9,         layovers};
  struct trace_writer *writer =
      trace_writer_open(creat(scratch_path("t.zst"), 0600), "t.zst", &command);
  trace_write_module(writer, &(struct module){"/bin/prog", "abcd", true, 9});
  struct thread_report report = {2, ACTIVITY_BLOCKED, EVENT_LOCK, 5, NO_THREAD, {{0}}};
  *VECTOR_ADD(&report.stack.frames) = (struct frame){"work", "bank.c", 12, "prog", 0x1234};
  trace_write_report(writer, &report);
  const struct ending ending = {ENDING_SIGNALED, 11, 1000, 5, 6, UINT64_MAX};
  struct error error;
  cr_assert(trace_writer_finish(writer, &ending, &error));

  const struct trace *trace = reopen();
  cr_assert_str_eq(trace->command.directory, "/a b");
  cr_assert(!strcmp(trace->command.arguments[2], large) && !trace->command.arguments[3]);
  cr_assert_str_eq(trace->command.environment[0], "A=\xff");
  cr_assert(trace->command.flags == TRACE_CHAOS && trace->command.seed == 7);
  cr_assert_eq(trace->command.edition, 9);
  const struct layover *last = &trace->command.layovers.items[1];
  cr_assert(trace->command.layovers.count == 2 && last->kind == LAYOVER_LATE &&
            last->after == UINT64_MAX);
  cr_assert_eq(trace->command.layovers.items[0].instruction, 70000);
  cr_assert(trace->modules.count == 1 && !strcmp(trace->modules.items[0].build_id, "abcd"));
  cr_assert_eq(trace->modules.items[0].code_digest, 9);
  cr_assert(trace->reports.count == 1 && trace->reports.items[0].waits_for == NO_THREAD);
  const struct frame *frame = trace->reports.items[0].stack.frames.items;
  cr_assert(!strcmp(frame->file, "bank.c") && frame->line == 12 && frame->offset == 0x1234);
  cr_assert(trace->ending.kind == ENDING_SIGNALED && trace->ending.code == 11 &&
            trace->ending.gaps == 5 && trace->ending.output_digest == UINT64_MAX);
}

Test(records, a_later_name_replaces_an_earlier_one) {
  struct sketch sketch = sketch_open(scratch_path("t.zst"), 0);
  trace_write_name(sketch.writer, 9, "old");
  trace_write_name(sketch.writer, 2, "other");
  trace_write_name(sketch.writer, 9, "new");
  sketch_close(&sketch, (struct ending){.kind = ENDING_EXITED});
  const struct trace *trace = reopen();
  cr_assert_str_eq(trace_object_name(trace, 9), "new");
  cr_assert_str_eq(trace_object_first_name(trace, 9), "old");
  cr_assert(!trace_object_name(trace, 3) && !trace_object_name(trace, 0));
  cr_assert(trace_next_named(trace, 0) == 2 && trace_next_named(trace, 2) == 9);
  cr_assert_eq(trace_next_named(trace, 9), 0);
}

Test(records, a_full_disk_is_named) {
  struct trace_writer *writer =
      trace_writer_open(open("/dev/full", O_WRONLY | O_CLOEXEC), "t.zst", &(struct command){0});
  struct error error;
  cr_assert(trace_writer_failed(writer));
  cr_assert_not(trace_writer_finish(writer, &(struct ending){.kind = ENDING_EXITED}, &error));
  cr_assert(strstr(error.message, "the disk is full"), "%s", error.message);
}

Test(records, a_trace_can_come_through_a_pipe) {
  sketch_run(scratch_path("t.zst"), "0 write x; 0 read x 3; 0 exit");
  assert_stdout_is(
      RUN("sh", "-c", "cat t.zst | \"$0\" --sequences /dev/stdin", tool_path("rrshow")),
      "x:\n  Write(0,0,0) Read(0,1)*3\n");
}
