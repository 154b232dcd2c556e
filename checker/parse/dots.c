#include "checker/parse/dots.h"

#include "checker/parse/suffix.h"

#include <string.h>

/* The ends of a dot form are compared recursively, to this depth. */
enum { DEEPEST_ITEM = 200 };

typedef struct Ends {
  Builder *builder;
  Suffix lower, upper; /* no text until the ends first differ */
  int inner;           /* how many dot forms inside the item enclose the place being compared */
} Ends;

static bool same_piece(Suffix a, Suffix b) {
  return a.minus == b.minus && strcmp(a.text, b.text) == 0;
}

static bool is_bound(Suffix piece) {
  return piece.kind == SUFFIX_INDEX ? piece.text[0] != '#' : ascii_digit(piece.text[0]);
}

static const char *deeper(const Ends *ends, const char *index) {
  return index[0] == '#' && ends->inner ? arena_printf(ends->builder->request->arena, "#%s", index)
                                        : index;
}

static bool merge_pieces(Ends *ends, Suffix a, Suffix b, Suffix *out) {
  if (same_piece(a, b)) {
    *out = (Suffix){a.kind, deeper(ends, a.text), a.minus};
    return true;
  }
  if (!ends->lower.text && is_bound(a) && is_bound(b)) {
    ends->lower = a;
    ends->upper = b;
  }
  *out = (Suffix){SUFFIX_INDEX, "#", 0};
  return ends->lower.text && same_piece(a, ends->lower) && same_piece(b, ends->upper);
}

static Term merge_symbols(Ends *ends, Term first, Term last) {
  Builder *builder = ends->builder;
  Symbol a = builder->symbols.symbols.items[term_meta_index(first)];
  Symbol b = builder->symbols.symbols.items[term_meta_index(last)];
  if (a.sort != b.sort || strcmp(a.root, b.root) != 0 || a.suffix.count != b.suffix.count)
    return 0;
  if (!a.suffix.count)
    return first;
  Symbol merged = {.kind = a.kind, .root = a.root, .sort = a.sort, .span = a.span};
  for (size_t i = 0; i < a.suffix.count; i++) {
    Suffix piece;
    if (!merge_pieces(ends, a.suffix.items[i], b.suffix.items[i], &piece))
      return 0;
    ARENA_PUSH(builder->request->arena, merged.suffix, piece);
  }
  merged.text = suffix_join(builder->request->arena, &merged);
  return build_symbol(builder, merged);
}

static Term merge(Ends *ends, Term first, Term last, int depth);

static Term merge_splices(Ends *ends, Term first, Term last, int depth) {
  if (term_arg(first, 1) != term_arg(last, 1))
    return 0;
  if (term_identical(first, last))
    return first;
  ListForm form = ends->builder->symbols.forms.items[term_small_value(term_arg(first, 1))];
  ends->inner++;
  Term item = merge(ends, term_arg(first, 0), term_arg(last, 0), depth + 1);
  form.index = deeper(ends, form.index);
  ends->inner--;
  return item ? build_splice(ends->builder, item, form) : 0;
}

static Term merge(Ends *ends, Term first, Term last, int depth) {
  if (term_is_meta(first) && term_is_meta(last))
    return merge_symbols(ends, first, last);
  if (term_is_ground(first) || !term_is_node(first))
    return term_identical(first, last) ? first : 0;
  size_t arity = term_arity(first);
  if (term_ctor(first) != term_ctor(last) || arity != term_arity(last) || depth > DEEPEST_ITEM)
    return 0;
  if (term_ctor(first) == CTOR_SPLICE)
    return merge_splices(ends, first, last, depth);
  Arena *arena = ends->builder->request->arena;
  Term *args = ARENA_ARRAY(arena, Term, arity);
  for (size_t i = 0; i < arity; i++) {
    args[i] = merge(ends, term_arg(first, i), term_arg(last, i), depth + 1);
    if (!args[i])
      return 0;
  }
  return term_make(arena, term_ctor(first), arity, args);
}

Term dots_build(Builder *builder, Term first, uint32_t at, Term last, Span span) {
  Ends ends = {.builder = builder};
  Term item = merge(&ends, first, last, 0);
  if (!item || !ends.lower.text) {
    builder->fault = "the two ends of this dot form must differ in exactly one index";
    builder->fault_span = span;
    return 0;
  }
  const char *lower = ends.lower.text;
  if (ends.lower.minus)
    lower = arena_printf(builder->request->arena, "%s-%d", lower, ends.lower.minus);
  ListForm form = {"#", lower, ends.upper.text, ends.upper.minus, 0};
  while (form.dots < 4 && span.source->text[at + (uint32_t)form.dots] == '.')
    form.dots++;
  return build_splice(builder, item, form);
}
