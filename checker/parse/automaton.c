#include "checker/parse/automaton.h"

#include "checker/parse/precedence.h"

#include <stdlib.h>
#include <string.h>

struct Automaton {
  Arena arena;
  const Grammar *grammar;
  bool strict;
  size_t ahead_words, rewrite_words;
  uint32_t state_count;
  WordMap states;      /* by the hash of the kernel */
  WordMap aheads;      /* lookahead sets by hash, so that equal ones are one pointer */
  WordMap transitions; /* to a state, or to 1 for none */
  WordMap predictions; /* by nonterminal and guarding rewrite */
  Bits **beaten;       /* by rewrite: the operators that it may not end before */
  State **starts;      /* by sort */
  Bits *scratch;
  VEC(Item) kernel;
};

Automaton *automaton_new(const Grammar *grammar, bool strict) {
  Automaton *table = memory_alloc(1, sizeof *table);
  table->grammar = grammar;
  table->strict = strict;
  table->ahead_words = grammar->token_words + bits_words(precedence_operators(grammar)->count);
  table->rewrite_words = bits_words(grammar->rewrites.count);
  table->beaten = ARENA_ARRAY(&table->arena, Bits *, grammar->rewrites.count + 1);
  table->starts = ARENA_ARRAY(&table->arena, State *, grammar->signature->sorts.count);
  table->scratch = bits_new(&table->arena, table->ahead_words);
  return table;
}

void automaton_free(Automaton *table) {
  if (!table)
    return;
  wordmap_free(&table->states);
  wordmap_free(&table->aheads);
  wordmap_free(&table->transitions);
  wordmap_free(&table->predictions);
  VEC_FREE(table->kernel);
  arena_free(&table->arena);
  free(table);
}

static uint64_t mix(uint64_t hash, uint64_t word) {
  hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
  return hash ^ hash >> 29;
}

static void *pointer_at(const WordMap *map, uint64_t key) {
  return (void *)(uintptr_t)wordmap_get(map, key);
}

static const Bits *intern_scratch(Automaton *table) {
  size_t size = table->ahead_words * sizeof(Bits);
  uint64_t hash = 1;
  for (size_t i = 0; i < table->ahead_words; i++)
    hash = mix(hash, table->scratch[i]);
  for (hash |= 1;; hash += 2) {
    Bits *set = pointer_at(&table->aheads, hash);
    if (!set) {
      set = memcpy(bits_new(&table->arena, table->ahead_words), table->scratch, size);
      wordmap_put(&table->aheads, hash, (uintptr_t)set);
    }
    if (memcmp(set, table->scratch, size) == 0)
      return set;
  }
}

/* The rewrites that can start the nonterminal, where it is an operand of `guard` (or NULL). */
static const Bits *prediction(Automaton *table, Sym sym, const Rewrite *guard) {
  const Grammar *grammar = table->grammar;
  uint64_t key = (uint64_t)(guard ? guard->id + 1 : 0) << 32 | sym;
  Bits *set = pointer_at(&table->predictions, key);
  if (set)
    return set;
  set = bits_new(&table->arena, table->rewrite_words);
  wordmap_put(&table->predictions, key, (uintptr_t)set);
  bool *seen = memory_alloc(grammar->nonterminals.count, sizeof(bool));
  VEC(Sym) work = {0};
  VEC_PUSH(work, sym);
  seen[sym_number(sym)] = true;
  while (work.count) {
    const Rewrites *rewrites = &grammar_nonterminal(grammar, VEC_POP(work))->rewrites;
    for (size_t i = 0; i < rewrites->count; i++) {
      const Rewrite *rewrite = rewrites->items[i];
      if (guard && (precedence_contest(grammar, guard, rewrite) & CONTEST_RIGHT_INSIDE ||
                    precedence_is_sign(grammar, guard, rewrite)))
        continue;
      bits_add(set, rewrite->id);
      Sym first = rewrite->syms[0];
      const Rewrite *items = table->strict ? precedence_first_item(grammar, rewrite) : NULL;
      if (items && !guard) {
        bits_join(set, prediction(table, first, items), table->rewrite_words);
      } else if (!sym_is_token(first) && !seen[sym_number(first)]) {
        seen[sym_number(first)] = true;
        VEC_PUSH(work, first);
      }
    }
  }
  VEC_FREE(work);
  free(seen);
  return set;
}

static Bits *ahead_of(Automaton *table, State *state, Sym sym) {
  Bits **slot = &state->ahead[sym_number(sym)];
  if (!*slot)
    *slot = bits_new(&table->arena, table->ahead_words);
  return *slot;
}

static void spread_lookahead(Automaton *table, State *state) {
  const Grammar *grammar = table->grammar;
  state->ahead = ARENA_ARRAY(&table->arena, Bits *, grammar->nonterminals.count);
  for (const Item *item = state->items; item < state->items + state->item_count; item++) {
    const Rewrite *rewrite = item->rewrite;
    if (item->dot == rewrite->length || sym_is_token(rewrite->syms[item->dot]))
      continue;
    Bits *ahead = ahead_of(table, state, rewrite->syms[item->dot]);
    if (item->dot + 1 < rewrite->length)
      grammar_add_first(grammar, rewrite->syms[item->dot + 1], ahead);
    else
      bits_join(ahead, item->ahead, table->ahead_words);
  }
  Rewrites units = {0};
  BITS_EACH(id, state->predicted, table->rewrite_words) {
    Rewrite *rewrite = grammar->rewrites.items[id];
    if (sym_is_token(rewrite->syms[0]))
      continue;
    Bits *ahead = ahead_of(table, state, rewrite->syms[0]);
    if (rewrite->length == 1)
      VEC_PUSH(units, rewrite);
    else if (precedence_operator(rewrite) >= 0)
      bits_add(ahead + grammar->token_words, (size_t)precedence_operator(rewrite));
    else
      grammar_add_first(grammar, rewrite->syms[1], ahead);
  }
  for (bool grew = true; grew;) {
    grew = false;
    for (size_t i = 0; i < units.count; i++)
      grew |= bits_join(ahead_of(table, state, units.items[i]->syms[0]),
                        ahead_of(table, state, units.items[i]->left), table->ahead_words);
  }
  VEC_FREE(units);
}

static const Bits *reduction_tokens(Automaton *table, const Item *item) {
  const Grammar *grammar = table->grammar;
  if (!table->strict)
    return grammar_nonterminal(grammar, item->rewrite->left)->follow;
  size_t words = grammar->token_words;
  Bits *tokens = bits_new(&table->arena, words);
  bits_join(tokens, item->ahead, words);
  BITS_EACH(place, item->ahead + words, table->ahead_words - words) {
    grammar_add_first(grammar, precedence_operators(grammar)->items[place]->syms[1], tokens);
  }
  const Bits *dangling = precedence_dangling(grammar, item->rewrite);
  for (size_t i = 0; dangling && i < words; i++)
    tokens[i] &= ~dangling[i];
  return tokens;
}

static void close_state(Automaton *table, State *state) {
  const Grammar *grammar = table->grammar;
  state->shifts = bits_new(&table->arena, grammar->token_words);
  state->accepts = bits_new(&table->arena, grammar->token_words);
  state->reductions = ARENA_ARRAY(&table->arena, Reduction, state->item_count + 1);
  for (const Item *item = state->items; item < state->items + state->item_count; item++) {
    const Rewrite *rewrite = item->rewrite;
    if (item->dot == rewrite->length) {
      const Bits *tokens = reduction_tokens(table, item);
      state->reductions[state->reduction_count++] = (Reduction){rewrite, tokens};
      bits_join(state->accepts, tokens, grammar->token_words);
      continue;
    }
    Sym next = rewrite->syms[item->dot];
    grammar_add_first(grammar, next, state->shifts);
    if (sym_is_token(next))
      continue;
    if (!state->predicted)
      state->predicted = bits_new(&table->arena, table->rewrite_words);
    const Rewrite *guard = table->strict && precedence_guards(rewrite, item->dot) ? rewrite : NULL;
    bits_join(state->predicted, prediction(table, next, guard), table->rewrite_words);
  }
  bits_join(state->accepts, state->shifts, grammar->token_words);
  if (table->strict && state->predicted)
    spread_lookahead(table, state);
}

static int compare_items(const void *a, const void *b) {
  const Item *x = a, *y = b;
  if (x->rewrite != y->rewrite)
    return x->rewrite->id < y->rewrite->id ? -1 : 1;
  return (x->dot > y->dot) - (x->dot < y->dot);
}

/* Kernels mostly come in order. */
static void sort_items(Item *items, size_t count) {
  for (size_t i = 1; i < count; i++)
    if (compare_items(&items[i - 1], &items[i]) > 0) {
      qsort(items, count, sizeof(Item), compare_items);
      return;
    }
}

static State *intern_kernel(Automaton *table) {
  size_t count = table->kernel.count;
  if (!count)
    return NULL;
  Item *items = table->kernel.items;
  sort_items(items, count);
  uint64_t hash = 1;
  for (size_t i = 0; i < count; i++)
    hash = mix(mix(hash, (uint64_t)items[i].rewrite->id << 16 | items[i].dot),
               (uintptr_t)items[i].ahead);
  State *first = pointer_at(&table->states, hash | 1);
  for (State *state = first; state; state = state->same_hash)
    if (state->item_count == count && memcmp(state->items, items, count * sizeof(Item)) == 0)
      return state;
  State *state = ARENA_NEW(&table->arena, State);
  *state = (State){.id = ++table->state_count, .item_count = count, .same_hash = first};
  state->items = memcpy(ARENA_ARRAY(&table->arena, Item, count), items, count * sizeof(Item));
  wordmap_put(&table->states, hash | 1, (uintptr_t)state);
  close_state(table, state);
  return state;
}

State *automaton_start(Automaton *table, SortId sort) {
  if (table->starts[sort])
    return table->starts[sort];
  const Grammar *grammar = table->grammar;
  const Rewrites *starts = &grammar_nonterminal(grammar, grammar->first_start + sort)->rewrites;
  const Bits *ahead = NULL;
  if (table->strict) {
    memset(table->scratch, 0, table->ahead_words * sizeof(Bits));
    bits_add(table->scratch, TOKEN_END);
    ahead = intern_scratch(table);
  }
  table->kernel.count = 0;
  for (size_t i = 0; i < starts->count; i++)
    VEC_PUSH(table->kernel, (Item){starts->items[i], 0, ahead});
  return table->starts[sort] = intern_kernel(table);
}

static const Bits *beaten_by(Automaton *table, const Rewrite *rewrite) {
  Bits **slot = &table->beaten[rewrite->id];
  if (!*slot) {
    const Grammar *grammar = table->grammar;
    const Rewrites *operators = precedence_operators(grammar);
    *slot = bits_new(&table->arena, table->ahead_words);
    for (size_t i = 0; i < operators->count; i++)
      if (precedence_contest(grammar, rewrite, operators->items[i]) & CONTEST_LEFT_INSIDE)
        bits_add(*slot + grammar->token_words, i);
  }
  return *slot;
}

/* NULL if nothing can follow the rewrite here. */
static const Bits *predicted_ahead(Automaton *table, State *state, const Rewrite *rewrite) {
  const Bits *ahead = ahead_of(table, state, rewrite->left), *beaten = beaten_by(table, rewrite);
  Bits any = 0;
  for (size_t i = 0; i < table->ahead_words; i++)
    any |= table->scratch[i] = ahead[i] & ~beaten[i];
  return any ? intern_scratch(table) : NULL;
}

static bool admits(const Automaton *table, const Rewrite *parent, size_t position,
                   const Rewrite *child, Ctor counts_as) {
  const Grammar *grammar = table->grammar;
  if (grammar_bars(grammar, parent, position, counts_as))
    return false;
  if (!table->strict || !child)
    return true;
  if (position == 0)
    return !(precedence_contest(grammar, child, parent) & CONTEST_LEFT_INSIDE);
  return !precedence_guards(parent, position) ||
         !(precedence_contest(grammar, parent, child) & CONTEST_RIGHT_INSIDE);
}

static State *advance(Automaton *table, State *state, Sym sym, const Rewrite *child,
                      Ctor counts_as) {
  const Grammar *grammar = table->grammar;
  table->kernel.count = 0;
  for (const Item *item = state->items; item < state->items + state->item_count; item++)
    if (item->dot < item->rewrite->length && item->rewrite->syms[item->dot] == sym &&
        admits(table, item->rewrite, item->dot, child, counts_as))
      VEC_PUSH(table->kernel, (Item){item->rewrite, item->dot + 1, item->ahead});
  const Rewrites *starting =
      sym_is_token(sym) ? &grammar->starting[sym] : &grammar_nonterminal(grammar, sym)->starting;
  for (size_t i = 0; state->predicted && i < starting->count; i++) {
    const Rewrite *rewrite = starting->items[i];
    if (!bits_has(state->predicted, rewrite->id) || !admits(table, rewrite, 0, child, counts_as))
      continue;
    const Bits *ahead = table->strict ? predicted_ahead(table, state, rewrite) : NULL;
    if (ahead || !table->strict)
      VEC_PUSH(table->kernel, (Item){rewrite, 1, ahead});
  }
  return intern_kernel(table);
}

static State *transition(Automaton *table, State *state, Sym sym, const Rewrite *child,
                         Ctor counts_as) {
  /* What a loose table does with a child depends on its nonterminal alone. */
  uint64_t what =
      !child ? sym : (table->strict ? child->id : child->left) + table->grammar->token_count;
  uint64_t key = (uint64_t)state->id << 40 | what << 16 | counts_as;
  uint64_t known = wordmap_get(&table->transitions, key);
  if (!known) {
    State *next = advance(table, state, sym, child, counts_as);
    known = next ? (uintptr_t)next : 1;
    wordmap_put(&table->transitions, key, known);
  }
  return known == 1 ? NULL : (State *)(uintptr_t)known;
}

State *automaton_shift(Automaton *table, State *state, TokenId token) {
  return bits_has(state->shifts, token) ? transition(table, state, token, NULL, 0) : NULL;
}

State *automaton_goto(Automaton *table, State *state, const Rewrite *rewrite, Ctor counts_as) {
  State *next = transition(table, state, rewrite->left | SYM_NONTERMINAL, rewrite, counts_as);
  /* Only states in heavy use repay an array. */
  if (state->gotos && !counts_as)
    state->gotos[rewrite->id] = next;
  return next;
}

Move automaton_move(Automaton *table, State *state, TokenId token) {
  Move move = {automaton_shift(table, state, token), NULL};
  for (size_t i = 0; i < state->reduction_count; i++) {
    if (!bits_has(state->reductions[i].tokens, token))
      continue;
    if (move.shift || move.reduce)
      return (Move){NULL, NULL};
    move.reduce = state->reductions[i].rewrite;
  }
  enum { HEAVY_USE = 512 };
  if (!state->moves && ++state->uses == HEAVY_USE) {
    state->moves = ARENA_ARRAY(&table->arena, Move, table->grammar->token_count);
    if (state->predicted)
      state->gotos = ARENA_ARRAY(&table->arena, State *, table->grammar->rewrites.count);
  }
  if (state->moves)
    state->moves[token] = move;
  return move;
}
