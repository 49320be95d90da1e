/* The search against plain enumeration. Random small programs run in tests/programs/exhaustive/
 * script.c, and here in a model that tries every interleaving with no reduction at all. Both must
 * come to the same set of outcomes. */
#include <stdlib.h>

#include "exhaustive/exhaust.h"
#include "support/map.h"

enum { VARIABLES = 2, MOST_THREADS = 3, MODULUS = 5, SCRIPT_BYTES = 32 };

struct model {
  int threads;
  struct {
    const char *next;
    int value;
    bool has_link[VARIABLES];
  } thread[MOST_THREADS];
  int wrapped[VARIABLES], plain[VARIABLES];
  bool locked;
};

static void store(struct model *model, int index, int value) {
  model->wrapped[index] = value;
  for (int thread = 0; thread < model->threads; thread++)
    model->thread[thread].has_link[index] = false;
}

/* Returns whether another thread may run straight afterwards, even if plain code follows. */
static bool perform(struct model *model, int me, char operation, int index) {
  int *value = &model->thread[me].value;
  const int old = model->wrapped[index], next = (*value + 1) % MODULUS;
  const bool succeeds = operation == 'c' ? old == *value : model->thread[me].has_link[index];
  switch (operation) {
    case 'r': *value = (2 * *value + old) % MODULUS; return false;
    case 'w': store(model, index, next); return true;
    case 'a': store(model, index, old + 1), *value = old % MODULUS; return true;
    case 'c':
      if (succeeds) store(model, index, next);
      *value = succeeds ? next : old % MODULUS;
      return succeeds;
    case 'k': model->thread[me].has_link[index] = true, *value = old % MODULUS; return false;
    case 's':
      if (succeeds) store(model, index, *value), *value = next;
      return succeeds;
    case 'l': model->locked = true; return false;
    case 'u': model->locked = false; return true;
    case 'p': *value = (2 * *value + model->plain[index]) % MODULUS; return false;
    case 'q': model->plain[index] = next; return false;
    default: model->thread[me].next += *value % 2 * 2; return false;
  }
}

static void move(struct model *model, int me) {
  for (bool stops = false; !stops;) {
    const char *pair = model->thread[me].next;
    model->thread[me].next += 2;
    stops = perform(model, me, pair[0], pair[1] - '0');
    stops |= !*model->thread[me].next || !strchr("pqi", *model->thread[me].next);
  }
}

static void note_outcome(const struct model *model, struct map *outcomes) {
  char outcome[MOST_THREADS + 2 * VARIABLES];
  size_t length = 0;
  for (int thread = 0; thread < model->threads; thread++)
    outcome[length++] = (char)('a' + model->thread[thread].value);
  for (int i = 0; i < VARIABLES; i++) {
    outcome[length++] = (char)('a' + model->wrapped[i]);
    outcome[length++] = (char)('a' + model->plain[i]);
  }
  *map_at(outcomes, hash_bytes(outcome, length)) = true;
}

static void enumerate(const struct model *model, struct map *outcomes) {
  bool has_ended = true;
  for (int me = 0; me < model->threads; me++) {
    const char operation = *model->thread[me].next;
    has_ended &= !operation;
    if (!operation || (operation == 'l' && model->locked)) continue;
    struct model next = *model;
    move(&next, me);
    enumerate(&next, outcomes);
  }
  if (has_ended) note_outcome(model, outcomes);
}

static int draw(unsigned *seed, int count) {
  return rand_r(seed) / 64 % count;
}

static char *add_pair(char *end, unsigned *seed, const char *operations) {
  *end++ = operations[draw(seed, (int)strlen(operations))];
  *end++ = (char)('0' + draw(seed, VARIABLES));
  return end;
}

static char *draw_script(unsigned *seed, int length, const char *operations, bool locks) {
  char *script = allocate(SCRIPT_BYTES, 1), *end = script;
  *end++ = (char)('0' + draw(seed, MODULUS));
  const int locked = locks ? draw(seed, length + 1) : length;
  for (int i = 0; i < length; i++) {
    if (i == locked) end = add_pair(end, seed, "l");
    if (draw(seed, 5) == 0) end = add_pair(end, seed, "i");
    end = add_pair(end, seed, operations);
    if (i == locked) end = add_pair(end, seed, "u");
  }
  return script;
}

static size_t compare_one(unsigned seed, const char *operations, bool locks) {
  struct model model = {.threads = 2 + draw(&seed, 2)};
  const char *const *command = ARGS(program_path("exhaustive/script"), write_file("outcomes", ""));
  for (int me = 0; me < model.threads; me++) {
    const char *script = draw_script(&seed, model.threads == 2 ? 4 : 2 + !locks, operations, locks);
    model.thread[me].value = script[0] - '0';
    model.thread[me].next = script + 1;
    command = join_args(command, ARGS(script));
  }
  const struct result search = exhaust(NULL, command);
  assert_complete(search);

  struct map expected = {0}, found = {0};
  enumerate(&model, &expected);
  for (char *line = strtok(read_file("outcomes", NULL), "\n"); line; line = strtok(NULL, "\n")) {
    const uint64_t outcome = hash_bytes(line, strlen(line));
    cr_assert(map_get(&expected, outcome), "the model never comes to %s\n%s", line, search.report);
    *map_at(&found, outcome) = true;
  }
  cr_assert_eq(found.count, expected.count, "%zu of %zu outcomes\n%s", found.count, expected.count,
               search.report);
  return found.count;
}

static void compare(const char *operations, bool locks) {
  const unsigned programs = getenv("LIBRR_SOAK") ? 100 : 3;
  size_t outcomes = 0;
  for (unsigned seed = 1; seed <= programs; seed++)
    outcomes += compare_one(seed * 7919, operations, locks);
  cr_assert_gt(outcomes, programs, "the programs hardly depend on their schedules");
}

Test(enumeration, wrapped_variables) {
  compare("rrwwac", false);
}

Test(enumeration, links) {
  compare("kksar", false);
}

Test(enumeration, wrapped_and_plain_variables) {
  compare("rwapq", false);
}

Test(enumeration, a_mutex_and_plain_variables) {
  compare("pq", true);
}

Test(enumeration, everything) {
  compare("rwackspq", true);
}
