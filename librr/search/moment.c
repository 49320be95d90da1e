#include "search/moment.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "launch/observer.h"
#include "trace/describe.h"

static void print_duration(FILE *out, uint64_t nanoseconds) {
  const bool seconds = nanoseconds >= SECOND - MILLISECOND;
  fprintf(out, seconds ? "%.4g s" : "%.3g ms",
          (double)nanoseconds / (double)(seconds ? SECOND : MILLISECOND));
}

static void print_value(FILE *out, const struct moment *moment) {
  struct observation observation = {.shape = moment->shape};
  char text[OBSERVER_VALUE_TEXT];
  memcpy(observation.value, &moment->content, sizeof moment->content);
  if (moment->shape && observer_format_value(&observation, text))
    fprintf(out, " %s %s", moment->event.access == ACCESS_READ ? "==" : "=", text);
}

static void print_object(FILE *out, const struct moment *moment, const char *name) {
  if (name) {
    fputs(name, out);
  } else {
    fprintf(out, "0x%" PRIx64, moment->address);
  }
}

static const char *waking_word(const struct moment *moment) {
  if (moment->type == MOMENT_STOPPED) return "waking on ";
  return moment->event.outcome == OUTCOME_TIMED_OUT ? "time out on " : "wake up on ";
}

static void print_event(FILE *out, const struct moment *moment, const char *name) {
  const struct event *event = &moment->event;
  const char *type = event_info(event->kind)->object_type;
  const bool done = moment->type == MOMENT_DONE;
  if (event->kind == EVENT_THREAD_CREATE && !done) {
    fputs("create a thread", out);
  } else if (event->kind == EVENT_COND_WAIT || event->kind == EVENT_COND_RETURN) {
    fputs(event->kind == EVENT_COND_WAIT ? "wait on " : waking_word(moment), out);
    print_object(out, moment, name);
  } else if (event->kind == EVENT_OUTPUT || event->kind == EVENT_INPUT) {
    fputs(event_info(event->kind)->word, out);
  } else {
    /* An object has no number before its first event. */
    struct event shown = *event;
    shown.object = moment->address != 0;
    char *address = format_text("%s 0x%" PRIx64, type, moment->address);
    describe_event(out, &shown, name ? name : address);
    free(address);
  }
  print_value(out, moment);
  if (done && event->kind == EVENT_COND_SIGNAL && event->value)
    fprintf(out, ", which wakes waiter number %" PRIu64, event->value + 1);
  if (done && event->kind == EVENT_ENTER && event->value)
    fprintf(out, ", which makes %" PRIu64 " inside", event->value);
}

static void print_action(FILE *out, const struct moment *moment, const char *name) {
  if (moment->point == POINT_EVENT) {
    print_event(out, moment, name);
  } else if (moment->point == POINT_ACCESS) {
    fputs(moment->event.access == ACCESS_WRITE ? "write " : "read ", out);
    print_object(out, moment, name);
  } else if (moment->sleeps) {
    fputs("sleep for ", out);
    print_duration(out, moment->wait);
  } else {
    fputs(moment->event.kind ? "wait on a " : "wait", out);
    if (moment->event.kind) fputs(event_info(moment->event.kind)->object_type, out);
    if (moment->event.outcome == OUTCOME_TIMED_OUT) fputs(" (timed out)", out);
  }
}

static void print_wait(FILE *out, const struct moment *moment, const char *name) {
  if (moment->point != POINT_EVENT) {
    fputs(moment->sleeps ? "sleeps" : "waits", out);
    return;
  }
  if (moment->event.kind == EVENT_COND_RETURN) {
    fputs("blocks on ", out);
    print_object(out, moment, name);
    return;
  }
  fputs("blocks at ", out);
  print_action(out, moment, name);
  if (moment->waits_for && moment->event.kind != EVENT_THREAD_JOIN &&
      moment->waits_for - 1 <= INT32_MAX)
    fprintf(out, ", held by thread %" PRIu32, moment->waits_for - 1);
}

static enum line_kind print_stop(FILE *out, const struct moment *moment, const struct turn *turn,
                                 const char *name) {
  const bool preempted = turn->flags & TURN_PREEMPTED;
  if (moment->blocked) {
    print_wait(out, moment, name);
  } else if (moment->point == POINT_AFTER) {
    fprintf(out, "%s %s", preempted ? "preempted" : "stops",
            moment->address ? "just after this" : "on this line");
  } else if (moment->point == POINT_SPIN || moment->point == POINT_YIELD) {
    fputs(moment->point == POINT_SPIN ? "spins" : "yields", out);
  } else {
    const char *stop = moment->gives_way ? "gives way" : "stops";
    fprintf(out, "%s before ", preempted ? "preempted" : stop);
    print_action(out, moment, name);
  }
  return preempted ? LINE_PREEMPTION : LINE_STOP;
}

bool moment_is_early(const struct moment *moment, const struct turn *turn) {
  return turn->flags & TURN_EARLY && moment->type == MOMENT_DONE &&
         moment->event.outcome == OUTCOME_TIMED_OUT && moment->wait;
}

static enum line_kind print_moment(FILE *out, const struct moment *moment, const struct turn *turn,
                                   const char *name) {
  if (moment->type == MOMENT_STOPPED) return print_stop(out, moment, turn, name);
  print_action(out, moment, name);
  if (!moment_is_early(moment, turn)) return LINE_DEED;
  if (!moment->sleeps) {
    fputs(" after ", out);
    print_duration(out, moment->wait);
  }
  fputs(", while others stand still", out);
  return LINE_PREEMPTION;
}

static void place(struct line *line, struct server *server, const struct moment *moment) {
  const uint32_t count =
      moment->frame_count < SERIAL_MOMENT_FRAMES ? moment->frame_count : SERIAL_MOMENT_FRAMES;
  struct stack stack = server_stack(server, moment->frames, count);
  const struct frame *frame = observer_user_frame(&stack);
  const enum event_kind kind = moment->event.kind;
  const bool in_libc = frame && (strstr(frame->module, "/libc.so") || !*frame->file);
  if (frame && !(in_libc && (kind == EVENT_THREAD_END || kind == EVENT_EXIT))) {
    line->function = copy_text(frame->function);
    line->file = copy_text(frame->file);
    line->number = frame->line;
  }
  stack_free(&stack);
}

struct line moment_to_line(struct server *server, const struct moment *moment,
                           const struct turn *turn) {
  struct line line = {.thread = moment->thread, .times = 1};
  size_t size = 0;
  FILE *out = open_memstream(&line.text, &size);
  if (!out) out_of_memory();
  char *name = server_name(server, moment->address, moment->event.object);
  line.kind = print_moment(out, moment, turn, name);
  free(name);
  if (fclose(out) != 0) out_of_memory();
  place(&line, server, moment);
  return line;
}
