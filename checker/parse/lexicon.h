/* The tokens of a signature, and the tables that find them in text. */
#ifndef HENCE_PARSE_LEXICON_H
#define HENCE_PARSE_LEXICON_H

#include "checker/base/buffer.h"
#include "checker/term/signature.h"

#include <regex.h>

typedef uint32_t TokenId;
enum {
  TOKEN_END,
  TOKEN_WORD,
  TOKEN_NUMERAL,
  TOKEN_NEGATIVE,
  TOKEN_STRING,
  TOKEN_HOLE, /* `?name` or `$name` */
  TOKEN_DOTS,
  TOKEN_RANGE_OPEN,  /* the start of a comprehension */
  TOKEN_RANGE_CLOSE, /* the rest of it, after its item */
  TOKEN_CONCRETE,
  TOKEN_FIRST_SORT /* two tokens a sort, then terminals, then one annotation a production */
};

typedef enum Typing { TYPED_AS_DECLARED, TYPED_SPELLING, TYPED_USUAL, TYPED_UNUSUAL } Typing;

/* What a text in a trie stands for: a terminal's token, or a root's sort. */
typedef struct TrieValue {
  uint32_t id;
  Typing typing;
  struct TrieValue *next;
} TrieValue;

typedef struct TrieNode {
  unsigned char byte;
  struct TrieNode *child, *sibling;
  TrieValue *values;
} TrieNode;

typedef struct Trie {
  TrieNode *first[256];
} Trie;

static inline const TrieNode *trie_step(const TrieNode *node, char byte) {
  for (node = node->child; node && node->byte != (unsigned char)byte;)
    node = node->sibling;
  return node;
}

/* The concrete values of a metavar. */
typedef struct Pattern {
  SortId sort;
  regex_t regex;
} Pattern;
typedef VEC(Pattern *) Patterns;

typedef struct Lexicon {
  const Signature *signature;
  Arena arena;
  Trie terminals, roots;
  VEC(const char *) texts; /* of the terminals */
  TokenId first_terminal, first_annotation;
  Patterns lex_homs, lexicals; /* from Ott's `lex` homs, and from the .hence file */
  Patterns in_rules;           /* Ott honours only its four stock `lex` homs */
  VEC(const char *) indices;   /* the roots of index variables, longest first */
  bool comment_starts[256];
} Lexicon;

void lexicon_init(Lexicon *lexicon, const Signature *signature);
void lexicon_free(Lexicon *lexicon);
/* 0 if no production has that terminal. Parentheses always have tokens. */
TokenId lexicon_terminal(const Lexicon *lexicon, const char *text);
/* NULL for a token that is no terminal. */
const char *lexicon_text(const Lexicon *lexicon, TokenId token);
/* Whether a metavar stands for strings, characters or the like, going by what it is called. */
bool sort_is_literal(const Sort *sort);
/* NULL if the sort has none. */
const Pattern *patterns_find(const Patterns *patterns, SortId sort);
/* The length of the longest match at the start of the text. */
size_t pattern_match(const Pattern *pattern, const char *text, size_t length);

static inline TokenId token_of_symbol(SortId sort) {
  return TOKEN_FIRST_SORT + 2U * sort;
}
static inline TokenId token_of_pattern(SortId sort) {
  return TOKEN_FIRST_SORT + 2U * sort + 1;
}

static inline bool ascii_digit(char c) {
  return c >= '0' && c <= '9';
}
static inline bool ascii_letter(char c) {
  return (c | 32) >= 'a' && (c | 32) <= 'z';
}
static inline bool ascii_alnum(char c) {
  return ascii_digit(c) || ascii_letter(c);
}
static inline bool ascii_space(char c) {
  return c == ' ' || (c >= '\t' && c <= '\r');
}
/* The bytes of the character at `text` if it is beyond ASCII and can start (or continue) a name. */
size_t wide_name_character(const char *text, bool first);
/* The bytes of the raised letters and digits at the start of the text. With `plain`, also appends
 * them as they are written on the line. */
size_t superscript_run(const char *text, size_t length, Buffer *plain);

#endif
