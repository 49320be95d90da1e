#include <jansson.h>
#include <stdlib.h>
#include <unistd.h>

#include "analysis/tools.h"

#define LOST_UPDATE "vault: W(1,0,0) W(1,1,0) W(2,2,0) W(2,3,0) W(1,4,0) W(1,5,0) ..."
#define IN_TURN "vault: W(1,0,0) W(1,1,0) W(1,2,0) W(1,3,0) ..."

/* Runs a copy of the bank, which a test may take away. */
static const char *record_bank(const char *trace, const char *sequences, int status) {
  if (!file_exists("bank")) assert_status(RUN("cp", program_path("analysis/bank"), "bank"), 0);
  assert_status(RUN(tool_path("rrreplay"), "--sequences", write_file("order.txt", sequences), "-o",
                    trace, "--", "./bank", status == 124 ? "deadlock" : NULL),
                status);
  return trace;
}

static const char *place_of(const char *comment) {
  const char *source = read_file(source_path("tests/programs/analysis/bank.c"), NULL);
  int line = 1;
  for (const char *end = strstr(source, comment); source < end; source++) line += *source == '\n';
  return format_text("bank.c:%d", line);
}

static char *percent_decoded(const char *text) {
  char *const decoded = copy_text(text), *out = decoded;
  for (; *text != ' '; text += *text == '%' ? 3 : 1)
    *out++ = (char)(*text == '%' ? strtol((char[]){text[1], text[2], 0}, NULL, 16) : *text);
  *out = '\0';
  return decoded;
}

/* Opens the page in a browser with no network. The result's stdout is the scenario's report. */
static struct result browse(struct result page, const char *scenario) {
  assert_status(page, 0);
  if (RUN("sh", "-c", "command -v chromium").status) cr_skip_test("chromium is not installed");
  const char *script = read_file(source_path("tests/analysis/timeline_test.js"), NULL);
  const char *path =
      write_file("page.html", format_text("%s<script>%s</script>", page.out, script));
  struct result result =
      RUN("chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
          "--disable-background-networking", "--disable-component-update", "--disable-sync",
          "--host-resolver-rules=MAP * ~NOTFOUND", "--window-size=1400,700", "--dump-dom",
          format_text("--user-data-dir=%s", scratch_path("browser")),
          format_text("file://%s?%s", path, scenario), geteuid() ? NULL : "--no-sandbox");
  const char *report = strstr(result.out, "REPORT ");
  cr_assert(report, "%s", result.report);
  result.report = result.out = percent_decoded(report + strlen("REPORT "));
  assert_stdout_lacks(result, "error: ");
  return result;
}

Test(timeline, a_failure_can_be_explored_with_mouse_and_keys) {
  const struct result page = SHOW("--html", record_bank("fail.zst", LOST_UPDATE, 134));
  assert_stderr_has(page, "rrshow: running ");
  const struct result seen = browse(page, "small");
  assert_stdout_has(seen, "opens: crash with SIGABRT | thread 0");
  assert_stdout_has(seen, "click: write balance | thread 2, event 5 | 30 | balance, version 1");
  assert_stdout_has(seen, place_of("/* the write */"));
  assert_stdout_has(seen, "--stop-at 2:5 fail.zst\nlink: read balance | thread 0");
  assert_stdout_has(seen, "key: join thread 2");
  assert_stdout_has(seen, "hold: thread 1 holds vault, true\nwait: thread 1 waits for vault\n");
  assert_stdout_has(seen, "zoom: true\nfilter: 3 threads \u00b7 6 of ");
}

static const char markup[] = "</script><img src=x onerror=\"ran=1\"><!--'&amp;\\";

static const char *hostile_trace(void) {
  struct sketch sketch = sketch_open(scratch_path("<b>.zst"), 0);
  trace_write_name(sketch.writer, 1, markup);
  sketch_event(&sketch, 0, (struct event){EVENT_LOCK, .object = 1});
  struct thread_report report = {0, ACTIVITY_BLOCKED, EVENT_LOCK, 1, 0, {{0}}};
  *VECTOR_ADD(&report.stack.frames) = (struct frame){copy_text(markup), "<b>\xff", 1, "", 0};
  trace_write_report(sketch.writer, &report);
  sketch_close(&sketch, (struct ending){.kind = ENDING_DEADLOCK});
  return "<b>.zst";
}

Test(timeline, names_with_markup_stay_text) {
  const struct result page = SHOW("--html", hostile_trace());
  assert_stdout_lacks(page, "<img");
  assert_stdout_lacks(page, "://");
  const struct result seen = browse(page, "hostile");
  assert_stdout_has(seen, format_text("title: lock %s\n", markup));
  assert_stdout_has(seen, "elements: 0\nran: nothing");
  cr_assert(json_loads(SHOW("--perfetto", "<b>.zst").out, 0, NULL));
}

Test(timeline, a_million_events_open) {
  struct sketch sketch = sketch_open(scratch_path("a.zst"), 0);
  for (uint32_t thread = 1; thread <= 4; thread++)
    sketch_event(&sketch, 0, (struct event){EVENT_THREAD_CREATE, .value = thread});
  for (uint32_t i = 0; i < 250000; i++) {
    sketch_event(&sketch, 1 + i % 4, (struct event){EVENT_LOCK, .object = 1});
    sketch_event(&sketch, 1 + i % 4, (struct event){EVENT_READ, .object = 2});
    sketch_event(&sketch, 1 + i % 4, (struct event){EVENT_WRITE, .object = 2});
    sketch_event(&sketch, 1 + i % 4, (struct event){EVENT_UNLOCK, .object = 1});
  }
  sketch_close(&sketch, (struct ending){.kind = ENDING_EXITED});
  const struct result seen = browse(SHOW("--html", "--no-replay", "a.zst"), "large");
  assert_stdout_has(seen, "counts: 5 threads \u00b7 1,000,004 events\npainted: true\n");
  assert_stdout_has(seen, "address: unlock @1 | thread 2, event 123456");
  assert_stdout_has(seen, "500,000 of 1,000,004 events");
}

static int count_events(json_t *trace, const char *phase, const char *name) {
  int count = 0;
  size_t index = 0;
  json_t *event = NULL;
  json_array_foreach(json_object_get(trace, "traceEvents"), index, event) {
    const char *its_phase = NULL, *its_name = NULL;
    int pid = 0, tid = 0, time = 0;
    cr_assert_eq(json_unpack(event, "{ss ss si si si}", "ph", &its_phase, "name", &its_name, "pid",
                             &pid, "tid", &tid, "ts", &time),
                 0);
    count += !strcmp(its_phase, phase) && !strcmp(its_name, name);
  }
  return count;
}

static json_int_t number_at(const json_t *event, const char *key) {
  return json_integer_value(json_object_get(event, key));
}

static bool has_phase(const json_t *event, const char *phases) {
  return strchr(phases, *json_string_value(json_object_get(event, "ph")));
}

static bool agree_on(const json_t *a, const json_t *b, const char *key) {
  return json_equal(json_object_get(a, key), json_object_get(b, key));
}

/* A viewer drops slices that overlap on a track, an arrow's end that lies in no slice, and half a
 * pair. Perfetto also merges tid 0 with the main thread. */
static void assert_viewers_accept(const json_t *trace) {
  const json_t *events = json_object_get(trace, "traceEvents"), *event = NULL, *other = NULL;
  size_t i = 0, j = 0;
  json_array_foreach(events, i, event) {
    const json_int_t time = number_at(event, "ts");
    int slices = 0, partners = 0;
    json_array_foreach(events, j, other) {
      const json_int_t since = time - number_at(other, "ts");
      slices += agree_on(event, other, "tid") && since >= 0 && since < number_at(other, "dur");
      partners += has_phase(other, has_phase(event, "sb") ? "fe" : "sb") &&
                  (has_phase(event, "sb") ? since <= 0 : since >= 0) &&
                  agree_on(event, other, "id") && agree_on(event, other, "cat") &&
                  agree_on(event, other, "name");
    }
    const char *text = json_dumps(event, 0);
    cr_assert_gt(number_at(event, "tid"), 0, "%s", text);
    if (has_phase(event, "Xsf")) cr_assert_eq(slices, 1, "%s", text);
    if (has_phase(event, "sfbe")) cr_assert_eq(partners, 1, "%s", text);
  }
}

Test(timeline, perfetto_has_events_holds_waits_and_arrows) {
  const struct result result = SHOW("--perfetto", record_bank("fail.zst", LOST_UPDATE, 134));
  assert_stderr_is(result, "");
  json_t *trace = json_loads(result.out, 0, NULL);
  assert_viewers_accept(trace);
  cr_assert_eq(count_events(trace, "M", "thread_name"), 3);
  cr_assert_eq(count_events(trace, "X", "write balance"), 2);
  cr_assert_eq(count_events(trace, "b", "thread 1 holds vault"), 2);
  cr_assert_eq(count_events(trace, "e", "thread 1 holds vault"), 2);
  cr_assert_eq(count_events(trace, "X", "waits for vault"), 3);
  cr_assert_eq(count_events(trace, "i", "failure"), 1);
  const int arrows = count_events(trace, "s", "order");
  cr_assert(arrows >= 6 && count_events(trace, "f", "order") == arrows);

  trace = json_loads(SHOW("--perfetto", "--object", "balance", "fail.zst").out, 0, NULL);
  assert_viewers_accept(trace);
  cr_assert(count_events(trace, "X", "read balance") == 3 &&
            !count_events(trace, "X", "lock vault"));
}

Test(timeline, a_deadlock_shows_who_waits_for_what) {
  record_bank("stuck.zst", "vault: W(1,0,0) ...\nledger: W(2,0,0) ...", 124);
  json_t *trace = json_loads(SHOW("--perfetto", "stuck.zst").out, 0, NULL);
  assert_viewers_accept(trace);
  cr_assert_eq(count_events(trace, "X", "waits to lock mutex ledger, held by thread 2"), 1);
  cr_assert_eq(count_events(trace, "e", "thread 2 holds ledger"), 1);
}

Test(lines, only_a_difference_is_replayed_and_it_gets_both_source_lines) {
  record_bank("pass.zst", IN_TURN, 0);
  record_bank("fail.zst", LOST_UPDATE, 134);
  const struct result result = DIFF("--object", "balance", "pass.zst", "fail.zst");
  assert_status(result, 1);
  assert_stderr_has(result, "rrdiff: running ");
  assert_stdout_has(result, "write balance: Write(1,0,1), value 70\n");
  assert_stdout_has(result, place_of("/* the write */"));
  assert_stdout_has(result, place_of("/* the read */"));
  assert_stdout_has(DIFF("--json", "pass.zst", "fail.zst"), "\"function\": \"deposit\"");

  assert_stderr_is(SHOW("fail.zst"), "");
  assert_stderr_is(SHOW("--html", "--no-replay", "fail.zst"), "");
  assert_stderr_is(DIFF("fail.zst", "fail.zst"), "");
  assert_stderr_is(DIFF("--no-replay", "pass.zst", "fail.zst"), "");
}

static void assert_falls_back(const char *cause) {
  const struct result compared = DIFF("pass.zst", "fail.zst"), page = SHOW("--html", "fail.zst");
  assert_status(compared, 1);
  assert_stdout_has(compared, "two accesses came in the other order");
  assert_stderr_has(compared, "source lines are missing");
  assert_stderr_has(compared, cause);
  assert_status(page, 0);
  assert_stdout_has(page, "</html>");
  assert_stderr_has(page, "stacks and values are missing");
}

Test(lines, a_program_that_is_gone_or_changed_costs_only_the_lines) {
  record_bank("pass.zst", IN_TURN, 0);
  record_bank("fail.zst", LOST_UPDATE, 134);
  assert_status(RUN("cp", program_path("peterson"), "bank"), 0);
  assert_falls_back("diverged");
  unlink(scratch_path("bank"));
  assert_falls_back("bank");
  assert_stdout_has(DIFF("pass.zst", "fail.zst", "--", program_path("analysis/bank")),
                    "in deposit");
  assert_status(DIFF("--", "pass.zst", "pass.zst"), 0);
}
