/* What lowering knows of a system: the meaning of each function and side condition, the helper
 * relations made so far, and the parameters. */
#ifndef HENCE_SYSTEM_LOWER_MEANINGS_H
#define HENCE_SYSTEM_LOWER_MEANINGS_H

#include "checker/system/lower/expression.h"
#include "checker/system/lower/stock.h"

/* One `define` or `means` line, or one case of a `fun`; all its terms are over `symbols`. */
typedef struct Equation {
  Symbols symbols;
  Term left;
  Term right;     /* 0 for a side condition */
  Term condition; /* may be 0 */
  Span span;
  int depth; /* of its file */
  bool sugar;
} Equation;

typedef enum MeaningKind {
  MEANING_NONE,    /* ordinary syntax, a collection production, or a judgement with rules */
  MEANING_MISSING, /* it needs one and has none */
  MEANING_INLINE,  /* `body`, over its arguments and then `locals` metavariables of its own */
  MEANING_RELATION /* a call of `relation`, on its arguments and then any result */
} MeaningKind;

typedef struct Meaning {
  MeaningKind kind;
  Term body;
  VEC(SortId) locals;
  Judgement *relation;
  size_t table; /* 1 + the index of its FiniteTable, or 0 */
  VEC(Equation *) equations;
  bool declared;       /* by the .hence file or a `fun` */
  const char *assumed; /* what was assumed, and why; NULL if nothing was */
  bool needed;         /* by a definition, or by this rule: */
  const Rule *needed_by;
} Meaning;

/* A `{{ }}` premise, or a phrase that could not be lowered. */
typedef struct Aside {
  Ctor missing;     /* the stand-in production that PRIM_MISSING names; 0 if it was understood */
  const char *text; /* the premise, or NULL */
  const char *message;
  const Rule *rule;
  Span span;
} Aside;

/* `means "name" (a, b) = …` for a prover's function, or `means "text" = …` for a whole premise. */
typedef struct Macro {
  const char *text;
  const Expression *parameters; /* NULL for a whole premise */
  const Expression *body;
} Macro;

typedef struct Parameter {
  const char *name; /* without its `$` */
  SortId sort;
  Term value; /* when no program gives one; may be 0 */
} Parameter;

/* A `program` line: the pattern is 0 or a term over `symbols`. */
typedef struct ProgramForm {
  SortId sort;
  Term pattern;
  Symbols symbols;
  Span span;
} ProgramForm;

typedef struct Meanings {
  size_t count; /* productions that the grammar declares; helpers come after them */
  Meaning *by_production;
  Shape **shapes; /* by sort */
  WordMap list_shapes;
  WordMap relations;   /* shared helpers, by the Name of a key */
  WordMap distinct;    /* the sorts of names that the rules keep distinct in contexts */
  Judgement *overflow; /* stands in for helpers once the ids are used up */
  VEC(Aside) asides;
  VEC(Macro) macros;
  VEC(Parameter) parameters;
  VEC(ProgramForm) programs;
  bool reporting; /* asides are still being collected for `hence check` */
} Meanings;

/* NULL for what is no production of the grammar. */
static inline Meaning *meaning_of(const System *system, Ctor ctor) {
  const Meanings *meanings = system->meanings;
  return ctor >= CTOR_FIRST_PRODUCTION && ctor < meanings->count ? &meanings->by_production[ctor]
                                                                 : NULL;
}
static inline bool production_is_formula(const Signature *signature, const Production *production) {
  return production->sort == signature->formula || production->role == ROLE_JUDGEMENT;
}

/* A new helper relation with no clauses. */
Judgement *relation_new(System *system, const char *name, JudgementKind kind, size_t arity);
/* The helper that is shared under that key, or NULL. */
Judgement *relation_find(const System *system, const char *key);
Judgement *relation_share(System *system, const char *key, size_t arity);
/* The arguments, as bits, that a judgement is declared to take or is written as taking. */
uint64_t judgement_likely_inputs(const Judgement *judgement);
/* The stand-in production that PRIM_MISSING names for the aside. */
Ctor aside_add(System *system, Aside aside, bool missing);

/* Whether a prover's type for the sort is one of integers; of naturals; of truth values. */
bool sort_hom_is_integer(const Sort *sort);
bool sort_hom_is_natural(const Sort *sort);
bool sort_hom_is_boolean(const Sort *sort);

#endif
