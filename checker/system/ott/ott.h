/* Ott source files. They are read into a draft, in which no name has been resolved, since a grammar
 * may use a root that a later file declares. The draft is then merged and built into a system. */
#ifndef HENCE_SYSTEM_OTT_OTT_H
#define HENCE_SYSTEM_OTT_OTT_H

#include "checker/system/system.h"

typedef VEC(Word) Words; /* a quoted one is a WORD_STRING */
typedef VEC(Span) Spans;

/* How a file came into the system. */
typedef struct Origin {
  int depth;   /* as in Directive */
  bool repair; /* named by a `repairs` line */
} Origin;

typedef struct DraftProduction {
  Words elements;
  bool meta, sugar;
  Word kernel;      /* its name without the prefix */
  const char *name; /* with it, once merging has settled the prefix */
  Spans binds;      /* the insides of its (+ +) brackets */
  Homs homs;
  Span span;
  Production *built;
} DraftProduction;
typedef VEC(DraftProduction *) DraftProductions;

typedef struct DraftSort {
  SortKind kind;
  VEC(Root) roots;
  const char *prefix;
  Homs homs;
  DraftProductions productions;
  Span span; /* of the first root */
  Sort *built;
} DraftSort;

typedef struct DraftRule {
  const char *kernel; /* NULL if it has no name */
  const char *name;
  Spans premises;
  Span conclusion, span;
  Homs homs;
  Origin origin;
  bool malformed; /* its error has been reported */
  bool dropped;
} DraftRule;

typedef struct DraftDefn {
  DraftProduction form;
  const char *group, *group_prefix, *prefix;
  VEC(DraftRule *) rules;
  Judgement *built;
} DraftDefn;

typedef struct DraftFun {
  DraftProduction form;
  Word result;
  Spans clauses;
} DraftFun;

typedef enum DeclarationKind {
  DECLARE_SUBRULE,  /* v <:: t */
  DECLARE_CONTEXT,  /* E _:: t :: t */
  DECLARE_SINGLE,   /* single t x :: name */
  DECLARE_MULTIPLE, /* multiple t x :: name */
  DECLARE_FREEVARS, /* t x :: name */
  DECLARE_PRIORITY  /* p left q */
} DeclarationKind;

typedef struct Declaration {
  DeclarationKind kind;
  Word words[3];
  Span span;
} Declaration;

typedef struct Draft {
  Arena *arena;
  Diags *diags;
  VEC(DraftSort *) sorts;
  VEC(DraftDefn *) defns;
  VEC(DraftFun *) funs;
  VEC(Declaration) declarations;
  DraftProductions additions; /* the items of `homs` blocks */
  Homs embeds;
  bool without_aux; /* aux homs add no rules */
  bool void_aux;    /* one has been reported for an annotation that cannot be written */
  bool damaged;     /* an error has cost it some syntax, so parsing the rules would only mislead */
} Draft;

/* read.c: adds the file's declarations. */
void ott_read(Draft *draft, const Source *source, Origin origin);
/* merge.c: joins repeated declarations if `merge`, applies quotient-with and aux homs and `homs`
 * blocks, gives everything its full name, and lets later layers replace rules. */
void ott_merge(Draft *draft, bool merge);
/* grammar.c: fills the system's signature, judgements and function clauses. */
void ott_build_grammar(Draft *draft, System *system);
/* declarations.c: subrules, contexts, substitutions, free variables and priorities. */
void ott_build_declarations(const Draft *draft, System *system);
/* binds.c: needs the subrules. */
void ott_build_binds(const Draft *draft, Signature *signature);
/* Adds the specs that `text` holds, without their brackets, to one production. */
void ott_add_binds(Signature *signature, Production *production, Span text, Diags *diags);
/* numeric.c: sets Sort.numeric where the declaration shows it; needs the bind specs. */
void ott_mark_numeric(Signature *signature);
/* rules.c: the first adds the rules to the system; the second parses and counts them. */
void ott_build_rules(const Draft *draft, System *system);
void ott_parse_rules(System *system, Diags *diags);

#endif
