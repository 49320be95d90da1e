#include "analysis/timeline/sheet.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/merge.h"
#include "analysis/timeline/walk.h"

enum {
  MOMENT_LIMIT = 2000000,
  SHORT_RUN = 16, /* a replay need not report each read of a longer run */
};

struct lane {
  uint64_t time, number;
  size_t stretch; /* its last, from 1 */
};

struct filling {
  struct sheet *sheet;
  const struct view *view;
  struct lane *lanes;
  struct map objects; /* their indexes */
  uint64_t seen;
};

static uint64_t object_index(struct filling *filling, uint32_t object, enum event_kind kind) {
  const struct event_kind_info *info = event_info(kind);
  if (!object || info->role != ROLE_SYNC) return 0;
  uint64_t *index = map_at(&filling->objects, object);
  if (*index) return *index;
  char *label = label_of(&filling->view->labels, object);
  json_array_append_new(filling->sheet->objects,
                        json_pack("[os?]", json_of_text(label), info->object_type));
  free(label);
  return *index = json_array_size(filling->sheet->objects);
}

static void add_to_stretch(struct sheet *sheet, struct lane *lane, const struct moment *moment) {
  if (!lane->stretch ||
      sheet->stretches.items[lane->stretch - 1].last + SHORT_RUN < moment->number) {
    *VECTOR_ADD(&sheet->stretches) = (struct stretch){moment->thread, moment->number, 0};
    lane->stretch = sheet->stretches.count;
  }
  sheet->stretches.items[lane->stretch - 1].last = moment->number;
}

static void add_title(const struct filling *filling, const struct moment *moment) {
  char *title = moment_title(filling->view, moment);
  put_bytes(&filling->sheet->moments, title, strlen(title));
  free(title);
  const struct thread_report *reports = filling->view->trace->reports.items;
  put_number(&filling->sheet->moments,
             moment->report ? (uint64_t)(moment->report - reports) + 1 : 0);
}

static void add_moment(void *context, const struct moment *moment) {
  struct filling *filling = context;
  struct sheet *sheet = filling->sheet;
  if (++filling->seen <= sheet->omitted) return;
  struct lane *lane = &filling->lanes[moment->thread];
  const struct event *event = &moment->event;
  const bool titled = !moment_is_plain(moment);
  const uint64_t number = moment->number ? moment->number : lane->number;
  const uint64_t fields[] = {
      moment->thread,
      event->kind,
      event->access | (moment->is_failure ? MOMENT_FAILURE : 0U) | (titled ? MOMENT_TITLED : 0U) |
          (moment->number ? 0U : MOMENT_NO_EVENT),
      moment->time - lane->time,
      number - lane->number,
      object_index(filling, event->object, event->kind),
      event->version,
      event->count,
      moment->source.index > sheet->omitted ? filling->seen - moment->source.index : 0,
  };
  for (size_t i = 0; i < sizeof fields / sizeof *fields; i++)
    put_number(&sheet->moments, fields[i]);
  if (titled) add_title(filling, moment);
  if (moment->number) add_to_stretch(sheet, lane, moment);
  lane->time = moment->time;
  lane->number = number;
  sheet->moment_count++;
}

static void add_span(void *context, const struct span *span) {
  struct filling *filling = context;
  if (filling->seen <= filling->sheet->omitted) return;
  const uint64_t fields[] = {
      span->kind, span->thread, object_index(filling, span->object, span->cause),
      span->row,  span->from,   span->to - span->from};
  for (size_t i = 0; i < sizeof fields / sizeof *fields; i++)
    put_number(&filling->sheet->spans, fields[i]);
}

bool sheet_fill(struct sheet *sheet, const struct view *view, struct error *error) {
  *sheet = (struct sheet){.omitted = UINT64_MAX, .objects = json_array(), .stacks = json_array()};
  struct filling filling = {
      .sheet = sheet, .view = view, .lanes = allocate(view->trace->threads, sizeof(struct lane))};
  const struct timeline_sink sink = {add_moment, add_span, &filling};
  bool filled = timeline_walk(view, &sink, error); /* which only counts, since all is omitted */
  sheet->omitted = filling.seen > MOMENT_LIMIT ? filling.seen - MOMENT_LIMIT : 0;
  filling.seen = 0;
  filled = filled && timeline_walk(view, &sink, error);
  free(filling.lanes);
  map_free(&filling.objects);
  return filled;
}

void sheet_free(struct sheet *sheet) {
  buffer_free(&sheet->moments);
  buffer_free(&sheet->spans);
  buffer_free(&sheet->notes);
  json_decref(sheet->objects);
  json_decref(sheet->stacks);
  free(sheet->stretches.items);
}
