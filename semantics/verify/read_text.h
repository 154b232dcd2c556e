/* Reading derivations that are typed: first their layout, then the formulas. */
#ifndef HENCE_SEMANTICS_VERIFY_READ_TEXT_H
#define HENCE_SEMANTICS_VERIFY_READ_TEXT_H

#include "semantics/verify/claims.h"

/* `$name = text` */
typedef struct Definition {
  const char *name; /* with its `$` */
  Span text;
} Definition;

typedef VEC(Span) Spans;

typedef struct TextReader {
  Claims *claims;
  Diags *diags;
  ClaimList unread; /* NULL between answers, whose unknowns are not shared */
  VEC(Definition) definitions;
  WordMap unknowns;
  Search *search; /* builds collections and applies functions; made on first need */
} TextReader;

static inline const char *span_start(Span span) {
  return span.source->text + span.start;
}
Span span_strip(Span span);
bool span_spells(Span span, const char *text);

/* read_bars.c */

bool is_bar_line(Span line);
/* Adds the tree that the lines draw. */
void read_bars(TextReader *reader, const Span *lines, size_t count);

/* read_formula.c */

/* Sets the formula, and the rule if the claim's text names one. */
void read_formula(TextReader *reader, Claim *claim);
/* Sets the claim's rule from a label, which may have brackets and marks. */
void read_label(TextReader *reader, Claim *claim, Span label);
/* Gives the system's parameter its value, if the definition is of one. */
void read_parameter(TextReader *reader, const Definition *definition);

#endif
