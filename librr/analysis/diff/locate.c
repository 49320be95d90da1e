#include "analysis/diff/compare.h"

enum { SPOTS = 2 };

struct wanted {
  struct observer *observer;
  struct spot *spots[SPOTS];
};

static bool take(void *context, const struct observation *observation) {
  const struct wanted *wanted = context;
  for (size_t i = 0; i < SPOTS && observation->what == OBSERVED_EVENT; i++) {
    struct spot *spot = wanted->spots[i];
    if (spot->thread != observation->thread || spot->number != observation->number) continue;
    char value[OBSERVER_VALUE_TEXT];
    if (observer_format_value(observation, value)) spot->value = copy_text(value);
    spot->stack = stack_copy(observer_stack(wanted->observer, observation->stack));
  }
  return true;
}

static void locate_side(struct trace *trace, struct spot *at, struct spot *rival,
                        const struct replayer *replayer) {
  struct wanted wanted = {replayer_open(replayer, trace), {at, rival}};
  for (size_t i = 0; i < SPOTS; i++) {
    const struct spot *spot = wanted.spots[i];
    if (spot->number)
      observer_want_events(wanted.observer, spot->thread, spot->number, spot->number);
  }
  struct error error;
  if (!observer_run(wanted.observer, take, &wanted, &error))
    cli_message(replayer->tool, "warning: source lines are missing: %s", error.message);
  observer_close(wanted.observer);
}

void locate(struct execution sides[SIDES], struct difference *difference,
            const struct replayer *replayer) {
  if (difference->parting != PARTING_ORDER && difference->parting != PARTING_EVENT) return;
  for (unsigned side = 0; side < SIDES; side++)
    locate_side(sides[side].trace, &difference->at[side], &difference->rival[side], replayer);
}
