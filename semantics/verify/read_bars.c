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

bool is_bar_line(Span line) {
  return bar_length(span_start(span_strip(line))) > 0;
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

static void read_bar_line(TextReader *reader, Span line, Marks *formulas, Marks *bars) {
  const char *text = line.source->text;
  bars->count = 0;
  for (Span rest = span_strip(line); rest.start < rest.end;) {
    Span bar = {line.source, rest.start, rest.start + bar_length(span_start(rest))};
    for (rest.start = bar.end; rest.start < rest.end; rest.start++)
      if (text[rest.start - 1] == ' ' && bar_length(span_start(rest)))
        break;
    Mark *below = best_overlap(formulas, mark_of(line, bar, NULL));
    if (!below) {
      diag_error(reader->diags, bar, "this bar has no conclusion of its own under it");
      continue;
    }
    read_label(reader, below->claim, (Span){line.source, bar.end, rest.start});
    VEC_PUSH(*bars, mark_of(line, bar, below->claim));
    below->to = below->from;
  }
  formulas->count = 0;
}

/* Lines are read upwards, so premises are collected backwards. */
static void read_formula_line(TextReader *reader, Span line, const Marks *bars, Marks *formulas,
                              bool lowest) {
  Claims *claims = reader->claims;
  Spans parts = {0};
  for (Span rest = span_strip(line); rest.start < rest.end; rest = span_strip(rest)) {
    const char *gap = memmem(span_start(rest), rest.end - rest.start, "   ", 3);
    uint32_t end = gap ? (uint32_t)(gap - line.source->text) : rest.end;
    VEC_PUSH(parts, (Span){line.source, rest.start, end});
    rest.start = end;
  }
  formulas->count = 0;
  for (size_t i = parts.count; i--;) {
    Span part = parts.items[i];
    const Mark *bar = best_overlap(bars, mark_of(line, part, NULL));
    if (!bar && !lowest) {
      diag_error(reader->diags, part, "this stands over no bar");
    } else if (bar &&
               (span_spells(part, "...") || span_spells(part, "…") || span_spells(part, "⋮"))) {
      bar->claim->partial = true;
    } else {
      Claim *claim = claims_add(claims, part);
      claim->parent = bar ? bar->claim : NULL;
      VEC_PUSH(reader->unread, claim);
      VEC_PUSH(*formulas, mark_of(line, part, claim));
      if (bar)
        ARENA_PUSH(&claims->arena, bar->claim->premises, claim);
      else
        ARENA_PUSH(&claims->arena, claims->roots, claim);
    }
  }
  VEC_FREE(parts);
}

void read_bars(TextReader *reader, const Span *lines, size_t count) {
  Marks bars = {0}, formulas = {0};
  size_t first = reader->unread.count;
  for (size_t i = count; i--;) {
    if (is_bar_line(lines[i]))
      read_bar_line(reader, lines[i], &formulas, &bars);
    else
      read_formula_line(reader, lines[i], &bars, &formulas, i + 1 == count);
  }
  for (size_t i = first; i < reader->unread.count; i++) {
    Claim *claim = reader->unread.items[i];
    for (size_t low = 0, high = claim->premises.count; low + 1 < high; low++) {
      Claim *premise = claim->premises.items[low];
      claim->premises.items[low] = claim->premises.items[--high];
      claim->premises.items[high] = premise;
    }
  }
  VEC_FREE(bars);
  VEC_FREE(formulas);
}
