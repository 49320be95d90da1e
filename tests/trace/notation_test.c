#include "trace/notation.h"

#include <inttypes.h>
#include <stdlib.h>

#include "harness/harness.h"
#include "sketch/story.h"

/* The parsed text on one line, or the error. */
static char *parse_bytes(const void *text, size_t size) {
  struct error error;
  const struct sequences *sequences = sequences_parse("f", text, size, &error);
  if (!sequences) return copy_text(error.message);
  char *line = NULL, word[NOTATION_ENTRY_BYTES];
  FILE *out = open_memstream(&line, &size);
  for (size_t i = 0; i < sequences->objects.count; i++) {
    const struct sequence *sequence = &sequences->objects.items[i];
    fprintf(out, "[%s]", sequence->name);
    for (size_t k = 0; k < sequence->entries.count; k++)
      fwrite(word, 1, notation_entry(&sequence->entries.items[k], word), out);
    if (sequence->open_ended) fputs("...", out);
  }
  fclose(out);
  return line;
}

static char *parse(const char *text) {
  return parse_bytes(text, strlen(text));
}

static const char meaning[] = "[Turn]Read(3,0)Write(1,0,1)Read(2,1)*40[r]Write(0,0,0)";

Test(notation, the_ways_that_people_type_it_mean_the_same) {
  const char *const texts[] = {
      "Turn:\n  Read(3,0) Write(1,0,1)\n  Read(2,1)*40\nr:\n  Write(0,0,0)\n",
      "Turn: R(3,0),W(1,0,1);r(2,1)*40 r: w(0,0,0)",
      "# R(9,9)\r\n\r\nTurn :\r\n\tREAD ( 3 , 0 ) , wRiTe(1, 0, 1);R(2,1)*40 #\rr:W(0,0,0);",
      "Turn: Read(3,0) Write(1,0,1) Read(02,1) * 40 r:Write(0,0,0)",
      "\ufeffTurn:\u00a0Read(3,0)Write(1,0,1)Read(2,\n1)*40\n\"r\": Write(0,0,0)",
  };
  for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
    cr_expect_str_eq(parse(texts[i]), meaning);
}

Test(notation, utf16_is_read_in_both_orders_with_or_without_a_mark) {
  const char text[] = "Turn: R(3,0) W(1,0,1) R(2,1)*40\r\nr: W(0,0,0)\r\n";
  for (size_t high = 0; high < 2; high++) {
    uint8_t wide[2 * sizeof text] = {0};
    wide[high] = 0xfe;
    wide[!high] = 0xff;
    for (size_t i = 0; text[i]; i++) wide[2 + 2 * i + !high] = (uint8_t)text[i];
    cr_expect_str_eq(parse_bytes(wide, sizeof wide), meaning);
    cr_expect_str_eq(parse_bytes(wide + 2, sizeof wide - 2), meaning);
  }
}

Test(notation, names_and_open_ends) {
  cr_expect_str_eq(parse("ns::q.slots[3]: R(1,0) ...\nf(int)::x:\nRead: \u2026"),
                   "[ns::q.slots[3]]Read(1,0)...[f(int)::x][Read]...");
  cr_expect_str_eq(parse("..."), "");
}

Test(notation, an_error_has_its_place_and_cause) {
  const char *const cases[][2] = {
      {"", "f:1:1: the file is empty of sequences"},
      {"Read(1,0)", "f:1:1: this event belongs to no object"},
      {"x:\n  Raed(1,0)", "f:2:3: expected Read(...), Write(...) or an object's name"},
      {"x: Read(1,0", "f:1:12: expected ')'"},
      {"x: Read(1,0,0)", "f:1:12: expected ')'"},
      {"x: Write(1,0)", "f:1:13: expected the third number"},
      {"x: Read(-1,0)", "f:1:9: expected a thread number, found '-1,0)'"},
      {"x: Read(1,99999999999999999999999)", "f:1:11: too large for a version"},
      {"x: Read(1,1)", "f:1:4: version 1 does not exist yet"},
      {"x: W(1,0,0) W(2,0,0)", "f:1:13: version 0 is replaced twice"},
      {"x: R(1,0) W(1,0,2)",
       "f:1:11: this write counts 2 reads of version 0, but the sequence has 1"},
      {"x: W(1,0,0)*2", "f:1:4: a write cannot be repeated"},
      {"x: R(1,0)*0", "f:1:4: a read cannot be repeated 0 times"},
      {"x:\ny:\nx:", "f:3:1: this object already has a sequence, at line 1"},
      {"x: ... R(1,0)", "f:1:8: an event follows '...'"},
      {"\u00e9\u00e9: R(1,\x1b)", "f:1:9: expected a version, found the control character U+001B"},
      {"caf\xe9: R(1,0)", "f:1:4: byte 0xe9 is not valid text"},
      {"\"x: R(1,0)", "f:1:1: this quote is never closed"},
  };
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    const char *message = parse(cases[i][0]);
    cr_expect(strstr(message, cases[i][1]) == message, "expected %s, got %s", cases[i][1], message);
  }
}

Test(notation, any_name_reads_back_as_it_was_printed) {
  const char *const parts[] = {
      "a",  "R",  "Read", "(", "1", ")", ":",   "::",     " ",    "\t",     "\n",    "#",
      "\"", "\\", ",",    ";", "*", ".", "...", "\u2026", "\xff", "\ufeff", "\u00e9"};
  uint64_t random = 1;
  for (int i = 0; i < 20000; i++) {
    char name[64], *end = name, *text = NULL;
    for (uint64_t count = 1 + random_below(&random, 4); count; count--)
      end = stpcpy(end, parts[random_below(&random, sizeof parts / sizeof *parts)]);
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    fputs("before: R(1,0)\n", out);
    notation_print_name(out, name);
    fputs(":\n", out);
    fclose(out);
    const char *parsed = parse(text);
    if (strcmp(parsed, format_text("[before]Read(1,0)[%s]", name)) != 0)
      cr_assert_fail("%s reads back as %s", text, parsed);
  }
}

Test(notation, numbers_of_every_length_are_printed) {
  uint64_t random = 1;
  for (int i = 0; i < 100000; i++) {
    const uint64_t number = i < 20000 ? (uint64_t)i : random_below(&random, UINT64_MAX) >> i % 64;
    char ours[24], theirs[24];
    *notation_decimal(ours, number) = '\0';
    snprintf(theirs, sizeof theirs, "%" PRIu64, number);
    if (strcmp(ours, theirs) != 0) cr_assert_fail("%s is printed as %s", theirs, ours);
  }
}
