#include "checker/parse/grammar.h"

#include "checker/parse/expand.h"
#include "checker/parse/precedence.h"

#include <stdlib.h>
#include <string.h>

/* With more parts that may be empty, a rewrite is repeated only with nearly all or nearly none. */
enum { MOST_OPTIONAL_PARTS = 12 };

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
static void find_empty(Grammar *grammar, const Rewrites *written) {
  Rewrites found = {0};
  do {
    found.count = 0;
    for (size_t r = 0; r < written->count; r++) {
      Rewrite *rewrite = written->items[r];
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

/* One set that includes another. */
typedef struct Inclusion {
  Bits *larger;
  const Bits *smaller;
} Inclusion;
typedef VEC(Inclusion) Inclusions;

/* Neighbouring rewrites often ask for the same. */
static void include(Inclusions *all, Bits *larger, const Bits *smaller) {
  if (larger != smaller &&
      !(all->count && VEC_LAST(*all).larger == larger && VEC_LAST(*all).smaller == smaller))
    VEC_PUSH(*all, (Inclusion){larger, smaller});
}

/* Grammars are written from the top down or from the bottom up, so the rounds alternate. */
static void satisfy(Inclusions *all, size_t words) {
  for (bool grew = true, forwards = true; grew; forwards = !forwards) {
    grew = false;
    for (size_t i = 0; i < all->count; i++) {
      const Inclusion *one = &all->items[forwards ? i : all->count - 1 - i];
      grew |= bits_join(one->larger, one->smaller, words);
    }
  }
  VEC_FREE(*all);
}

static void find_first(Grammar *grammar) {
  Inclusions all = {0};
  for (size_t r = 0; r < grammar->rewrites.count; r++) {
    const Rewrite *rewrite = grammar->rewrites.items[r];
    Bits *first = grammar_nonterminal(grammar, rewrite->left)->first;
    if (sym_is_token(rewrite->syms[0]))
      bits_add(first, rewrite->syms[0]);
    else
      include(&all, first, grammar_nonterminal(grammar, rewrite->syms[0])->first);
  }
  satisfy(&all, grammar->token_words);
}

static void find_follow(Grammar *grammar) {
  Inclusions all = {0};
  for (size_t r = 0; r < grammar->rewrites.count; r++) {
    const Rewrite *rewrite = grammar->rewrites.items[r];
    for (size_t i = 0; i < rewrite->length; i++) {
      if (sym_is_token(rewrite->syms[i]))
        continue;
      Bits *follow = grammar_nonterminal(grammar, rewrite->syms[i])->follow;
      if (i + 1 < rewrite->length)
        grammar_add_first(grammar, rewrite->syms[i + 1], follow);
      else
        include(&all, follow, grammar_nonterminal(grammar, rewrite->left)->follow);
    }
  }
  satisfy(&all, grammar->token_words);
}

static void find_first_and_follow(Grammar *grammar) {
  for (size_t i = 0; i < grammar->nonterminals.count; i++) {
    Nonterminal *nonterminal = grammar->nonterminals.items[i];
    nonterminal->first = bits_new(&grammar->arena, grammar->token_words);
    nonterminal->follow = bits_new(&grammar->arena, grammar->token_words);
    if (i >= grammar->first_start)
      bits_add(nonterminal->follow, TOKEN_END);
  }
  find_first(grammar);
  find_follow(grammar);
}

/* Ott's restrictions. */

bool production_is_bare_list(const Production *production) {
  return production->elements.count == 1 && production->elements.items[0].kind == ELEMENT_LIST;
}

bool production_has_priority(const Signature *signature, const Production *production) {
  for (size_t i = 0; i < signature->priorities.count; i++)
    if (signature->priorities.items[i].kind != PRIORITY_PREFER &&
        (signature->priorities.items[i].first == production->id ||
         signature->priorities.items[i].second == production->id))
      return true;
  return false;
}

bool production_is_parentheses(const Signature *signature, const Production *production) {
  const Element *e = production->elements.items;
  return production->elements.count == 3 && e[0].kind == ELEMENT_TERMINAL &&
         e[1].kind == ELEMENT_SORT && e[2].kind == ELEMENT_TERMINAL &&
         strcmp(e[0].text, "(") == 0 && strcmp(e[2].text, ")") == 0 &&
         signature_within(signature, production->sort, e[1].sort);
}

static void find_restricted(Grammar *grammar) {
  const Signature *signature = grammar->signature;
  grammar->restricted = bits_new(&grammar->arena, bits_words(signature->productions.count));
  for (size_t id = CTOR_FIRST_PRODUCTION; id < signature->productions.count; id++) {
    const Production *production = signature->productions.items[id];
    if (production &&
        (production_is_bare_list(production) || production_has_priority(signature, production)))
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
  if (!child || !production || !bits_has(grammar->restricted, child))
    return false;
  bool node = parent->make == MAKE_NODE;
  if (!node && child == production->id && production_is_bare_list(production))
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
  grammar->internal = dialect & (DIALECT_SYMBOLIC | DIALECT_INTERNAL);
  grammar->annotated = dialect & DIALECT_ANNOTATED;
  grammar->token_count =
      lexicon->first_annotation + (grammar->annotated ? signature->productions.count : 0);
  grammar->token_words = bits_words(grammar->token_count);
  grammar->starting = ARENA_ARRAY(&grammar->arena, Rewrites, grammar->token_count);

  Rewrites written = expand_signature(grammar);
  find_empty(grammar, &written);
  for (size_t i = 0; i < written.count; i++)
    enter_variants(grammar, written.items[i]);
  VEC_FREE(written);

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
