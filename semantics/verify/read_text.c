/* The layout of a typed derivation, as docs/derivations.md describes it. */
#include "semantics/verify/read_text.h"

#include <ctype.h>
#include <string.h>

enum { TAB = 8, MOST_ERRORS = 50 };

/* A line whose premises are being read. */
typedef struct Open {
  size_t indent, inner; /* its own, and that of its premises; 0 before the first */
  Claim *claim;         /* NULL for a line that can have none */
} Open;

/* `@name` among premises, or `@name =`. */
typedef struct Label {
  Name name;
  Span span;
  Claim *claim; /* that has the premise, or that the name is given to */
  size_t premise;
  bool defines, used;
} Label;

typedef struct Layout {
  TextReader *reader;
  VEC(Open) open;
  VEC(Label) labels;
  bool naming; /* the last label waits for its claim */
} Layout;

Span span_strip(Span span) {
  while (span.start < span.end && isspace((unsigned char)span.source->text[span.start]))
    span.start++;
  while (span.start < span.end && isspace((unsigned char)span.source->text[span.end - 1]))
    span.end--;
  return span;
}

bool span_spells(Span span, const char *text) {
  return span.end - span.start == strlen(text) && !memcmp(span_start(span), text, strlen(text));
}

bool span_is_dots(Span span) {
  return span_spells(span, "...") || span_spells(span, "…") || span_spells(span, "⋮");
}

static bool starts(Span span, const char *text) {
  return !strncmp(span_start(span_strip(span)), text, strlen(text)) &&
         span_strip(span).start < span.end;
}

static size_t indent_of(Span line) {
  size_t indent = 0;
  for (const char *at = span_start(line); *at == ' ' || *at == '\t'; at++)
    indent = *at == ' ' ? indent + 1 : (indent / TAB + 1) * TAB;
  return indent;
}

/* Drops comments, and joins each line that starts with `> ` to the one before. The lines are of a
 * copy of the source in which those marks are spaces. */
static Spans split_lines(Arena *arena, const Source *original) {
  Source *source = ARENA_NEW(arena, Source);
  char *text = arena_strndup(arena, original->text, original->length);
  *source = (Source){original->path, text, original->length};
  Spans lines = {0};
  for (uint32_t start = 0, end; start < source->length; start = end + 1) {
    end = start + (uint32_t)strcspn(text + start, "\n");
    Span line = {source, start, end};
    if (starts(line, "> ") && lines.count && VEC_LAST(lines).end + 1 == start) {
      text[span_strip(line).start] = ' ';
      VEC_LAST(lines).end = end;
    } else if (!starts(line, "%"))
      VEC_PUSH(lines, line);
  }
  return lines;
}

/* The name that starts the line, if it has that sigil; `rest` is what follows. */
static bool take_name(Span line, char sigil, Span *name, Span *rest) {
  const char *text = span_start(line);
  uint32_t length = 1;
  while (isalnum((unsigned char)text[length]) || (text[length] & 0x80) || text[length] == '_' ||
         text[length] == '\'')
    length++;
  if (*text != sigil || length == 1)
    return false;
  *name = (Span){line.source, line.start, line.start + length};
  *rest = span_strip((Span){line.source, name->end, line.end});
  return true;
}

static bool is_equation(Span line, char sigil, Span *name, Span *value) {
  if (!take_name(span_strip(line), sigil, name, value) || !starts(*value, "=") ||
      !isspace((unsigned char)span_start(*value)[1]))
    return false;
  value->start++;
  *value = span_strip(*value);
  return true;
}

/* The claim that a line with this indent is a premise of. False after an error. */
static bool find_parent(Layout *layout, Span line, size_t indent, Claim **parent) {
  while (layout->open.count && VEC_LAST(layout->open).indent >= indent)
    layout->open.count--;
  *parent = NULL;
  if (!layout->open.count)
    return true;
  Open *open = &VEC_LAST(layout->open);
  open->inner = open->inner ? open->inner : indent;
  *parent = open->claim;
  if (!open->claim || open->inner != indent)
    diag_error(layout->reader->diags, line,
               open->claim ? "this line is not aligned with the premise before it"
                           : "this line is indented under one that can have no premises");
  return open->claim != NULL;
}

static void read_line(Layout *layout, Span whole) {
  TextReader *reader = layout->reader;
  Claims *claims = reader->claims;
  Span line = span_strip(whole), name, rest;
  bool label = take_name(line, '@', &name, &rest);
  Name key = label ? name_intern(span_start(name), name.end - name.start) : 0;
  if (label && span_spells(rest, "=")) {
    VEC_PUSH(layout->labels, (Label){.name = key, .span = name, .defines = true});
    layout->open.count = 0;
    layout->naming = true;
    return;
  }
  Claim *parent, *claim = NULL;
  if (!find_parent(layout, line, indent_of(whole), &parent))
    return;
  bool dots = span_is_dots(line);
  bool reference = label && rest.start == rest.end;
  if ((dots || reference) && !parent)
    diag_error(reader->diags, line, "this must be indented under the judgement that it supports");
  else if (dots)
    parent->partial = true;
  else if (reference) {
    VEC_PUSH(layout->labels, (Label){key, name, parent, parent->premises.count, false, false});
    ARENA_PUSH(&claims->arena, parent->premises, NULL);
  } else {
    claim = claims_add(claims, line);
    claim->parent = parent;
    VEC_PUSH(reader->unread, claim);
    if (parent)
      ARENA_PUSH(&claims->arena, parent->premises, claim);
    else if (layout->naming)
      VEC_LAST(layout->labels).claim = claim;
    else
      ARENA_PUSH(&claims->arena, claims->roots, claim);
    layout->naming = false;
  }
  VEC_PUSH(layout->open, (Open){indent_of(whole), 0, claim});
}

/* A name means its next definition or, if there is none, its last. */
static void resolve_labels(Layout *layout) {
  WordMap meant = {0};
  Label *labels = layout->labels.items;
  for (size_t i = 0; i < layout->labels.count; i++)
    if (labels[i].defines)
      wordmap_put(&meant, labels[i].name, i + 1);
  WordMap next = {0};
  for (size_t i = layout->labels.count; i--;) {
    if (labels[i].defines) {
      wordmap_put(&next, labels[i].name, i + 1);
      continue;
    }
    size_t index = wordmap_get(&next, labels[i].name);
    index = index ? index : wordmap_get(&meant, labels[i].name);
    if (index) {
      labels[index - 1].used = true;
      labels[i].claim->premises.items[labels[i].premise] = labels[index - 1].claim;
    } else
      diag_error(layout->reader->diags, labels[i].span, "there is no line `%s =`",
                 name_text(labels[i].name));
  }
  for (size_t i = 0; i < layout->labels.count; i++)
    if (labels[i].defines && !(labels[i].used && labels[i].claim))
      diag_error(layout->reader->diags, labels[i].span,
                 labels[i].claim ? "nothing uses %s" : "no derivation follows `%s =`",
                 name_text(labels[i].name));
  layout->labels.count = 0;
  layout->naming = false;
  wordmap_free(&meant);
  wordmap_free(&next);
}

static bool is_answer(const Span *lines, size_t count) {
  Span name, value;
  for (size_t i = 0; i < count; i++)
    if (!is_equation(lines[i], '?', &name, &value) && !starts(lines[i], "where ") &&
        !(i && (starts(lines[i], "and ") || starts(lines[i], "for example "))))
      return false;
  return true;
}

static void read_paragraph(Layout *layout, const Span *lines, size_t count, bool last) {
  TextReader *reader = layout->reader;
  if (!last && is_answer(lines, count)) {
    if (reader->claims->roots.count)
      resolve_labels(layout);
    VEC_PUSH(reader->unread, NULL);
    layout->open.count = 0;
    return;
  }
  Span name, value;
  for (; count && !indent_of(*lines) && is_equation(*lines, '$', &name, &value); lines++, count--)
    VEC_PUSH(reader->definitions, (Definition){span_text(&reader->claims->arena, name), value});
  for (size_t i = 0; i < count; i++)
    if (is_bar_line(lines[i])) {
      read_bars(reader, lines, count);
      layout->open.count = 0;
      return;
    }
  for (size_t i = 0; i < count; i++)
    read_line(layout, lines[i]);
}

static bool is_blank(Span line) {
  return span_strip(line).start == line.end;
}

static void read_layout(TextReader *reader, const Source *source) {
  Layout layout = {.reader = reader};
  Spans lines = split_lines(&reader->claims->arena, source);
  while (lines.count && is_blank(VEC_LAST(lines)))
    lines.count--;
  for (size_t start = 0, end; start < lines.count; start = end + 1) {
    for (end = start; end < lines.count && !is_blank(lines.items[end]);)
      end++;
    if (end > start)
      read_paragraph(&layout, lines.items + start, end - start, end == lines.count);
  }
  resolve_labels(&layout);
  VEC_FREE(lines);
  VEC_FREE(layout.open);
  VEC_FREE(layout.labels);
}

bool claims_read_text(Claims *claims, const Source *source, Diags *diags) {
  TextReader reader = {.claims = claims, .diags = diags};
  size_t errors = diags->errors;
  read_layout(&reader, source);
  for (size_t i = 0; i < reader.definitions.count; i++)
    read_parameter(&reader, &reader.definitions.items[i]);
  for (size_t i = 0; i < reader.unread.count && diags->errors - errors < MOST_ERRORS; i++) {
    if (reader.unread.items[i]) {
      read_formula(&reader, reader.unread.items[i]);
      continue;
    }
    wordmap_free(&reader.unknowns);
    reader.unknowns = (WordMap){0};
  }
  search_free(reader.search);
  wordmap_free(&reader.unknowns);
  VEC_FREE(reader.unread);
  VEC_FREE(reader.definitions);
  return diags->errors == errors;
}
