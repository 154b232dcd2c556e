/* Formulas: judgements, side conditions and connectives. */
#include "checker/system/lower/translate.h"

#include "checker/term/arith.h"

static void emit_false(Unit *unit) {
  UNIT_PRIMITIVE(unit, PRIM_EQUAL, term_small(0), term_small(1));
}

/* Lowers both to one shape: that of the side that shows its own, or else can hold the other. */
static void translate_pair(Unit *unit, Term a, Term b, Value values[2]) {
  const Shape *left = translate_guess(unit, a), *right = translate_guess(unit, b);
  bool swap =
      left->kind == SHAPE_ANY
          ? right->kind != SHAPE_ANY || term_is_meta(a) || term_ctor(a) == CTOR_NIL
          : !shape_fits(unit->signature, left, right) && convert_possible(unit, left, right);
  values[swap] = translate_value(unit, swap ? b : a, NULL);
  const Shape *shape = values[swap].shape;
  if (shape->sort)
    shape = shape_of_sort(unit->system, signature_sort(unit->signature, shape->sort)->top);
  values[!swap] = translate_value(unit, swap ? a : b, shape);
}

static void translate_equal(Unit *unit, Term a, Term b) {
  size_t mark = unit->slots.count;
  Value values[2];
  translate_pair(unit, a, b, values);
  unit_equate(unit, values[0].term, values[1].term, mark);
}

static bool is_open_pattern(Term t) {
  return term_is_node(t) && !term_is_ground(t);
}

/* Against a pattern it is a negation, so that the pattern's own metavariables are local. */
static void translate_differ(Unit *unit, Term a, Term b) {
  Value values[2];
  translate_pair(unit, a, b, values);
  SortId sort = values[0].shape->sort;
  if (!is_open_pattern(values[0].term) && !is_open_pattern(values[1].term)) {
    UNIT_PRIMITIVE(unit, PRIM_DIFFER, values[0].term, values[1].term, term_small(sort));
    return;
  }
  Helper *negation = unit_begin_negation(unit);
  negation->sort = sort;
  UNIT_PRIMITIVE(unit, PRIM_EQUAL, values[0].term, values[1].term);
  unit_end_negation(unit, negation);
}

/* A comparison of integers as an arith.h condition; 0 for anything else. */
static Term solver_condition(Unit *unit, Term t) {
  static const Ctor operators[] = {ARITH_EQ, ARITH_NE, ARITH_LT, ARITH_LE, ARITH_GT, ARITH_GE};
  Stock stock = stock_of(t);
  if (stock < STOCK_EQ || stock > STOCK_GE)
    return 0;
  Term a = translate_number(unit, stock_operand(t, 0));
  Term b = translate_number(unit, stock_operand(t, 1));
  return TERM_MAKE(unit->arena, operators[stock - STOCK_EQ], a, b);
}

static Term solver_conditions(Unit *unit, Term t) {
  Term one = solver_condition(unit, t);
  if (!one) {
    Value value = translate_value(unit, t, NULL);
    if (value.shape->kind == SHAPE_SET)
      return value.term;
    if (shape_has_entries(value.shape))
      return convert_to_list(unit, value, NULL).term;
    one = value.term;
  }
  return term_cons(unit->arena, one, term_nil());
}

static void translate_solved(Unit *unit, Term t) {
  Term first = stock_operand(t, 0);
  if (stock_of(t) == STOCK_HOLDS) {
    Term condition = solver_condition(unit, first);
    UNIT_PRIMITIVE(unit, PRIM_HOLDS,
                   condition ? condition : translate_value(unit, first, NULL).term);
  } else if (stock_of(t) == STOCK_SATISFIABLE) {
    UNIT_PRIMITIVE(unit, PRIM_SATISFIABLE, solver_conditions(unit, first));
  } else {
    Term hypotheses = solver_conditions(unit, first);
    UNIT_PRIMITIVE(unit, PRIM_ENTAILS, hypotheses, solver_conditions(unit, stock_operand(t, 1)));
  }
}

static void add_alternatives(Unit *unit, Helper *helper, Term t, bool show) {
  if (stock_of(t) == STOCK_OR) {
    add_alternatives(unit, helper, stock_operand(t, 0), show);
    add_alternatives(unit, helper, stock_operand(t, 1), show);
    return;
  }
  unit_enter(unit, helper);
  translate_formula(unit, t, show);
  unit_leave(unit, 0, NULL);
}

static void translate_or(Unit *unit, Term t, bool show) {
  Helper *helper = unit_helper(unit, "alternatives", show ? JUDGEMENT_SPLICED : JUDGEMENT_HIDDEN);
  add_alternatives(unit, helper, t, show);
  unit_call_helper(unit, helper, 0, NULL);
}

/* `otherwise` may be 0, for true. */
static void translate_cases(Unit *unit, Term test, Term then, Term otherwise) {
  Helper *helper = unit_helper(unit, "cases", JUDGEMENT_HIDDEN);
  unit_enter(unit, helper);
  translate_formula(unit, test, false);
  translate_formula(unit, then, false);
  unit_leave(unit, 0, NULL);
  unit_enter(unit, helper);
  translate_negation(unit, test);
  if (otherwise)
    translate_formula(unit, otherwise, false);
  unit_leave(unit, 0, NULL);
  unit_call_helper(unit, helper, 0, NULL);
}

Value translate_choice(Unit *unit, Term t, const Shape *hint) {
  Helper *helper = unit_helper(unit, "choice", JUDGEMENT_HIDDEN);
  unit_enter(unit, helper);
  translate_formula(unit, stock_operand(t, 0), false);
  Value first = translate_value(unit, stock_operand(t, 1), hint);
  unit_leave(unit, 1, &first.term);
  unit_enter(unit, helper);
  translate_negation(unit, stock_operand(t, 0));
  Value second = translate_value(unit, stock_operand(t, 2), first.shape);
  unit_leave(unit, 1, &second.term);
  Value result = unit_fresh(unit, second.shape);
  unit_call_helper(unit, helper, 1, &result.term);
  return result;
}

/* `not (x in dom G)` is `absent`, which can also invent the name. */
static bool negate_by_opposite(Unit *unit, Term t) {
  const Meaning *meaning = meaning_of(unit->system, term_ctor(t));
  Stock stock = meaning && meaning->kind == MEANING_INLINE ? stock_of(meaning->body) : STOCK_NONE;
  if (stock != STOCK_HASKEY && stock != STOCK_FREE && stock != STOCK_ABSENT)
    return false;
  translate_formula(unit, STOCK_MAKE(unit->arena, STOCK_NOT, translate_inline(unit, t)), false);
  return true;
}

void translate_negation(Unit *unit, Term t) {
  t = translate_peel(unit, t);
  if (negate_by_opposite(unit, t))
    return;
  Helper *negation = unit_begin_negation(unit);
  const Meaning *meaning = meaning_of(unit->system, term_ctor(t));
  bool equality =
      stock_of(t) == STOCK_EQ || (meaning && meaning->kind == MEANING_INLINE &&
                                  stock_of(meaning->body) == STOCK_EQ && term_arity(t) == 2);
  if (equality)
    negation->sort = translate_guess(unit, term_arg(t, term_arity(t) - 1))->sort;
  translate_formula(unit, t, false);
  unit_end_negation(unit, negation);
}

static void stock_condition(Unit *unit, Term t, bool show) {
  Stock stock = stock_of(t);
  Term a = stock_count(t) > 0 ? stock_operand(t, 0) : 0;
  Term b = stock_count(t) > 1 ? stock_operand(t, 1) : 0;
  switch (stock) {
  case STOCK_TRUE:
    break;
  case STOCK_FALSE:
    emit_false(unit);
    break;
  case STOCK_TEST:
    fixpoints_translate(unit, t, NULL);
    break;
  case STOCK_WHEN:
  case STOCK_AND:
    translate_formula(unit, a, show);
    translate_formula(unit, b, show);
    break;
  case STOCK_OR:
    translate_or(unit, t, show);
    break;
  case STOCK_NOT:
    translate_negation(unit, a);
    break;
  case STOCK_IMPLIES:
  case STOCK_IF:
    translate_cases(unit, a, b, stock == STOCK_IF ? stock_operand(t, 2) : 0);
    break;
  case STOCK_ALL:
    lists_translate_all(unit, a, show);
    break;
  case STOCK_EVERY_INDEX:
  case STOCK_SOME_INDEX:
    lists_quantify(unit, t, show);
    break;
  case STOCK_EQ:
    translate_equal(unit, a, b);
    break;
  case STOCK_NE:
    translate_differ(unit, a, b);
    break;
  default:
    if (stock >= STOCK_LT && stock <= STOCK_GE)
      UNIT_PRIMITIVE(unit, PRIM_HOLDS, solver_condition(unit, t));
    else if (stock >= STOCK_HOLDS && stock <= STOCK_SATISFIABLE)
      translate_solved(unit, t);
    else if (stock >= STOCK_FREE && stock <= STOCK_IS)
      names_condition(unit, t);
    else if (stock_is_condition(stock))
      entries_condition(unit, t);
    else if (!translate_truth(unit, t))
      unit_fail(unit, "a term stands where a condition is expected");
  }
}

/* A connective whose formulas a tree draws one by one. */
static bool is_transparent(Unit *unit, const Production *production, const Meaning *meaning) {
  Stock stock = stock_of(meaning->body);
  if (meaning->kind != MEANING_INLINE ||
      (stock != STOCK_NONE && stock != STOCK_AND && stock != STOCK_OR && stock != STOCK_ALL &&
       stock != STOCK_EVERY_INDEX && stock != STOCK_SOME_INDEX))
    return false;
  for (size_t i = 0; i < production->arity; i++) {
    const Shape *shape = shape_of_argument(unit->system, production, i);
    if ((shape->kind == SHAPE_LIST ? shape->item : shape)->kind == SHAPE_FORMULA)
      return true;
  }
  return false;
}

static void side_condition(Unit *unit, const Production *production, Term t, bool show) {
  const Meaning *meaning = meaning_of(unit->system, production->id);
  bool transparent = is_transparent(unit, production, meaning);
  size_t before = unit->scope->steps.count;
  if (meaning->kind == MEANING_INLINE) {
    Term body = translate_inline(unit, t);
    const Production *outer = unit->notation;
    unit->notation = production;
    translate_formula(unit, body, show && transparent);
    unit->notation = outer;
  } else {
    translate_call(unit, t, 0);
  }
  if (!show || transparent)
    return;
  if (unit->scope->steps.count == before)
    UNIT_PRIMITIVE(unit, PRIM_EQUAL, term_small(0), term_small(0));
  Term shown = translate_shown(unit, t);
  VEC_LAST(unit->scope->steps).goal.shown = shown;
}

static void dispatch(Unit *unit, Term t, bool show) {
  t = translate_peel(unit, t);
  const Meaning *meaning = meaning_of(unit->system, term_ctor(t));
  const Production *production =
      meaning ? signature_production(unit->signature, term_ctor(t)) : NULL;
  if (term_ctor(t) == CTOR_STOCK) {
    stock_condition(unit, t, show);
  } else if (term_ctor(t) == PRIM_EQUAL) {
    translate_equal(unit, term_arg(t, 0), term_arg(t, 1));
  } else if (!production || !production_is_formula(unit->signature, production)) {
    unit_fail(unit, term_is_meta(t) ? "a metavariable stands for a whole formula"
                                    : "a term stands where a condition is expected");
  } else if (production->role == ROLE_JUDGEMENT &&
             (meaning->kind == MEANING_NONE || (meaning->kind == MEANING_MISSING && !unit->rule))) {
    /* Asked directly, a judgement without rules just has no derivation. */
    unit_emit(unit, GOAL_CALL, translate_hinted(unit, t, NULL).term);
  } else {
    side_condition(unit, production, t, show);
  }
}

void translate_formula(Unit *unit, Term t, bool show) {
  if (unit->depth >= TRANSLATE_MAX_DEPTH) {
    unit_fail(unit, "it nests more than %d deep", TRANSLATE_MAX_DEPTH);
    return;
  }
  unit->depth++;
  dispatch(unit, t, show);
  unit->depth--;
}
