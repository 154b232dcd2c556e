/* The tokens that can stand at a position. There may be several, of different lengths: the grammar
 * decides how `|-k` splits. */
#ifndef HENCE_PARSE_LEX_H
#define HENCE_PARSE_LEX_H

#include "checker/parse/cost.h"
#include "checker/parse/grammar.h"
#include "checker/parse/parse.h"

typedef struct Token {
  TokenId id;
  uint32_t end;
  Cost cost;
} Token;
typedef VEC(Token) Tokens;

/* Terminals, by what a word that is spelt like one may be. */
typedef struct Keywords {
  Bits *reserved; /* never a name */
  Bits *possible; /* a name only if there is no other reading */
} Keywords;

typedef struct Lexer {
  const Grammar *grammar;
  const Lexicon *lexicon;
  Keywords keywords;
  ParseMode mode;
  bool eager; /* also cuts words at `_` and `'` where a terminal starts so */
  const char *text;
  uint32_t end;
  uint32_t open_comment; /* 1 + where a comment that never ends starts, or 0 */
  Tokens tokens;
} Lexer;

/* For text of that sort (any, if 0). They live as long as the grammar. */
Keywords lex_keywords(Grammar *grammar, SortId sort);
/* Passes white space and comments. */
uint32_t lex_skip(Lexer *lexer, uint32_t at);
/* Sets `tokens` to those at `at` that are among `wanted`. */
void lex_tokens(Lexer *lexer, uint32_t at, const Bits *wanted);
/* Where the word at `at` ends; `at` if there is none. */
uint32_t lex_word(const Lexer *lexer, uint32_t at);
/* The longest terminal at `at`, or 0. */
TokenId lex_terminal(const Lexer *lexer, uint32_t at);
/* Whether the text has a `:production:` or `:concrete:`. */
bool lex_has_annotation(const Signature *signature, Span text);

#endif
