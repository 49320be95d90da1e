/* Races between critical sections whose recorded order is not that of their accesses. */
#include "channel/pace.h"
#include "inputs/inputs.h"
#include "support/arch.h"
#include "support/digest.h"

static struct result record_held_up(const char *name) {
  return record_beside("hold", CASE("overlapping", name));
}

static void assert_order_is_found(const char *name, const char *outcome) {
  const struct result recorded = record_one_of_two("hold", CASE("overlapping", name));
  assert_stdout_has(recorded, outcome);
  assert_stdout_is(assert_replays_only_reordered(recorded), "start\n");
}

Test(overlaps, a_writer_is_held_up_after_its_write) {
  assert_order_is_found("late_writer", "1 in round 3");
}

Test(overlaps, a_reader_is_held_up_after_its_read) {
  assert_order_is_found("late_reader", "0 in round 3");
}

Test(overlaps, a_write_falls_between_two_reads, .disabled = !ARCH_CAN_STEP) {
  assert_order_is_found("between_late_reader", "round 3");
}

Test(overlaps, a_writer_is_held_up_after_a_write_between_two_reads, .disabled = !ARCH_CAN_STEP) {
  assert_order_is_found("between_late_writer", "round 3");
}

static void assert_no_order_fits(const char *name, const char *shown) {
  record_held_up(name);
  const struct result replay = REPLAY(.cores = 0);
  assert_status(replay, 123);
  assert_stdout_is(replay, shown);
  assert_stderr_has(replay, "that were tried fits");
}

Test(overlaps, wrong_output_cannot_be_taken_back) {
  assert_no_order_fits("telling", "start\nseen: 0\n");
}

Test(overlaps, another_cause_still_diverges) {
  assert_no_order_fits("fickle", "start\n");
}

Test(overlaps, a_program_that_handles_traps_gets_none_from_us) {
  assert_no_order_fits("between_with_own_traps", "start\n");
}

Test(overlaps, a_changed_command_runs_once) {
  record_held_up("late_writer");
  const char *const *again = ARGS(tool_path("rrreplay"), "t.zst", "--");
  const struct result replay = RUN_JOB(.argv = join_args(again, CASE("overlapping", "fickle")));
  assert_status(replay, 123);
  assert_stderr_lacks(replay, "other orders");
}

/* Else a replay would wait for a turn that no stretch has. */
Test(overlaps, moves_give_each_stretch_its_own_turn_in_order_of_position) {
  enum { PLACES = 12, SEEDS = 2000 };
  for (uint64_t seed = 0; seed < SEEDS; seed++) {
    struct pace_moves moves = {0};
    for (uint64_t place = 1; place < PLACES; place++) {
      const uint64_t random = digest_mix(digest_mix(seed, place), seed);
      if (random % 2) moves.items[moves.count++] = (struct pace_move){place, random / 2 % place};
    }
    for (uint64_t a = 0; a < PLACES; a++) {
      uint64_t earlier = 0;
      for (uint64_t b = 0; b < PLACES; b++) {
        const uint64_t at_a = pace_position(&moves, a), at_b = pace_position(&moves, b);
        earlier += at_b < at_a || (at_b == at_a && at_b != b && (at_a == a || b < a));
      }
      if (pace_turn(&moves, a) != earlier) cr_assert_fail("seed %d, place %d", (int)seed, (int)a);
    }
  }
}
