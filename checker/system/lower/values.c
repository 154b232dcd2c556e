/* Terms: constructors stay, and each function becomes a metavariable and goals. */
#include "checker/system/lower/translate.h"

#include "checker/term/arith.h"

#include <string.h>
#include <strings.h>

static const Production *production_of(const Unit *unit, Term t) {
  return term_ctor(t) >= CTOR_FIRST_PRODUCTION ? signature_production(unit->signature, term_ctor(t))
                                               : NULL;
}

static Term expand(Unit *unit, const Production *sugar, Term node) {
  return term_instantiate(unit->arena, sugar->expansion, term_node(node)->args);
}

Term translate_peel(Unit *unit, Term t) {
  for (const Production *production; (production = production_of(unit, t));) {
    if (production->role == ROLE_IDENTITY)
      t = term_arg(t, 0);
    else if (production->role == ROLE_SUGAR)
      t = expand(unit, production, t);
    else
      break;
  }
  return t;
}

const Shape *translate_guess(Unit *unit, Term t) {
  t = translate_peel(unit, t);
  const Production *production = production_of(unit, t);
  if (production)
    return shape_of_sort(unit->system, production->sort);
  if (term_is_meta(t))
    return unit_slot(unit, t)->shape;
  if (term_is_name(t))
    return shape_of_sort(unit->system, term_name_sort(t));
  if (term_is_integer(t) || stock_is_arithmetic(stock_of(t)))
    return &shape_number;
  if (stock_of(t) == STOCK_QUOTE)
    return stock_unquote(t).shape;
  if (term_ctor(t) != CTOR_TUPLE)
    return &shape_any;
  const Shape *parts[TERM_MAX_ARITY];
  for (size_t i = 0; i < term_arity(t); i++)
    parts[i] = translate_guess(unit, term_arg(t, i));
  return shape_entry(&unit->scratch, parts, term_arity(t));
}

/* A value that reaches a place of a subrule's sort from any other place is tested on the way, so
 * a metavariable that stands only at such places needs no test. */
static void test_sort(Unit *unit, Value value, const Shape *place) {
  SortId sort = value.shape->sort;
  if (!sort || signature_sort(unit->signature, sort)->top == sort ||
      (place && signature_within(unit->signature, place->sort, sort)))
    return;
  Term goal = TERM_MAKE(unit->arena, PRIM_SORT, value.term, term_small(sort));
  if (unit_recall(unit, goal, true))
    return;
  unit_remember(unit, goal, value);
  unit_emit(unit, GOAL_PRIMITIVE, goal);
}

static Value metavariable(Unit *unit, Term meta, const Shape *hint) {
  if (hint && unit_slot(unit, meta)->shape->kind == SHAPE_ANY)
    unit_slot(unit, meta)->shape = hint;
  Value value = lists_resolve(unit, meta);
  test_sort(unit, value, hint);
  return value;
}

static Value constructor(Unit *unit, const Production *production, Term node) {
  Term args[TERM_MAX_ARITY];
  size_t arity = term_arity(node);
  for (size_t i = 0; i < arity; i++)
    args[i] =
        translate_value(unit, term_arg(node, i), shape_of_argument(unit->system, production, i))
            .term;
  if (arity && memcmp(args, term_node(node)->args, arity * sizeof(Term)) != 0)
    node = term_make(unit->arena, term_ctor(node), arity, args);
  return (Value){node, shape_of_sort(unit->system, production->sort)};
}

static Value tuple(Unit *unit, Term t, const Shape *hint) {
  Term args[TERM_MAX_ARITY];
  const Shape *parts[TERM_MAX_ARITY];
  size_t count = term_arity(t);
  bool hinted = hint && hint->kind == SHAPE_TUPLE && hint->count == count;
  for (size_t i = 0; i < count; i++) {
    Value part = translate_value(unit, term_arg(t, i), hinted ? hint->parts[i] : NULL);
    args[i] = part.term;
    parts[i] = part.shape;
  }
  return (Value){term_make(unit->arena, CTOR_TUPLE, count, args),
                 shape_entry(&unit->scratch, parts, count)};
}

static const Shape *widen(Unit *unit, const Shape *shape) {
  if (shape->sort)
    return shape_of_sort(unit->system, signature_sort(unit->signature, shape->sort)->top);
  if (shape->kind == SHAPE_LIST)
    return shape_collection(&unit->scratch, SHAPE_LIST, widen(unit, shape->item));
  if (shape->kind != SHAPE_TUPLE)
    return shape;
  const Shape *parts[TERM_MAX_ARITY];
  for (size_t i = 0; i < shape->count; i++)
    parts[i] = widen(unit, shape->parts[i]);
  return shape_entry(&unit->scratch, parts, shape->count);
}

static Value argument(Unit *unit, Term node, size_t i) {
  const Shape *shape = shape_of_argument(unit->system, production_of(unit, node), i);
  return (Value){translate_value(unit, term_arg(node, i), widen(unit, shape)).term, shape};
}

void translate_arguments(Unit *unit, Term node, Term *args) {
  for (size_t i = 0; i < term_arity(node); i++)
    args[i] = argument(unit, node, i).term;
}

static bool is_formulas(const Shape *shape) {
  return shape->kind == SHAPE_FORMULA ||
         (shape->kind == SHAPE_LIST && !shape->sort && shape->item->kind == SHAPE_FORMULA);
}

Term translate_inline(Unit *unit, Term node) {
  const Production *production = production_of(unit, node);
  const Meaning *meaning = meaning_of(unit->system, production->id);
  Stock top = stock_of(meaning->body);
  bool quantifier = top == STOCK_EVERY_INDEX || top == STOCK_SOME_INDEX;
  size_t arity = production->arity;
  Term *values = ARENA_ARRAY(&unit->scratch, Term, arity + meaning->locals.count + 1);
  for (size_t i = 0; i < arity; i++) {
    bool waits = quantifier || is_formulas(shape_of_argument(unit->system, production, i));
    values[i] = waits ? term_arg(node, i) : stock_quote(unit->arena, argument(unit, node, i));
  }
  for (size_t i = 0; i < meaning->locals.count; i++)
    values[arity + i] =
        unit_fresh(unit, shape_of_sort(unit->system, meaning->locals.items[i])).term;
  return term_instantiate(unit->arena, meaning->body, values);
}

static bool takes_formulas(Unit *unit, const Production *production) {
  for (size_t i = 0; i < production->arity; i++)
    if (is_formulas(shape_of_argument(unit->system, production, i)))
      return true;
  return false;
}

void translate_call(Unit *unit, Term node, Term result) {
  const Production *production = production_of(unit, node);
  Meaning *meaning = meaning_of(unit->system, production->id);
  Term args[TERM_MAX_ARITY + 1];
  size_t arity = production->arity;
  if (meaning->kind == MEANING_MISSING && takes_formulas(unit, production)) {
    const Node *shown = term_node(translate_shown(unit, node));
    memcpy(args, shown->args, arity * sizeof(Term));
  } else {
    translate_arguments(unit, node, args);
  }
  args[arity] = result;
  size_t count = arity + (result && arity < TERM_MAX_ARITY);
  if (meaning->kind == MEANING_MISSING) {
    if (!meaning->needed_by && unit->system->meanings->reporting) {
      meaning->needed = true;
      meaning->needed_by = unit->rule;
    }
    UNIT_PRIMITIVE(unit, PRIM_MISSING, term_small(production->id),
                   term_make(unit->arena, CTOR_TUPLE, count, args));
  } else if (meaning->table) {
    UNIT_PRIMITIVE(unit, PRIM_TABLE, result ? result : term_small(1),
                   term_make(unit->arena, CTOR_TUPLE, arity, args),
                   term_small((int64_t)meaning->table - 1));
  } else {
    unit_emit(unit, GOAL_CALL, term_make(unit->arena, meaning->relation->form->id, count, args));
  }
}

static Value function(Unit *unit, const Production *production, Term node) {
  const Shape *shape = shape_of_sort(unit->system, production->sort);
  if (meaning_of(unit->system, production->id)->kind != MEANING_INLINE) {
    Value result = unit_fresh(unit, shape);
    translate_call(unit, node, result.term);
    return result;
  }
  Term body = translate_inline(unit, node);
  const Production *outer = unit->notation;
  unit->notation = production;
  Value result = translate_value(unit, body, shape);
  unit->notation = outer;
  return result;
}

static Value identity(Unit *unit, const Production *production, Term node, const Shape *hint) {
  const Shape *outer = shape_of_sort(unit->system, production->sort);
  const Shape *inner = shape_of_argument(unit->system, production, 0);
  if (inner->sort && shape_fits(unit->signature, inner, outer))
    return translate_hinted(unit, term_arg(node, 0), hint);
  return (Value){translate_value(unit, term_arg(node, 0), inner).term, outer};
}

static Value production_value(Unit *unit, Term node, const Shape *hint) {
  const Production *production = production_of(unit, node);
  switch (production->role) {
  case ROLE_IDENTITY:
    return identity(unit, production, node, hint);
  case ROLE_SUGAR:
    return translate_hinted(unit, expand(unit, production, node), hint);
  case ROLE_CONSTRUCTOR:
  case ROLE_JUDGEMENT:
    return constructor(unit, production, node);
  case ROLE_FUNCTION:
    return production_is_formula(unit->signature, production) ? constructor(unit, production, node)
                                                              : function(unit, production, node);
  default:
    return collections_production(unit, node);
  }
}

static bool has_arithmetic(const Unit *unit, SortId id) {
  const Sort *sort = signature_sort(unit->signature, signature_sort(unit->signature, id)->top);
  for (size_t i = 0; i < sort->productions.count; i++)
    if (sort->productions.items[i]->arith)
      return true;
  return false;
}

Term translate_number(Unit *unit, Term t) {
  static const Ctor operators[] = {ARITH_ADD, ARITH_SUB, ARITH_MUL,  ARITH_QUOT,
                                   ARITH_REM, ARITH_NEG, ARITH_POW2, ARITH_MIN,
                                   ARITH_MAX, ARITH_ABS, ARITH_MONUS};
  Stock stock = stock_of(t);
  if (!stock_is_arithmetic(stock)) {
    Value value = translate_hinted(unit, t, &shape_number);
    if (value.shape->sort && has_arithmetic(unit, value.shape->sort))
      return value.term;
    return convert_value(unit, value, &shape_number).term;
  }
  Term operands[2];
  for (size_t i = 0; i < stock_count(t); i++)
    operands[i] = translate_number(unit, stock_operand(t, i));
  return term_make(unit->arena, operators[stock - STOCK_PLUS], stock_count(t), operands);
}

static Value evaluate(Unit *unit, Term t) {
  Term expression = translate_number(unit, t);
  Value result = unit_fresh(unit, &shape_number);
  UNIT_PRIMITIVE(unit, PRIM_EVAL, result.term, expression);
  return result;
}

static Value simplify(Unit *unit, Term t, const Shape *hint) {
  Value expression = translate_hinted(unit, t, hint);
  if (!expression.shape->sort || !has_arithmetic(unit, expression.shape->sort))
    return unit_fail(unit, "`simplify` needs a term with `arithmetic` productions");
  Value result = unit_fresh(unit, expression.shape);
  UNIT_PRIMITIVE(unit, PRIM_SIMPLIFY, result.term, expression.term,
                 term_small(expression.shape->sort));
  return result;
}

static Value name_literal(Unit *unit, Term t, const Shape *hint) {
  Name name = (Name)term_small_value(stock_operand(t, 0));
  for (SortId sort = 1; hint && sort < unit->signature->sorts.count; sort++) {
    const Shape *shape = shape_of_sort(unit->system, sort);
    if (shape->kind == SHAPE_NAME && hint->sort && convert_possible(unit, shape, hint))
      return (Value){term_name(sort, name), shape};
  }
  return unit_fail(unit, "no name is expected where \"%s\" stands", name_text(name));
}

static Value parameter(Unit *unit, Term t) {
  Term number = stock_operand(t, 0);
  const Parameter *declared = &unit->system->meanings->parameters.items[term_small_value(number)];
  Value value = unit_fresh(unit, shape_of_sort(unit->system, declared->sort));
  UNIT_PRIMITIVE(unit, PRIM_PARAMETER, value.term, number);
  return value;
}

/* The `true` or `false` of a sort that has them, as a constant, a name, or inside one production.
 * 0 if it has none. */
static Term truth_term(Unit *unit, const Shape *shape, bool truth, bool nested) {
  const char *word = truth ? "true" : "false";
  const Sort *sort = shape && shape->sort ? signature_sort(unit->signature, shape->sort) : NULL;
  if (sort && sort_hom_is_boolean(sort) && shape->kind == SHAPE_NAME)
    return term_name(sort->id, name_of(word));
  for (size_t i = 0; sort && i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    const Element *only = production->elements.items;
    if (!production_constructs(production) || production->elements.count != 1)
      continue;
    if (only->kind == ELEMENT_TERMINAL &&
        (strcasecmp(only->text, word) == 0 || strcmp(only->text, truth ? "tt" : "ff") == 0))
      return term_make(unit->arena, production->builds, 0, NULL);
    Term inner = only->kind == ELEMENT_SORT && !nested
                     ? truth_term(unit, shape_of_sort(unit->system, only->sort), truth, true)
                     : 0;
    if (inner)
      return TERM_MAKE(unit->arena, production->builds, inner);
  }
  return 0;
}

/* As in `b = (n1 < n2)`. */
static Value truth_value(Unit *unit, Term condition, const Shape *hint) {
  Value yes = {truth_term(unit, hint, true, false), hint},
        no = {truth_term(unit, hint, false, false), hint};
  Stock stock = stock_of(condition);
  if (!yes.term || !no.term)
    return unit_fail(unit, "`%s` is a condition, but a term is expected",
                     stock_describe(stock)->name);
  if (stock == STOCK_TRUE || stock == STOCK_FALSE)
    return stock == STOCK_TRUE ? yes : no;
  return translate_choice(unit,
                          STOCK_MAKE(unit->arena, STOCK_IF, condition,
                                     stock_quote(unit->arena, yes), stock_quote(unit->arena, no)),
                          hint);
}

bool translate_truth(Unit *unit, Term t) {
  const Shape *shape = translate_guess(unit, t);
  Term yes = truth_term(unit, shape, true, false);
  if (yes)
    UNIT_PRIMITIVE(unit, PRIM_EQUAL, translate_value(unit, t, shape).term, yes);
  return yes != 0;
}

static Value stock_value(Unit *unit, Term t, const Shape *hint) {
  Stock stock = stock_of(t);
  switch (stock) {
  case STOCK_QUOTE:
    return stock_unquote(t);
  case STOCK_ANY:
    return unit_fresh(unit, hint);
  case STOCK_TEXT:
    return name_literal(unit, t, hint);
  case STOCK_PARAMETER:
    return parameter(unit, t);
  case STOCK_IF:
    return translate_choice(unit, t, hint);
  case STOCK_WHEN:
    translate_formula(unit, stock_operand(t, 0), false);
    return translate_hinted(unit, stock_operand(t, 1), hint);
  case STOCK_CALL:
    return fixpoints_translate(unit, t, hint);
  case STOCK_PLUG:
    return plug_translate(unit, t, hint);
  case STOCK_EVAL:
    return evaluate(unit, stock_operand(t, 0));
  case STOCK_SIMPLIFY:
    return simplify(unit, stock_operand(t, 0), hint);
  default:
    break;
  }
  if (stock_is_condition(stock))
    return truth_value(unit, t, hint);
  if (stock_is_arithmetic(stock))
    return evaluate(unit, t);
  if (stock >= STOCK_SUBST && stock <= STOCK_TEXT_LENGTH)
    return names_function(unit, t, hint);
  return collections_function(unit, t, hint);
}

static Value dispatch(Unit *unit, Term t, const Shape *hint) {
  if (term_is_meta(t))
    return metavariable(unit, t, hint);
  if (!term_is_node(t) || term_is_integer(t))
    return (Value){t, translate_guess(unit, t)};
  switch (term_ctor(t)) {
  case CTOR_NIL:
  case CTOR_CONS:
    return lists_translate(unit, t, hint);
  case CTOR_TUPLE:
    return tuple(unit, t, hint);
  case CTOR_STOCK:
    return stock_value(unit, t, hint);
  default:
    return production_of(unit, t) ? production_value(unit, t, hint) : (Value){t, &shape_any};
  }
}

Value translate_hinted(Unit *unit, Term t, const Shape *hint) {
  if (unit->depth >= TRANSLATE_MAX_DEPTH)
    return unit_fail(unit, "it nests more than %d deep", TRANSLATE_MAX_DEPTH);
  unit->depth++;
  Value value = dispatch(unit, t, hint && hint->kind != SHAPE_ANY ? hint : NULL);
  unit->depth--;
  return value;
}

Value translate_value(Unit *unit, Term t, const Shape *want) {
  return convert_value(unit, translate_hinted(unit, t, want), want);
}

static bool has_splice(Term list) {
  for (; term_ctor(list) == CTOR_CONS; list = term_arg(list, 1))
    if (term_ctor(term_arg(list, 0)) == CTOR_SPLICE)
      return true;
  return false;
}

static Term shown_part(Unit *unit, Term t, int depth) {
  t = translate_peel(unit, t);
  if (stock_of(t) == STOCK_QUOTE)
    return stock_unquote(t).term;
  if (term_is_meta(t))
    return lists_resolve(unit, t).term;
  if (depth > TRANSLATE_MAX_DEPTH || term_ctor(t) == CTOR_STOCK)
    return unit_fresh(unit, NULL).term;
  if (has_splice(t))
    return lists_translate(unit, t, NULL).term;
  if (!term_arity(t))
    return t;
  Term *args = ARENA_ARRAY(&unit->scratch, Term, term_arity(t));
  for (size_t i = 0; i < term_arity(t); i++)
    args[i] = shown_part(unit, term_arg(t, i), depth + 1);
  return term_make(unit->arena, term_ctor(t), term_arity(t), args);
}

/* Lists and items that the formula's own goals computed are recalled; any other goals go to a
 * helper that is never called. */
Term translate_shown(Unit *unit, Term t) {
  const char *error = unit->error;
  unit_begin_negation(unit);
  Term shown = shown_part(unit, t, 0);
  unit_leave(unit, 0, NULL);
  unit->error = error;
  return shown;
}
