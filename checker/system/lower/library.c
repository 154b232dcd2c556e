#include "checker/system/lower/library.h"

#include "checker/term/arith.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* The clauses, each `head [if goal and …]`. Where a number is stepped, the equation is given both
 * ways round, so that the search has a goal to compute whichever side it knows. */
static const char *const clauses[] = {
    "append([], B, B)",
    "append(X :: A, B, X :: C) if append(A, B, C)",
    "concat([], [])",
    "concat(A :: L, C) if append(A, B, C) and concat(L, B)",
    "reverse([], B, B)",
    "reverse(X :: A, B, C) if reverse(A, X :: B, C)",
    "member(X, X :: L)",
    "member(X, Y :: L) if member(X, L)",
    "outside(X, [])",
    "outside(X, Y :: L) if X <> Y and outside(X, L)",
    "subset([], B)",
    "subset(X :: A, B) if member(X, B) and subset(A, B)",
    "disjoint([], B)",
    "disjoint(X :: A, B) if outside(X, B) and disjoint(A, B)",
    "distinct([])",
    "distinct(X :: L) if outside(X, L) and distinct(L)",
    "select(X, X :: L, L)",
    "select(X, Y :: L, Y :: M) if select(X, L, M)",
    "permutation(A, B) if samelength(A, B) and rearranged(A, B)",
    "rearranged([], [])",
    "rearranged(X :: A, B) if select(X, B, C) and rearranged(A, C)",
    "samelength([], [])",
    "samelength(X :: A, Y :: B) if samelength(A, B)",
    "length([], 0)",
    "length(X :: L, N) if N > 0 and K = N - 1 and length(L, K) and N = K + 1",
    "nth(X :: L, K, K, X)",
    "nth(Y :: L, K, J, X) if N = K + 1 and nth(L, N, J, X)",
    "zip([], [], [])",
    "zip(X :: A, Y :: B, (X, Y) :: C) if zip(A, B, C)",
    "sum([], 0)",
    "sum(X :: L, N) if sum(L, K) and N = X + K",
    "unionall([], K, empty)",
    "unionall(A :: L, K, C) if unionall(L, K, B) and union(C, A, B, K)",
    "joinall([], K, empty)",
    "joinall(A :: L, K, C) if join(C, A, B, K) and joinall(L, K, B)",
};

static const struct {
  const char *name;
  Ctor ctor;
} constructors[] = {{"cons", CTOR_CONS},   {"empty", CTOR_EMPTY}, {"+", ARITH_ADD},
                    {"-", ARITH_SUB},      {">", ARITH_GT},       {"=", PRIM_EVAL},
                    {"union", PRIM_UNION}, {"join", PRIM_JOIN}};

static Term variable(Unit *unit, const char *name, Term letters[26]) {
  Term *slot = &letters[name[0] - 'A'];
  if (!*slot)
    *slot = unit_fresh(unit, NULL).term;
  return *slot;
}

static Term build(Unit *unit, const Expression *e, Term letters[26]) {
  Term args[8];
  size_t count = e->operands.count;
  for (size_t i = 0; i < count; i++)
    args[i] = build(unit, e->operands.items[i], letters);
  if (e->kind == EXPRESSION_NUMBER)
    return term_small(strtol(e->text, NULL, 10));
  if (e->kind == EXPRESSION_LIST)
    return term_nil();
  if (e->kind == EXPRESSION_TUPLE)
    return term_make(unit->arena, CTOR_TUPLE, count, args);
  if (e->text[0] >= 'A' && e->text[0] <= 'Z')
    return variable(unit, e->text, letters);
  if (count == 2 && strcmp(e->text, "<>") == 0)
    return TERM_MAKE(unit->arena, PRIM_DIFFER, args[0], args[1], term_small(0));
  for (size_t i = 0; i < COUNT_OF(constructors); i++)
    if (strcmp(e->text, constructors[i].name) == 0)
      return term_make(unit->arena, constructors[i].ctor, count, args);
  return term_make(unit->arena, library_relation(unit->system, e->text)->form->id, count, args);
}

static void add_goals(Unit *unit, const Expression *e, Term letters[26]) {
  if (strcmp(e->text, "and") == 0) {
    add_goals(unit, e->operands.items[0], letters);
    add_goals(unit, e->operands.items[1], letters);
    return;
  }
  Term goal = build(unit, e, letters);
  if (term_ctor(goal) == ARITH_GT)
    goal = TERM_MAKE(unit->arena, PRIM_HOLDS, goal);
  unit_emit(unit, primitive_is(term_ctor(goal)) ? GOAL_PRIMITIVE : GOAL_CALL, goal);
}

static void add_clause(System *system, const char *text, Judgement **relation) {
  Unit unit;
  unit_begin(&unit, system, &system->arena, NULL);
  ExpressionReader reader = {.arena = &unit.scratch, .text = text, .length = strlen(text)};
  const Expression *head = expression_read(&reader);
  if (!*relation)
    *relation = relation_share(system, head->text, head->operands.count);
  Term letters[26] = {0};
  const Node *call = term_node(build(&unit, head, letters));
  if (expression_accept(&reader, "if"))
    add_goals(&unit, expression_read(&reader), letters);
  unit_define(&unit, *relation, call->arity, call->args);
}

Judgement *library_relation(System *system, const char *name) {
  Judgement *relation = relation_find(system, name);
  if (relation)
    return relation;
  size_t length = strlen(name);
  for (size_t i = 0; i < COUNT_OF(clauses); i++)
    if (strncmp(clauses[i], name, length) == 0 && clauses[i][length] == '(')
      add_clause(system, clauses[i], &relation);
  assert(relation);
  return relation;
}

static bool find_peano(const Signature *signature, const Sort *sort, Ctor *zero, Ctor *successor) {
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    if (!production_constructs(production))
      continue;
    Ctor *which = production->arity == 0 ? zero : successor;
    if (*which || production->arity > 1 ||
        (production->arity && production_rest(signature, production) != 0))
      return false;
    *which = production->builds;
  }
  return *zero && *successor;
}

Judgement *peano_relation(System *system, SortId id) {
  const Sort *sort = signature_sort(system->signature, id);
  Ctor zero = 0, successor = 0;
  if (!find_peano(system->signature, sort, &zero, &successor))
    return NULL;
  Arena *arena = &system->arena;
  const char *key = arena_printf(arena, "%s as a number", sort->name);
  Judgement *relation = relation_find(system, key);
  if (relation)
    return relation;
  relation = relation_share(system, key, 2);
  Unit unit;
  unit_begin(&unit, system, arena, NULL);
  UNIT_DEFINE(&unit, relation, term_make(arena, zero, 0, NULL), term_small(0));
  unit_begin(&unit, system, arena, NULL);
  Term less = unit_fresh(&unit, shape_of_sort(system, id)).term;
  Term n = unit_fresh(&unit, NULL).term, k = unit_fresh(&unit, NULL).term;
  UNIT_PRIMITIVE(&unit, PRIM_HOLDS, TERM_MAKE(arena, ARITH_GT, n, term_small(0)));
  UNIT_PRIMITIVE(&unit, PRIM_EVAL, k, TERM_MAKE(arena, ARITH_SUB, n, term_small(1)));
  UNIT_CALL(&unit, relation, less, k);
  UNIT_PRIMITIVE(&unit, PRIM_EVAL, n, TERM_MAKE(arena, ARITH_ADD, k, term_small(1)));
  UNIT_DEFINE(&unit, relation, TERM_MAKE(arena, successor, less), n);
  return relation;
}
