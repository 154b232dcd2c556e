/* A signature as a plain context-free grammar. Lists, symbols and annotations are spelt out as
 * rewrites of their own. No rewrite is empty: one with parts that may be is repeated without them.
 */
#ifndef HENCE_PARSE_GRAMMAR_H
#define HENCE_PARSE_GRAMMAR_H

#include "checker/parse/bits.h"
#include "checker/parse/lexicon.h"

/* A token, or a nonterminal's number with this bit set. */
typedef uint32_t Sym;
#define SYM_NONTERMINAL 0x80000000U
static inline bool sym_is_token(Sym sym) {
  return !(sym & SYM_NONTERMINAL);
}
static inline uint32_t sym_number(Sym sym) {
  return sym & ~SYM_NONTERMINAL;
}

/* What a rewrite builds from its parts. */
typedef enum Make {
  MAKE_NODE,
  MAKE_SAME,
  MAKE_GROUP, /* parentheses that the signature lacks */
  MAKE_START,
  MAKE_SYMBOL,
  MAKE_HOLE,
  MAKE_NAME,
  MAKE_NUMBER,
  MAKE_TUPLE,
  MAKE_ITEMS, /* (items so far, if any, and one more), kept last first */
  MAKE_LIST,  /* (items so far, if any, and one more, if any), put in order */
  MAKE_SINGLE,
  MAKE_DOTS,
  MAKE_RANGE
} Make;

/* An argument of what is built: the value at `at`, or if that is negative the empty `sym`. */
typedef struct Part {
  int at;
  Sym sym;
} Part;

typedef struct Rewrite {
  uint32_t id, left; /* `left` is the nonterminal that it rewrites */
  uint32_t length, part_count;
  Sym *syms;
  Part *parts;
  Make make;
  SortId sort;                  /* of a symbol, hole, name or start */
  const Production *production; /* MAKE_NODE's; for a list's rewrites, the one that owns it */
  uint32_t omitted;             /* how many parts are empty */
  bool annotated;
  struct Binding *binding; /* precedence.c's */
} Rewrite;
typedef VEC(Rewrite *) Rewrites;

typedef struct Nonterminal {
  SortId sort;             /* 0 for a part of a list */
  const Element *element;  /* the list, for those */
  const Production *infix; /* if it is just this one operator, for the `op` of `e op e` */
  TokenId token;           /* the terminal of that */
  Rewrites rewrites;
  Rewrites starting;    /* the rewrites whose first symbol this is */
  const Rewrite *empty; /* how it derives no text, or NULL */
  Bits *first, *follow; /* tokens */
} Nonterminal;

typedef enum Dialect {
  DIALECT_SYMBOLIC = 1,
  DIALECT_ANNOTATED = 2,
  DIALECT_INTERNAL = 4,
  DIALECT_COUNT = 8
} Dialect;

typedef struct Grammar {
  Arena arena;
  const Signature *signature;
  const Lexicon *lexicon;
  bool symbolic, annotated;
  bool internal; /* has the productions that only rules may use */
  size_t token_count, token_words;
  VEC(Nonterminal *) nonterminals; /* a sort's has the sort's id */
  uint32_t first_start;            /* plus a sort's id, or 0 for any: the whole text */
  Rewrites rewrites;
  Rewrites ranked;    /* the copies of each `e op e`, one for each operator */
  Rewrites written;   /* one for each production, as it is written; some are not among the above */
  Rewrites *starting; /* by token */
  Bits *restricted;   /* the productions that may not be some other's child */
  uint8_t *ranks;     /* by production: 0 unless another is preferred over it */
  struct Precedence *precedence;
} Grammar;

Grammar *grammar_new(const Lexicon *lexicon, unsigned dialect);
void grammar_free(Grammar *grammar);

static inline Nonterminal *grammar_nonterminal(const Grammar *grammar, Sym sym) {
  return grammar->nonterminals.items[sym_number(sym)];
}
/* The one token that the symbol can be, or 0. */
static inline TokenId grammar_token(const Grammar *grammar, Sym sym) {
  return sym_is_token(sym) ? sym : grammar_nonterminal(grammar, sym)->token;
}
static inline bool rewrite_is_unit(const Rewrite *rewrite) {
  return rewrite->length == 1 && !sym_is_token(rewrite->syms[0]);
}
/* Adds the tokens that can start `sym`. */
bool grammar_add_first(const Grammar *grammar, Sym sym, Bits *tokens);

/* Whether Ott's `parsing` block, or its rule against broken-up lists, bars the production `child`
 * from that position. */
bool grammar_bars(const Grammar *grammar, const Rewrite *parent, size_t position, Ctor child);
/* The restricted production that the result counts as, given that of its first symbol; or 0. */
Ctor grammar_counts_as(const Grammar *grammar, const Rewrite *rewrite, Ctor first);

/* A meta production or side condition: no term is built from it. */
static inline bool production_is_computed(const Production *production) {
  return production->role == ROLE_FUNCTION ||
         (production->role == ROLE_CONSTRUCTOR && production->meta && !production->sugar);
}
/* `G1 , .. , Gn`, and nothing around it. */
bool production_is_bare_list(const Production *production);
/* Whether the `parsing` block names it. */
bool production_has_priority(const Signature *signature, const Production *production);
/* `( t )` in the sort t. */
bool production_is_parentheses(const Signature *signature, const Production *production);

#endif
