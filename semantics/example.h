/* Putting a case of a suite to a system, and judging what comes of it. */
#ifndef HENCE_SEMANTICS_EXAMPLE_H
#define HENCE_SEMANTICS_EXAMPLE_H

#include "semantics/clock.h"
#include "semantics/lines.h"
#include "semantics/suite.h"
#include "semantics/trial.h"

/* Appends what the command line would say of the trial on standard error. */
typedef void Explainer(Trial *trial, Buffer *out);

/* Set `lines`, `explain`, and the trial's system, engine, options and `track_rules`. A `timeout`
 * line overrides the options' time limit unless `hurried`, when the shorter holds. */
typedef struct Example {
  SuiteLines lines;
  Explainer *explain;
  bool hurried;
  Trial trial;
  double seconds; /* that it took */
  Buffer said;    /* the explanation, once it has been needed */
  Arena arena;
} Example;

/* A query that is refused leaves the trial with ENDING_ERROR, and no query. */
void example_conduct(Example *example);
/* Whether the trial meets the expectations. Unless it is NULL, `report` gets expected against
 * actual for each that it does not. */
bool example_judge(Example *example, Buffer *report);
/* Expectations, one a line, that the trial meets: those that hold already, and the actual results
 * in place of the others. */
void example_accept(Example *example, Buffer *lines);
/* The verdict and the answers, in the same form, whatever the case expects. */
void example_describe(Example *example, size_t columns, Buffer *lines);
/* Whether two trials of one question, perhaps on different systems, gave the same answers. */
bool example_same_answers(Example *a, Example *b);
/* The word for `expect`, with any label. */
const char *example_verdict(Example *example);
void example_free(Example *example);

/* example_answer.c */

/* A value for some of the unknowns, as text. */
typedef struct Wanted {
  const char *unknown;
  Span term;
} Wanted;

/* Whether the answer has those values, up to the names of bound variables and of unknowns. False,
 * with a diagnostic, if a term cannot be read or the answer lacks an unknown. */
bool answer_matches(Trial *trial, const RenderAnswer *answer, const Wanted *wanted, size_t count,
                    Diags *diags);

#endif
