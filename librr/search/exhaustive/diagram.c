/* The search keeps apart states that differ only in a dead register. Here, those that show the same
 * and lead to the same are drawn as one. */
#include "search/exhaustive/diagram.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "search/exhaustive/labels.h"

enum { SHOWN_VARIABLES = 48, LONGEST_HIDDEN_STRETCH = 1024 };

struct box {
  uint32_t state;
  uint32_t written_by[SHOWN_VARIABLES]; /* the last edge that touched each; NONE for none yet */
  uint32_t first_arrow, end_arrow;
  enum verdict verdict;
  char *label;
  uint64_t likeness;
};

struct arrow {
  uint32_t edge;
  uint32_t box; /* NONE if it is not drawn */
  bool is_in_cycle;
};

struct drawing {
  const struct diagram *diagram;
  const struct graph *graph;
  struct labeller labeller;
  struct map box_of_state;
  struct map in_cycle; /* an edge's index plus one */
  VECTOR(struct box) boxes;
  VECTOR(struct arrow) arrows;
  VECTOR(struct glimpse) variables; /* each by a glimpse that shows its first value */
  bool is_cut;
};

static uint32_t variable_of(struct drawing *drawing, const struct glimpse *glimpse) {
  for (uint32_t i = 0; i < drawing->variables.count; i++)
    if (drawing->variables.items[i].address == glimpse->address) return i;
  if (!glimpse->shape || drawing->variables.count == SHOWN_VARIABLES) return NONE;
  *VECTOR_ADD(&drawing->variables) = *glimpse;
  return (uint32_t)drawing->variables.count - 1;
}

static bool is_bookkeeping(const struct edge *edge) {
  return edge->at.stance == STANCE_READY &&
         (edge->at.point == POINT_START || edge->at.point == POINT_AFTER ||
          edge->at.kind == EVENT_THREAD_CREATE || edge->at.kind == EVENT_THREAD_END ||
          edge->at.kind == EVENT_THREAD_JOIN || event_info(edge->at.kind)->role == ROLE_OUTPUT);
}

static uint32_t past_bookkeeping(const struct drawing *drawing, uint32_t state) {
  for (int moves = 0; drawing->diagram->hides_bookkeeping && moves < LONGEST_HIDDEN_STRETCH;
       moves++) {
    uint32_t next = NONE;
    FOR_EDGES(index, drawing->graph, state) {
      const struct edge *edge = graph_edge(drawing->graph, index);
      if (next == NONE && is_bookkeeping(edge)) next = edge->target;
    }
    if (next == NONE) break;
    state = next;
  }
  return state;
}

/* `from` has the values before the edge. */
static uint32_t box_after(struct drawing *drawing, struct box from, uint32_t edge) {
  const uint32_t target = edge == NONE ? 0 : graph_edge(drawing->graph, edge)->target;
  if (target == NONE) return NONE;
  const struct glimpse *glimpse = edge == NONE ? NULL : &drawing->diagram->glimpses[edge];
  const uint32_t variable = glimpse && glimpse->address ? variable_of(drawing, glimpse) : NONE;
  if (variable != NONE && glimpse->shape) from.written_by[variable] = edge;
  from.state = past_bookkeeping(drawing, target);
  from.verdict = graph_node(drawing->graph, from.state)->verdict;
  uint64_t *known = map_at(&drawing->box_of_state, from.state + 1);
  if (!*known && drawing->boxes.count < DIAGRAM_STATES) {
    *VECTOR_ADD(&drawing->boxes) = from;
    *known = drawing->boxes.count;
  }
  drawing->is_cut |= !*known;
  return (uint32_t)*known - 1;
}

static void collect(struct drawing *drawing) {
  struct box start = {0};
  memset(start.written_by, UINT8_MAX, sizeof start.written_by);
  box_after(drawing, start, NONE);
  for (size_t i = 0; i < drawing->boxes.count; i++) {
    drawing->boxes.items[i].first_arrow = (uint32_t)drawing->arrows.count;
    FOR_EDGES(edge, drawing->graph, drawing->boxes.items[i].state) {
      if (!edge_is_enabled(graph_edge(drawing->graph, edge))) continue;
      const struct arrow arrow = {edge, box_after(drawing, drawing->boxes.items[i], edge),
                                  map_get(&drawing->in_cycle, edge + 1)};
      *VECTOR_ADD(&drawing->arrows) = arrow;
      if (arrow.is_in_cycle) drawing->boxes.items[i].verdict = drawing->diagram->lasso->verdict;
    }
    drawing->boxes.items[i].end_arrow = (uint32_t)drawing->arrows.count;
  }
}

static void print_positions(FILE *out, struct drawing *drawing, uint32_t state) {
  FOR_EDGES(index, drawing->graph, state) {
    const struct edge *edge = graph_edge(drawing->graph, index);
    if (edge->at.stance == STANCE_JOINING) continue;
    const char *how = edge->at.stance == STANCE_BLOCKED ? "blocked at" : "at";
    fprintf(out, "thread %" PRIu32 " %s %s\n", edge->at.thread,
            edge->at.point == POINT_AFTER ? "after" : how, label_place(&drawing->labeller, edge));
  }
}

static char *label_of(struct drawing *drawing, const struct box *box) {
  char *text = NULL;
  size_t size = 0;
  FILE *out = open_memstream(&text, &size);
  if (!out) out_of_memory();
  for (size_t i = 0; i < drawing->variables.count; i++) {
    const struct glimpse *first = &drawing->variables.items[i];
    fprintf(out, "%s = ", label_variable(&drawing->labeller, first->address));
    label_value(out, first->shape,
                box->written_by[i] == NONE ? first->before
                                           : drawing->diagram->glimpses[box->written_by[i]].after);
    fputc('\n', out);
  }
  const struct node *node = graph_node(drawing->graph, box->state);
  if (node->type == TYPE_POINT) print_positions(out, drawing, box->state);
  if (node->type == TYPE_CHOICE) fputs("which waiter?\n", out);
  if (node->type == TYPE_END || node->verdict) fprintf(out, "%s\n", verdict_word(node->verdict));
  fclose(out);
  return text;
}

static uint64_t combine(uint64_t a, uint64_t b) {
  return hash_bytes((const uint64_t[]){a, b}, 2 * sizeof a);
}

/* Returns how many kinds of box there are now. */
static size_t refine(struct drawing *drawing, uint64_t *next) {
  struct box *const boxes = drawing->boxes.items;
  struct map kinds = {0};
  for (size_t i = 0; i < drawing->boxes.count; i++) {
    next[i] = boxes[i].likeness;
    for (const struct arrow *arrow = drawing->arrows.items + boxes[i].first_arrow;
         arrow < drawing->arrows.items + boxes[i].end_arrow; arrow++) {
      const struct edge *edge = graph_edge(drawing->graph, arrow->edge);
      next[i] = combine(combine(next[i], (uint64_t)edge->at.thread << 8 | edge->at.kind),
                        arrow->box == NONE ? 0 : boxes[arrow->box].likeness);
    }
    *map_at(&kinds, next[i]) = true;
  }
  for (size_t i = 0; i < drawing->boxes.count; i++) boxes[i].likeness = next[i];
  const size_t count = kinds.count;
  map_free(&kinds);
  return count;
}

/* Gives, by likeness, the index plus one of the box that stands for its kind. */
static struct map merge_alike(struct drawing *drawing) {
  struct box *const boxes = drawing->boxes.items;
  uint64_t *next = allocate(drawing->boxes.count, sizeof *next);
  for (size_t before = 0, kinds = refine(drawing, next); kinds != before;
       kinds = refine(drawing, next))
    before = kinds;
  free(next);
  struct map firsts = {0};
  for (size_t i = 0; i < drawing->boxes.count; i++) {
    uint64_t *first = map_at(&firsts, boxes[i].likeness);
    if (!*first) *first = i + 1;
    struct box *kept = &boxes[*first - 1];
    if (boxes[i].verdict) kept->verdict = boxes[i].verdict;
    for (uint32_t arrow = 0; arrow < kept->end_arrow - kept->first_arrow; arrow++)
      drawing->arrows.items[kept->first_arrow + arrow].is_in_cycle |=
          drawing->arrows.items[boxes[i].first_arrow + arrow].is_in_cycle;
  }
  return firsts;
}

static void print_arrow(FILE *out, struct drawing *drawing, const struct arrow *arrow) {
  char *text = NULL;
  size_t size = 0;
  FILE *label = open_memstream(&text, &size);
  if (!label) out_of_memory();
  label_move(label, &drawing->labeller, graph_edge(drawing->graph, arrow->edge),
             &drawing->diagram->glimpses[arrow->edge]);
  fclose(label);
  fputs(" [label=", out);
  label_print(out, text);
  fprintf(out, "%s%s];\n", arrow->is_in_cycle ? ", color=red, penwidth=2" : "",
          arrow->box == NONE ? ", style=dashed" : "");
  free(text);
}

static void print_box(FILE *out, struct drawing *drawing, const struct map *firsts, size_t index) {
  const struct box *box = &drawing->boxes.items[index];
  const bool is_final =
      graph_node(drawing->graph, box->state)->type == TYPE_END && box->verdict != VERDICT_DEADLOCK;
  fprintf(out, "  s%zu [label=", index);
  label_print(out, box->label);
  fprintf(out, "%s%s];\n", is_final ? ", peripheries=2" : "",
          box->verdict ? ", color=red, style=\"rounded,filled\", fillcolor=mistyrose" : "");
  for (const struct arrow *arrow = drawing->arrows.items + box->first_arrow;
       arrow < drawing->arrows.items + box->end_arrow; arrow++) {
    if (arrow->box == NONE) {
      fprintf(out, "  beyond%" PRIu32 " [shape=plaintext, label=\"...\"];\n", arrow->edge);
      fprintf(out, "  s%zu -> beyond%" PRIu32, index, arrow->edge);
    } else {
      fprintf(out, "  s%zu -> s%" PRIu64, index,
              map_get(firsts, drawing->boxes.items[arrow->box].likeness) - 1);
    }
    print_arrow(out, drawing, arrow);
  }
}

static void print_boxes(FILE *out, struct drawing *drawing) {
  collect(drawing);
  for (struct box *box = drawing->boxes.items; box < drawing->boxes.items + drawing->boxes.count;
       box++) {
    box->label = label_of(drawing, box);
    box->likeness = hash_bytes(box->label, strlen(box->label));
  }
  struct map firsts = merge_alike(drawing);
  fputs("  initial [shape=point];\n  initial -> s0;\n", out);
  for (size_t i = 0; i < drawing->boxes.count; i++) {
    if (map_get(&firsts, drawing->boxes.items[i].likeness) == i + 1)
      print_box(out, drawing, &firsts, i);
    free(drawing->boxes.items[i].label);
  }
  map_free(&firsts);
}

bool diagram_write(FILE *out, const struct diagram *diagram) {
  struct drawing drawing = {
      .diagram = diagram, .graph = diagram->graph, .labeller = {.server = diagram->names}};
  for (size_t i = 0; diagram->lasso->verdict && i < diagram->lasso->cycle.count; i++)
    *map_at(&drawing.in_cycle, diagram->lasso->cycle.items[i] + 1) = true;
  fputs(
      "digraph states {\n"
      "  node [shape=box, style=rounded, fontname=monospace, fontsize=10];\n"
      "  edge [fontname=monospace, fontsize=9];\n",
      out);
  if (diagram->graph->nodes.count) print_boxes(out, &drawing);
  fputs("}\n", out);
  labeller_free(&drawing.labeller);
  map_free(&drawing.box_of_state);
  map_free(&drawing.in_cycle);
  free(drawing.boxes.items);
  free(drawing.arrows.items);
  free(drawing.variables.items);
  return !drawing.is_cut;
}
