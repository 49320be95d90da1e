#include "analysis/replayer.h"

char **replayer_parse(struct replayer *replayer, const struct cli *tool, int argc, char **argv,
                      int count) {
  const struct cli_arguments arguments = cli_parse(tool, argc, argv);
  const bool files_come_last = !arguments.operand_count && arguments.command;
  char **files = files_come_last ? arguments.command : arguments.operands;
  replayer->tool = tool;
  replayer->command = files_come_last ? NULL : arguments.command;
  int given = 0;
  while (files[given]) given++;
  if (given != count) cli_usage_error(tool, "give %s", count == 1 ? "one trace" : "two files");
  return files;
}

struct observer *replayer_open(const struct replayer *replayer, struct trace *trace) {
  struct observer *observer = observer_open(trace, replayer->tool->name);
  observer_settings(observer)->command = replayer->command;
  observer_settings(observer)->stop_early = true;
  return observer;
}
