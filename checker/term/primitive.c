/* What the planner knows of each primitive. Arguments that are always constants are in no mode. */
#include "checker/term/primitive.h"

#include <assert.h>

enum { A = 1, B = 2, C = 4, D = 8 }; /* the first argument, the second, … */

#define ROW(ctor) [(ctor)-CTOR_FIRST_PRIMITIVE]

static const Primitive PRIMITIVES[PRIM_END - CTOR_FIRST_PRIMITIVE] = {
    ROW(PRIM_EQUAL) = {"equal", 2, .computes = {A, B}},
    ROW(PRIM_DIFFER) = {"differ", 3, .computes = {A | B}},
    ROW(PRIM_SORT) = {"is", 2, .computes = {A}},
    ROW(PRIM_EVAL) = {"eval", 2, .computes = {B}},
    ROW(PRIM_HOLDS) = {"holds", 1, .computes = {A}},
    ROW(PRIM_TABLE) = {"table", 3, .computes = {B}},
    ROW(PRIM_ENTAILS) = {"entails", 2, .computes = {A | B}},
    ROW(PRIM_SATISFIABLE) = {"satisfiable", 1, .computes = {A}},
    ROW(PRIM_SIMPLIFY) = {"simplify", 3, .computes = {B}},
    ROW(PRIM_SUBST) = {"subst", 5, .computes = {B | C | D}, .enumerates = {B | D}},
    ROW(PRIM_SUBST_MANY) = {"substs", 4, .computes = {B | C}},
    ROW(PRIM_FREE_NAMES) = {"fv", 3, .computes = {B}},
    ROW(PRIM_FRESH) = {"fresh", 3, .computes = {A | B}, .invents = B},
    ROW(PRIM_REBIND) = {"rebind", 3, .computes = {B | C, A | C}},
    ROW(PRIM_LOOKUP) = {"member", 3, .computes = {A | B}, .enumerates = {B}, .keyed = true},
    ROW(PRIM_HAS_KEY) = {"haskey", 2, .computes = {A | B}, .enumerates = {B}},
    ROW(PRIM_ABSENT) = {"absent", 3, .computes = {A | B}, .invents = B},
    ROW(PRIM_ADD) = {"add", 4, .computes = {B | C, A | C}, .enumerates = {A}, .splits = true,
                     .keyed = true},
    ROW(PRIM_UPDATE) = {"update", 4, .computes = {B | C}, .enumerates = {A}},
    ROW(PRIM_REMOVE) = {"remove", 3, .computes = {B | C}},
    ROW(PRIM_JOIN) = {"join", 4, .computes = {B | C, A | B, A | C}, .splits = true},
    ROW(PRIM_UNION) = {"union", 4, .computes = {B | C}, .splits = true},
    ROW(PRIM_OVERRIDE) = {"override", 3, .computes = {B | C}},
    ROW(PRIM_MINUS) = {"minus", 4, .computes = {B | C}},
    ROW(PRIM_INTERSECT) = {"intersect", 4, .computes = {B | C}},
    ROW(PRIM_SUBSET) = {"subset", 3, .computes = {A | B}},
    ROW(PRIM_DISJOINT) = {"disjoint", 2, .computes = {A | B}},
    ROW(PRIM_DOMAIN) = {"dom", 2, .computes = {B}},
    ROW(PRIM_ENTRIES) = {"entries", 3, .computes = {B, A}},
    ROW(PRIM_COLLECT) = {"collect", 3, .computes = {B}, .enumerates = {A}, .splits = true},
    ROW(PRIM_SIZE) = {"length", 3, .computes = {B}},
    ROW(PRIM_TEXT_LENGTH) = {"textlength", 2, .computes = {B}},
    ROW(PRIM_NAMESAKE) = {"namesake", 3, .computes = {B}},
    ROW(PRIM_PARAMETER) = {"parameter", 2, .computes = {B}},
    ROW(PRIM_MISSING) = {"missing", 2, .computes = {A | B}},
};

const Primitive *primitive_describe(Ctor ctor) {
  assert(primitive_is(ctor));
  return &PRIMITIVES[ctor - CTOR_FIRST_PRIMITIVE];
}
