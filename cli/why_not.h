/* Putting an Explanation into words. */
#ifndef HENCE_CLI_WHY_NOT_H
#define HENCE_CLI_WHY_NOT_H

#include "checker/search/explain.h"
#include "semantics/trial.h"

typedef struct Account {
  Trial *trial;
  const System *system;
  Explanation explanation;
  Printer printer;
  size_t focus;  /* the link to blame */
  size_t bottom; /* that link or a deeper one, which says why */
  bool worded;   /* a `message` line gave the headline */
  Span place;    /* its subject in the user's text */
} Account;

/* False if there is nothing to tell. Release it either way. */
bool account_open(Account *account, Trial *trial, const RenderOptions *options);
void account_close(Account *account);
/* Moves the text to the explanation's arena. */
const char *account_keep(Account *account, Buffer *text);
/* Text in the explanation's arena, on one line. `columns` is a rough limit. */
const char *account_term(Account *account, Term t, SortId sort, size_t columns);
const char *account_written(Account *account, Span span);
/* The link's goal as the rule writes it: a judgement or a side condition. 0 if it is neither. */
Term account_formula(Account *account, const Link *link);
/* The rule that the link's attempt is, or is part of; NULL in a query or a definition. */
const Rule *account_rule(const Account *account, const Link *link);
/* The premise or conclusion that the link's goal comes from; NULL without a rule. */
const Phrase *account_phrase(const Account *account, const Link *link);

/* Of the arguments that the goal gives, the one on whose form the rules divide most. */
size_t account_main_argument(const Link *link);

/* why_cause.c: what is wrong with a link's goal, in a phrase. */
const char *why_cause(Account *account, const Link *link);
/* The same for the failure as a whole, in the system's own words if it has a `message` for it. */
const char *why_headline(Account *account);
/* A name in the goal that looks misspelt; NULL if there is none. */
const char *why_suggestion(Account *account);

/* why_message.c: the deepest `message` line that applies, filled in; NULL if there is none. */
const char *why_message(Account *account);

/* why_tree.c */
void why_whole_tree(Account *account, Buffer *out);
/* Lives as long as the account. */
RenderAnswer why_failed_answer(Account *account);

#endif
