/* Natural-deduction trees in columns of characters. */
#include "checker/render/text.h"

#include <stdlib.h>
#include <string.h>

/* A tree of more nodes than this reads better as an outline, even if it is narrow. */
enum { MOST_NODES = 60, GAP = 3 };

/* A subtree's bounding box. Columns count from its left edge. */
typedef struct Box {
  const char *text, *label;
  size_t width, rows;
  size_t start, end;         /* of the conclusion */
  size_t bar_start, bar_end; /* equal if it has no bar */
  size_t indent;             /* of the premises */
} Box;

typedef struct Stroke {
  size_t row, column; /* rows count up from the root */
  const Derivation *derivation;
  const char *text; /* NULL for a bar */
  size_t width;
  bool painted;
} Stroke;

typedef struct Drawing {
  Arena arena;
  const View *view;
  Box *boxes;
  VEC(Stroke) strokes;
} Drawing;

static size_t columns_of(const char *text) {
  return text_width(text, strlen(text));
}

static size_t larger(size_t a, size_t b) {
  return a > b ? a : b;
}

static void measure(Drawing *drawing, size_t index) {
  const ViewNode *node = &drawing->view->nodes.items[index];
  Box *box = &drawing->boxes[index];
  size_t own = columns_of(box->text), label = *box->label ? columns_of(box->label) + 1 : 0;
  if (node->derivation->kind != DERIVATION_RULE) {
    box->width = box->end = own + label;
    box->rows = 1;
    return;
  }
  size_t across = node->cut ? 3 : 0, from = 0, to = across, rows = node->cut;
  for (size_t i = 0; i < node->count; i++) {
    const Box *premise = &drawing->boxes[view_premise(drawing->view, index, i)];
    across += i ? GAP : 0;
    from = i ? from : premise->start;
    to = across + premise->end;
    across += premise->width;
    rows = larger(rows, premise->rows);
  }
  size_t bar = larger(larger(own, 3), to - from), overhang = (bar - (to - from)) / 2;
  box->indent = overhang > from ? overhang - from : 0;
  box->bar_start = box->indent + from - overhang;
  box->bar_end = box->bar_start + bar;
  box->start = box->bar_start + (bar - own) / 2;
  box->end = box->start + own;
  box->width = larger(box->indent + across, box->bar_end + label);
  box->rows = rows + 2;
}

/* Recurses on a tree of at most MOST_NODES. */
static void place(Drawing *drawing, size_t index, size_t row, size_t column) {
  const ViewNode *node = &drawing->view->nodes.items[index];
  const Derivation *derivation = node->derivation;
  const Box *box = &drawing->boxes[index];
  size_t own = columns_of(box->text), label = columns_of(box->label);
  VEC_PUSH(drawing->strokes, (Stroke){row, column + box->start, derivation, box->text, own,
                                      derivation->kind == DERIVATION_FAILED});
  if (derivation->kind != DERIVATION_RULE) {
    if (label)
      VEC_PUSH(drawing->strokes,
               (Stroke){row, column + own + 1, derivation, box->label, label, true});
    return;
  }
  VEC_PUSH(drawing->strokes, (Stroke){row + 1, column + box->bar_start, derivation, NULL,
                                      box->bar_end - box->bar_start, false});
  VEC_PUSH(drawing->strokes,
           (Stroke){row + 1, column + box->bar_end + 1, derivation, box->label, label, true});
  column += box->indent;
  if (node->cut)
    VEC_PUSH(drawing->strokes, (Stroke){row + 2, column, derivation, "...", 3, false});
  for (size_t i = 0; i < node->count; i++) {
    size_t premise = view_premise(drawing->view, index, i);
    place(drawing, premise, row + 2, column);
    column += drawing->boxes[premise].width + GAP;
  }
}

static int compare_strokes(const void *left, const void *right) {
  const Stroke *a = left, *b = right;
  if (a->row != b->row)
    return a->row > b->row ? -1 : 1;
  return (a->column > b->column) - (a->column < b->column);
}

static void write_strokes(Drawing *drawing, const RenderOptions *options, Buffer *out) {
  Stroke *strokes = drawing->strokes.items;
  qsort(strokes, drawing->strokes.count, sizeof *strokes, compare_strokes);
  size_t column = 0;
  for (size_t i = 0; i < drawing->strokes.count; i++) {
    const Stroke *stroke = &strokes[i];
    buffer_repeat(out, " ", stroke->column - column);
    if (!stroke->text)
      buffer_repeat(out, options->unicode ? "─" : "-", stroke->width);
    else if (stroke->painted)
      text_paint(options, stroke->derivation, stroke->text, out);
    else
      buffer_puts(out, stroke->text);
    column = stroke->column + stroke->width;
    if (i + 1 == drawing->strokes.count || strokes[i + 1].row != stroke->row) {
      buffer_putc(out, '\n');
      column = 0;
    }
  }
}

static void spell(Drawing *drawing, Printer *printer, size_t index) {
  const Derivation *derivation = drawing->view->nodes.items[index].derivation;
  Buffer text = {0};
  print_term(printer, derivation->conclusion, 0, &text);
  drawing->boxes[index].text = arena_strdup(&drawing->arena, buffer_text(&text));
  buffer_truncate(&text, 0);
  text_label(derivation, &text);
  bool bare = derivation->kind == DERIVATION_RULE || !text.length;
  drawing->boxes[index].label =
      arena_printf(&drawing->arena, bare ? "%s" : "(%s)", buffer_text(&text));
  buffer_free(&text);
}

bool text_bars(Printer *printer, const RenderOptions *options, const View *view, Buffer *out) {
  if (view->nodes.items[view_root(view)].size > MOST_NODES)
    return false;
  size_t columns = text_columns(options);
  printer->limit = 8 * columns; /* so that what is elided is still too wide */
  Drawing drawing = {.view = view};
  drawing.boxes = ARENA_ARRAY(&drawing.arena, Box, view->nodes.count);
  bool fits = true;
  for (size_t i = 0; fits && i < view->nodes.count; i++) {
    spell(&drawing, printer, i);
    measure(&drawing, i);
    fits = drawing.boxes[i].width <= columns;
  }
  if (fits) {
    place(&drawing, view_root(view), 0, 0);
    write_strokes(&drawing, options, out);
  }
  VEC_FREE(drawing.strokes);
  arena_free(&drawing.arena);
  return fits;
}
