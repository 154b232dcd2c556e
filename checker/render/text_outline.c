/* Trees as indented outlines, in the form that `hence verify` reads. A subtree that is shared, or
 * would be indented too far, is written `@1` and set out afterwards under `@1 =`. */
#include "checker/render/text.h"

#include <string.h>

enum {
  INDENT = 2,
  OUTLINE_LEVELS = 40,
  LINES_EACH = 6,   /* about how many lines a judgement may take, */
  LARGE_TREE = 2000 /* or just one, from this many nodes */
};

typedef struct Line {
  size_t node, level;
} Line;

typedef struct Outline {
  Printer *printer;
  const RenderOptions *options;
  const View *view;
  size_t columns; /* 0 if lines are not wrapped */
  size_t levels;
  size_t *numbers; /* of the nodes set out separately; 0 for the others */
  VEC(size_t) parts;
  VEC(Line) pending;
  Buffer text;
  Buffer *out;
} Outline;

/* The bytes of `text` that go on a line with `room` columns: up to a space, if there is one. */
static size_t line_length(const char *text, size_t length, size_t room) {
  size_t used = 0, at = 0, space = 0;
  while (at < length) {
    size_t size = 1;
    while (at + size < length && (text[at + size] & 0xc0) == 0x80)
      size++;
    if (text[at] == ' ')
      space = at;
    used += size == 1 ? 1 : text_width(text + at, size);
    if (used > room && at)
      return space ? space : at;
    at += size;
  }
  return length;
}

static void write_wrapped(Outline *outline, size_t indent, size_t column) {
  const char *text = buffer_text(&outline->text);
  size_t length = outline->text.length, columns = outline->columns;
  for (bool first = true;; first = false) {
    size_t room = columns > column ? columns - column : 0;
    size_t taken = columns ? line_length(text, length, room) : length;
    /* A word that the label leaves no room for starts on the next line. */
    if (first && taken < length && text[taken] != ' ' && column > indent + 2 * INDENT + 2)
      taken = 0;
    buffer_append(outline->out, text, taken);
    if (!taken && outline->out->length && outline->out->data[outline->out->length - 1] == ' ')
      buffer_truncate(outline->out, outline->out->length - 1);
    buffer_putc(outline->out, '\n');
    taken += text[taken] == ' ';
    if (taken >= length)
      return;
    text += taken;
    length -= taken;
    buffer_repeat(outline->out, " ", indent + 2 * INDENT);
    buffer_puts(outline->out, "> ");
    column = indent + 2 * INDENT + 2;
  }
}

static void write_judgement(Outline *outline, const Derivation *derivation, size_t indent) {
  Buffer *text = &outline->text;
  size_t column = indent;
  buffer_truncate(text, 0);
  buffer_putc(text, '[');
  text_label(derivation, text);
  if (text->length > 1) {
    buffer_putc(text, ']');
    text_paint(outline->options, derivation, buffer_text(text), outline->out);
    buffer_putc(outline->out, ' ');
    column += text_width(text->data, text->length) + 1;
  }
  buffer_truncate(text, 0);
  print_term(outline->printer, derivation->conclusion, 0, text);
  write_wrapped(outline, indent, column);
}

static bool is_set_apart(const Outline *outline, Line line) {
  const ViewNode *node = &outline->view->nodes.items[line.node];
  return outline->numbers[line.node] || view_is_shared(outline->view, line.node) ||
         (line.level >= outline->levels && node->size > node->count + 1);
}

static void write_part(Outline *outline, size_t root, size_t level) {
  VEC_PUSH(outline->pending, (Line){root, level});
  while (outline->pending.count) {
    Line line = VEC_POP(outline->pending);
    const ViewNode *node = &outline->view->nodes.items[line.node];
    buffer_repeat(outline->out, " ", INDENT * line.level);
    if (line.node != root && is_set_apart(outline, line)) {
      if (!outline->numbers[line.node]) {
        VEC_PUSH(outline->parts, line.node);
        outline->numbers[line.node] = outline->parts.count;
      }
      buffer_printf(outline->out, "@%zu\n", outline->numbers[line.node]);
      continue;
    }
    write_judgement(outline, node->derivation, INDENT * line.level);
    if (node->cut)
      buffer_printf(outline->out, "%*s...\n", (int)(INDENT * (line.level + 1)), "");
    for (size_t i = node->count; i--;)
      VEC_PUSH(outline->pending, (Line){view_premise(outline->view, line.node, i), line.level + 1});
  }
}

void text_outline(Printer *printer, const RenderOptions *options, const View *view, Buffer *out) {
  Outline outline = {.printer = printer, .options = options, .view = view, .out = out};
  bool whole = options->format == RENDER_OUTLINE;
  outline.columns = whole ? 0 : text_columns(options);
  outline.levels = whole ? OUTLINE_LEVELS : outline.columns * 2 / 5 / INDENT;
  outline.numbers = memory_alloc(view->nodes.count, sizeof(size_t));
  printer->limit = outline.columns * (view->nodes.count < LARGE_TREE ? LINES_EACH : 1);
  write_part(&outline, view_root(view), 0);
  for (size_t i = 0; i < outline.parts.count; i++) {
    buffer_printf(out, "\n@%zu =\n", i + 1);
    write_part(&outline, outline.parts.items[i], 1);
  }
  memory_free(outline.numbers);
  VEC_FREE(outline.parts);
  VEC_FREE(outline.pending);
  buffer_free(&outline.text);
}
