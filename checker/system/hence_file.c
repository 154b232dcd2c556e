#include "checker/system/hence_file.h"

#include <string.h>

#define COLLECTION_USAGE "NONTERMINAL (empty|single|add|update|union|join|literal PRODUCTION)..."

static const struct Keyword {
  const char *word, *usage;
} keywords[] = {
    {"ott", "FILE..."},
    {"extends", "FILE-OR-BUNDLED-NAME"},
    {"include", "FILE..."},
    {"repairs", "FILE..."},
    {"without", "aux"},
    {"drop", "RULE..."},
    {"reconstructed", "RULE..."},
    {"admissible", "RULE..."},
    {"bind", "NAMES in SYMBOL of PRODUCTION..."},
    {"spelling", "\"TERMINAL\" \"OTHER\"..."},
    {"precedence", "left|right|none PRODUCTION..."},
    {"prefer", "PRODUCTION over PRODUCTION..."},
    {"internal", "PRODUCTION..."},
    {"lexical", "METAVAR \"REGULAR EXPRESSION\""},
    {"numeric", "METAVAR..."},
    {"symbolic", "METAVAR..."},
    {"comment", "\"OPEN\" [\"CLOSE\" [nested] [skipping METAVAR]]"},
    {"elide", "NONTERMINAL..."},
    {"side", "JUDGEMENT..."},
    {"bigstep", "JUDGEMENT..."},
    {"mode", "JUDGEMENT (in|out)..."},
    {"list", COLLECTION_USAGE},
    {"set", COLLECTION_USAGE},
    {"multiset", COLLECTION_USAGE},
    {"map", COLLECTION_USAGE},
    {"means", "`PHRASE` = MEANING(SYMBOL, ...)"},
    {"define",
     "`PHRASE` = `PHRASE` [when `FORMULA` and ...], or define `FORMULA` if `FORMULA` and ..."},
    {"sugar", "`PHRASE` = `PHRASE`"},
    {"arithmetic", "PRODUCTION OPERATOR"},
    {"finite", "PRODUCTION..."},
    {"program", "NONTERMINAL [`PHRASE`]"},
    {"parameter", "NAME NONTERMINAL (`PHRASE` | file \"FILE\")"},
    {"derive", "`FORMULA` [and `FORMULA`]..."},
    {"run", "[`FORMULA` and]... `STEP`, or run none \"WHY\""},
    {"value", "JUDGEMENT `FORMULA OR PATTERN` [\"LABEL\"]"},
    {"show", "UNKNOWN-OR-QUERY..."},
    {"message", "RULE-OR-PRODUCTION \"TEXT\""},
    {"property", "NAME [for SYMBOL...] [`PREMISE` and ...] implies [there is SYMBOL... with] [not] "
                 "`FORMULA` and|or ..."},
};

const char *hence_file_usage(const char *keyword) {
  for (size_t i = 0; i < COUNT_OF(keywords); i++)
    if (strcmp(keywords[i].word, keyword) == 0)
      return keywords[i].usage;
  return NULL;
}

static void report_keyword(const Word *word, Diags *diags) {
  const char *words[COUNT_OF(keywords)];
  for (size_t i = 0; i < COUNT_OF(keywords); i++)
    words[i] = keywords[i].word;
  const char *meant = text_suggest(word->text, words, COUNT_OF(words));
  if (word->kind != WORD_BARE)
    diag_error(diags, word->span, "expected a keyword; a line that continues another is indented");
  else if (meant)
    diag_error(diags, word->span, "unknown keyword `%s`; did you mean `%s`?", word->text, meant);
  else
    diag_error(diags, word->span, "unknown keyword `%s`", word->text);
}

typedef struct Lexer {
  Arena *arena;
  const Source *source;
  const char *at;
  Diags *diags;
} Lexer;

static bool is_boundary(char c) {
  return !c || c == ' ' || c == '\t' || c == '\n';
}

static bool starts_with(const char *text, const char *prefix) {
  return strncmp(text, prefix, strlen(prefix)) == 0;
}

/* False at the end of the file. */
static bool skip_space(Lexer *lexer) {
  while (*(lexer->at += strspn(lexer->at, " \t\n")) == '%')
    lexer->at = strchrnul(lexer->at, '\n');
  return *lexer->at != 0;
}

static bool at_line_start(const Lexer *lexer) {
  return lexer->at == lexer->source->text || lexer->at[-1] == '\n';
}

static Word make_word(const Lexer *lexer, WordKind kind, const char *start, const char *end) {
  const char *text = lexer->source->text;
  Span span = {lexer->source, (uint32_t)(start - text), (uint32_t)(end - text)};
  return (Word){kind, span_text(lexer->arena, span), span};
}

/* A string has no escapes, since terminals and regular expressions are full of backslashes. It ends
 * at the first quote that ends a word. */
static const char *find_string_end(const char *text, const char *close) {
  for (; *text && *text != '\n'; text++)
    if (starts_with(text, close) && is_boundary(text[strlen(close)]))
      return text;
  return NULL;
}

/* A phrase may run over indented lines. */
static const char *find_phrase_end(const char *text, const char *close) {
  for (; *text && (*text != '\n' || is_boundary(text[1])); text++)
    if (starts_with(text, close))
      return text;
  return NULL;
}

/* Two backquotes open a phrase that holds a backquote, if it ends on that line; otherwise they are
 * the empty phrase. */
static bool at_doubled_phrase(const char *text) {
  if (!starts_with(text, "``"))
    return false;
  const char *inner = text + 2 + strcspn(text + 2, "`\n");
  const char *end = *inner == '`' ? find_phrase_end(inner, "``") : NULL;
  return end && end != inner && !memchr(inner, '\n', (size_t)(end - inner));
}

static bool read_word(Lexer *lexer, Word *word) {
  const char *start = lexer->at, *close = NULL;
  if (*start == '`')
    close = at_doubled_phrase(start) ? "``" : "`";
  else if (*start == '"' || starts_with(start, "“"))
    close = *start == '"' ? "\"" : "”";
  if (!close) {
    lexer->at += strcspn(start, " \t\n%`");
    *word = make_word(lexer, WORD_BARE, start, lexer->at);
    return true;
  }
  size_t width = strlen(close);
  const char *end = (*start == '`' ? find_phrase_end : find_string_end)(start + width, close);
  if (!end) {
    diag_error(lexer->diags, make_word(lexer, WORD_BARE, start, start + width).span,
               *start == '`' ? "this backquote is not closed"
                             : "this string is not closed by a quote and a space");
    lexer->at = strchrnul(start, '\n');
    return false;
  }
  *word = make_word(lexer, *start == '`' ? WORD_PHRASE : WORD_STRING, start + width, end);
  lexer->at = end + width;
  return true;
}

static bool read_directive(Lexer *lexer, Directive *directive) {
  Word keyword = {0}, word;
  bool good = read_word(lexer, &keyword);
  if (good && (keyword.kind != WORD_BARE || !hence_file_usage(keyword.text))) {
    report_keyword(&keyword, lexer->diags);
    good = false;
  }
  directive->keyword = keyword.text;
  directive->span = keyword.span;
  while (skip_space(lexer) && !at_line_start(lexer)) {
    good = good && read_word(lexer, &word);
    if (!good) {
      lexer->at = strchrnul(lexer->at, '\n');
      continue;
    }
    ARENA_PUSH(lexer->arena, directive->words, word);
    directive->span.end = (uint32_t)(lexer->at - lexer->source->text);
  }
  return good;
}

Directives hence_file_read(Arena *arena, const Source *source, int depth, Diags *diags) {
  Lexer lexer = {arena, source, source->text, diags};
  Directives directives = {0};
  while (skip_space(&lexer) && !system_gave_up(diags)) {
    Directive directive = {.depth = depth};
    if (read_directive(&lexer, &directive))
      ARENA_PUSH(arena, directives, directive);
  }
  return directives;
}
