/* Reading a tree that is drawn with bars. A bar's conclusion is on the line below it, and its
 * premises are over it, three or more spaces apart. */
#include "semantics/verify/read_text.h"

#include <string.h>

enum { LEAST_BAR = 3 };

/* A formula or a bar, and its columns. */
typedef struct Mark {
  size_t from, to;
  Claim *claim; /* the formula, or the bar's conclusion */
} Mark;
typedef VEC(Mark) Marks;

/* The bytes of the bar that starts the text, or 0. */
static uint32_t bar_length(const char *text) {
  size_t length = 0, strokes = 0;
  for (; text[length] == '-' || !strncmp(text + length, "─", strlen("─")); strokes++)
    length += text[length] == '-' ? 1 : strlen("─");
  return strokes >= LEAST_BAR && strchr(" \t\n", text[length]) ? (uint32_t)length : 0;
}

/* Takes the first thing off the line: a formula, or a bar with its label. */
static Span take_part(Span *rest) {
  const char *text = rest->source->text;
  uint32_t bar = bar_length(span_start(*rest));
  Span part = {rest->source, rest->start, rest->start + bar};
  for (; part.end < rest->end; part.end++)
    if (!strncmp(text + part.end, "   ", 3) ||
        (bar && text[part.end] == ' ' && bar_length(text + part.end + 1)))
      break;
  *rest = span_strip((Span){rest->source, part.end, rest->end});
  return part;
}

bool is_bar_line(Span line) {
  for (Span rest = span_strip(line); rest.start < rest.end;)
    if (bar_length(span_start(take_part(&rest))))
      return true;
  return false;
}

static Mark mark_of(Span line, Span part, Claim *claim) {
  size_t from = text_width(span_start(line), part.start - line.start);
  return (Mark){from, from + text_width(span_start(part), part.end - part.start), claim};
}

/* The mark that overlaps this one most; NULL if none does. */
static Mark *best_overlap(const Marks *marks, Mark mark) {
  Mark *best = NULL;
  size_t most = 0;
  for (size_t i = 0; i < marks->count; i++) {
    Mark *other = &marks->items[i];
    size_t from = other->from > mark.from ? other->from : mark.from;
    size_t to = other->to < mark.to ? other->to : mark.to;
    if (to > from + most) {
      most = to - from;
      best = other;
    }
  }
  return best;
}

/* Lines are read upwards, and from the right, so premises are collected backwards. */
typedef struct Drawing {
  TextReader *reader;
  Span line;
  bool lowest;
  Marks bars;            /* those that no other bar stands over */
  Marks below, formulas; /* of the line below, and of this one */
} Drawing;

static void read_bar(Drawing *drawing, Span part, Marks *bars) {
  Span bar = {part.source, part.start, part.start + bar_length(span_start(part))};
  Mark *below = best_overlap(&drawing->below, mark_of(drawing->line, bar, NULL));
  if (!below) {
    diag_error(drawing->reader->diags, bar, "this bar has no conclusion of its own under it");
    return;
  }
  read_label(drawing->reader, below->claim, (Span){part.source, bar.end, part.end});
  VEC_PUSH(*bars, mark_of(drawing->line, bar, below->claim));
  below->to = below->from;
}

/* `⋮` may stand straight over the formula that it derives. */
static void read_premise(Drawing *drawing, Span part) {
  Claims *claims = drawing->reader->claims;
  Mark mark = mark_of(drawing->line, part, NULL);
  const Mark *bar = span_spells(part, "⋮") ? best_overlap(&drawing->below, mark) : NULL;
  bar = bar ? bar : best_overlap(&drawing->bars, mark);
  if (!bar && !drawing->lowest) {
    diag_error(drawing->reader->diags, part, "this stands over no bar");
  } else if (bar && span_is_dots(part)) {
    bar->claim->partial = true;
  } else {
    Claim *claim = mark.claim = claims_add(claims, part);
    claim->parent = bar ? bar->claim : NULL;
    VEC_PUSH(drawing->reader->unread, claim);
    VEC_PUSH(drawing->formulas, mark);
    if (bar)
      ARENA_PUSH(&claims->arena, bar->claim->premises, claim);
    else
      ARENA_PUSH(&claims->arena, claims->roots, claim);
  }
}

/* A label may be set well apart from its bar, if it is one word. */
static Spans split_line(Span line) {
  Spans parts = {0};
  for (Span rest = span_strip(line); rest.start < rest.end;) {
    Span part = take_part(&rest), *last = parts.count ? &VEC_LAST(parts) : NULL;
    const char *text = span_start(part);
    bool label =
        !strncmp(text, "::", 2) || !strncmp(text, "by ", 3) ||
        (!memchr(text, ' ', part.end - part.start) && !span_is_dots(part) && !bar_length(text));
    if (label && last && last->start + bar_length(span_start(*last)) == last->end)
      last->end = part.end;
    else
      VEC_PUSH(parts, part);
  }
  return parts;
}

static void read_row(Drawing *drawing) {
  Spans parts = split_line(drawing->line);
  Marks bars = {0};
  for (size_t i = parts.count; i--;)
    if (bar_length(span_start(parts.items[i])))
      read_bar(drawing, parts.items[i], &bars);
    else
      read_premise(drawing, parts.items[i]);
  for (size_t i = 0; i < drawing->bars.count; i++)
    if (!best_overlap(&bars, drawing->bars.items[i]))
      VEC_PUSH(bars, drawing->bars.items[i]);
  VEC_FREE(parts);
  VEC_FREE(drawing->bars);
  VEC_FREE(drawing->below);
  *drawing = (Drawing){.reader = drawing->reader, .bars = bars, .below = drawing->formulas};
}

void read_bars(TextReader *reader, const Span *lines, size_t count) {
  Drawing drawing = {.reader = reader, .lowest = true};
  size_t first = reader->unread.count;
  for (size_t i = count; i--;) {
    drawing.line = lines[i];
    read_row(&drawing);
  }
  for (size_t i = first; i < reader->unread.count; i++) {
    Claim *claim = reader->unread.items[i];
    for (size_t low = 0, high = claim->premises.count; low + 1 < high; low++) {
      Claim *premise = claim->premises.items[low];
      claim->premises.items[low] = claim->premises.items[--high];
      claim->premises.items[high] = premise;
    }
  }
  VEC_FREE(drawing.bars);
  VEC_FREE(drawing.below);
}
