/* The `property` lines of a system: theorems to test. */
#ifndef HENCE_SEMANTICS_REFUTE_PROPERTY_H
#define HENCE_SEMANTICS_REFUTE_PROPERTY_H

#include "checker/system/lint/lint.h"
#include "checker/system/lower/shape.h"

/* A formula of a property. Metavariable i of its clause is the property's symbol i. */
typedef struct Literal {
  const Clause *clause;
  Term written;
  bool negated;
  const bool *mentions; /* by symbol */
  bool equation;        /* `t1 = t2`, which is written as a CTOR_TUPLE of the two symbols */
} Literal;
typedef VEC(Literal) Literals;

/* One of the conclusion's alternatives: a conjunction. */
typedef struct Alternative {
  Literals literals;
  const Clause *positive; /* all but negations and equations; NULL if there is none */
} Alternative;

typedef struct Quantified {
  const char *text;
  const Shape *shape;
  bool universal; /* it is in a premise or after `for`; a case gives it a value */
  bool generated; /* a value is made for it, where the others are computed by the search */
  bool subject;   /* it is made by running rules backwards, where a context may just be chosen */
} Quantified;

typedef struct Property {
  const char *name;
  Span span;
  Symbols symbols;
  VEC(Quantified) variables; /* by symbol */
  Literals premises;
  size_t generating; /* this many premises, from the first, are run backwards */
  VEC(Alternative) conclusion;
  const Direction *directions; /* of the written judgements */
} Property;
typedef VEC(Property *) Properties;

/* In `arena`. A line with an error is reported and left out. This adds helper relations to the
 * system, so call it before engine_new. */
Properties properties_read(System *system, Arena *arena, Diags *diags);
/* A property without a conclusion, whose one premise is the judgement: symbol i is argument i. */
Property *property_of_judgement(System *system, Arena *arena, const Direction *directions,
                                const Judgement *judgement);
/* Whether it is this premise that finds the symbol's value, by the search. */
bool property_computes(const Property *property, size_t premise, size_t symbol);
/* The written judgement that the literal asserts; NULL for a side condition or a negation. */
const Judgement *literal_judgement(const Signature *signature, const Literal *literal);
/* The literal as written, with values (or 0) in place of its symbols. */
Term property_instance(const Property *property, Arena *arena, const Literal *literal,
                       const Term *values);

#endif
