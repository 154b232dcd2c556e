#include "checker/parse/expand.h"

#include "checker/base/buffer.h"

typedef VEC(Sym) Syms;

typedef struct Draft {
  Grammar *grammar;
  Rewrites written; /* before empty parts are left out */
  WordMap lists;    /* a list's description, as a name, to its nonterminal */
  uint32_t family;  /* added to a sort's id: 0, or where the sorts under `:concrete:` start */
} Draft;

static Sym new_nonterminal(Grammar *grammar, SortId sort, const Element *element) {
  Nonterminal *nonterminal = ARENA_NEW(&grammar->arena, Nonterminal);
  nonterminal->sort = sort;
  nonterminal->element = element;
  ARENA_PUSH(&grammar->arena, grammar->nonterminals, nonterminal);
  return (Sym)(grammar->nonterminals.count - 1) | SYM_NONTERMINAL;
}

static Sym sort_sym(const Draft *draft, SortId sort) {
  return (draft->family + sort) | SYM_NONTERMINAL;
}

static bool drafting_symbols(const Draft *draft) {
  return draft->grammar->symbolic && !draft->family;
}

/* A token of 0 stands for a separator that the list lacks. */
static Rewrite *add(Draft *draft, Sym left, Make make, const Sym *syms, size_t count) {
  Arena *arena = &draft->grammar->arena;
  Rewrite *rewrite = ARENA_NEW(arena, Rewrite);
  *rewrite = (Rewrite){.left = sym_number(left), .make = make};
  rewrite->syms = ARENA_ARRAY(arena, Sym, count + 1);
  rewrite->parts = ARENA_ARRAY(arena, Part, count + 1);
  for (size_t i = 0; i < count; i++) {
    if (!sym_is_token(syms[i]) || syms[i] == TOKEN_DOTS || syms[i] == TOKEN_RANGE_CLOSE)
      rewrite->parts[rewrite->part_count++] = (Part){(int)rewrite->length, syms[i]};
    if (syms[i])
      rewrite->syms[rewrite->length++] = syms[i];
  }
  VEC_PUSH(draft->written, rewrite);
  return rewrite;
}
#define ADD(draft, left, make, ...) \
  add(draft, left, make, (Sym[]){__VA_ARGS__}, sizeof((Sym[]){__VA_ARGS__}) / sizeof(Sym))

static Sym list_sym(Draft *draft, const Element *list, const Production *production);

static void add_elements(Draft *draft, const Element *elements, size_t count,
                         const Production *production, Syms *out) {
  for (const Element *e = elements; count--; e++) {
    Sym sym = e->kind == ELEMENT_TERMINAL ? lexicon_terminal(draft->grammar->lexicon, e->text)
              : e->kind == ELEMENT_SORT   ? sort_sym(draft, e->sort)
                                          : list_sym(draft, e, production);
    VEC_PUSH(*out, sym);
  }
}

static void add_to_key(Buffer *key, uint32_t number) {
  for (; number; number /= 16)
    buffer_putc(key, (char)('a' + number % 16));
  buffer_putc(key, ' ');
}

/* Lists that are alike share their nonterminals, so the parser need not tell them apart early.
 * Returns true if the nonterminal is new. */
static bool shared_sym(Draft *draft, const Buffer *key, int kind, const Element *list, Sym *sym) {
  uint64_t word = (uint64_t)name_intern(key->data, key->length) << 8 | (uint64_t)kind;
  *sym = (Sym)wordmap_get(&draft->lists, word);
  if (*sym)
    return false;
  *sym = new_nonterminal(draft->grammar, 0, list);
  wordmap_put(&draft->lists, word, *sym);
  return true;
}

typedef struct ListSyms {
  Sym item, separator, form, items;
  const Production *owner;
} ListSyms;

static void add_list_forms(Draft *draft, const ListSyms *l) {
  ADD(draft, l->form, MAKE_DOTS, l->item, l->separator, TOKEN_DOTS, l->separator, l->item)
      ->production = l->owner;
  ADD(draft, l->form, MAKE_RANGE, TOKEN_RANGE_OPEN, l->item, TOKEN_RANGE_CLOSE);
}

static void add_items(Draft *draft, const ListSyms *l, Sym entry) {
  ADD(draft, l->items, MAKE_ITEMS, entry)->production = l->owner;
  ADD(draft, l->items, MAKE_ITEMS, l->items, l->separator, entry)->production = l->owner;
}

static void add_whole_list(Draft *draft, const ListSyms *l, Sym whole, bool empty, bool single) {
  if (empty)
    add(draft, whole, MAKE_LIST, NULL, 0);
  if (single) {
    ADD(draft, whole, MAKE_LIST, l->items);
  } else {
    ADD(draft, whole, MAKE_LIST, l->items, l->separator, l->item)->production = l->owner;
    if (l->form) {
      ADD(draft, whole, MAKE_LIST, l->items, l->separator, l->form)->production = l->owner;
      ADD(draft, whole, MAKE_SINGLE, l->form);
    }
  }
  if (!draft->grammar->symbolic)
    ADD(draft, whole, MAKE_HOLE, TOKEN_HOLE);
}

static Sym list_sym(Draft *draft, const Element *list, const Production *production) {
  enum { ITEM, FORM, ITEMS, WHOLE };
  Syms unit = {0};
  add_elements(draft, list->unit.items, list->unit.count, production, &unit);
  Buffer key = {0};
  add_to_key(&key, draft->family);
  for (size_t i = 0; i < unit.count; i++)
    add_to_key(&key, unit.items[i]);
  ListSyms l = {0};
  if (unit.count == 1 && !sym_is_token(unit.items[0]))
    l.item = unit.items[0];
  else if (shared_sym(draft, &key, ITEM, list, &l.item))
    add(draft, l.item, MAKE_TUPLE, unit.items, unit.count);

  bool bare =
      production && production_is_bare_list(production) && list == production->elements.items;
  if (bare || (production && production_has_priority(draft->grammar->signature, production)))
    l.owner = production;
  l.separator = list->separator ? lexicon_terminal(draft->grammar->lexicon, list->separator) : 0;
  add_to_key(&key, l.separator);
  add_to_key(&key, l.owner ? l.owner->id : 0);
  if (drafting_symbols(draft) && shared_sym(draft, &key, FORM, list, &l.form))
    add_list_forms(draft, &l);
  if (shared_sym(draft, &key, ITEMS, list, &l.items)) {
    add_items(draft, &l, l.item);
    if (l.form)
      add_items(draft, &l, l.form);
  }
  /* In `G ::= G1 , .. , Gn` a list of one would be a vacuous cycle. */
  bool cyclic = bare && l.item == sort_sym(draft, production->sort);
  Sym whole;
  if (shared_sym(draft, &key, WHOLE + list->least, list, &whole))
    add_whole_list(draft, &l, whole, list->least == 0, list->least < 2 && !cyclic);
  buffer_free(&key);
  VEC_FREE(unit);
  return whole;
}

static Rewrite *add_node(Draft *draft, Sym left, const Production *production, const Syms *syms) {
  Rewrite *rewrite = add(draft, left, MAKE_NODE, syms->items, syms->count);
  rewrite->production = production;
  if (production->internal && !draft->grammar->internal)
    draft->written.count--;
  return rewrite;
}

static Rewrite *add_production(Draft *draft, Sym left, const Production *production) {
  Syms syms = {0};
  if (draft->grammar->annotated && !draft->family) {
    /* An annotation is text, so what it marks is no vacuous cycle and no broken-up list. */
    VEC_PUSH(syms, draft->grammar->lexicon->first_annotation + production->id);
    add_elements(draft, production->elements.items, production->elements.count, NULL, &syms);
    add_node(draft, left, production, &syms)->annotated = true;
    syms.count = 0;
  }
  add_elements(draft, production->elements.items, production->elements.count, production, &syms);
  Rewrite *rewrite = add_node(draft, left, production, &syms);
  VEC_FREE(syms);
  return rewrite;
}

/* What may stand at `left` for an unknown term of the sort. */
static void add_placeholders(Draft *draft, Sym left, SortId sort) {
  const Signature *signature = draft->grammar->signature;
  bool symbolic = draft->grammar->symbolic;
  if (sort != signature->judgement && (symbolic || sort != signature->formula))
    ADD(draft, left, MAKE_HOLE, TOKEN_HOLE)->sort = sort;
  for (size_t sub = 1; symbolic && sub < signature->sorts.count; sub++)
    if (signature_within(signature, (SortId)sub, sort))
      ADD(draft, left, MAKE_SYMBOL, token_of_symbol((SortId)sub))->sort = (SortId)sub;
}

/* The `op` of `e1 op e2`, if each of its productions starts with a terminal; otherwise NULL. */
static const Sort *operator_sort(const Signature *signature, const Production *production) {
  const Element *e = production->elements.items;
  if (production->elements.count != 3 || production->arity != 3 || e[0].kind != ELEMENT_SORT ||
      e[1].kind != ELEMENT_SORT || e[2].kind != ELEMENT_SORT || e[1].sort == e[0].sort ||
      production->internal || production->sort == signature->judgement)
    return NULL;
  const Sort *sort = signature_sort(signature, e[1].sort);
  size_t plain = 0;
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Production *infix = sort->productions.items[i];
    if (!infix->elements.count || infix->elements.items[0].kind != ELEMENT_TERMINAL)
      return NULL;
    plain += infix->elements.count == 1;
  }
  return 2 * plain > sort->productions.count ? sort : NULL;
}

/* Repeats `e1 op e2` for each operator, so that each has its own precedence. The first copy keeps
 * whatever else `op` can be. */
static void rank_operators(Draft *draft, Rewrite *general, const Sort *operators) {
  Grammar *grammar = draft->grammar;
  Sym others = new_nonterminal(grammar, operators->id, NULL);
  general->syms[1] = general->parts[1].sym = others;
  add_placeholders(draft, others, operators->id);
  for (size_t i = 0; i < operators->productions.count; i++) {
    const Production *infix = operators->productions.items[i];
    Sym one = infix->elements.count == 1 ? new_nonterminal(grammar, operators->id, NULL) : others;
    Sym first = add_production(draft, one, infix)->syms[0];
    if (one == others)
      continue;
    grammar_nonterminal(grammar, one)->infix = infix;
    grammar_nonterminal(grammar, one)->token = first;
    Rewrite *copy = ADD(draft, general->left, MAKE_NODE, general->syms[0], one, general->syms[2]);
    copy->production = general->production;
    ARENA_PUSH(&grammar->arena, grammar->ranked, copy);
  }
}

static void add_values(Draft *draft, const Sort *sort) {
  const Lexicon *lexicon = draft->grammar->lexicon;
  Sym left = sort_sym(draft, sort->id);
  bool numeric = sort->numeric || sort->kind == SORT_INDEX;
  bool patterned =
      !draft->family &&
      patterns_find(draft->grammar->symbolic ? &lexicon->in_rules : &lexicon->lexicals, sort->id);
  if (patterned)
    ADD(draft, left, numeric ? MAKE_NUMBER : MAKE_NAME, token_of_pattern(sort->id))->sort =
        sort->id;
  if (drafting_symbols(draft) || (patterned && !numeric))
    return;
  ADD(draft, left, numeric ? MAKE_NUMBER : MAKE_NAME, TOKEN_NUMERAL)->sort = sort->id;
  ADD(draft, left, numeric ? MAKE_NUMBER : MAKE_NAME, numeric ? TOKEN_NEGATIVE : TOKEN_WORD)->sort =
      sort->id;
  if (sort_is_literal(sort))
    ADD(draft, left, MAKE_NAME, TOKEN_STRING)->sort = sort->id;
}

static void add_sort(Draft *draft, const Sort *sort) {
  Grammar *grammar = draft->grammar;
  const Signature *signature = grammar->signature;
  Sym left = sort_sym(draft, sort->id);
  bool grouped = sort->kind != SORT_NONTERMINAL || sort->id == signature->judgement;
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    Rewrite *rewrite = add_production(draft, left, production);
    grouped |= production_is_parentheses(signature, production);
    if (draft->family)
      continue;
    ARENA_PUSH(&grammar->arena, grammar->written, rewrite);
    const Sort *operators = operator_sort(signature, production);
    if (operators)
      rank_operators(draft, rewrite, operators);
  }
  if (sort->kind != SORT_NONTERMINAL)
    add_values(draft, sort);
  if (!draft->family)
    add_placeholders(draft, left, sort->id);
  if (!grammar->symbolic && !grouped)
    ADD(draft, left, MAKE_GROUP, lexicon_terminal(grammar->lexicon, "("), left,
        lexicon_terminal(grammar->lexicon, ")"));
}

static void add_family(Draft *draft) {
  const Signature *signature = draft->grammar->signature;
  draft->family = (uint32_t)draft->grammar->nonterminals.count;
  for (size_t id = 0; id < signature->sorts.count; id++)
    new_nonterminal(draft->grammar, (SortId)id, NULL);
  for (size_t id = 1; id < signature->sorts.count; id++)
    add_sort(draft, signature->sorts.items[id]);
}

static void add_starts(Draft *draft) {
  Grammar *grammar = draft->grammar;
  Sym any = new_nonterminal(grammar, 0, NULL);
  grammar->first_start = sym_number(any);
  for (size_t id = 1; id < grammar->signature->sorts.count; id++) {
    Sym sym = (Sym)id | SYM_NONTERMINAL, start = new_nonterminal(grammar, 0, NULL);
    ADD(draft, start, MAKE_START, sym)->sort = (SortId)id;
    if (id != grammar->signature->terminals || grammar->symbolic)
      ADD(draft, any, MAKE_START, sym)->sort = (SortId)id;
  }
}

Rewrites expand_signature(Grammar *grammar) {
  Draft draft = {.grammar = grammar};
  add_family(&draft);
  if (grammar->symbolic && grammar->annotated) {
    add_family(&draft);
    for (size_t id = 1; id < grammar->signature->sorts.count; id++)
      ADD(&draft, (Sym)id, MAKE_SAME, TOKEN_CONCRETE, sort_sym(&draft, (SortId)id));
  }
  add_starts(&draft);
  wordmap_free(&draft.lists);
  return draft.written;
}
