#include "checker/parse/grammar.h"

#include "checker/base/buffer.h"
#include "checker/parse/precedence.h"

#include <stdlib.h>
#include <string.h>

/* With more parts that may be empty, a rewrite is repeated only with nearly all or nearly none. */
enum { MOST_OPTIONAL_PARTS = 12 };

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

static bool is_bare_list(const Production *production) {
  return production->elements.count == 1 && production->elements.items[0].kind == ELEMENT_LIST;
}

static bool is_parent_in_priority(const Signature *signature, const Production *production) {
  for (size_t i = 0; i < signature->priorities.count; i++)
    if (signature->priorities.items[i].kind != PRIORITY_PREFER &&
        (signature->priorities.items[i].first == production->id ||
         signature->priorities.items[i].second == production->id))
      return true;
  return false;
}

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

/* Lists that are alike share their nonterminals, so the parser need not tell them apart early.
 * Returns true if the nonterminal is new. */
static bool shared_sym(Draft *draft, const Buffer *key, int kind, const Element *list, Sym *sym) {
  uint64_t word = (uint64_t)name_of(buffer_text(key)) << 8 | (uint64_t)kind;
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
  buffer_printf(&key, "%u:", draft->family);
  for (size_t i = 0; i < unit.count; i++)
    buffer_printf(&key, " %x", unit.items[i]);
  ListSyms l = {0};
  if (unit.count == 1 && !sym_is_token(unit.items[0]))
    l.item = unit.items[0];
  else if (shared_sym(draft, &key, ITEM, list, &l.item))
    add(draft, l.item, MAKE_TUPLE, unit.items, unit.count);

  bool bare = production && is_bare_list(production) && list == production->elements.items;
  if (bare || (production && is_parent_in_priority(draft->grammar->signature, production)))
    l.owner = production;
  l.separator = list->separator ? lexicon_terminal(draft->grammar->lexicon, list->separator) : 0;
  buffer_printf(&key, "/%u/%u", l.separator, l.owner ? l.owner->id : 0);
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

static void add_production(Draft *draft, const Production *production) {
  Syms syms = {0};
  add_elements(draft, production->elements.items, production->elements.count, production, &syms);
  Sym left = sort_sym(draft, production->sort);
  Rewrite *plain = add(draft, left, MAKE_NODE, syms.items, syms.count);
  plain->production = production;
  if (!draft->family)
    ARENA_PUSH(&draft->grammar->arena, draft->grammar->written, plain);
  if (production->internal && !draft->grammar->symbolic)
    draft->written.count--;
  if (draft->grammar->annotated && !draft->family) {
    /* An annotation is text, so what it marks is no vacuous cycle and no broken-up list. */
    syms.count = 0;
    VEC_PUSH(syms, draft->grammar->lexicon->first_annotation + production->id);
    add_elements(draft, production->elements.items, production->elements.count, NULL, &syms);
    Rewrite *rewrite = add(draft, left, MAKE_NODE, syms.items, syms.count);
    rewrite->production = production;
    rewrite->annotated = true;
  }
  VEC_FREE(syms);
}

bool production_is_parentheses(const Signature *signature, const Production *production) {
  const Element *e = production->elements.items;
  return production->elements.count == 3 && e[0].kind == ELEMENT_TERMINAL &&
         e[1].kind == ELEMENT_SORT && e[2].kind == ELEMENT_TERMINAL &&
         strcmp(e[0].text, "(") == 0 && strcmp(e[2].text, ")") == 0 &&
         signature_within(signature, production->sort, e[1].sort);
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
}

static void add_sort(Draft *draft, const Sort *sort) {
  const Signature *signature = draft->grammar->signature;
  Sym left = sort_sym(draft, sort->id);
  bool grouped = sort->kind != SORT_NONTERMINAL || sort->id == signature->judgement;
  for (size_t i = 0; i < sort->productions.count; i++) {
    add_production(draft, sort->productions.items[i]);
    grouped |= production_is_parentheses(signature, sort->productions.items[i]);
  }
  if (sort->kind != SORT_NONTERMINAL)
    add_values(draft, sort);
  if (draft->family)
    return;
  if (sort->id != signature->judgement &&
      (draft->grammar->symbolic || sort->id != signature->formula))
    ADD(draft, left, MAKE_HOLE, TOKEN_HOLE)->sort = sort->id;
  if (draft->grammar->symbolic) {
    ADD(draft, left, MAKE_SYMBOL, token_of_symbol(sort->id))->sort = sort->id;
    for (size_t i = 0; i < sort->supers.count; i++)
      if (sort->supers.items[i] != sort->id)
        ADD(draft, sort_sym(draft, sort->supers.items[i]), MAKE_SYMBOL, token_of_symbol(sort->id))
            ->sort = sort->id;
  } else if (!grouped) {
    const Lexicon *lexicon = draft->grammar->lexicon;
    ADD(draft, left, MAKE_GROUP, lexicon_terminal(lexicon, "("), left,
        lexicon_terminal(lexicon, ")"));
  }
}

static uint32_t add_family(Draft *draft) {
  const Signature *signature = draft->grammar->signature;
  draft->family = (uint32_t)draft->grammar->nonterminals.count;
  for (size_t id = 0; id < signature->sorts.count; id++)
    new_nonterminal(draft->grammar, (SortId)id, NULL);
  for (size_t id = 1; id < signature->sorts.count; id++)
    add_sort(draft, signature->sorts.items[id]);
  return draft->family;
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

/* Empty parts. */

static bool may_be_empty(const Grammar *grammar, Sym sym) {
  return !sym_is_token(sym) && grammar_nonterminal(grammar, sym)->empty;
}

/* The rewrite without the symbols marked in `omit`. */
static Rewrite *leave_out(Grammar *grammar, const Rewrite *written, const bool *omit) {
  Rewrite *rewrite = ARENA_NEW(&grammar->arena, Rewrite);
  *rewrite = *written;
  rewrite->syms = ARENA_ARRAY(&grammar->arena, Sym, written->length + 1);
  rewrite->parts = ARENA_ARRAY(&grammar->arena, Part, written->part_count + 1);
  rewrite->length = 0;
  for (size_t i = 0, part = 0; i < written->length; i++) {
    bool absent = !omit || omit[i];
    if (part < written->part_count && written->parts[part].at == (int)i)
      rewrite->parts[part++] = (Part){absent ? -1 : (int)rewrite->length, written->syms[i]};
    if (absent)
      rewrite->omitted++;
    else
      rewrite->syms[rewrite->length++] = written->syms[i];
  }
  return rewrite;
}

/* Each round looks only at what earlier rounds found, so the shallowest derivation is kept. */
static void find_empty(Draft *draft) {
  Grammar *grammar = draft->grammar;
  Rewrites found = {0};
  do {
    found.count = 0;
    for (size_t r = 0; r < draft->written.count; r++) {
      Rewrite *rewrite = draft->written.items[r];
      size_t i = 0;
      while (i < rewrite->length && may_be_empty(grammar, rewrite->syms[i]))
        i++;
      if (i == rewrite->length && !grammar_nonterminal(grammar, rewrite->left)->empty)
        VEC_PUSH(found, rewrite);
    }
    for (size_t i = 0; i < found.count; i++) {
      Nonterminal *left = grammar_nonterminal(grammar, found.items[i]->left);
      if (!left->empty)
        left->empty = leave_out(grammar, found.items[i], NULL);
    }
  } while (found.count);
  VEC_FREE(found);
}

static void enter(Grammar *grammar, Rewrite *rewrite) {
  if (!rewrite->length ||
      (rewrite->length == 1 && rewrite->syms[0] == (rewrite->left | SYM_NONTERMINAL)))
    return;
  Sym first = rewrite->syms[0];
  Rewrites *starting = sym_is_token(first) ? &grammar->starting[first]
                                           : &grammar_nonterminal(grammar, first)->starting;
  rewrite->id = (uint32_t)grammar->rewrites.count;
  ARENA_PUSH(&grammar->arena, grammar->rewrites, rewrite);
  ARENA_PUSH(&grammar->arena, grammar_nonterminal(grammar, rewrite->left)->rewrites, rewrite);
  ARENA_PUSH(&grammar->arena, *starting, rewrite);
}

static void enter_variants(Grammar *grammar, Rewrite *written) {
  enter(grammar, written);
  VEC(size_t) optional = {0};
  for (size_t i = 0; i < written->length && written->make != MAKE_DOTS; i++)
    if (may_be_empty(grammar, written->syms[i]))
      VEC_PUSH(optional, i);
  if (!optional.count)
    return;
  bool *omit = memory_alloc(written->length, sizeof(bool));
  size_t n = optional.count, variants = n <= MOST_OPTIONAL_PARTS ? (size_t)1 << n : 2 * n + 2;
  for (size_t variant = 1; variant < variants; variant++) {
    for (size_t i = 0; i < n; i++)
      omit[optional.items[i]] =
          n <= MOST_OPTIONAL_PARTS ? variant >> i & 1 : (variant / 2 == i + 1) != (variant & 1);
    enter(grammar, leave_out(grammar, written, omit));
  }
  free(omit);
  VEC_FREE(optional);
}

/* Lookahead. */

bool grammar_add_first(const Grammar *grammar, Sym sym, Bits *tokens) {
  if (!sym_is_token(sym))
    return bits_join(tokens, grammar_nonterminal(grammar, sym)->first, grammar->token_words);
  bool grew = !bits_has(tokens, sym);
  bits_add(tokens, sym);
  return grew;
}

static void find_first_and_follow(Grammar *grammar) {
  for (size_t i = 0; i < grammar->nonterminals.count; i++) {
    Nonterminal *nonterminal = grammar->nonterminals.items[i];
    nonterminal->first = bits_new(&grammar->arena, grammar->token_words);
    nonterminal->follow = bits_new(&grammar->arena, grammar->token_words);
    if (i >= grammar->first_start)
      bits_add(nonterminal->follow, TOKEN_END);
  }
  for (bool grew = true; grew;) {
    grew = false;
    for (size_t r = 0; r < grammar->rewrites.count; r++) {
      const Rewrite *rewrite = grammar->rewrites.items[r];
      Nonterminal *left = grammar_nonterminal(grammar, rewrite->left);
      grew |= grammar_add_first(grammar, rewrite->syms[0], left->first);
      for (size_t i = 0; i < rewrite->length; i++) {
        if (sym_is_token(rewrite->syms[i]))
          continue;
        Bits *follow = grammar_nonterminal(grammar, rewrite->syms[i])->follow;
        grew |= i + 1 < rewrite->length ? grammar_add_first(grammar, rewrite->syms[i + 1], follow)
                                        : bits_join(follow, left->follow, grammar->token_words);
      }
    }
  }
}

/* Ott's restrictions. */

static void find_restricted(Grammar *grammar) {
  const Signature *signature = grammar->signature;
  grammar->restricted = bits_new(&grammar->arena, bits_words(signature->productions.count));
  for (size_t id = CTOR_FIRST_PRODUCTION; id < signature->productions.count; id++) {
    const Production *production = signature->productions.items[id];
    if (production && (is_bare_list(production) || is_parent_in_priority(signature, production)))
      bits_add(grammar->restricted, id);
  }
}

/* A rank is the length of the longest chain of preferences above; a cycle stops at the limit. */
static void rank_preferences(Grammar *grammar) {
  enum { LOWEST_RANK = 7 };
  const Signature *signature = grammar->signature;
  uint8_t *ranks = grammar->ranks =
      ARENA_ARRAY(&grammar->arena, uint8_t, signature->productions.count);
  for (int round = 0; round < LOWEST_RANK; round++)
    for (size_t i = 0; i < signature->priorities.count; i++) {
      const Priority *p = &signature->priorities.items[i];
      if (p->kind == PRIORITY_PREFER && ranks[p->second] <= ranks[p->first] &&
          ranks[p->first] < LOWEST_RANK)
        ranks[p->second] = ranks[p->first] + 1;
    }
}

bool grammar_bars(const Grammar *grammar, const Rewrite *parent, size_t position, Ctor child) {
  const Production *production = parent->production;
  if (!child || !production)
    return false;
  bool node = parent->make == MAKE_NODE;
  if (!node && child == production->id && is_bare_list(production))
    return true;
  bool leftmost = node && position == parent->annotated;
  bool rightmost = node && position + 1 == parent->length;
  for (size_t i = 0; i < grammar->signature->priorities.count; i++) {
    const Priority *p = &grammar->signature->priorities.items[i];
    if (p->kind == PRIORITY_PREFER)
      continue;
    if (p->kind == PRIORITY_LEFT ? rightmost && p->first == production->id && p->second == child
                                 : (leftmost || p->kind == PRIORITY_BELOW) && p->first == child &&
                                       p->second == production->id)
      return true;
  }
  return false;
}

Ctor grammar_counts_as(const Grammar *grammar, const Rewrite *rewrite, Ctor first) {
  if (rewrite->make == MAKE_NODE && !rewrite->annotated &&
      bits_has(grammar->restricted, rewrite->production->id))
    return rewrite->production->id;
  return rewrite->length == 1 ? first : 0;
}

Grammar *grammar_new(const Lexicon *lexicon, unsigned dialect) {
  Grammar *grammar = memory_alloc(1, sizeof *grammar);
  const Signature *signature = grammar->signature = lexicon->signature;
  grammar->lexicon = lexicon;
  grammar->symbolic = dialect & DIALECT_SYMBOLIC;
  grammar->annotated = dialect & DIALECT_ANNOTATED;
  grammar->token_count =
      lexicon->first_annotation + (grammar->annotated ? signature->productions.count : 0);
  grammar->token_words = bits_words(grammar->token_count);
  grammar->starting = ARENA_ARRAY(&grammar->arena, Rewrites, grammar->token_count);

  Draft draft = {.grammar = grammar};
  add_family(&draft);
  if (grammar->symbolic && grammar->annotated) {
    add_family(&draft);
    for (size_t id = 1; id < signature->sorts.count; id++)
      ADD(&draft, (Sym)id, MAKE_SAME, TOKEN_CONCRETE, sort_sym(&draft, (SortId)id));
  }
  add_starts(&draft);
  find_empty(&draft);
  for (size_t i = 0; i < draft.written.count; i++)
    enter_variants(grammar, draft.written.items[i]);
  VEC_FREE(draft.written);
  wordmap_free(&draft.lists);

  find_first_and_follow(grammar);
  find_restricted(grammar);
  rank_preferences(grammar);
  precedence_prepare(grammar);
  return grammar;
}

void grammar_free(Grammar *grammar) {
  if (grammar)
    arena_free(&grammar->arena);
  free(grammar);
}
