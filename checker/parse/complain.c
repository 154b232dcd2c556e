#include "checker/parse/complain.h"

#include "checker/parse/outline.h"

#include <string.h>

enum { MOST_EXPECTED = 8, LONGEST_QUOTE = 40, WORDS_LOOKED_BACK = 6 };

typedef VEC(const char *) Texts;

static void add_once(Texts *texts, const char *text) {
  for (size_t i = 0; text && i < texts->count; i++)
    if (strcmp(texts->items[i], text) == 0)
      return;
  if (text)
    VEC_PUSH(*texts, text);
}

static const char *describe_token(const Lexer *lexer, Arena *arena, TokenId token) {
  const char *text = lexicon_text(lexer->lexicon, token);
  if (text)
    return arena_printf(arena, "`%s`", text);
  if (token >= TOKEN_FIRST_SORT && token < lexer->lexicon->first_terminal)
    return signature_sort(lexer->lexicon->signature, (SortId)((token - TOKEN_FIRST_SORT) / 2))
        ->name;
  return token == TOKEN_END                                  ? "the end"
         : token == TOKEN_WORD                               ? "a name"
         : token == TOKEN_STRING                             ? "a string"
         : token == TOKEN_NUMERAL || token == TOKEN_NEGATIVE ? "a number"
         : token == TOKEN_RANGE_CLOSE                        ? "the bounds of the comprehension"
                                                             : NULL;
}

static const char *describe(const Lexer *lexer, Arena *arena, Sym sym) {
  if (sym_is_token(sym))
    return describe_token(lexer, arena, sym);
  const Nonterminal *nonterminal = grammar_nonterminal(lexer->grammar, sym);
  const Signature *signature = lexer->grammar->signature;
  const Element *element = nonterminal->element;
  while (element && element->kind == ELEMENT_LIST && element->unit.count)
    element = element->unit.items;
  if (element && element->kind == ELEMENT_TERMINAL)
    return arena_printf(arena, "`%s`", element->text);
  const Sort *sort = signature_sort(signature, element ? element->sort : nonterminal->sort);
  if (!sort)
    return NULL;
  const Hom *comment = homs_find(&sort->homs, "com");
  bool readable = comment && *comment->body && strlen(comment->body) < LONGEST_QUOTE &&
                  !strpbrk(comment->body, "\\$[{\n");
  return readable ? arena_printf(arena, "%s (%s)", sort->name, comment->body) : sort->name;
}

/* What the unfinished productions want next. After a finished one, the tokens that may follow, but
 * not those that would only start one more operand. */
static void find_expected(const Pass *pass, const Lexer *lexer, Arena *arena, Texts *expected) {
  const Grammar *grammar = lexer->grammar;
  Bits *tokens = bits_new(arena, grammar->token_words),
       *covered = bits_new(arena, grammar->token_words);
  for (size_t s = 0; s < pass->states.count; s++) {
    const State *state = pass->states.items[s];
    bits_join(tokens, state->accepts, grammar->token_words);
    for (const Item *item = state->items; item < state->items + state->item_count; item++) {
      const Rewrite *rewrite = item->rewrite;
      if (item->dot < rewrite->length) {
        add_once(expected, describe(lexer, arena, rewrite->syms[item->dot]));
        grammar_add_first(grammar, rewrite->syms[item->dot], covered);
      }
    }
  }
  for (int late = 0; late < 2; late++)
    BITS_EACH(token, tokens, grammar->token_words) {
      bool starts = grammar->starting[token].count != 0;
      if (!bits_has(covered, token) && starts == late && (!late || !expected->count))
        add_once(expected, describe_token(lexer, arena, (TokenId)token));
    }
}

static void write_expected(const Texts *expected, Buffer *out) {
  size_t count = expected->count > MOST_EXPECTED ? MOST_EXPECTED : expected->count;
  for (size_t i = 0; i < count; i++) {
    buffer_puts(out, !i ? "; expected " : i + 1 == expected->count ? " or " : ", ");
    buffer_puts(out, expected->items[i]);
  }
  if (count < expected->count)
    buffer_puts(out, ", …");
}

static uint32_t token_end(const Lexer *lexer, uint32_t at) {
  const char *text = lexer->text;
  if (at >= lexer->end)
    return at;
  uint32_t end = lex_word(lexer, at + (text[at] == '?' || text[at] == '$'));
  if (end == at) {
    bool digits = ascii_digit(text[at]);
    for (end++; end < lexer->end && !ascii_space(text[end]) && ascii_alnum(text[end]) == digits &&
                ((text[end] & 0xC0) == 0x80 || !strchr("()[]{},", text[end])) &&
                ((text[end] & 0xC0) == 0x80 || !strchr("()[]{},", text[at]));)
      end++;
  }
  if (end > at + LONGEST_QUOTE)
    for (end = at + LONGEST_QUOTE; (text[end] & 0xC0) == 0x80;)
      end--;
  return end;
}

static const char *near_keyword(const Lexer *lexer, const char *word, const Bits *tokens) {
  if (lexicon_terminal(lexer->lexicon, word) || strlen(word) < 2)
    return NULL;
  Texts keywords = {0};
  BITS_EACH(token, tokens, lexer->grammar->token_words) {
    const char *text = lexicon_text(lexer->lexicon, (TokenId)token);
    if (text && strlen(text) > 1 && ascii_letter(*text) == ascii_letter(*word))
      VEC_PUSH(keywords, text);
  }
  const char *near = text_suggest(word, keywords.items, keywords.count);
  VEC_FREE(keywords);
  return near;
}

/* A misspelt keyword reads as a name, so the parse may fail only some words later. */
static void suggest(const Pass *pass, const Lexer *lexer, Span span, uint32_t first, Arena *arena,
                    Buffer *out) {
  Bits *wanted = bits_new(arena, lexer->grammar->token_words);
  for (size_t s = 0; s < pass->states.count; s++)
    bits_join(wanted, pass->states.items[s]->accepts, lexer->grammar->token_words);
  const char *near = near_keyword(lexer, span_text(arena, span), wanted);
  if (near) {
    buffer_printf(out, "; did you mean `%s`?", near);
    return;
  }
  uint32_t at = span.start;
  for (int words = 0; words < WORDS_LOOKED_BACK && at > first && lexer->mode != PARSE_RULE;
       words++) {
    while (at > first && !ascii_alnum(lexer->text[at - 1]))
      at--;
    uint32_t end = at;
    while (at > first && (ascii_alnum(lexer->text[at - 1]) || lexer->text[at - 1] == '_'))
      at--;
    const char *word = span_text(arena, (Span){span.source, at, end});
    near = end - at > 2 && end - at < LONGEST_QUOTE
               ? near_keyword(lexer, word, lexer->keywords.possible)
               : NULL;
    if (near) {
      buffer_printf(out, "; did you mean `%s` for `%s`?", near, word);
      return;
    }
  }
}

static void write_stuck(const Pass *pass, const Lexer *lexer, Span text, Span *span, Buffer *out) {
  Arena arena = {0};
  span->end = token_end(lexer, span->start);
  if (span->end > span->start) {
    buffer_printf(out, "unexpected `%s`", span_text(&arena, *span));
  } else {
    while (span->start > text.start && ascii_space(lexer->text[span->start - 1]))
      span->end = --span->start;
    buffer_puts(out, "unexpected end of text");
  }
  Texts expected = {0};
  find_expected(pass, lexer, &arena, &expected);
  write_expected(&expected, out);
  suggest(pass, lexer, *span, text.start, &arena, out);
  VEC_FREE(expected);
  arena_free(&arena);
}

static void write_context(const ParseRequest *request, Buffer *out) {
  if (request->context)
    buffer_printf(out, "in %s: ", request->context);
}

void complain_of_failure(const Pass *pass, const Lexer *lexer, const Builder *builder,
                         Diags *diags) {
  Span text = builder->request->text, span = {text.source, pass->position, pass->position};
  Buffer message = {0};
  write_context(builder->request, &message);
  if (pass->outcome == OUTCOME_TANGLED) {
    buffer_puts(
        &message,
        "the text up to here is too ambiguous to parse; add parentheses, or declare a precedence");
  } else if (pass->outcome == OUTCOME_FAULT) {
    buffer_puts(&message, builder->fault ? builder->fault : "this text has no reading");
    span = builder->fault ? builder->fault_span : text;
  } else if (pass->wrong_root) {
    const Production *wanted =
        signature_production(builder->grammar->signature, builder->request->production);
    buffer_puts(&message, "this must have the form `");
    for (const Element *e = wanted->elements.items;
         e < wanted->elements.items + wanted->elements.count; e++)
      buffer_printf(&message, e == wanted->elements.items ? "%s" : " %s",
                    e->kind == ELEMENT_LIST ? e->written : e->text);
    buffer_putc(&message, '`');
    span = text;
  } else if (lexer->open_comment == pass->position + 1) {
    buffer_puts(&message, "this comment is never closed");
  } else {
    write_stuck(pass, lexer, text, &span, &message);
  }
  diag_error(diags, span, "%s", buffer_text(&message));
  buffer_free(&message);
}

void complain_of_ambiguity(const Ambiguity *ambiguity, const Builder *builder, Diags *diags) {
  const ParseRequest *request = builder->request;
  bool rule = request->mode == PARSE_RULE;
  Buffer message = {0}, readings[2] = {{0}, {0}};
  outline_difference(builder->grammar->signature, &builder->symbols, ambiguity->terms,
                     ambiguity->list, readings);
  write_context(request, &message);
  buffer_printf(&message,
                rule ? "ambiguous: read as `%s`, not as `%s`"
                     : "ambiguous: this can be read as `%s` or as `%s`",
                buffer_text(&readings[0]), buffer_text(&readings[1]));
  if (request->mode == PARSE_QUERY && buffer_text(&readings[0])[0] == ':')
    buffer_puts(&message, "; write one of them, with its `:name:`");
  diag_add(diags, rule ? DIAG_WARNING : DIAG_ERROR,
           (Span){request->text.source, ambiguity->start, ambiguity->end}, "%s",
           buffer_text(&message));
  buffer_free(&message);
  buffer_free(&readings[0]);
  buffer_free(&readings[1]);
}
