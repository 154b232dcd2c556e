/* Whole primitives, as conditions on their unknowns. */
#include "checker/term/arith_translate.h"

#include <assert.h>

/* A disequality of larger terms than this is left to the search. */
enum { MAX_DIFFER_PAIRS = 512 };

static bool is_constant(Term t) {
  return term_is_node(t) && term_arity(t) == 0 && !term_is_integer(t);
}

static bool same_cell(Term a, Term b) {
  return a == b || (term_is_node(a) && term_ctor(a) == term_ctor(b) &&
                    (is_constant(a) ? is_constant(b) : term_identical(a, b)));
}

bool arith_row_fits(const FiniteTable *table, size_t row, Term goal) {
  const Term *cells = table->rows.items + row * (table->arity + 1);
  for (size_t i = 0; i <= table->arity; i++) {
    Term given = arith_column(table, goal, i);
    if (!term_is_variable(given) && !same_cell(given, cells[i]))
      return false;
    for (size_t j = 0; term_is_variable(given) && j < i; j++)
      if (arith_column(table, goal, j) == given && !same_cell(cells[i], cells[j]))
        return false;
  }
  return true;
}

/* A constant that denotes a number has none: arithmetic would take its code for its value. */
static bool has_code(const Translation *t, Term term) {
  return is_constant(term) && !arith_operator(t->signature, term);
}

/* 0 for what is no unknown, integer or constant with a code. */
static Expr cell(Translation *t, Term term) {
  if (has_code(t, term))
    return expr_small(t->pool, term_ctor(term));
  return term_is_variable(term) || term_is_integer(term) ? translate_integer(t, term).value : 0;
}

static Expr table_goal(Translation *t, Term goal) {
  const FiniteTable *table = arith_table(t->signature, goal);
  size_t width = table->arity + 1, count = table->rows.count;
  assert(width > 0);
  Expr *columns = memory_alloc(width + count, sizeof(Expr)), *cells = columns + width;
  bool coded = true;
  for (size_t i = 0; coded && i < width + count; i++) {
    columns[i] = cell(t, i < width ? arith_column(table, goal, i) : table->rows.items[i - width]);
    coded = columns[i] != 0;
  }
  for (size_t i = 0; coded && count && i < width; i++) {
    Leaf *leaf = translation_leaf(t, arith_column(table, goal, i));
    if (leaf)
      leaf->finite = is_constant(table->rows.items[i]);
  }
  Expr e = coded ? expr_table(t->pool, columns, width, cells, count / width) : 0;
  free(columns);
  return e;
}

static Expr eval_goal(Translation *t, Term goal) {
  Term result = term_arg(goal, 0);
  if (!term_is_integer(result) && !term_is_variable(result))
    return expr_truth(t->pool, false);
  Meaning m = translate_integer(t, term_arg(goal, 1));
  Expr equation = expr_binary(t->pool, EXPR_EQ, m.value, translate_integer(t, result).value);
  return m.defined ? expr_binary(t->pool, EXPR_AND, m.defined, equation) : equation;
}

/* That the unknown is a constant of the sort; 0 if the sort has other values too. */
static Expr domain(Translation *t, Term unknown, SortId id) {
  const Sort *sort = signature_sort(t->signature, id);
  Exprs codes = {0};
  bool finite = sort->kind == SORT_NONTERMINAL && !sort->collection;
  for (size_t i = 0; finite && i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    if (production->role != ROLE_CONSTRUCTOR)
      continue;
    finite = production->arity == 0 && !production->arith;
    ROOM_PUSH(codes, expr_small(t->pool, production->builds));
  }
  Expr e = 0;
  if (finite && codes.count) {
    Expr column = cell(t, unknown);
    translation_leaf(t, unknown)->finite = true;
    e = expr_table(t->pool, &column, 1, codes.items, codes.count);
  }
  free(codes.items);
  return e;
}

static bool is_cell(const Translation *t, Term term) {
  return term_is_variable(term) ? translation_leaf(t, term) != NULL
                                : term_is_integer(term) || has_code(t, term);
}

/* Appends the equations that would make the terms equal; false if it takes more than equations. */
static bool differences(Translation *t, Term a, Term b, Exprs *equations) {
  Terms pairs = {0};
  VEC_PUSH(pairs, a);
  VEC_PUSH(pairs, b);
  bool simple = true;
  for (size_t at = 0; simple && at < pairs.count; at += 2) {
    Term x = pairs.items[at], y = pairs.items[at + 1];
    if (x == y || (term_is_ground(x) && term_is_ground(y) && term_identical(x, y)))
      continue;
    if (term_is_variable(x) || term_is_variable(y)) {
      simple = is_cell(t, x) && is_cell(t, y);
      if (simple)
        ROOM_PUSH(*equations, expr_binary(t->pool, EXPR_EQ, cell(t, x), cell(t, y)));
      continue;
    }
    simple = term_arity(x) && term_ctor(x) == term_ctor(y) && term_arity(x) == term_arity(y) &&
             pairs.count < 2 * MAX_DIFFER_PAIRS;
    for (size_t i = 0; simple && i < term_arity(x); i++) {
      VEC_PUSH(pairs, term_arg(x, i));
      VEC_PUSH(pairs, term_arg(y, i));
    }
  }
  VEC_FREE(pairs);
  return simple;
}

static Expr differ_goal(Translation *t, Term goal) {
  Exprs facts = {0}, equations = {0};
  SortId sort = term_is_small(term_arg(goal, 2)) ? (SortId)term_small_value(term_arg(goal, 2)) : 0;
  for (size_t i = 0; sort && i < 2; i++) {
    Expr within = term_is_variable(term_arg(goal, i)) ? domain(t, term_arg(goal, i), sort) : 0;
    if (within)
      ROOM_PUSH(facts, within);
  }
  Expr e = 0;
  if (differences(t, term_arg(goal, 0), term_arg(goal, 1), &equations)) {
    Expr equal = expr_make(t->pool, EXPR_AND, equations.items, equations.count);
    ROOM_PUSH(facts, expr_unary(t->pool, EXPR_NOT, equal));
    e = expr_make(t->pool, EXPR_AND, facts.items, facts.count);
  }
  free(facts.items);
  free(equations.items);
  return e;
}

static Expr conjunction(Translation *t, Term conditions) {
  Exprs parts = {0};
  translate_conjuncts(t, conditions, NULL, &parts);
  Expr e = expr_make(t->pool, EXPR_AND, parts.items, parts.count);
  free(parts.items);
  return e;
}

/* Names are quantified within the goal, so only one without names is a plain condition. */
static Expr quantified_goal(Translation *t, Term goal) {
  Translation probe = {t->signature, t->pool, .symbolic = true};
  for (size_t i = 0; i < term_arity(goal); i++)
    conjunction(&probe, term_arg(goal, i));
  bool plain = !probe.incomplete && probe.unknowns == probe.leaves.count;
  translation_free(&probe);
  if (!plain)
    return 0;
  Expr first = conjunction(t, term_arg(goal, 0));
  return term_ctor(goal) == PRIM_ENTAILS
             ? expr_implies(t->pool, first, conjunction(t, term_arg(goal, 1)))
             : first;
}

Expr translate_goal(Translation *translation, Term goal) {
  switch (term_ctor(goal)) {
  case PRIM_EVAL:
    return eval_goal(translation, goal);
  case PRIM_HOLDS:
    return conjunction(translation, term_arg(goal, 0));
  case PRIM_TABLE:
    return table_goal(translation, goal);
  case PRIM_DIFFER:
    return differ_goal(translation, goal);
  case PRIM_ENTAILS:
  case PRIM_SATISFIABLE:
    return quantified_goal(translation, goal);
  default:
    return 0;
  }
}

Term translation_value(const Translation *translation, Arena *arena, size_t leaf,
                       mpz_srcptr value) {
  if (translation->leaves.items[leaf].finite)
    return term_make(arena, (Ctor)mpz_get_ui(value), 0, NULL);
  Expr number = expr_number(translation->pool, value);
  return arith_rebuild(translation, arena, number, translation->leaves.items[leaf].sort);
}
