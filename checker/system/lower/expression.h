/* The syntax of the expressions in `means` and `define` lines, and of the little that Hence reads
 * of the provers' languages. */
#ifndef HENCE_SYSTEM_LOWER_EXPRESSION_H
#define HENCE_SYSTEM_LOWER_EXPRESSION_H

#include "checker/base/source.h"

typedef enum ExpressionKind {
  EXPRESSION_CALL, /* `text` applied to the operands: a word, with perhaps none, or an operator */
  EXPRESSION_NUMBER,
  EXPRESSION_STRING,
  EXPRESSION_PHRASE,    /* in backquotes, or a prover's `[[ … ]]` */
  EXPRESSION_PARAMETER, /* `$text` */
  EXPRESSION_DOTS,      /* `l1:T1..ln:Tn`; the operands are the words of the first item */
  EXPRESSION_TUPLE,
  EXPRESSION_LIST
} ExpressionKind;

/* Operators have one name however they are spelt: that of stock.h, or `member`, `cons`, `prepend`,
 * `union` and so on. */
typedef struct Expression {
  ExpressionKind kind;
  const char *text;
  Span span; /* of the word, or the inside of the phrase; no place if the text had none */
  VEC(struct Expression *) operands;
} Expression;

enum { EXPRESSION_MAX_DEPTH = 200 };

/* Set the first five fields. */
typedef struct ExpressionReader {
  Arena *arena;
  const char *text;
  size_t length;
  Span origin; /* where `text` stands, if anywhere */
  bool prover; /* application by juxtaposition, and the provers' operators */
  size_t at;
  int depth;
  bool in_match;        /* `|` starts a case */
  const char *expected; /* set, with `at`, once reading has failed */
} ExpressionReader;

/* NULL on failure. Stops before whatever cannot continue the expression. */
Expression *expression_read(ExpressionReader *reader);
/* The same, for one with no infix operator. */
Expression *expression_read_operand(ExpressionReader *reader);
/* Takes the word or symbol, if it comes next. */
bool expression_accept(ExpressionReader *reader, const char *token);
bool expression_at_end(ExpressionReader *reader);
Span expression_place(const ExpressionReader *reader);
/* The whole text as one expression, or NULL. */
Expression *expression_parse(Arena *arena, const char *text, Span origin, bool prover);
bool expression_mentions(const Expression *expression, const char *word);

#endif
