#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "soak/soak.h"
#include "support/atomics.h"
#include "support/clock.h"
#include "support/memory.h"
#include "support/text.h"

#define TOOL(name) SOAK_BUILD_DIR "/bin/" name
#define TIME_FOR_REPLAYS (300 * MILLISECOND) /* after the first two of a recording */

enum { MOST_WORDS = 24, MOST_REPLAYS = 20, DIVERGED = 123, TOOL_FAILED = 125, NOT_FOUND = 127 };

struct trial {
  uint64_t seed, random;
  char trace[32], again[32], errors[32];
  char words[256], threads[8], number[24];
  char *program, *record[MOST_WORDS];
};

static uint64_t draw(struct trial *trial, uint64_t bound) {
  uint64_t bits = trial->random += UINT64_C(0x9e3779b97f4a7c15);
  bits = (bits ^ bits >> 31) * UINT64_C(0xd6e8feb86659fd93);
  return (bits ^ bits >> 32) % bound;
}

static const struct subject *pick_subject(struct trial *trial, const char *only) {
  size_t count = 0;
  const struct subject *subjects = subjects_list(&count), *picked = NULL;
  uint64_t total = 0;
  for (const struct subject *subject = subjects; subject < subjects + count; subject++) {
    if (only && !strstr(subject->command, only)) continue;
    total += subject->weight;
    if (draw(trial, total) < subject->weight) picked = subject;
  }
  return picked;
}

static void compose(struct trial *trial, const struct subject *subject) {
  uint32_t way = 0;
  while (!(way & subject->ways)) way = 1U << draw(trial, (uint64_t)__builtin_ctz(WAY_LIMIT));
  char **word = trial->record;
  *word++ = TOOL("rrtrace");
  *word++ = "-o";
  *word++ = trial->trace;
  if (way & (WAY_CHAOS | WAY_SERIAL_CHAOS)) *word++ = "--chaos";
  if (way & (WAY_SERIAL | WAY_SERIAL_CHAOS)) *word++ = "--serial";
  *word++ = trial->program = subjects_program(subject);

  const uint64_t most_threads = UINT64_C(2) << draw(trial, 6);
  snprintf(trial->threads, sizeof trial->threads, "%" PRIu64, 1 + draw(trial, most_threads));
  snprintf(trial->number, sizeof trial->number, "%" PRIu64, draw(trial, 1000000));
  snprintf(trial->words, sizeof trial->words, "%s", subject->command);
  char *rest = trial->words;
  for (strsep(&rest, " "); rest; word++) {
    *word = strsep(&rest, " ");
    if (strcmp(*word, "THREADS") == 0) *word = trial->threads;
    if (strcmp(*word, "SEED") == 0) *word = trial->number;
    if (strcmp(*word, "ENTRY") == 0) *word = subjects_entry(draw(trial, UINT32_MAX));
  }
}

static void report(const struct trial *trial, const char *what, struct outcome outcome) {
  char *kept = format_text("failed-%" PRIu64 ".zst", trial->seed);
  char *command = shell_command(trial->record), errors[4096] = "";
  rename(trial->trace, kept);
  FILE *file = fopen(trial->errors, "re");
  if (file) errors[fread(errors, 1, sizeof errors - 1, file)] = '\0';
  if (file) fclose(file);
  printf("%s %s, status %d; kept as %s\n  %s\n%s", what, outcome.hung ? "hung" : "went wrong",
         outcome.status, kept, command, errors);
  free(kept);
  free(command);
}

static bool replay_matches(struct trial *trial, struct outcome recorded, int round) {
  char *plain[] = {TOOL("rrreplay"), trial->trace, NULL};
  char *recording[] = {TOOL("rrreplay"), "-o", trial->again, trial->trace, NULL};
  char *diff[] = {TOOL("rrdiff"), trial->trace, trial->again, NULL};
  const bool compared = round == (int)(trial->seed % 2);
  struct outcome outcome = command_run(compared ? recording : plain, 1 + round % 2, trial->errors);
  if (outcome.hung || outcome.status != recorded.status || outcome.output != recorded.output) {
    report(trial, "a replay", outcome);
    return false;
  }
  if (!compared) return true;
  outcome = command_run(diff, 0, trial->errors);
  if (outcome.status) report(trial, "rrdiff of the recording and its replay", outcome);
  return !outcome.status;
}

void trial_run(uint64_t seed, uint32_t worker, const char *only, struct tally *tally) {
  struct trial trial = {.seed = seed, .random = seed * UINT64_C(0xd1342543de82ef95)};
  snprintf(trial.trace, sizeof trial.trace, "%" PRIu32 ".zst", worker);
  snprintf(trial.again, sizeof trial.again, "%" PRIu32 "-again.zst", worker);
  snprintf(trial.errors, sizeof trial.errors, "%" PRIu32 ".err", worker);
  compose(&trial, pick_subject(&trial, only));

  const struct outcome recorded = command_run(trial.record, draw(&trial, 4) ? 2 : 1, trial.errors);
  bool good = !recorded.hung && recorded.status != DIVERGED &&
              (recorded.status < TOOL_FAILED || recorded.status > NOT_FOUND);
  if (!good) report(&trial, "the recording", recorded);
  fetch_add(&tally->recordings, 1);
  const uint64_t enough = clock_now() + TIME_FOR_REPLAYS;
  for (int round = 0; good && round < MOST_REPLAYS && (round < 2 || clock_now() < enough);
       round++) {
    good = replay_matches(&trial, recorded, round);
    fetch_add(&tally->replays, 1);
  }
  fetch_add(&tally->failures, !good);
  free(trial.program);
  remove(trial.trace);
  remove(trial.again);
  remove(trial.errors);
}
