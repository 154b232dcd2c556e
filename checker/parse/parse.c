#include "checker/parse/parse.h"

#include "checker/parse/complain.h"
#include "checker/parse/naming.h"
#include "checker/parse/parser.h"
#include "checker/parse/suffix.h"

#include <stdlib.h>

typedef struct Tools {
  Grammar *grammar;
  Automaton *tables[2]; /* loose, strict */
  Keywords *keywords;   /* by the sort of the text */
} Tools;

struct Parser {
  const Signature *signature;
  SortId program;
  Lexicon *lexicon;
  Notations *notations;
  Tools tools[DIALECT_COUNT];
};

Parser *parser_new(const Signature *signature) {
  Parser *parser = memory_alloc(1, sizeof *parser);
  parser->signature = signature;
  return parser;
}

void parser_free(Parser *parser) {
  if (!parser)
    return;
  for (Tools *tools = parser->tools; tools < parser->tools + DIALECT_COUNT; tools++) {
    automaton_free(tools->tables[0]);
    automaton_free(tools->tables[1]);
    grammar_free(tools->grammar);
  }
  if (parser->lexicon)
    lexicon_free(parser->lexicon);
  free(parser->lexicon);
  free(parser);
}

void parser_note_program(Parser *parser, SortId sort) {
  parser->program = sort;
}

static Grammar *parser_grammar(Parser *parser, unsigned dialect) {
  if (!parser->lexicon) {
    parser->lexicon = memory_alloc(1, sizeof(Lexicon));
    lexicon_init(parser->lexicon, parser->signature);
  }
  Tools *tools = &parser->tools[dialect];
  if (!tools->grammar) {
    tools->grammar = grammar_new(parser->lexicon, dialect);
    tools->keywords = ARENA_ARRAY(&tools->grammar->arena, Keywords, parser->signature->sorts.count);
  }
  return tools->grammar;
}

const Notations *parser_notations(Parser *parser) {
  if (!parser->notations)
    parser->notations = notations_new(parser_grammar(parser, 0));
  return parser->notations;
}

Span places_find(const Places *places, Term node) {
  for (size_t i = places->count; i--;)
    if (places->items[i].node == node)
      return places->items[i].span;
  return (Span){0};
}

static Pass run_pass(Tools *tools, bool strict, Lexer *lexer, Builder *builder) {
  if (!tools->tables[strict])
    tools->tables[strict] = automaton_new(tools->grammar, strict);
  lexer->eager = !strict;
  return drive(tools->tables[strict], lexer, builder);
}

/* The first has failed. Releases the one that is not returned. */
static Pass better_pass(Pass first, Pass second) {
  bool better = second.outcome == OUTCOME_PARSED ||
                (second.outcome == OUTCOME_STUCK && second.position > first.position);
  if (better)
    VEC_FREE(first.states);
  else
    VEC_FREE(second.states);
  return better ? second : first;
}

/* Precedence only chooses among readings, so text that has none by it is tried again without. Rules
 * are short, and go straight to the smaller table. */
static Pass run_passes(Tools *tools, Lexer *lexer, Builder *builder) {
  Pass first = run_pass(tools, !tools->grammar->symbolic, lexer, builder);
  if (tools->grammar->symbolic ? first.outcome != OUTCOME_TANGLED : first.outcome != OUTCOME_STUCK)
    return first;
  Pass second = run_pass(tools, tools->grammar->symbolic, lexer, builder);
  return better_pass(first, second);
}

static Keywords keywords_of(Tools *tools, SortId sort) {
  if (!tools->keywords[sort].reserved)
    tools->keywords[sort] = lex_keywords(tools->grammar, sort);
  return tools->keywords[sort];
}

static Pass run_passes_quoting(Tools *tools, SortId program, Lexer *lexer, Builder *builder) {
  Pass first = run_passes(tools, lexer, builder);
  if (first.outcome != OUTCOME_STUCK || lexer->mode != PARSE_QUERY || !program)
    return first;
  Lexer lenient = *lexer;
  lenient.tokens = (Tokens){0};
  lenient.keywords.reserved = keywords_of(tools, program).reserved;
  Pass second = run_passes(tools, &lenient, builder);
  VEC_FREE(lenient.tokens);
  return better_pass(first, second);
}

static Parsed parse_in(Parser *parser, unsigned dialect, const ParseRequest *request,
                       Diags *diags) {
  Grammar *grammar = parser_grammar(parser, dialect);
  Tools *tools = &parser->tools[dialect];

  Lexer lexer = {.grammar = grammar,
                 .lexicon = grammar->lexicon,
                 .keywords = keywords_of(tools, request->mode == PARSE_RULE ? 0 : request->sort),
                 .mode = request->mode,
                 .text = request->text.source->text,
                 .end = request->text.end};
  /* In a program, a name or a shorter token is likelier than the terminal of a meta production. */
  if (request->mode == PARSE_PROGRAM && request->sort != parser->signature->formula &&
      request->sort != parser->signature->judgement)
    lexer.keywords.possible = lexer.keywords.reserved;
  Builder builder;
  builder_init(&builder, grammar, request);
  Pass pass = {0};
  Commit commit = COMMIT_AGAIN;
  while (commit == COMMIT_AGAIN) {
    VEC_FREE(pass.states);
    pass = run_passes_quoting(tools, parser->program, &lexer, &builder);
    if (pass.outcome != OUTCOME_PARSED)
      break;
    commit = naming_learn(&builder, pass.term, pass.ambiguous) ? COMMIT_AGAIN
                                                               : build_check(&builder, pass.term);
    if (commit == COMMIT_CLASH)
      pass.outcome = OUTCOME_FAULT;
  }
  Parsed parsed = {0};
  if (pass.outcome != OUTCOME_PARSED)
    complain_of_failure(&pass, &lexer, &builder, diags);
  else if (pass.ambiguous)
    complain_of_ambiguity(&pass.ambiguity, &builder, diags);
  if (pass.outcome == OUTCOME_PARSED && (!pass.ambiguous || request->mode == PARSE_RULE)) {
    Term term = build_commit(&builder, pass.term);
    parsed = (Parsed){term, pass.sort, build_is_plain(&builder, term), pass.ambiguous};
  }
  VEC_FREE(pass.states);
  VEC_FREE(lexer.tokens);
  builder_free(&builder);
  return parsed;
}

bool parser_read_symbol(Parser *parser, Span word, Arena *arena, Symbol *symbol) {
  const Lexicon *lexicon = parser_grammar(parser, DIALECT_SYMBOLIC)->lexicon;
  const char *text = name_text(name_intern(word.source->text + word.start, word.end - word.start));
  *symbol = (Symbol){.text = text, .sort = suffix_sort(lexicon, text), .span = word};
  if (symbol->sort)
    suffix_split(lexicon, arena, symbol);
  return symbol->sort != 0;
}

Parsed parser_parse(Parser *parser, const ParseRequest *request, Diags *diags) {
  unsigned dialect = request->mode == PARSE_RULE ? DIALECT_SYMBOLIC : 0;
  if (request->mode != PARSE_PROGRAM && lex_has_annotation(parser->signature, request->text))
    dialect |= DIALECT_ANNOTATED;
  if (request->internal)
    dialect |= DIALECT_INTERNAL;
  return parse_in(parser, dialect, request, diags);
}
