#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "soak/soak.h"
#include "support/atomics.h"
#include "support/clock.h"
#include "support/memory.h"
#include "support/text.h"

#define TIME_FOR_A_REPLAY (15 * MILLISECOND) /* slower ones are fewer, but at least two */
#define TRACE "trace.zst"
#define AGAIN "again.zst"
#define ERRORS "errors"
#define INPUT SOAK_SOURCE_DIR "/tests/soak/soak.h" /* any text will do */

enum {
  MOST_WORDS = 24,
  TRIALS_TO_CHECK = 8,
  FOUND = 1,
  DIVERGED = 123,
  TOOL_FAILED = 125,
  NOT_FOUND = 127
};

struct trial {
  uint64_t seed, random;
  bool searches, replays_at_once;
  char words[512], threads[8], number[24];
  char *program, *record[MOST_WORDS];
};

static uint64_t draw(struct trial *trial, uint64_t bound) {
  uint64_t bits = trial->random += UINT64_C(0x9e3779b97f4a7c15);
  bits = (bits ^ bits >> 31) * UINT64_C(0xd6e8feb86659fd93);
  return (bits ^ bits >> 32) % bound;
}

static const struct subject *pick_subject(struct trial *trial, const char *only) {
  const struct subject *picked = NULL;
  uint64_t total = 0;
  for (const struct subject *subject = subjects; subject->command; subject++) {
    if (!subject->weight || (only && !strstr(subject->command, only))) continue;
    total += subject->weight;
    if (draw(trial, total) < subject->weight) picked = subject;
  }
  return picked;
}

static char *pick_word(struct trial *trial, char *choices) {
  char *picked = NULL;
  for (uint64_t count = 1; choices; count++) {
    char *choice = strsep(&choices, "|");
    if (!draw(trial, count)) picked = choice;
  }
  if (strcmp(picked, "THREADS") == 0) return trial->threads;
  if (strcmp(picked, "SEED") == 0) return trial->number;
  return strcmp(picked, "ENTRY") == 0 ? programs_entry(draw(trial, UINT32_MAX)) : picked;
}

static void compose(struct trial *trial, const struct subject *subject) {
  uint32_t way = 0;
  while (!(way & subject->ways)) way = 1U << draw(trial, (uint64_t)__builtin_ctz(WAY_LIMIT));
  char **word = trial->record;
  trial->searches = way == WAY_SEARCH;
  trial->replays_at_once = !(subject->ways & NEEDS_REORDERING && way & (WAY_PLAIN | WAY_CHAOS));
  *word++ = trial->searches ? TOOL("rrexplore") : TOOL("rrtrace");
  if (trial->searches) *word++ = "--runs=40";
  if (trial->searches) *word++ = "--output=" TRACE;
  if (way & (WAY_CHAOS | WAY_SERIAL_CHAOS)) *word++ = "--chaos";
  if (way & (WAY_SERIAL | WAY_SERIAL_CHAOS)) *word++ = "--serial";

  const uint64_t most_threads = UINT64_C(2) << draw(trial, 6);
  snprintf(trial->threads, sizeof trial->threads, "%" PRIu64, 1 + draw(trial, most_threads));
  snprintf(trial->number, sizeof trial->number, "%" PRIu64, draw(trial, 1000000));
  snprintf(trial->words, sizeof trial->words, "%s", subject->command);
  char *rest = trial->words;
  *word++ = trial->program = programs_provide(strsep(&rest, " "), trial->seed, ERRORS);
  while (rest) {
    char *picked = pick_word(trial, strsep(&rest, " "));
    if (*picked) *word++ = picked;
  }
}

static void report(const struct trial *trial, const char *what, struct outcome outcome) {
  char *kept = format_text("../failed-%" PRIu64 ".zst", trial->seed);
  char *command = shell_command(trial->record), errors[4096] = "";
  rename(TRACE, kept);
  FILE *file = fopen(ERRORS, "re");
  if (file) errors[fread(errors, 1, sizeof errors - 1, file)] = '\0';
  if (file) fclose(file);
  printf("%s %s, status %d; kept as %s\n  %s\n%s", what, outcome.hung ? "hung" : "went wrong",
         outcome.status, basename(kept), command, errors);
  free(kept);
  free(command);
}

static bool replay_matches(struct trial *trial, struct outcome recorded, uint64_t round) {
  char *plain[] = {TOOL("rrreplay"), TRACE, NULL};
  char *recording[] = {TOOL("rrreplay"), "-o", AGAIN, TRACE, NULL};
  char *diff[] = {TOOL("rrdiff"), TRACE, AGAIN, NULL};
  const bool compared = round == trial->seed % 2;
  struct outcome outcome =
      command_run(compared ? recording : plain, round % 2 ? 2 : 1, NULL, ERRORS);
  if (outcome.hung || outcome.status != recorded.status || outcome.output != recorded.output) {
    report(trial, "a replay", outcome);
    return false;
  }
  if (!compared) return true;
  outcome = command_run(diff, 0, NULL, ERRORS);
  if (outcome.status) report(trial, "rrdiff of the recording and its replay", outcome);
  return !outcome.status;
}

/* An observer slows some threads down a great deal, which must change nothing. */
static bool check_completes(struct trial *trial) {
  const struct outcome outcome =
      command_run((char *[]){TOOL("rrcheck"), TRACE, NULL}, 0, NULL, ERRORS);
  if (outcome.status > FOUND) report(trial, "rrcheck", outcome);
  return outcome.status <= FOUND;
}

static bool records_and_replays(struct trial *trial, uint64_t replays, struct tally *tally) {
  struct outcome recorded = command_run(trial->record, draw(trial, 4) ? 2 : 1, INPUT, ERRORS);
  if (trial->searches && !recorded.status) return true;
  fetch_add(&tally->recordings, 1);
  /* What a search has saved must fail, and every later replay be like the first. */
  const bool found = trial->searches && recorded.status == FOUND;
  if (found) recorded = command_run((char *[]){TOOL("rrreplay"), TRACE, NULL}, 0, NULL, ERRORS);
  if (recorded.hung || recorded.status == DIVERGED ||
      (trial->searches && (!found || !recorded.status)) ||
      (recorded.status >= TOOL_FAILED && recorded.status <= NOT_FOUND)) {
    report(trial, "the recording", recorded);
    return false;
  }
  const uint64_t enough = clock_now() + replays * TIME_FOR_A_REPLAY;
  for (uint64_t round = 0; round < replays && (round < 2 || clock_now() < enough); round++) {
    fetch_add(&tally->replays, 1);
    if (!replay_matches(trial, recorded, round)) return false;
  }
  return draw(trial, TRIALS_TO_CHECK) || !trial->replays_at_once || check_completes(trial);
}

void trial_run(uint64_t seed, const char *only, uint64_t replays, struct tally *tally) {
  struct trial trial = {.seed = seed, .random = seed * UINT64_C(0xd1342543de82ef95)};
  compose(&trial, pick_subject(&trial, only));
  if (!trial.program) report(&trial, "rrcc", (struct outcome){.status = 1});
  fetch_add(&tally->failures, !trial.program || !records_and_replays(&trial, replays, tally));
  free(trial.program);
}
