#include "checker/search/exclusion.h"

#include "checker/search/code.h"
#include "checker/term/arith.h"

/* A clause with a variable for each metavariable. */
typedef struct Instance {
  const Alternative *alternative;
  Term *values;
  size_t goals; /* how many of its moves count */
} Instance;

static Instance instance(Store *store, const Alternative *alternative, bool guards_only) {
  const Clause *clause = alternative->clause;
  Term *values = ARENA_ARRAY(&store->heap, Term, clause->metas.count);
  for (size_t i = 0; i < clause->metas.count; i++)
    values[i] = term_new_variable(&store->heap);
  return (Instance){alternative, values,
                    guards_only ? alternative->plan.guards : clause->goals.count};
}

static const Goal *goal_at(const Instance *instance, size_t move) {
  return &instance->alternative->clause->goals.items[instance->alternative->plan.moves[move].goal];
}

static Term term_at(Store *store, const Instance *instance, size_t move) {
  return term_instantiate(&store->heap, goal_at(instance, move)->term, instance->values);
}

/* The orders of its two operands under which a comparison holds; 0 if the goal is none. */
static int comparison(Term goal, Term *left, Term *right) {
  if (term_ctor(goal) == PRIM_HOLDS)
    goal = term_arg(goal, 0);
  int flip = 0;
  if (term_ctor(goal) == ARITH_NOT) {
    goal = term_arg(goal, 0);
    flip = ORDER_LESS | ORDER_SAME | ORDER_MORE;
  }
  Ctor ctor = term_ctor(goal);
  int orders = code_orders(ctor == PRIM_EQUAL ? ARITH_EQ : ctor);
  /* Terms that differ may still be equal as numbers, so a difference is an order only of atoms. */
  if (ctor == PRIM_DIFFER && !term_is_node(term_arg(goal, 0)) && !term_is_node(term_arg(goal, 1)))
    orders = code_orders(ARITH_NE);
  if (!orders || term_arity(goal) < 2)
    return 0;
  *left = term_arg(goal, 0);
  *right = term_arg(goal, 1);
  return orders ^ flip;
}

static bool self_contradictory(Term goal) {
  Term left = 0;
  Term right = 0;
  int orders = comparison(goal, &left, &right);
  return orders && !(orders & ORDER_SAME) && term_identical(left, right);
}

static bool contradictory(Term a, Term b) {
  if ((term_ctor(a) == PRIM_HAS_KEY && term_ctor(b) == PRIM_ABSENT) ||
      (term_ctor(b) == PRIM_HAS_KEY && term_ctor(a) == PRIM_ABSENT))
    return term_identical(term_arg(a, 0), term_arg(b, 0)) &&
           term_identical(term_arg(a, 1), term_arg(b, 1));
  Term operands[4] = {0};
  int first = comparison(a, &operands[0], &operands[1]);
  int second = comparison(b, &operands[2], &operands[3]);
  if (!first || !second)
    return false;
  int mirrored = (second & ORDER_SAME) | (second & ORDER_LESS ? ORDER_MORE : 0) |
                 (second & ORDER_MORE ? ORDER_LESS : 0);
  return (!(first & second) && term_identical(operands[0], operands[2]) &&
          term_identical(operands[1], operands[3])) ||
         (!(first & mirrored) && term_identical(operands[0], operands[3]) &&
          term_identical(operands[1], operands[2]));
}

static bool goals_clash(Store *store, const Instance *a, const Instance *b) {
  for (size_t i = 0; i < a->goals; i++) {
    Term first = term_at(store, a, i);
    if (self_contradictory(first))
      return true;
    for (size_t j = 0; j < b->goals; j++) {
      Term second = term_at(store, b, j);
      bool negated = goal_at(a, i)->kind == GOAL_NOT && goal_at(b, j)->kind == GOAL_CALL;
      if (negated ? term_identical(first, second) : contradictory(first, second))
        return true;
    }
  }
  return false;
}

/* Whether matching may rename a binder, so that equal patterns need not mean equal names. */
static bool mentions_binder(const Signature *signature, Term pattern, int depth) {
  if (!term_is_node(pattern) || term_is_ground(pattern))
    return false;
  const Production *production = signature_production(signature, term_ctor(pattern));
  bool binds = !depth || (production && production->binds.count);
  for (size_t i = 0; !binds && i < term_arity(pattern); i++)
    binds = mentions_binder(signature, term_arg(pattern, i), depth - 1);
  return binds;
}

static bool excludes(Engine *engine, Mode mode, const Alternative *a, const Alternative *b,
                     bool guards_only) {
  enum { DEPTH = 32 };
  Store *store = &engine->scratch;
  StoreMark mark = store_mark(store);
  Instance first = instance(store, a, guards_only);
  Instance second = instance(store, b, guards_only);
  bool apart = false;
  bool renames = false;
  for (size_t i = 0; !apart && i < term_arity(a->clause->head); i++) {
    if (!(mode.ground & mode_bit(i)))
      continue;
    Term left = term_arg(a->clause->head, i);
    Term right = term_arg(b->clause->head, i);
    renames |= mentions_binder(engine->signature, left, DEPTH) &&
               mentions_binder(engine->signature, right, DEPTH);
    apart = !store_unify(store, term_instantiate(&store->heap, left, first.values),
                         term_instantiate(&store->heap, right, second.values));
  }
  if (!apart && !(renames && guards_only))
    apart = goals_clash(store, &first, &second) || goals_clash(store, &second, &first);
  store_undo(store, mark);
  return apart;
}

bool exclusion_by_guards(Engine *engine, Mode mode, const Alternative *a, const Alternative *b) {
  return excludes(engine, mode, a, b, true);
}

bool exclusion_ever(Engine *engine, Mode mode, const Alternative *a, const Alternative *b) {
  return excludes(engine, mode, a, b, false);
}
