#include "search/story.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "search/moment.h"
#include "search/shrink.h"
#include "support/colour.h"
#include "support/text.h"

enum {
  WHOLE_STORY = 50, /* moments: up to so many, none is left out */
  LONG_TURN = 16,   /* but for the middle of a longer turn */
  LONGEST_FOLD = 4,
  HEAD_OF_TURN = 4,
  TAIL_OF_TURN = 6,
  PREEMPTIONS_TOLD = 8, /* the last ones */
  LAST_TURNS = 4,
  CYCLE_TURNS = 8,
  WIDEST_TEXT = 48,
};

struct telling {
  struct story *story;
  struct server *server;
  const struct finding *finding;
  const struct serial_tables *tables;
  uint32_t turn_count, first, end; /* of the moments, which are a ring */
  uint64_t last_step;              /* that was told */
  uint32_t next_turn;
  bool in_cycle;
};

static const struct moment *moment_at(const struct telling *telling, uint32_t index) {
  return &telling->tables->moments[index % SERIAL_MOMENTS];
}

static void remark(struct story *story, char *text) {
  struct line *line = VECTOR_ADD(&story->lines);
  *line = (struct line){.kind = LINE_REMARK, .times = 1};
  line->text = text;
}

static void free_line(struct line *line) {
  free(line->text);
  free(line->function);
  free(line->file);
}

static bool is_same(const struct line *a, const struct line *b) {
  return a->kind == b->kind && a->thread == b->thread && a->number == b->number &&
         !strcmp(a->text, b->text);
}

/* If the last `length` lines repeat those before them, counts them there. */
static bool fold(struct story *story, size_t length) {
  if (story->lines.count < 2 * length) return false;
  struct line *last = story->lines.items + story->lines.count - length, *before = last - length;
  for (size_t i = 0; i < length; i++)
    if (last[i].kind != LINE_DEED || last[i].times != 1 || before[i].times != before->times ||
        !is_same(&before[i], &last[i]))
      return false;
  for (size_t i = 0; i < length; i++) {
    before[i].times++;
    free_line(&last[i]);
  }
  story->lines.count -= length;
  return true;
}

static void add_line(struct story *story, struct line line) {
  *VECTOR_ADD(&story->lines) = line;
  for (size_t length = 1; length <= LONGEST_FOLD && !fold(story, length); length++) continue;
}

static void tell_moment(struct telling *telling, const struct moment *moment, bool after_a_gap) {
  const uint32_t turns = moment->turn > telling->next_turn ? moment->turn - telling->next_turn : 0;
  const uint64_t steps = moment->step > telling->last_step ? moment->step - telling->last_step : 1;
  if (after_a_gap && turns) {
    remark(telling->story, format_text("... %" PRIu32 " more turn%s", turns, turns > 1 ? "s" : ""));
  } else if (after_a_gap) {
    remark(telling->story,
           steps > 2 ? format_text("... %" PRIu64 " more steps", steps - 1) : copy_text("..."));
  }
  const struct finding *finding = telling->finding;
  if (finding->has_cycle && !telling->in_cycle && moment->step > finding->cycle_start) {
    remark(telling->story, copy_text("and from here on, again and again:"));
    telling->in_cycle = true;
  }
  add_line(telling->story,
           moment_to_line(telling->server, moment, &telling->tables->taken[moment->turn]));
  telling->last_step = moment->step;
  telling->next_turn = moment->turn + 1;
}

/* The turns that a reader needs: each with a preemption and the one after it, the last few, and the
 * start of a cycle. */
static bool *choose_turns(const struct telling *telling) {
  const uint32_t count = telling->turn_count;
  bool *chosen = allocate(count + CYCLE_TURNS + 1, sizeof *chosen);
  for (uint32_t turn = count, told = 0; turn-- > 0;) {
    const struct turn *taken = &telling->tables->taken[turn];
    chosen[turn] = count - turn <= LAST_TURNS || count <= 2 * CYCLE_TURNS;
    if (!(taken->flags & (TURN_PREEMPTED | TURN_EARLY) || taken->choice)) continue;
    if (told++ < PREEMPTIONS_TOLD) chosen[turn] = chosen[turn + 1] = true;
  }
  for (uint32_t i = telling->first; telling->finding->has_cycle && i < telling->end; i++) {
    const struct moment *moment = moment_at(telling, i);
    if (moment->step <= telling->finding->cycle_start || moment->turn >= count) continue;
    memset(chosen + moment->turn, true, CYCLE_TURNS);
    break;
  }
  return chosen;
}

static bool is_part_of_wait(const struct moment *moment, const struct moment *before) {
  return moment->type == MOMENT_DONE && moment->event.kind == EVENT_UNLOCK &&
         before->event.kind == EVENT_COND_WAIT;
}

/* Of a row of creations or joins, the first and the last are enough. */
static bool is_amid_its_like(const struct telling *telling, uint32_t index) {
  const struct moment *moment = moment_at(telling, index);
  const enum event_kind kind = moment->event.kind;
  if (kind != EVENT_THREAD_CREATE && kind != EVENT_THREAD_JOIN) return false;
  uint32_t first = index, end = index;
  while (first > telling->first && moment_at(telling, first - 1)->event.kind == kind &&
         moment_at(telling, first - 1)->turn == moment->turn)
    first--;
  while (end < telling->end && moment_at(telling, end)->event.kind == kind &&
         moment_at(telling, end)->turn == moment->turn)
    end++;
  return end - first > LONGEST_FOLD && first < index && index + 1 < end;
}

static void tell(struct telling *telling) {
  bool *chosen = choose_turns(telling);
  const bool whole = telling->end - telling->first <= WHOLE_STORY;
  bool gap = telling->first;
  for (uint32_t start = telling->first, end = start; start < telling->end; start = end) {
    const uint32_t turn = moment_at(telling, start)->turn;
    while (end < telling->end && moment_at(telling, end)->turn == turn) end++;
    const bool is_short = end - start <= (whole ? LONG_TURN : HEAD_OF_TURN + TAIL_OF_TURN + 1);
    for (uint32_t i = start; i < end && turn < telling->turn_count; i++) {
      const bool at_edge = is_short || i - start < HEAD_OF_TURN || end - i <= TAIL_OF_TURN;
      const bool told = (whole || chosen[turn]) && at_edge && !is_amid_its_like(telling, i);
      if (i > start && is_part_of_wait(moment_at(telling, i), moment_at(telling, i - 1))) continue;
      if (told) tell_moment(telling, moment_at(telling, i), gap);
      gap = !told;
    }
  }
  free(chosen);
}

bool story_compose(struct story *story, const struct search *search, struct server *server,
                   struct error *error) {
  struct serial_plan plan = finding_plan(&search->finding);
  plan.narrated = true;
  struct served run;
  if (!server_run(server, &plan, &search->finding.schedule, &run, error)) return false;
  const enum verdict verdict = search_judge(search, &run);
  if (verdict != search->finding.verdict) return true; /* it would be the story of another run */
  const uint32_t moments = run.result.moment_count, turns = run.result.turn_count;
  tell(&(struct telling){.story = story,
                         .server = server,
                         .finding = &search->finding,
                         .tables = server_tables(server),
                         .turn_count = turns < SERIAL_TURNS ? turns : SERIAL_TURNS,
                         .first = moments > SERIAL_MOMENTS ? moments - SERIAL_MOMENTS : 0,
                         .end = moments});
  return true;
}

static void print_place(FILE *out, const struct line *line) {
  fputs(colour(out, COLOUR_DIM), out);
  print_escaped(out, *line->function ? line->function : "??");
  if (*line->file) {
    const char *slash = strrchr(line->file, '/');
    fputs(" at ", out);
    print_escaped(out, slash ? slash + 1 : line->file);
    fprintf(out, ":%" PRIu32, line->number);
  }
  fputs(colour(out, COLOUR_OFF), out);
}

static char *text_of(const struct line *line) {
  return line->times > 1 ? format_text("%s (%" PRIu64 " times)", line->text, line->times)
                         : copy_text(line->text);
}

void story_print(FILE *out, const struct story *story) {
  int width = 0, digits = 1;
  for (size_t i = 0; i < story->lines.count; i++) {
    const struct line *line = &story->lines.items[i];
    const int length = (int)strlen(line->text), own = snprintf(NULL, 0, "%" PRIu32, line->thread);
    if (line->function && length > width && length <= WIDEST_TEXT) width = length;
    if (own > digits) digits = own;
  }
  for (size_t i = 0; i < story->lines.count; i++) {
    const struct line *line = &story->lines.items[i];
    if (line->kind == LINE_REMARK) {
      fprintf(out, "  %s\n", line->text);
      continue;
    }
    char *text = text_of(line);
    const bool stands_out = line->kind == LINE_PREEMPTION;
    fprintf(out, "%s thread %-*" PRIu32 "  %s", stands_out ? ">" : " ", digits, line->thread,
            stands_out ? colour(out, COLOUR_YELLOW) : "");
    print_escaped(out, text);
    if (stands_out) fputs(colour(out, COLOUR_OFF), out);
    const int length = (int)strlen(text);
    if (line->function) {
      fprintf(out, "%*s", 2 + (length < width ? width - length : 0), "");
      print_place(out, line);
    }
    fputc('\n', out);
    free(text);
  }
}

void story_free(struct story *story) {
  for (size_t i = 0; i < story->lines.count; i++) free_line(&story->lines.items[i]);
  free(story->lines.items);
  *story = (struct story){0};
}
