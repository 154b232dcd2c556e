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
bool span_is_dots(Span span);

/* read_bars.c */

bool is_bar_line(Span line);
/* Adds the tree that the lines draw. */
void read_bars(TextReader *reader, const Span *lines, size_t count);

/* read_label.c */

/* Sets the claim's rule from a label, which may have brackets and marks. */
void read_label(TextReader *reader, Claim *claim, Span label);

/* A way to divide a line. The label may be empty. */
typedef struct Division {
  Span formula, label;
} Division;

/* Object syntax may look like a label, so each way to divide the line is tried, the likeliest
 * first. */
size_t divide_line(const TextReader *reader, Span line, Division ways[3]);
/* Once the formula is read: gives a rule's name the prefixes that it lacks. */
void complete_label(const System *system, Claim *claim);

typedef VEC(const Production *) Forms;
/* That of the claim's rule, or else those of the premises that the step below may have. */
Forms expected_forms(const System *system, const Claim *claim);

/* read_formula.c */

/* Sets the formula, and the rule if the claim's text names one. */
void read_formula(TextReader *reader, Claim *claim);
/* Gives the system's parameter its value, if the definition is of one. */
void read_parameter(TextReader *reader, const Definition *definition);

#endif
