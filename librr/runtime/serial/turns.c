#include "runtime/serial/turns.h"

#include "runtime/serial/scheduler.h"

static bool overflowed;

static struct turn *last_turn(void) {
  const uint32_t count = serial_channel()->result.turn_count;
  return serial_tables() && count && !overflowed ? &serial_tables()->taken[count - 1] : NULL;
}

bool turns_are_full(void) {
  return serial_tables() && serial_channel()->result.turn_count >= SERIAL_TURNS - 1;
}

static void open_turn(struct runner *runner, uint64_t began_at, uint16_t flags) {
  struct serial_result *result = &serial_channel()->result;
  runner->turn_began_at = began_at;
  if (result->turn_count == SERIAL_TURNS) {
    overflowed = true;
    return;
  }
  if (serial_tables())
    serial_tables()->taken[result->turn_count] =
        (struct turn){.until = began_at + 1, .thread = runner->number, .flags = flags};
  runner->turn = result->turn_count++;
}

void turns_note_arrival(const struct runner *self) {
  struct turn *turn = last_turn();
  if (turn && turn->thread == self->number) turn->until = self->points;
}

void turns_note_pick(const struct scene *scene, struct runner *picked, bool early) {
  struct serial_result *result = &serial_channel()->result;
  const struct runner *current = scene->current;
  const bool preempts = picked != current && current == scene->natural && current &&
                        current->standing == STANDING_READY && !current->gives_way;
  const bool times_out = picked->standing == STANDING_TIMED;
  struct turn *turn = last_turn();
  if (preempts && turn) turn->flags |= TURN_PREEMPTED;
  result->preemptions += preempts || early;
  if (picked != current || times_out || !result->turn_count) {
    open_turn(picked, picked->points, (times_out ? TURN_TIMES_OUT : 0) | (early ? TURN_EARLY : 0));
  } else if (turn) {
    turn->until = picked->points + 1;
  }
}

void turns_note_choice(struct runner *self, uint64_t choice) {
  if (!choice || !last_turn()) return;
  if (self->turn_began_at != self->points - 1) {
    last_turn()->until = self->points - 1;
    open_turn(self, self->points - 1, 0);
  }
  if (last_turn()) last_turn()->choice = (uint16_t)choice;
}
