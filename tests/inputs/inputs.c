#include "inputs/inputs.h"

#include <stdio.h>

#include "support/memory.h"

struct result run_shell(const char *line, const char *program) {
  return RUN_JOB(.argv = ARGS("bash", "-o", "pipefail", "-c", line, program),
                 .env = ARGS(format_text("rrtrace=%s", tool_path("rrtrace")),
                             format_text("rrreplay=%s", tool_path("rrreplay"))));
}

const char *numbered_lines(int count) {
  char *text = NULL;
  size_t size = 0;
  FILE *out = open_memstream(&text, &size);
  for (int i = 1; i <= count; i++) fprintf(out, "%d\n", i);
  fclose(out);
  return text;
}
