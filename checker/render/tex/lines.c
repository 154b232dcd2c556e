/* Breaking a formula into lines. */
#include "checker/render/tex/speller.h"

#include <string.h>

/* A place where the formula may break. */
typedef struct Gap {
  size_t offset;
  int depth;    /* of the subterm that it is in */
  double width; /* of all that comes before it */
} Gap;
typedef VEC(Gap) Gaps;

static const double INDENT = 10, JOIN = 2; /* about the space that TeX adds between two pieces */

void tex_unmarked(const char *tex, Buffer *out) {
  char last = ' ';
  for (bool escaped = false; *tex; tex++) {
    char c = (unsigned char)*tex < ' ' ? ' ' : *tex;
    if (c != ' ' || last != ' ' || escaped)
      buffer_putc(out, c);
    escaped = c == '\\' && !escaped;
    last = c;
  }
}

static int nesting_change(Slice name) {
  return slice_is(name, "left") + slice_is(name, "begin") - slice_is(name, "right") -
         slice_is(name, "end");
}

/* Those outside every TeX group, and then the end of the formula. */
static Gaps find_gaps(Speller *speller, const char *tex) {
  Gaps gaps = {0};
  Gap gap = {0};
  int groups = 0;
  for (Slice text = {tex, tex + strlen(tex) + 1}; text.start < text.end;) {
    char c = *text.start++;
    groups +=
        c == '\\' && *text.start ? nesting_change(tex_take_name(&text)) : (c == '{') - (c == '}');
    gap.depth += (c == *TEX_OPEN) - (c == *TEX_CLOSE);
    if (c && (c != *TEX_BREAK || groups))
      continue;
    size_t offset = (size_t)(text.start - 1 - tex);
    gap.width += typeset(&speller->typesetter, tex + gap.offset, offset - gap.offset) + JOIN;
    gap.offset = offset;
    VEC_PUSH(gaps, gap);
  }
  return gaps;
}

/* A short line does no harm if one more holds all the rest. */
static bool is_too_early(const Gaps *gaps, size_t gap, double start, double room) {
  double width = gaps->items[gap].width;
  return width - start < room * (VEC_LAST(*gaps).width - width <= room - INDENT ? 0.1 : 0.3);
}

/* The outermost gap that leaves the line neither too long nor very short. */
static size_t choose_gap(const Gaps *gaps, size_t first, double start, double room) {
  size_t best = first;
  for (size_t i = first; i < gaps->count && gaps->items[i].width - start <= room; i++)
    if (i + 1 == gaps->count || is_too_early(gaps, best, start, room) ||
        gaps->items[i].depth <= gaps->items[best].depth)
      best = i;
  return best;
}

TexLines speller_lines(Speller *speller, const char *tex, double width) {
  TexLines lines = {0};
  if (speller_width(speller, tex) <= width) {
    ARENA_PUSH(&speller->arena, lines, tex);
    return lines;
  }
  Gaps gaps = find_gaps(speller, tex);
  Gap start = {0};
  for (size_t first = 0; first < gaps.count;) {
    size_t last = choose_gap(&gaps, first, start.width, width - (first ? INDENT : 0));
    const char *line;
    for (;; last--) {
      line = arena_printf(&speller->arena, "%s%.*s", first ? "\\quad{}" : "",
                          (int)(gaps.items[last].offset - start.offset), tex + start.offset);
      if (last == first || speller_width(speller, line) <= width)
        break;
    }
    ARENA_PUSH(&speller->arena, lines, line);
    start = gaps.items[last];
    first = last + 1;
  }
  VEC_FREE(gaps);
  return lines;
}
