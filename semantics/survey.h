/* How far each rule gets with a goal. */
#ifndef HENCE_SEMANTICS_SURVEY_H
#define HENCE_SEMANTICS_SURVEY_H

#include "checker/render/view.h"

/* A question, as search_ask takes it, and the one call in it that the rules are tried on. */
typedef struct Survey {
  Search *search;
  const Clause *clause;
  const Term *given;
  Term goal;
  Arena *arena; /* must live as long as the search */
} Survey;

/* A rule whose conclusion fits the goal. */
typedef struct Fit {
  const Rule *rule;
  Verdict verdict;    /* of all its premises together */
  size_t held;        /* this many premises, from the first, hold together */
  size_t failed;      /* VERDICT_NO: the premise that cannot hold along with those before it */
  const Term *values; /* with which they hold: of the question's metavariables, then the rule's */
} Fit;

/* False if the conclusion does not fit, or if not even that can be decided, which leaves the
 * verdict undecided. */
bool survey_rule(const Survey *survey, const Rule *rule, Fit *fit);
/* A printer for the rule's phrases, in which each unknown is named after a metavariable. */
Printer survey_printer(const Survey *survey, const System *system, const Fit *fit);
/* A premise or the conclusion, with the values that were found. */
void survey_print(const Survey *survey, Printer *printer, const Fit *fit, const Phrase *phrase,
                  Buffer *out);

/* The values of the rule's lists, which survey_print leaves as dot forms. */
Instantiation survey_lists(const Survey *survey, const Fit *fit);

#endif
