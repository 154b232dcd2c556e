#include "checker/system/lower/expression.h"

#include <ctype.h>
#include <string.h>

enum {
  LEVEL_IMPLIES = 1,
  LEVEL_OR,
  LEVEL_AND,
  LEVEL_NOT,
  LEVEL_COMPARE,
  LEVEL_LIST,
  LEVEL_ADD,
  LEVEL_MUL,
  LEVEL_PAIR
};

typedef struct Operator {
  const char *spellings; /* separated by spaces */
  const char *name;
  int level;
  bool prover; /* only there */
} Operator;

static const Operator infixes[] = {
    {"implies", "implies", LEVEL_IMPLIES, false},
    {"-> --> ==> \\<longrightarrow> → ⇒", "implies", LEVEL_IMPLIES, true},
    {"or ∨", "or", LEVEL_OR, false},
    {"\\/ || | \\<or>", "or", LEVEL_OR, true},
    {"and ∧", "and", LEVEL_AND, false},
    {"/\\ && & \\<and>", "and", LEVEL_AND, true},
    {"=", "=", LEVEL_COMPARE, false},
    {"== =? [=]", "=", LEVEL_COMPARE, true},
    {"<> != ≠", "<>", LEVEL_COMPARE, false},
    {"~= \\<noteq> =/=", "<>", LEVEL_COMPARE, true},
    {"<", "<", LEVEL_COMPARE, false},
    {"<?", "<", LEVEL_COMPARE, true},
    {"<= ≤", "<=", LEVEL_COMPARE, false},
    {"<=? \\<le>", "<=", LEVEL_COMPARE, true},
    {">", ">", LEVEL_COMPARE, false},
    {">= ≥", ">=", LEVEL_COMPARE, false},
    {">=? \\<ge>", ">=", LEVEL_COMPARE, true},
    {"\\in `in` IN : \\<in> ∈", "member", LEVEL_COMPARE, true},
    {"\\notin `notin` NOTIN ~: \\<notin> ∉", "notin", LEVEL_COMPARE, true},
    {"[<=] SUBSET \\<subseteq> ⊆ subset", "subset", LEVEL_COMPARE, true},
    {"::", "cons", LEVEL_LIST, false},
    {"#", "cons", LEVEL_LIST, true},
    {"++ @", "prepend", LEVEL_LIST, true},
    {"\\u `union` Un UNION \\<union> ∪ union", "union", LEVEL_LIST, true},
    {"Int INTER \\<inter> ∩ inter", "intersect", LEVEL_LIST, true},
    {"DIFF", "minus", LEVEL_LIST, true},
    {"+", "+", LEVEL_ADD, false},
    {"-", "-", LEVEL_ADD, false},
    {"*", "*", LEVEL_MUL, false},
    {"/", "/", LEVEL_MUL, false},
    {"div DIV", "/", LEVEL_MUL, true},
    {"mod", "mod", LEVEL_MUL, false},
    {"MOD", "mod", LEVEL_MUL, true},
    {"~", "one", LEVEL_PAIR, true},
};

static char peek(const ExpressionReader *reader, size_t ahead) {
  return reader->at + ahead < reader->length ? reader->text[reader->at + ahead] : '\0';
}

static bool looking_at(const ExpressionReader *reader, const char *token, size_t length) {
  return reader->at + length <= reader->length &&
         memcmp(reader->text + reader->at, token, length) == 0;
}

/* The lead byte 0xE2 starts the mathematical symbols; other non-ASCII characters are letters. */
static bool continues_word(char c) {
  return isalnum((unsigned char)c) || c == '_' || c == '\'' ||
         ((unsigned char)c >= 0x80 && (unsigned char)c != 0xE2);
}

/* In a .hence line `%` starts a comment; in Coq, `%Z` picks a notation scope. */
static void skip_space(ExpressionReader *reader) {
  for (char c; (c = peek(reader, 0));) {
    if (c == '%' && !reader->prover)
      while (peek(reader, 0) && peek(reader, 0) != '\n')
        reader->at++;
    else if (c == '%' && isalpha((unsigned char)peek(reader, 1)))
      for (reader->at++; continues_word(peek(reader, 0));)
        reader->at++;
    else if (reader->prover && looking_at(reader, "(* ", 3))
      for (reader->at += 2; peek(reader, 0) && memcmp(reader->text + reader->at - 2, "*)", 2) != 0;)
        reader->at++;
    else if (isspace((unsigned char)c))
      reader->at++;
    else
      break;
  }
}

static bool token_here(const ExpressionReader *reader, const char *token, size_t length) {
  return looking_at(reader, token, length) &&
         !(isalpha((unsigned char)token[length - 1]) && continues_word(peek(reader, length)));
}

bool expression_accept(ExpressionReader *reader, const char *token) {
  skip_space(reader);
  if (!token_here(reader, token, strlen(token)))
    return false;
  reader->at += strlen(token);
  return true;
}

bool expression_at_end(ExpressionReader *reader) {
  skip_space(reader);
  return reader->at >= reader->length;
}

static Span span_between(const ExpressionReader *reader, size_t start, size_t end) {
  Span origin = reader->origin;
  if (!origin.source)
    return origin;
  return (Span){origin.source, origin.start + (uint32_t)start, origin.start + (uint32_t)end};
}

Span expression_place(const ExpressionReader *reader) {
  return span_between(reader, reader->at, reader->at + (reader->at < reader->length));
}

static Expression *fail(ExpressionReader *reader, const char *expected) {
  if (!reader->expected)
    reader->expected = expected;
  return NULL;
}

static Expression *make(ExpressionReader *reader, ExpressionKind kind, size_t start, size_t end) {
  Expression *expression = ARENA_NEW(reader->arena, Expression);
  expression->kind = kind;
  expression->text = arena_strndup(reader->arena, reader->text + start, end - start);
  expression->span = span_between(reader, start, end);
  return expression;
}

static Expression *add_operand(ExpressionReader *reader, Expression *to, Expression *operand) {
  if (!to || !operand)
    return NULL;
  ARENA_PUSH(reader->arena, to->operands, operand);
  return to;
}

static Expression *make_call(ExpressionReader *reader, const char *name, size_t start) {
  Expression *call = make(reader, EXPRESSION_CALL, start, reader->at);
  call->text = name;
  return call;
}

/* The operator with the longest spelling here, which is not taken. */
static const Operator *next_infix(ExpressionReader *reader, size_t *length) {
  const Operator *best = NULL;
  skip_space(reader);
  *length = 0;
  char first = peek(reader, 0);
  if (!first || first == ')' || first == ',' || looking_at(reader, "=>", 2) ||
      (reader->in_match && peek(reader, 0) == '|' && peek(reader, 1) != '|'))
    return NULL;
  for (size_t i = 0; i < COUNT_OF(infixes); i++) {
    if (infixes[i].prover && !reader->prover)
      continue;
    for (const char *spelling = infixes[i].spellings; *spelling;) {
      size_t size = 1;
      while (spelling[size] > ' ' || spelling[size] & 0x80)
        size++;
      if (*spelling == first && size > *length && token_here(reader, spelling, size)) {
        best = &infixes[i];
        *length = size;
      }
      spelling += size + (spelling[size] != '\0');
    }
  }
  return best;
}

static Expression *read_level(ExpressionReader *reader, int level);

/* items ::= [expression {, expression}] CLOSE */
static Expression *read_items(ExpressionReader *reader, Expression *into, const char *close) {
  if (expression_accept(reader, close))
    return into;
  do {
    if (!add_operand(reader, into, read_level(reader, LEVEL_IMPLIES)))
      return NULL;
  } while (expression_accept(reader, ",") || (reader->prover && expression_accept(reader, ";")));
  return expression_accept(reader, close)
             ? into
             : fail(reader, *close == ')' ? "`,` or `)`" : "`,` or `]`");
}

static Expression *read_quoted(ExpressionReader *reader, ExpressionKind kind, const char *close) {
  size_t start = reader->at, length = strlen(close);
  while (reader->at < reader->length && !looking_at(reader, close, length))
    reader->at++;
  if (reader->at >= reader->length)
    return fail(reader, "a closing quote");
  reader->at += length;
  return make(reader, kind, start, reader->at - length);
}

static Expression *read_word(ExpressionReader *reader) {
  size_t start = reader->at;
  while (continues_word(peek(reader, 0)) ||
         (reader->prover && peek(reader, 0) == '.' && isalpha((unsigned char)peek(reader, 1))))
    reader->at++;
  return make(reader, EXPRESSION_CALL, start, reader->at);
}

/* dots ::= word {: word} .. [last item], with no spaces. NULL if the word starts none. */
static Expression *read_dots(ExpressionReader *reader, Expression *first, size_t start) {
  size_t after_word = reader->at;
  Expression *dots = add_operand(reader, make(reader, EXPRESSION_DOTS, start, start), first);
  while (peek(reader, 0) == ':' && continues_word(peek(reader, 1))) {
    reader->at++;
    add_operand(reader, dots, read_word(reader));
  }
  if (!looking_at(reader, "..", 2)) {
    reader->at = after_word;
    return NULL;
  }
  while (peek(reader, 0) == '.' || peek(reader, 0) == ':' || continues_word(peek(reader, 0)) ||
         looking_at(reader, "-1", 2))
    reader->at++;
  dots->span = span_between(reader, start, reader->at);
  return dots;
}

static Expression *read_named(ExpressionReader *reader) {
  size_t start = reader->at;
  Expression *word = read_word(reader);
  if (strspn(word->text, "0123456789") == strlen(word->text))
    word->kind = EXPRESSION_NUMBER;
  if (reader->prover || word->kind == EXPRESSION_NUMBER)
    return word;
  Expression *dots = read_dots(reader, word, start);
  if (dots)
    return dots;
  return expression_accept(reader, "(") ? read_items(reader, word, ")") : word;
}

static Expression *read_bracketed(ExpressionReader *reader) {
  size_t start = reader->at;
  if (expression_accept(reader, "(")) {
    Expression *tuple = read_items(reader, make(reader, EXPRESSION_TUPLE, start, start + 1), ")");
    return tuple && tuple->operands.count == 1 ? tuple->operands.items[0] : tuple;
  }
  if (expression_accept(reader, "["))
    return read_items(reader, make(reader, EXPRESSION_LIST, start, start + 1), "]");
  if (reader->prover && expression_accept(reader, "{"))
    return read_items(reader, make(reader, EXPRESSION_LIST, start, start + 1), "}");
  return fail(reader, "an expression");
}

static Expression *read_atom(ExpressionReader *reader) {
  skip_space(reader);
  if (reader->prover && looking_at(reader, "[[", 2) && peek(reader, 2) != '[') {
    reader->at += 2;
    return read_quoted(reader, EXPRESSION_PHRASE, "]]");
  }
  if (!reader->prover && expression_accept(reader, "``"))
    return read_quoted(reader, EXPRESSION_PHRASE, "``");
  if (!reader->prover && expression_accept(reader, "`"))
    return read_quoted(reader, EXPRESSION_PHRASE, "`");
  if (expression_accept(reader, "\""))
    return read_quoted(reader, EXPRESSION_STRING, "\"");
  if (peek(reader, 0) == '$' && continues_word(peek(reader, 1))) {
    reader->at++;
    Expression *parameter = read_word(reader);
    parameter->kind = EXPRESSION_PARAMETER;
    return parameter;
  }
  return continues_word(peek(reader, 0)) ? read_named(reader) : read_bracketed(reader);
}

static bool argument_follows(ExpressionReader *reader) {
  size_t length = 0;
  if (next_infix(reader, &length) || token_here(reader, "then", 4) ||
      token_here(reader, "else", 4) || token_here(reader, "with", 4) ||
      token_here(reader, "end", 3))
    return false;
  char c = peek(reader, 0);
  return continues_word(c) || c == '(' || c == '[' || c == '{';
}

Expression *expression_read_operand(ExpressionReader *reader) {
  Expression *head = read_atom(reader);
  while (head && head->kind == EXPRESSION_CALL && reader->prover && argument_follows(reader))
    head = add_operand(reader, head, read_atom(reader));
  return head;
}

/* if expression then expression else expression */
static Expression *read_choice(ExpressionReader *reader, size_t start) {
  Expression *choice = make_call(reader, "if", start);
  if (!add_operand(reader, choice, read_level(reader, LEVEL_IMPLIES)))
    return NULL;
  if (!expression_accept(reader, "then"))
    return fail(reader, "`then`");
  if (!add_operand(reader, choice, read_level(reader, LEVEL_IMPLIES)))
    return NULL;
  if (!expression_accept(reader, "else"))
    return fail(reader, "`else`");
  return add_operand(reader, choice, read_level(reader, LEVEL_IMPLIES));
}

/* pattern {| pattern} => expression, which is repeated for each pattern. */
static Expression *read_arm(ExpressionReader *reader, Expression *match) {
  size_t first = match->operands.count;
  do {
    Expression *pattern = read_level(reader, LEVEL_IMPLIES);
    if (!add_operand(reader, add_operand(reader, match, pattern), pattern))
      return NULL;
  } while (expression_accept(reader, "|"));
  Expression *result = expression_accept(reader, "=>") ? read_level(reader, LEVEL_IMPLIES) : NULL;
  for (size_t i = first + 1; i < match->operands.count; i += 2)
    match->operands.items[i] = result;
  return result ? match : NULL;
}

/* match expression with {| arm} end; the operands alternate after the first. */
static Expression *read_match(ExpressionReader *reader, size_t start) {
  Expression *match = make_call(reader, "match", start);
  bool outer = reader->in_match;
  if (!add_operand(reader, match, read_level(reader, LEVEL_IMPLIES)) ||
      !expression_accept(reader, "with"))
    return NULL;
  reader->in_match = true;
  while (match && !expression_accept(reader, "end")) {
    expression_accept(reader, "|");
    match = read_arm(reader, match);
  }
  reader->in_match = outer;
  return match;
}

static Expression *read_prefixed(ExpressionReader *reader) {
  skip_space(reader);
  size_t start = reader->at;
  const char *name = NULL;
  int level = LEVEL_NOT;
  if (expression_accept(reader, "if"))
    return read_choice(reader, start);
  if (reader->prover && expression_accept(reader, "match"))
    return read_match(reader, start);
  if (expression_accept(reader, "not") || expression_accept(reader, "¬") ||
      (reader->prover &&
       (expression_accept(reader, "~") || expression_accept(reader, "\\<not>")))) {
    name = "not";
  } else if (expression_accept(reader, "-")) {
    name = "neg";
    level = LEVEL_PAIR;
  } else {
    return expression_read_operand(reader);
  }
  Expression *call = make_call(reader, name, start);
  return add_operand(reader, call, read_level(reader, level));
}

/* Each operator of a chain counts towards the depth, since the tree that it builds is as deep. */
static Expression *read_level(ExpressionReader *reader, int level) {
  int depth = reader->depth;
  if (++reader->depth > EXPRESSION_MAX_DEPTH)
    return fail(reader, "an expression that nests less deeply");
  Expression *left = read_prefixed(reader);
  size_t length = 0;
  for (const Operator *op; left && (op = next_infix(reader, &length)) && op->level >= level;) {
    size_t start = reader->at;
    reader->at += length;
    reader->depth++;
    Expression *call = add_operand(reader, make_call(reader, op->name, start), left);
    bool to_right = op->level == LEVEL_IMPLIES || op->level == LEVEL_LIST;
    left = add_operand(reader, call, read_level(reader, op->level + !to_right));
  }
  reader->depth = depth;
  return left;
}

bool expression_mentions(const Expression *expression, const char *word) {
  for (size_t i = 0; i < expression->operands.count; i++)
    if (expression_mentions(expression->operands.items[i], word))
      return true;
  return strcmp(expression->text, word) == 0;
}

Expression *expression_read(ExpressionReader *reader) {
  return read_level(reader, LEVEL_IMPLIES);
}

Expression *expression_parse(Arena *arena, const char *text, Span origin, bool prover) {
  ExpressionReader reader = {
      .arena = arena, .text = text, .length = strlen(text), .origin = origin, .prover = prover};
  Expression *expression = expression_read(&reader);
  return expression_at_end(&reader) ? expression : NULL;
}
