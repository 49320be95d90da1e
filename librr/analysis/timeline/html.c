/* The web page: its fixed parts from page/, and the run as data. No text of the run becomes markup:
 * it is JSON with no '<' in it, or base64, and the page's script only ever sets it as text. */
#include <inttypes.h>
#include <stdlib.h>

#include "analysis/timeline/assets.h"
#include "analysis/timeline/sheet.h"
#include "support/text.h"
#include "trace/describe.h"

static int print_without_markup(const char *text, size_t size, void *out) {
  for (size_t i = 0; i < size; i++) {
    if (text[i] == '<' || text[i] == '>' || text[i] == '&') {
      fprintf(out, "\\u%04x", (unsigned)text[i]);
    } else {
      fputc_unlocked(text[i], out);
    }
  }
  return 0;
}

static void print_base64(FILE *out, const char *id, const struct buffer *buffer) {
  static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  fprintf(out, "<script type=\"text/plain\" id=\"%s\">", id);
  for (size_t at = 0; at < buffer->size; at += 3) {
    const size_t size = buffer->size - at < 3 ? buffer->size - at : 3;
    uint32_t bits = 0;
    for (size_t i = 0; i < size; i++) bits |= (uint32_t)buffer->bytes[at + i] << (16 - 8 * i);
    for (size_t i = 0; i < 4; i++)
      fputc_unlocked(i <= size ? digits[bits >> (18 - 6 * i) & 63] : '=', out);
  }
  fputs("</script>\n", out);
}

/* Takes the text, and frees it. */
static json_t *json_of_own_text(char *text) {
  json_t *json = json_of_text(text);
  free(text);
  return json;
}

static json_t *json_of_outcome(const struct ending *ending) {
  char *text = NULL;
  size_t size = 0;
  FILE *out = open_memstream(&text, &size);
  if (!out) out_of_memory();
  describe_ending(out, ending);
  if (fclose(out) != 0) out_of_memory();
  return json_of_own_text(text);
}

static json_t *json_of_run(const struct view *view, const struct sheet *sheet, const char *lack) {
  const struct trace *trace = view->trace;
  json_t *words = json_array(), *reports = json_array();
  for (unsigned kind = 0; kind < EVENT_KIND_LIMIT; kind++)
    json_array_append_new(words, json_string(event_info(kind)->word ? event_info(kind)->word : ""));
  for (size_t i = 0; i < trace->reports.count; i++)
    json_array_append_new(reports, sheet_stack(&trace->reports.items[i].stack));
  json_t *run = json_pack("{so so sO sO}", "words", words, "reports", reports, "objects",
                          sheet->objects, "stacks", sheet->stacks);
  json_object_set_new(run, "command", json_of_own_text(shell_command(trace->command.arguments)));
  json_object_set_new(run, "file", json_of_own_text(shell_word(trace->name)));
  json_object_set_new(run, "ending", json_of_outcome(&trace->ending));
  json_object_set_new(run, "failed", json_boolean(!ending_is_success(&trace->ending)));
  json_object_set_new(run, "serial", json_boolean(trace->command.flags & TRACE_SERIAL));
  json_object_set_new(run, "threads", json_of_count(trace->threads));
  json_object_set_new(run, "moments", json_of_count(sheet->moment_count));
  json_object_set_new(run, "omitted", json_of_count(sheet->omitted));
  json_object_set_new(run, "lack", json_of_text(lack));
  return run;
}

static void print_page(FILE *out, const struct view *view, const struct sheet *sheet,
                       const char *lack) {
  fprintf(out, "%s<style>\n%s</style>\n", timeline_page_html, timeline_page_css);
  fputs("<script type=\"application/json\" id=\"run\">", out);
  json_t *run = json_of_run(view, sheet, lack);
  if (!run) out_of_memory();
  json_dump_callback(run, print_without_markup, out, JSON_COMPACT | JSON_ENSURE_ASCII);
  json_decref(run);
  fputs("</script>\n", out);
  print_base64(out, "moments", &sheet->moments);
  print_base64(out, "spans", &sheet->spans);
  print_base64(out, "notes", &sheet->notes);
  fprintf(out, "<script>\n%s</script>\n</body>\n</html>\n", timeline_page_js);
}

bool show_html(FILE *out, const struct view *view, struct error *error) {
  const struct replayer *replayer = view->replayer;
  struct sheet sheet;
  const bool filled = sheet_fill(&sheet, view, error);
  if (filled) {
    if (sheet.omitted && replayer)
      cli_message(
          replayer->tool,
          "warning: the page shows only the end of this long run; --object picks fewer events");
    struct error lack = {"the page was made with no replay"};
    const bool replays = replayer && !replayer->forbidden;
    const bool annotated = replays && sheet_annotate(&sheet, view, &lack);
    if (replays && !annotated)
      cli_message(replayer->tool, "warning: stacks and values are missing: %s", lack.message);
    print_page(out, view, &sheet, annotated ? NULL : lack.message);
  }
  sheet_free(&sheet);
  return filled;
}
