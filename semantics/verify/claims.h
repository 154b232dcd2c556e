/* A derivation as someone wrote it down: claims, of which nothing is yet believed. */
#ifndef HENCE_SEMANTICS_VERIFY_CLAIMS_H
#define HENCE_SEMANTICS_VERIFY_CLAIMS_H

#include "checker/render/render.h"

typedef struct Claim Claim;
typedef VEC(Claim *) ClaimList;

struct Claim {
  Span span;
  const char *rule; /* may be NULL */
  Span rule_span;
  Term formula; /* its unknowns are variables, shared among the claims */
  Term written; /* a side condition before its collections were built; may be 0 */
  const char
      *lost; /* NULL, or a production that the system lacks; the formula is then a variable */
  ClaimList premises;  /* may be shared, and a text may even make them circular */
  const Claim *parent; /* in a text, the claim that it is written over; may be NULL */
  bool partial;        /* the other premises are to be found */
  size_t number;       /* from 0, in the order in which the claims were made */
};

/* Set `system` and `engine`, and zero the rest. */
typedef struct Claims {
  System *system;
  Engine *engine;
  ClaimList roots;
  size_t count;
  VEC(RenderBinding) unknowns;
  Term *parameters; /* by number */
  size_t parameter_count;
  Arena arena;
} Claims;

/* Reads XML, an outline or trees with bars. False, with diagnostics, if the text is none of them.
 */
bool claims_read(Claims *claims, const Source *source, Diags *diags);
void claims_free(Claims *claims);

/* For the readers. */

bool claims_read_xml(Claims *claims, const Source *source, Diags *diags);
bool claims_read_text(Claims *claims, const Source *source, Diags *diags);
Claim *claims_add(Claims *claims, Span span);
/* The variable for `?name`. `scope` maps Names to variables. */
Term claims_unknown(Claims *claims, WordMap *scope, const char *name, SortId sort);
/* The number and sort of the system's parameter of that name, without `$`. False if there is none.
 */
bool claims_find_parameter(const Claims *claims, const char *name, size_t *number, SortId *sort);
/* By its name, or else ignoring case, `_` and `-`. NULL if there is none. */
const Rule *claims_find_rule(const System *system, const char *name);
/* Likewise among the rules of the judgement, which may be NULL, but the name may lack its prefixes.
 */
const Rule *claims_find_short(const System *system, const Judgement *judgement, const char *name);
/* The rule that the name most likely misspells, or NULL. */
const char *claims_suggest_rule(const System *system, const char *name);
/* The judgement that the formula is a call of; NULL for a side condition, which has no rules. */
const Judgement *formula_judgement(const Signature *signature, Term formula);

#endif
