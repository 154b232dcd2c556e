/* A parser for any grammar. */
#ifndef HENCE_PARSE_PARSE_H
#define HENCE_PARSE_PARSE_H

#include "checker/base/diag.h"
#include "checker/term/signature.h"

typedef enum SuffixKind { SUFFIX_TEXT, SUFFIX_INDEX } SuffixKind;
/* One piece of a suffix: digits, `'` or `_`; or an index variable, less `minus` (`n-1`). */
typedef struct Suffix {
  SuffixKind kind;
  const char *text;
  int minus;
} Suffix;

typedef enum SymbolKind { SYMBOL_META, SYMBOL_UNKNOWN, SYMBOL_PARAMETER } SymbolKind;

/* What metavariable i of a parsed term stands for: `t1'`, `?T` or `$program`. An index variable
 * used as a term is a symbol of its index sort, with no suffix. */
typedef struct Symbol {
  SymbolKind kind;
  const char *text; /* unique in its table, with any `?` or `$` */
  const char *root;
  VEC(Suffix) suffix;
  SortId sort;         /* the root's own, which may be a subrule of what its place expects */
  Span span;           /* where it first stands */
  const Element *list; /* for an unknown that is a whole list, whose sort is 0 */
} Symbol;

/* The range of a CTOR_SPLICE. For a dot form, the item is the two ends anti-unified: where their
 * suffixes differ stands an index variable `#`, so `t1 .. tn` gives the symbol `t#`, from 1 to n. A
 * dot form inside another's item that needs the outer index has `##` for its own. */
typedef struct ListForm {
  const char *index;
  const char *lower, *upper; /* digits or an index variable; NULL where not written */
  int upper_minus;
  int dots; /* 2 to 4; 0 for a comprehension without them */
} ListForm;

/* Shared by the clauses of one rule or query. Empty when zeroed; grows in the request's arena. */
typedef struct Symbols {
  VEC(Symbol) symbols;
  VEC(ListForm) forms;
} Symbols;

/* Where the nodes of a parsed text stand. Empty when zeroed; release with VEC_FREE. */
typedef struct Place {
  Term node;
  Span span;
} Place;
typedef VEC(Place) Places;
/* No place if the node is not listed. */
Span places_find(const Places *places, Term node);

typedef enum ParseMode {
  PARSE_RULE,   /* Ott's symbolic terms; `$name` too. Ambiguity is a warning */
  PARSE_QUERY,  /* concrete text with `?name` and `$name`. Ambiguity is an error */
  PARSE_PROGRAM /* concrete text alone, with the system's comments */
} ParseMode;

typedef struct ParseRequest {
  ParseMode mode;
  SortId sort; /* 0 for any that fits */
  Span text;
  Arena *arena;
  Symbols *symbols;    /* may be NULL for a program */
  Places *places;      /* may be NULL */
  const char *context; /* such as "rule T_App", for messages; may be NULL */
  Ctor production;     /* 0, or the production of `sort` that the root must be */
  bool internal;       /* allows what only rules may build, as a derivation has it */
} ParseRequest;

/* Nodes have their production's `builds`. ROLE_IDENTITY productions, `formula ::= judgement` among
 * them, are dropped, and ROLE_SUGAR expanded; in PARSE_RULE both stay, so that a rule is typeset as
 * written. Functions and collection productions stay as nodes. */
typedef struct Parsed {
  Term term; /* 0, with a diagnostic, if the text does not parse */
  SortId sort;
  bool plain;     /* only constructors, judgements, lists and symbols occur */
  bool ambiguous; /* PARSE_RULE: readings differed, and one was chosen */
} Parsed;

typedef struct Parser Parser;
/* The syntax must be final; roles are read as each text is parsed. Tables are built lazily. */
Parser *parser_new(const Signature *signature);
void parser_free(Parser *parser);
/* A query may quote a program, so one that fails is tried again with only the keywords of this sort
 * reserved. */
void parser_note_program(Parser *parser, SortId sort);
Parsed parser_parse(Parser *parser, const ParseRequest *request, Diags *diags);
/* False if the word is no root with a suffix, as `t1'` is. */
bool parser_read_symbol(Parser *parser, Span word, Arena *arena, Symbol *symbol);

#endif
