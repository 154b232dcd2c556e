/* The tokens of Ott's own language. What a token is depends on where it stands, so the reader asks
 * for the kind that it expects. */
#ifndef HENCE_SYSTEM_OTT_SCAN_H
#define HENCE_SYSTEM_OTT_SCAN_H

#include "checker/system/ott/ott.h"

typedef struct Scanner {
  Draft *draft;
  const Source *source;
  uint32_t at;
  Origin origin;
} Scanner;

static inline bool scan_is_space(char c) {
  return c == ' ' || c == '\t' || c == '\n';
}
static inline const char *scan_here(const Scanner *scanner) {
  return scanner->source->text + scanner->at;
}
static inline Span scan_since(const Scanner *scanner, uint32_t start) {
  return (Span){scanner->source, start, scanner->at};
}
bool scan_is_name_character(char c);
Span span_trim(Span span);
bool span_starts_with(Span span, const char *text);
bool span_ends_with(Span span, const char *text);

/* Skips spaces, `%` comments and `>> <<` blocks. False at the end of the file. */
bool scan_skip(Scanner *scanner);
/* Skips the `>> <<` block that starts here. */
void scan_skip_block(Scanner *scanner);
/* The rest of the line, trimmed; moves to the next. */
Span scan_line(Scanner *scanner);

/* These skip first, and take nothing if they return false. */
bool scan_symbol(Scanner *scanner, const char *symbol);
bool scan_keyword(Scanner *scanner, const char *keyword);
bool scan_name(Scanner *scanner, Word *name);
/* Whether a word that opens a section starts exactly here. */
bool scan_at_section(const Scanner *scanner);
/* The section keyword that `word` misspells, or NULL. */
const char *scan_suggest_section(const char *word);

/* These report an error if they return false. */
bool scan_expected(Scanner *scanner, const char *what);
bool scan_expect_symbol(Scanner *scanner, const char *symbol, const char *where);
bool scan_expect_name(Scanner *scanner, Word *name, const char *what);
/* The words of a production, through the `::` that ends them. */
bool scan_elements(Scanner *scanner, Words *elements);
/* The hom that starts here. */
bool scan_hom(Scanner *scanner, Homs *homs);
/* Any number of homs; and of bind specs among them, unless `binds` is NULL. */
bool scan_annotations(Scanner *scanner, Homs *homs, Spans *binds);

/* body.c: the lines after `by`, up to the next section. */
void scan_rules(Scanner *scanner, DraftDefn *defn);
void scan_clauses(Scanner *scanner, DraftFun *fun);

#endif
