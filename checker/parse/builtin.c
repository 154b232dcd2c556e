#include "checker/parse/builtin.h"

#include "checker/term/arith.h"
#include "checker/term/primitive.h"

static const Builtin builtins[CTOR_FIRST_PRODUCTION] = {
    [CTOR_NOT] = {"not %0", 4, {6}},
    [ARITH_IMPLIES] = {"%0 implies %1", 1, {2, 1}},
    [ARITH_OR] = {"%0 or %1", 2, {2, 3}},
    [ARITH_AND] = {"%0 and %1", 3, {3, 4}},
    [ARITH_NOT] = {"not %0", 4, {6}},
    [ARITH_EQ] = {"%0 = %1", 5, {6, 6}},
    [ARITH_NE] = {"%0 != %1", 5, {6, 6}},
    [ARITH_LT] = {"%0 < %1", 5, {6, 6}},
    [ARITH_LE] = {"%0 <= %1", 5, {6, 6}},
    [ARITH_GT] = {"%0 > %1", 5, {6, 6}},
    [ARITH_GE] = {"%0 >= %1", 5, {6, 6}},
    [ARITH_IN] = {"%0 in %1", 5, {6}},
    [ARITH_ADD] = {"%0 + %1", 6, {6, 7}},
    [ARITH_SUB] = {"%0 - %1", 6, {6, 7}},
    [ARITH_MUL] = {"%0 * %1", 7, {7, 8}},
    [ARITH_QUOT] = {"%0 / %1", 7, {7, 8}},
    [ARITH_REM] = {"%0 mod %1", 7, {7, 8}},
    [ARITH_NEG] = {"-%0", 8, {9}},
    [ARITH_POW2] = {"2^%0", 8, {9}},
    [ARITH_MIN] = {"min(%0, %1)", 9, {0}},
    [ARITH_MAX] = {"max(%0, %1)", 9, {0}},
    [ARITH_ABS] = {"abs(%0)", 9, {0}},
    [ARITH_MONUS] = {"max(%0 - %1, 0)", 9, {6, 7}},
    [ARITH_SAME] = {"%0", 9, {9}},
    [ARITH_TRUE] = {"true", 9, {0}},
    [ARITH_FALSE] = {"false", 9, {0}},
    [ARITH_ZERO] = {"0", 9, {0}},
    [ARITH_ONE] = {"1", 9, {0}},
    [PRIM_EQUAL] = {"%0 = %1", 5, {0}},
    [PRIM_DIFFER] = {"%0 != %1", 5, {0}},
    [PRIM_SORT] = {"%0 is a %S1", 5, {0}},
    [PRIM_EVAL] = {"%1 = %0", 5, {0}},
    [PRIM_HOLDS] = {"%0", 1, {0}},
    [PRIM_TABLE] = {"%0 = %T2%1", 5, {0}},
    [PRIM_ENTAILS] = {"%0 entails %1", 5, {0}},
    [PRIM_SATISFIABLE] = {"satisfiable(%0)", 9, {0}},
    [PRIM_SIMPLIFY] = {"%0 = simplify(%1)", 5, {0}},
    [PRIM_SUBST] = {"%0 = [%3/%2]%1", 5, {0, 9}},
    [PRIM_SUBST_MANY] = {"%0 = [%2]%1", 5, {0, 9}},
    [PRIM_FREE_NAMES] = {"%0 = fv(%1)", 5, {0}},
    [PRIM_FRESH] = {"%0 notin fv(%1)", 5, {0}},
    [PRIM_REBIND] = {"%0 = rebind(%1, %2)", 5, {0}},
    [PRIM_LOOKUP] = {"%0 in %1", 5, {0}},
    [PRIM_HAS_KEY] = {"%0 in dom(%1)", 5, {0}},
    [PRIM_ABSENT] = {"%0 notin dom(%1)", 5, {0}},
    [PRIM_ADD] = {"%0 = add(%1, %2)", 5, {0}},
    [PRIM_UPDATE] = {"%0 = update(%1, %2)", 5, {0}},
    [PRIM_REMOVE] = {"%0 = remove(%1, %2)", 5, {0}},
    [PRIM_JOIN] = {"%0 = join(%1, %2)", 5, {0}},
    [PRIM_UNION] = {"%0 = union(%1, %2)", 5, {0}},
    [PRIM_OVERRIDE] = {"%0 = override(%1, %2)", 5, {0}},
    [PRIM_MINUS] = {"%0 = minus(%1, %2)", 5, {0}},
    [PRIM_INTERSECT] = {"%0 = intersect(%1, %2)", 5, {0}},
    [PRIM_SUBSET] = {"subset(%0, %1)", 9, {0}},
    [PRIM_DISJOINT] = {"disjoint(%0, %1)", 9, {0}},
    [PRIM_DOMAIN] = {"%0 = dom(%1)", 5, {0}},
    [PRIM_ENTRIES] = {"%0 = entries(%1)", 5, {0}},
    [PRIM_COLLECT] = {"%0 = collect(%1)", 5, {0}},
    [PRIM_SIZE] = {"%0 = length(%1)", 5, {0}},
    [PRIM_TEXT_LENGTH] = {"%0 = textlength(%1)", 5, {0}},
    [PRIM_NAMESAKE] = {"%0 = namesake(%1)", 5, {0}},
    [PRIM_MISSING] = {"%P0%1", 9, {0}},
};

Builtin builtin_of(Term t) {
  Ctor ctor = term_ctor(t);
  if (ctor >= CTOR_FIRST_PRODUCTION || !builtins[ctor].format)
    return (Builtin){NULL, BUILTIN_CLOSED, {0}};
  return builtins[ctor];
}

SortId builtin_argument_sort(Term t, size_t arg) {
  bool sorted = (term_ctor(t) == PRIM_DIFFER && arg < 2) ||
                (term_ctor(t) == PRIM_SIMPLIFY && arg < 2) ||
                (term_ctor(t) == PRIM_SORT && arg < 1);
  Term sort = sorted ? term_arg(t, term_arity(t) - 1) : 0;
  return term_is_small(sort) ? (SortId)term_small_value(sort) : 0;
}
