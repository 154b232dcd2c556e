#include "checker/parse/outline.h"

#include "checker/term/arith.h"

#include <string.h>

/* Beyond these the text is elided, which also bounds the recursion. */
enum { DEEPEST = 8, LONGEST = 160 };

typedef struct Outline {
  const Signature *signature;
  const Symbols *symbols;
  int named_depth; /* productions and sorts are named above this depth */
  Buffer *out;
} Outline;

static void write_word(const Outline *outline, const char *word) {
  Buffer *out = outline->out;
  if (out->length && out->data[out->length - 1] != '(' && strcmp(word, ")") != 0)
    buffer_putc(out, ' ');
  buffer_puts(out, word);
}

static void write_term(const Outline *outline, Term t, const Element *place, int depth, bool edge);

static void write_elements(const Outline *outline, const Element *elements, size_t count, Term t,
                           bool whole, int depth) {
  for (size_t i = 0; i < count; i++) {
    const Element *e = &elements[i];
    bool fenced = i && i + 1 < count && e[-1].kind == ELEMENT_TERMINAL &&
                  strchr("([{", *e[-1].text) && e[1].kind == ELEMENT_TERMINAL &&
                  strchr(")]}", *e[1].text);
    if (e->kind == ELEMENT_TERMINAL)
      write_word(outline, e->text);
    else
      write_term(outline, whole ? t : term_arg(t, e->arg), e, depth + 1,
                 !fenced && (count > 1 || whole));
  }
}

static void write_list(const Outline *outline, Term t, const Element *list, int depth) {
  for (; term_ctor(t) == CTOR_CONS && outline->out->length <= LONGEST; t = term_arg(t, 1)) {
    Term item = term_arg(t, 0);
    bool splice = term_ctor(item) == CTOR_SPLICE;
    item = splice ? term_arg(item, 0) : item;
    if (splice)
      write_word(outline, "</");
    if (list && list->kind == ELEMENT_LIST)
      write_elements(outline, list->unit.items, list->unit.count, item,
                     term_ctor(item) != CTOR_TUPLE, depth);
    else
      write_term(outline, item, NULL, depth + 1, true);
    if (splice)
      write_word(outline, "/>");
    if (term_ctor(term_arg(t, 1)) == CTOR_CONS && (!list || list->separator))
      write_word(outline, list ? list->separator : ",");
  }
}

static void write_leaf(const Outline *outline, Term t, int depth) {
  const Symbol *symbol =
      term_is_meta(t) ? &outline->symbols->symbols.items[term_meta_index(t)] : NULL;
  SortId sort = symbol ? symbol->sort : term_is_name(t) ? term_name_sort(t) : 0;
  write_word(outline, symbol ? symbol->text : term_is_name(t) ? name_text(term_name_value(t)) : "");
  if (term_is_integer(t))
    arith_print(t, outline->out);
  if (sort && depth < outline->named_depth && !(symbol && symbol->kind == SYMBOL_META))
    buffer_printf(outline->out, " {%s}", signature_sort(outline->signature, sort)->name);
}

static void write_node(const Outline *outline, Term t, const Production *production, int depth,
                       bool edge) {
  const Element *elements = production->elements.items;
  size_t count = production->elements.count;
  bool closed =
      count && elements[0].kind == ELEMENT_TERMINAL && elements[count - 1].kind == ELEMENT_TERMINAL;
  bool injection = count == 1 && elements[0].kind == ELEMENT_SORT;
  bool group = edge && !closed && !injection;
  if (group)
    write_word(outline, "(");
  if (depth < outline->named_depth) {
    write_word(outline, ":");
    buffer_printf(outline->out, "%s:", production->name);
  }
  if (injection)
    write_term(outline, term_arg(t, 0), elements, depth + 1, edge);
  else
    write_elements(outline, elements, count, t, false, depth);
  if (group)
    write_word(outline, ")");
}

static void write_term(const Outline *outline, Term t, const Element *place, int depth, bool edge) {
  const Production *production = signature_production(outline->signature, term_ctor(t));
  if (!term_is_node(t) || term_is_integer(t))
    write_leaf(outline, t, depth);
  else if (depth > DEEPEST || outline->out->length > LONGEST)
    write_word(outline, "…");
  else if (production)
    write_node(outline, t, production, depth, edge);
  else if (term_ctor(t) == CTOR_CONS)
    write_list(outline, t, place, depth);
  else
    for (size_t i = 0; i < term_arity(t) - (term_ctor(t) == CTOR_SPLICE); i++)
      write_term(outline, term_arg(t, i), NULL, depth + 1, true);
}

/* The one argument in which two nodes differ, or -1. */
static int only_difference(Term a, Term b) {
  int found = -1;
  if (term_ctor(a) != term_ctor(b) || term_arity(a) != term_arity(b))
    return -1;
  for (size_t i = 0; i < term_arity(a); i++) {
    if (term_identical(term_arg(a, i), term_arg(b, i)))
      continue;
    if (found >= 0)
      return -1;
    found = (int)i;
  }
  return found;
}

void outline_difference(const Signature *signature, const Symbols *symbols, const Term terms[2],
                        const Element *list, Buffer out[2]) {
  enum { MOST_STEPS = 64 };
  Term a = terms[0], b = terms[1], shown[2] = {a, b};
  for (int i, steps = 0; steps < MOST_STEPS && (i = only_difference(a, b)) >= 0; steps++) {
    a = term_arg(a, (size_t)i);
    b = term_arg(b, (size_t)i);
    if (term_ctor(a) >= CTOR_FIRST_PRODUCTION || term_ctor(b) >= CTOR_FIRST_PRODUCTION) {
      shown[0] = a;
      shown[1] = b;
    }
  }
  for (int named = 0; named <= DEEPEST; named++) {
    for (size_t i = 0; i < 2; i++) {
      buffer_truncate(&out[i], 0);
      write_term(&(Outline){signature, symbols, named, &out[i]}, shown[i],
                 shown[i] == terms[i] ? list : NULL, 0, false);
    }
    if (strcmp(buffer_text(&out[0]), buffer_text(&out[1])) != 0)
      return;
  }
}
