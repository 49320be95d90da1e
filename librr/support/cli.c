#include "support/cli.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "support/cli_print.h"
#include "support/nearest.h"
#include "support/text.h"

/* About 31 years, so that any accepted time fits in 64 bits of nanoseconds. */
#define MOST_SECONDS 1e9

const struct cli_option cli_common_options[] = {
    {.letter = 'h', .name = "help", .help = "Show the help."},
    {.name = "version", .help = "Show the version."},
    {0},
};

struct parser {
  const struct cli *cli;
  char **next;                             /* the first word not yet read */
  VECTOR(const struct cli_option *) modes; /* the mode options seen so far */
};

__attribute__((format(printf, 2, 0))) static void print_message(const struct cli *cli,
                                                                const char *format,
                                                                va_list arguments) {
  char *message = NULL;
  if (vasprintf(&message, format, arguments) < 0) message = NULL;
  fprintf(stderr, "%s: ", cli->name);
  print_escaped_lines(stderr, message ? message : "out of memory");
  fputc('\n', stderr);
  free(message);
}

void cli_message(const struct cli *cli, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  print_message(cli, format, arguments);
  va_end(arguments);
}

void cli_fail(const struct cli *cli, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  print_message(cli, format, arguments);
  va_end(arguments);
  exit(cli->trouble_status);
}

void cli_usage_error(const struct cli *cli, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  print_message(cli, format, arguments);
  va_end(arguments);
  cli_print_usage(stderr, cli);
  fprintf(stderr, "Run '%s --help' for the options.\n", cli->name);
  exit(cli->trouble_status);
}

static bool has_lost_its_reader(FILE *out) {
  struct pollfd end = {.fd = fileno(out)};
  return poll(&end, 1, 0) > 0 && end.revents & POLLERR;
}

int cli_finish(const struct cli *cli, int status) {
  const bool flushed = fflush(stdout) == 0;
  if (ferror(stdout) && has_lost_its_reader(stdout)) { /* a replay may have caught the signal */
    signal(SIGPIPE, SIG_DFL);
    raise(SIGPIPE);
  }
  if (!flushed) cli_fail(cli, "cannot write the output: %s", strerror(errno));
  if (ferror(stdout)) cli_fail(cli, "cannot write the output");
  return status;
}

static uint64_t parse_number(const struct cli *cli, const struct cli_option *option,
                             const char *text) {
  char *end = NULL;
  errno = 0;
  const uint64_t number = strtoull(text, &end, strncasecmp(text, "0x", 2) == 0 ? 16 : 10);
  const uint64_t maximum = option->maximum ? option->maximum : UINT64_MAX;
  const bool in_range = errno == 0 && number >= option->minimum && number <= maximum;
  if (isdigit((unsigned char)*text) && !*end && in_range) return number;
  if (option->maximum || errno == ERANGE)
    cli_usage_error(cli, "--%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'",
                    option->name, option->minimum, maximum, text);
  cli_usage_error(cli, "--%s takes a whole number, %" PRIu64 " or more, not '%s'", option->name,
                  option->minimum, text);
}

static double parse_seconds(const struct cli *cli, const struct cli_option *option,
                            const char *text) {
  static const struct {
    const char *suffix;
    double seconds;
  } units[] = {{"", 1}, {"ms", 1e-3}, {"s", 1}, {"m", 60}, {"h", 3600}};
  char *suffix = NULL;
  const double amount = strtod(text, &suffix);
  for (size_t i = 0; i < sizeof units / sizeof *units; i++) {
    const double seconds = amount * units[i].seconds;
    if (strcmp(suffix, units[i].suffix) == 0 && seconds > 0 && seconds <= MOST_SECONDS)
      return seconds;
  }
  cli_usage_error(cli, "--%s takes seconds, more than 0 and up to %.0f (2.5, 300ms, 5m), not '%s'",
                  option->name, MOST_SECONDS, text);
}

static void check_choice(const struct cli *cli, const struct cli_option *option, const char *text) {
  for (const char *const *choice = option->choices; *choice; choice++)
    if (strcmp(*choice, text) == 0) return;
  char choices[512] = "";
  for (const char *const *choice = option->choices; *choice; choice++) {
    const size_t used = strlen(choices);
    snprintf(choices + used, sizeof choices - used, "%s%s", used ? ", " : "", *choice);
  }
  cli_usage_error(cli, "--%s takes one of %s, not '%s'", option->name, choices, text);
}

static void set_mode(struct parser *parser, const struct cli_option *option) {
  for (size_t i = 0; i < parser->modes.count; i++) {
    const struct cli_option *earlier = parser->modes.items[i];
    if (earlier != option && earlier->mode == option->mode)
      cli_usage_error(parser->cli, "--%s and --%s cannot be used together", earlier->name,
                      option->name);
  }
  *VECTOR_ADD(&parser->modes) = option;
  *option->mode = option->value;
}

static void store_value(const struct cli *cli, const struct cli_option *option, const char *value) {
  if (!value || (!*value && !option->list))
    cli_usage_error(cli, "--%s needs a value: --%s %s", option->name, option->name,
                    option->argument);
  if (option->choices) check_choice(cli, option, value);
  if (option->text) *option->text = value;
  if (option->number) *option->number = parse_number(cli, option, value);
  if (option->seconds) *option->seconds = parse_seconds(cli, option, value);
  if (option->list) *VECTOR_ADD(&option->list->values) = value;
}

/* `attached` is the value that came in the same word, or NULL. */
static void apply(struct parser *parser, const struct cli_option *option, const char *attached) {
  if (option->argument) {
    store_value(parser->cli, option, attached ? attached : *parser->next++);
  } else if (attached) {
    cli_usage_error(parser->cli, "--%s takes no value", option->name);
  }
  if (option->mode) set_mode(parser, option);
  if (option->flag) *option->flag = true;
  if (option->given) *option->given = true;
}

static _Noreturn void refuse_option(const struct cli *cli, const char *word) {
  const char *start = word + strspn(word, "-");
  char name[64];
  snprintf(name, sizeof name, "%.*s", (int)strcspn(start, "="), start);
  struct nearest nearest = {.wanted = name};
  FOR_EACH_OPTION(option, cli->options) nearest_offer(&nearest, option->name);
  FOR_EACH_OPTION(option, cli_common_options) nearest_offer(&nearest, option->name);
  if (nearest.best)
    cli_usage_error(cli, "unknown option '%s'; did you mean --%s?", word, nearest.best);
  cli_usage_error(cli, "unknown option '%s'", word);
}

static void parse_long_option(struct parser *parser, const char *word) {
  const char *name = word + 2;
  const size_t length = strcspn(name, "=");
  FOR_EACH_OPTION(option, parser->cli->options) {
    if (strncmp(option->name, name, length) != 0 || option->name[length]) continue;
    apply(parser, option, name[length] ? name + length + 1 : NULL);
    return;
  }
  refuse_option(parser->cli, word);
}

static const struct cli_option *find_letter(const struct cli *cli, char letter) {
  FOR_EACH_OPTION(option, cli->options) {
    if (option->letter == letter) return option;
  }
  return NULL;
}

static void parse_short_options(struct parser *parser, const char *word) {
  for (const char *letter = word + 1; *letter; letter++) {
    const struct cli_option *option = find_letter(parser->cli, *letter);
    if (!option) refuse_option(parser->cli, word);
    apply(parser, option, option->argument && letter[1] ? letter + 1 : NULL);
    if (option->argument) return;
  }
}

static void print_version(FILE *out, const struct cli *cli) {
  fprintf(out, "%s (librr) %s\n", cli->name, LIBRR_VERSION);
}

/* The last two are for the build, and are not documented. */
static void answer_if_question(const struct cli *cli, const char *word) {
  static const struct {
    const char *word;
    void (*print)(FILE *out, const struct cli *cli);
  } questions[] = {
      {"-h", cli_print_help},
      {"--help", cli_print_help},
      {"--version", print_version},
      {"--print-man-page", cli_print_man_page},
      {"--print-completion", cli_print_completion},
  };
  for (size_t i = 0; i < sizeof questions / sizeof *questions; i++) {
    if (strcmp(word, questions[i].word) != 0) continue;
    questions[i].print(stdout, cli);
    exit(cli_finish(cli, 0));
  }
}

struct cli_arguments cli_parse(const struct cli *cli, int argc, char **argv) {
  out_of_memory_status = cli->trouble_status;
  struct parser parser = {.cli = cli, .next = argv + (argc > 0)};
  /* The operands move down to argv[0], so there is always room for their NULL before the command.
   */
  struct cli_arguments arguments = {.operands = argv};
  while (*parser.next) {
    const bool is_option = (*parser.next)[0] == '-' && (*parser.next)[1];
    if (!is_option && cli->operands == CLI_PROGRAM) break;
    char *word = *parser.next++;
    if (strcmp(word, "--") == 0) break;
    answer_if_question(cli, word);
    if (!is_option) {
      argv[arguments.operand_count++] = word;
    } else if (word[1] == '-') {
      parse_long_option(&parser, word);
    } else {
      parse_short_options(&parser, word);
    }
  }
  if (cli->operands == CLI_FILES)
    while (*parser.next) argv[arguments.operand_count++] = *parser.next++;
  arguments.command = *parser.next ? parser.next : NULL;
  argv[arguments.operand_count] = NULL;
  free(parser.modes.items);
  return arguments;
}
