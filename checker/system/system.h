/* A rule system, loaded from .ott and .hence files. */
#ifndef HENCE_SYSTEM_SYSTEM_H
#define HENCE_SYSTEM_SYSTEM_H

#include "checker/parse/parse.h"
#include "checker/system/clause.h"

/* What docs/limits.md states. */
enum {
  SYSTEM_MAX_FILE_BYTES = 16 << 20,
  SYSTEM_MAX_SORTS = 5000,
  SYSTEM_MAX_PRODUCTIONS = 20000,
  SYSTEM_MAX_ELEMENTS = 500, /* of one production */
  SYSTEM_MAX_PREMISES = 200,
  SYSTEM_MAX_SUBRULES = 500,
  SYSTEM_MAX_EXTENDS = 32,
  SYSTEM_MAX_PATTERN = 1000, /* of a `lexical` line */
  SYSTEM_MAX_ERRORS = 1000
};

static inline bool system_gave_up(const Diags *diags) {
  return diags->errors >= SYSTEM_MAX_ERRORS;
}

/* A premise or conclusion as written. */
typedef struct Phrase {
  Term term; /* PARSE_RULE, over the rule's symbols; 0 if it is bad or embedded */
  Span span;
  bool embedded;    /* `{{ prover code }}` */
  const char *name; /* `[[:NAME]]`, or NULL */
} Phrase;

struct Rule {
  size_t index;     /* in the system's list */
  const char *name; /* with its prefixes */
  Judgement *judgement;
  VEC(Phrase) premises;
  Phrase conclusion;
  Symbols symbols;
  Homs homs;
  Span span; /* of its name */
  bool bad, repaired, reconstructed;
  bool admissible; /* declared to derive nothing new, so the search may do without it */
  Clause *clause;  /* NULL if it is bad */
};

/* One case of a `fun`: LEFT === RIGHT. */
typedef struct FunClause {
  Production *function;
  Span left, right;
} FunClause;

/* `single t x :: subst`, `multiple …`, or a `freevars` line. */
typedef struct NameFunction {
  const char *name;
  SortId term, variable;
  bool multiple;
  Span span;
} NameFunction;

/* `E _:: t :: t` */
typedef struct ContextRule {
  SortId context, whole, hole;
  Span span;
} ContextRule;

typedef enum WordKind { WORD_BARE, WORD_PHRASE, WORD_STRING } WordKind;
/* A word of a .hence line: bare, `in backquotes` or "in quotes". */
typedef struct Word {
  WordKind kind;
  const char *text; /* without its quotes */
  Span span;        /* likewise */
} Word;

/* A line of a .hence file with its indented continuation. Whoever knows the keyword reads the
 * words. */
typedef struct Directive {
  const char *keyword;
  VEC(Word) words;
  Span span;
  int depth; /* 0 in the file that was named, 1 in the one that it extends, and so on */
} Directive;

typedef struct System {
  Arena arena;
  const char *name; /* as the user gave it */
  Signature *signature;
  Parser *parser;
  struct RootTable *roots;
  VEC(Judgement *) judgements; /* written ones first */
  VEC(Rule *) rules;
  VEC(FunClause) functions;
  VEC(NameFunction) substitutions, free_variables;
  VEC(ContextRule) contexts;
  Homs embeds;
  VEC(Directive) directives;                               /* those of an extended file first */
  VEC(const char *) files;                                 /* every path read */
  size_t good_rules, bad_rules, good_clauses, bad_clauses; /* as Ott counts them */
  Diags warnings;            /* from loading; only `hence check` shows them */
  struct Meanings *meanings; /* lowering's own */
} System;

typedef struct SystemRequest {
  const char *const *names; /* a bundled name, a .hence file, or .ott files */
  size_t count;
  bool merge;
  const char *bundled; /* the folder of the bundled systems */
} SystemRequest;

/* NULL after an error in a grammar, a declaration or a .hence file. Bad rules leave errors in
 * `diags` and a system that has the rest. Warnings go to System.warnings, not to `diags`. */
System *system_load(const SystemRequest *request, Diags *diags);
void system_free(System *system);
/* NULL if there is none. */
Rule *system_find_rule(const System *system, const char *name);
Judgement *system_find_judgement(const System *system, const char *name);

#endif
