#include "checker/system/ott/scan.h"

#include <string.h>

static const char *const sections[] = {
    "metavar",  "indexvar",        "grammar",       "defns",      "defn",         "funs",
    "subrules", "embed",           "parsing",       "homs",       "contextrules", "substitutions",
    "freevars", "begincoqsection", "endcoqsection", "coqvariable"};

bool scan_is_name_character(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_' ||
         c == '\'' || (c & 0x80);
}

static bool starts_with(const char *text, const char *prefix) {
  return strncmp(text, prefix, strlen(prefix)) == 0;
}

Span span_trim(Span span) {
  while (span.start < span.end && scan_is_space(span.source->text[span.start]))
    span.start++;
  while (span.start < span.end && scan_is_space(span.source->text[span.end - 1]))
    span.end--;
  return span;
}

bool span_starts_with(Span span, const char *text) {
  return span.end - span.start >= strlen(text) && starts_with(span.source->text + span.start, text);
}

bool span_ends_with(Span span, const char *text) {
  size_t length = strlen(text);
  return span.end - span.start >= length &&
         starts_with(span.source->text + span.end - length, text);
}

Span scan_line(Scanner *scanner) {
  uint32_t start = scanner->at;
  scanner->at += (uint32_t)(strchrnul(scan_here(scanner), '\n') - scan_here(scanner));
  Span line = span_trim(scan_since(scanner, start));
  scanner->at += *scan_here(scanner) == '\n';
  return line;
}

/* Blocks nest, and `%` means nothing inside one. */
void scan_skip_block(Scanner *scanner) {
  Span opening = {scanner->source, scanner->at, scanner->at + 2};
  for (size_t depth = 0; *scan_here(scanner);) {
    const char *here = scan_here(scanner);
    bool doubled = (here[0] == '>' || here[0] == '<') && here[1] == here[0];
    scanner->at += doubled ? 2 : 1;
    if (doubled && (here[0] == '>' ? ++depth : --depth) == 0)
      return;
  }
  diag_error(scanner->draft->diags, opening, "this `>>` comment has no `<<` to end it");
  scanner->draft->damaged = true;
}

bool scan_skip(Scanner *scanner) {
  for (;;) {
    const char *here = scan_here(scanner);
    if (scan_is_space(*here))
      scanner->at++;
    else if (*here == '%')
      scan_line(scanner);
    else if (here[0] == '>' && here[1] == '>')
      scan_skip_block(scanner);
    else
      return *here != 0;
  }
}

bool scan_symbol(Scanner *scanner, const char *symbol) {
  scan_skip(scanner);
  const char *here = scan_here(scanner);
  if (!starts_with(here, symbol) || (strcmp(symbol, "::") == 0 && here[2] == '='))
    return false;
  scanner->at += (uint32_t)strlen(symbol);
  return true;
}

bool scan_keyword(Scanner *scanner, const char *keyword) {
  scan_skip(scanner);
  const char *here = scan_here(scanner);
  return starts_with(here, keyword) && !scan_is_name_character(here[strlen(keyword)]) &&
         scan_symbol(scanner, keyword);
}

static Word make_word(const Scanner *scanner, uint32_t start) {
  Word word = {WORD_BARE, NULL, scan_since(scanner, start)};
  const char *text = scanner->source->text;
  if (scanner->at - start >= 2 && text[start] == '\'' && text[scanner->at - 1] == '\'')
    word = (Word){WORD_STRING, NULL, {scanner->source, start + 1, scanner->at - 1}};
  word.text = span_text(scanner->draft->arena, word.span);
  return word;
}

/* Between quotes, a name may hold any character but a space. */
bool scan_name(Scanner *scanner, Word *name) {
  scan_skip(scanner);
  uint32_t start = scanner->at;
  const char *here = scan_here(scanner);
  size_t length = 0;
  if (*here == '\'') {
    size_t inside = strcspn(here + 1, "' \t\n");
    length = here[1 + inside] == '\'' ? inside + 2 : 0;
  }
  while (scan_is_name_character(here[length]))
    length++;
  scanner->at += (uint32_t)length;
  if (length)
    *name = make_word(scanner, start);
  return length > 0;
}

bool scan_at_section(const Scanner *scanner) {
  const char *here = scan_here(scanner);
  size_t length = 0;
  while (here[length] >= 'a' && here[length] <= 'z')
    length++;
  if (length < 4 ||
      (here[length] && !strchr(" \t\n%", here[length]) && !starts_with(here + length, "{{")))
    return false;
  for (size_t i = 0; i < COUNT_OF(sections); i++)
    if (strncmp(sections[i], here, length) == 0 && !sections[i][length])
      return true;
  return false;
}

const char *scan_suggest_section(const char *word) {
  return text_suggest(word, sections, COUNT_OF(sections));
}

bool scan_expected(Scanner *scanner, const char *what) {
  Draft *draft = scanner->draft;
  draft->damaged = true;
  if (!scan_skip(scanner)) {
    uint32_t end = span_trim(source_whole(scanner->source)).end;
    diag_error(draft->diags, ((Span){scanner->source, end, end}), "expected %s, but the file ends",
               what);
    return false;
  }
  const char *here = scan_here(scanner);
  uint32_t length = 0;
  while (here[length] && !scan_is_space(here[length]) &&
         (length < 30 || (here[length] & 0xC0) == 0x80))
    length++;
  diag_error(draft->diags, ((Span){scanner->source, scanner->at, scanner->at + length}),
             "expected %s, but found `%.*s`", what, (int)length, here);
  return false;
}

bool scan_expect_symbol(Scanner *scanner, const char *symbol, const char *where) {
  return scan_symbol(scanner, symbol) ||
         scan_expected(scanner, arena_printf(scanner->draft->arena, "`%s` %s", symbol, where));
}

bool scan_expect_name(Scanner *scanner, Word *name, const char *what) {
  return scan_name(scanner, name) || scan_expected(scanner, what);
}

/* Here only spaces part words: `%`, `|` and `{{` are terminals like any other. */
bool scan_elements(Scanner *scanner, Words *elements) {
  uint32_t first = scanner->at;
  for (size_t count = 0; count <= SYSTEM_MAX_ELEMENTS; count++) {
    while (scan_is_space(*scan_here(scanner)))
      scanner->at++;
    uint32_t start = scanner->at;
    scanner->at += (uint32_t)strcspn(scan_here(scanner), " \t\n");
    if (scanner->at == start)
      break;
    Word word = make_word(scanner, start);
    if (word.kind == WORD_BARE && strcmp(word.text, "::") == 0)
      return true;
    if (*word.text)
      ARENA_PUSH(scanner->draft->arena, *elements, word);
  }
  Span span = elements->count ? elements->items[0].span : (Span){scanner->source, first, first};
  if (*scan_here(scanner))
    diag_error(scanner->draft->diags, span, "a production may have at most %d elements",
               SYSTEM_MAX_ELEMENTS);
  else
    diag_error(scanner->draft->diags, span,
               "this production does not end: expected `::`, with a space on each side");
  scanner->draft->damaged = true;
  return false;
}

/* A hom ends at the first `}}`, so Ott wants `} }` inside one. Where braces are still open we take
 * `}}}` too. NULL if another hom, or the end of the file, comes first. */
static const char *find_hom_end(const char *text) {
  for (size_t open = 0; *(text += strcspn(text, "{}")); text++) {
    if (starts_with(text, "{{ "))
      return NULL;
    if (starts_with(text, "}}") && !(open && text[2] == '}'))
      return text;
    open = *text == '{' ? open + 1 : open - (open > 0);
  }
  return NULL;
}

/* homomorphism ::= {{ name body }} */
bool scan_hom(Scanner *scanner, Homs *homs) {
  Draft *draft = scanner->draft;
  Span opening = {scanner->source, scanner->at, scanner->at + 2};
  scanner->at += 2;
  const char *end = find_hom_end(scan_here(scanner));
  if (!end) {
    diag_error(draft->diags, opening, "this `{{` has no `}}` to end it");
    draft->damaged = true;
    return false;
  }
  Span body =
      span_trim((Span){scanner->source, scanner->at, (uint32_t)(end - scanner->source->text)});
  Span name = {scanner->source, body.start, body.start};
  const char *text = scanner->source->text;
  while (name.end < body.end && (scan_is_name_character(text[name.end]) || text[name.end] == '-'))
    name.end++;
  body.start = name.end;
  body = span_trim(body);
  scanner->at = (uint32_t)(end - text) + 2;
  if (name.start == name.end)
    diag_error(draft->diags, opening, "a hom starts with its name, as in `{{ tex … }}`");
  else
    ARENA_PUSH(draft->arena, *homs,
               (Hom){span_text(draft->arena, name), span_text(draft->arena, body), body});
  return true;
}

static bool scan_bind_spec(Scanner *scanner, Spans *binds) {
  uint32_t start = scanner->at;
  const char *here = scan_here(scanner) + 2, *end = here + strcspn(here, "+|");
  if (!starts_with(end, "+)")) {
    diag_error(scanner->draft->diags, ((Span){scanner->source, start, start + 2}),
               "this `(+` has no `+)` to end it");
    scanner->draft->damaged = true;
    return false;
  }
  scanner->at = (uint32_t)(end - scanner->source->text);
  ARENA_PUSH(scanner->draft->arena, *binds, scan_since(scanner, start + 2));
  scanner->at += 2;
  return true;
}

bool scan_annotations(Scanner *scanner, Homs *homs, Spans *binds) {
  bool good = true;
  while (good && scan_skip(scanner)) {
    if (starts_with(scan_here(scanner), "{{"))
      good = scan_hom(scanner, homs);
    else if (binds && starts_with(scan_here(scanner), "(+"))
      good = scan_bind_spec(scanner, binds);
    else
      break;
  }
  return good;
}
