#include "semantics/mutate.h"

#include "checker/system/lower/lower.h"
#include "checker/term/arith.h"

#include <string.h>

enum { MOST_SWAPS = 3 }; /* for each rule */

static void add_drops(Arena *arena, Rule *rule, Mutants *mutants) {
  for (size_t i = 0; i < rule->premises.count; i++) {
    Span span = rule->premises.items[i].span;
    const char *text = arena_printf(arena, "without the premise `%s`", span_squeezed(arena, span));
    if (!rule->premises.items[i].embedded)
      ARENA_PUSH(arena, *mutants, (Mutant){MUTANT_DROP, rule, i, 0, 0, text, span});
  }
}

/* The term without the productions that only wrap it, as parentheses do. */
static Term unwrap(const Signature *signature, Term t) {
  while (term_ctor(t) >= CTOR_FIRST_PRODUCTION &&
         signature_production(signature, term_ctor(t))->role == ROLE_IDENTITY)
    t = term_arg(t, 0);
  return t;
}

static bool occurs(size_t symbol, Term t) {
  Terms leaves = {0};
  if (t)
    term_leaves(t, &leaves);
  bool found = false;
  for (size_t i = 0; i < leaves.count; i++)
    found |= leaves.items[i] == term_meta(symbol);
  VEC_FREE(leaves);
  return found;
}

static bool occurs_outside(size_t symbol, const Rule *rule, Term conclusion, size_t place) {
  bool found = false;
  for (size_t arg = 0; arg < term_arity(conclusion); arg++)
    found |= arg != place && occurs(symbol, term_arg(conclusion, arg));
  for (size_t i = 0; i < rule->premises.count; i++)
    found |= occurs(symbol, rule->premises.items[i].term);
  return found;
}

/* Items of lists, and their indices, cannot stand in for other symbols. */
static bool is_swappable(const Signature *signature, const Symbol *symbol) {
  for (size_t i = 0; i < symbol->suffix.count; i++)
    if (symbol->suffix.items[i].kind == SUFFIX_INDEX)
      return false;
  return symbol->kind == SYMBOL_META && signature_sort(signature, symbol->sort)->kind != SORT_INDEX;
}

static bool is_commutative(const Signature *signature, Term t) {
  const Production *production = signature_production(signature, term_ctor(t));
  if (!production || production->arity != 2)
    return false;
  if (production->role == ROLE_UNION || production->role == ROLE_JOIN)
    return signature_sort(signature, production->sort)->collection > COLLECTION_LIST;
  return production->arith == ARITH_ADD || production->arith == ARITH_MUL;
}

/* Counts the symbol among the operands of a nest of `operator`. These two functions recurse as deep
 * as a rule's phrase nests, which the parser limits. */
static size_t count_operands(const Signature *signature, Term t, Ctor operator, size_t symbol) {
  t = unwrap(signature, t);
  if (term_ctor(t) != operator)
    return t == term_meta(symbol);
  return count_operands(signature, term_arg(t, 0), operator, symbol) +
         count_operands(signature, term_arg(t, 1), operator, symbol);
}

/* Whether swapping the symbols only reorders operands whose order does not matter. `within` is the
 * operator of a nest that has the two equally often, if the term is one of its operands. */
static bool only_reorders(const Signature *signature, Term t, Ctor within, size_t a, size_t b) {
  t = unwrap(signature, t);
  if (t == term_meta(a) || t == term_meta(b))
    return within != 0;
  Ctor ctor = term_ctor(t);
  if (ctor != within)
    within = is_commutative(signature, t) &&
                     count_operands(signature, t, ctor, a) == count_operands(signature, t, ctor, b)
                 ? ctor
                 : 0;
  for (size_t i = 0; i < term_arity(t); i++)
    if (!only_reorders(signature, term_arg(t, i), within, a, b))
      return false;
  return true;
}

/* The last argument in which swapping the two is more than a renaming or a reordering; the arity if
 * none is. */
static size_t swap_place(const Signature *signature, const Rule *rule, Term conclusion, size_t a,
                         size_t b) {
  for (size_t place = term_arity(conclusion); place-- > 0;) {
    Term arg = term_arg(conclusion, place);
    if (!only_reorders(signature, arg, 0, a, b) &&
        (occurs_outside(a, rule, conclusion, place) || occurs_outside(b, rule, conclusion, place)))
      return place;
  }
  return term_arity(conclusion);
}

static void add_swaps(Arena *arena, const Signature *signature, Rule *rule, Mutants *mutants) {
  Term conclusion = unwrap(signature, rule->conclusion.term);
  const Symbol *symbols = rule->symbols.symbols.items;
  size_t most = mutants->count + MOST_SWAPS;
  for (size_t b = 1; b < rule->symbols.symbols.count; b++) {
    for (size_t a = 0; a < b && mutants->count < most; a++) {
      if (symbols[a].sort != symbols[b].sort || !is_swappable(signature, &symbols[a]) ||
          !is_swappable(signature, &symbols[b]))
        continue;
      size_t place = swap_place(signature, rule, conclusion, a, b);
      if (place == term_arity(conclusion))
        continue;
      const char *text = arena_printf(arena, "with `%s` and `%s` swapped in the conclusion's `%s`",
                                      symbols[a].text, symbols[b].text,
                                      production_argument(rule->judgement->form, place)->text);
      ARENA_PUSH(arena, *mutants,
                 (Mutant){MUTANT_SWAP, rule, a, b, place, text, rule->conclusion.span});
    }
  }
}

/* A walk over the integers and comparisons of a clause, which changes the one numbered `target`. */
typedef struct Bounds {
  const Signature *signature;
  Arena *arena;
  size_t seen, target;
  const char *change;
} Bounds;

static Ctor other_comparison(Bounds *bounds, Ctor ctor) {
  static const char *const changes[] = {"<= for <", "< for <=", ">= for >", "> for >="};
  const Production *production = signature_production(bounds->signature, ctor);
  int which = (production ? production->arith : ctor) - ARITH_LT;
  if (which < 0 || which >= (int)COUNT_OF(changes) || bounds->seen++ != bounds->target)
    return ctor;
  bounds->change = changes[which];
  return (Ctor)(ARITH_LT + (which ^ 1));
}

/* Recurses as deep as a rule's phrase nests, which the parser limits. */
static Term shift(Bounds *bounds, Term t, bool comparisons) {
  if (term_is_small(t) && bounds->seen++ == bounds->target) {
    long long value = term_small_value(t);
    bounds->change = arena_printf(bounds->arena, "%lld for %lld", value + 1, value);
    return term_small(value + 1);
  }
  if (!term_arity(t))
    return t;
  Ctor ctor =
      comparisons && term_arity(t) == 2 ? other_comparison(bounds, term_ctor(t)) : term_ctor(t);
  Term *args = ARENA_ARRAY(bounds->arena, Term, term_arity(t));
  for (size_t i = 0; i < term_arity(t); i++)
    args[i] = shift(bounds, term_arg(t, i), comparisons);
  return term_make(bounds->arena, ctor, term_arity(t), args);
}

/* The other primitives have small integers that are no numbers of the rule. */
static bool has_bounds(const Goal *goal) {
  Ctor ctor = term_ctor(goal->term);
  return goal->kind != GOAL_PRIMITIVE || ctor == PRIM_EVAL || ctor == PRIM_HOLDS ||
         ctor == PRIM_EQUAL || ctor == PRIM_ENTAILS;
}

/* Sets *premise to where the change was made; bounds->change stays NULL if none was. */
static Clause *shift_clause(Bounds *bounds, const Clause *clause, int *premise) {
  Clause *copy = ARENA_NEW(bounds->arena, Clause);
  *copy = (Clause){.head = shift(bounds, clause->head, false),
                   .metas = clause->metas,
                   .rule = clause->rule,
                   .span = clause->span};
  *premise = -1;
  for (size_t i = 0; i < clause->goals.count; i++) {
    Goal goal = clause->goals.items[i];
    if (has_bounds(&goal) && !bounds->change) {
      goal.term = shift(bounds, goal.term, term_ctor(goal.term) == PRIM_HOLDS);
      *premise = goal.premise;
    }
    ARENA_PUSH(bounds->arena, copy->goals, goal);
  }
  return copy;
}

static void add_bounds(Arena *arena, const Signature *signature, Rule *rule, Mutants *mutants) {
  for (size_t target = 0;; target++) {
    Bounds bounds = {.signature = signature, .arena = arena, .target = target};
    int premise;
    shift_clause(&bounds, rule->clause, &premise);
    if (!bounds.change)
      return;
    Span span = premise < 0 ? rule->conclusion.span : rule->premises.items[premise].span;
    const char *text =
        arena_printf(arena, "with %s in `%s`", bounds.change, span_squeezed(arena, span));
    ARENA_PUSH(arena, *mutants, (Mutant){MUTANT_BOUND, rule, target, 0, 0, text, span});
  }
}

Mutants mutants_of(Arena *arena, const System *system) {
  Mutants mutants = {0};
  for (size_t i = 0; i < system->rules.count; i++) {
    Rule *rule = system->rules.items[i];
    if (!rule->clause || rule->admissible)
      continue;
    add_drops(arena, rule, &mutants);
    add_swaps(arena, system->signature, rule, &mutants);
    add_bounds(arena, system->signature, rule, &mutants);
  }
  return mutants;
}

static void swap_symbols(System *system, Rule *rule, const Mutant *mutant) {
  Term conclusion = unwrap(system->signature, rule->conclusion.term);
  Term *values = ARENA_ARRAY(&system->arena, Term, rule->symbols.symbols.count);
  values[mutant->first] = term_meta(mutant->second);
  values[mutant->second] = term_meta(mutant->first);
  Term args[TERM_MAX_ARITY];
  memcpy(args, term_node(conclusion)->args, term_arity(conclusion) * sizeof *args);
  args[mutant->place] =
      term_instantiate(&system->arena, term_arg(conclusion, mutant->place), values);
  rule->conclusion.term =
      term_make(&system->arena, term_ctor(conclusion), term_arity(conclusion), args);
}

static Clause *mutate(System *system, Rule *rule, const Mutant *mutant) {
  if (mutant->kind == MUTANT_BOUND) {
    Bounds bounds = {system->signature, &system->arena, 0, mutant->first, NULL};
    return shift_clause(&bounds, rule->clause, &(int){0});
  }
  if (mutant->kind == MUTANT_SWAP) {
    swap_symbols(system, rule, mutant);
  } else {
    Phrase *kept = ARENA_ARRAY(&system->arena, Phrase, rule->premises.count);
    rule->premises.count--;
    for (size_t i = 0; i < rule->premises.count; i++)
      kept[i] = rule->premises.items[i + (i >= mutant->first)];
    rule->premises.items = kept;
  }
  Diags diags = {0};
  Clause *clause = lower_rule(system, rule, &diags);
  clause = diags.errors ? NULL : clause;
  diags_free(&diags);
  return clause;
}

bool mutant_apply(System *system, const Mutant *mutant) {
  Rule *rule = mutant->rule, original = *rule;
  rule->clause = mutate(system, rule, mutant);
  if (!rule->clause) {
    *rule = original;
    return false;
  }
  for (size_t i = 0; i < rule->judgement->clauses.count; i++)
    if (rule->judgement->clauses.items[i] == original.clause)
      rule->judgement->clauses.items[i] = rule->clause;
  return true;
}
