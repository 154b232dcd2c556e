/* Rules and judgements as the lints see them: who calls whom, where each metavariable occurs, and
 * which way each judgement most likely runs. The search works out modes for each query; these are
 * guesses at what the author meant, and no verdict depends on them. */
#ifndef HENCE_SYSTEM_LINT_OUTLINE_H
#define HENCE_SYSTEM_LINT_OUTLINE_H

#include "checker/system/system.h"

/* A premise that is a judgement, or a list of one. */
typedef struct Call {
  Term term;
  const Judgement *judgement;
  Span span;
  bool listed; /* the list may be empty */
} Call;

enum { IN_CONCLUSION = -1, IN_CONDITION = -2 };

/* The symbols `t1 .. tn`, `tj` and `t1` form one family, numbered as one of them is. */
typedef struct Use {
  size_t family, symbol;
  int call; /* an index of `calls`, or one of the two above */
  size_t arg;
  bool binder; /* it stands where a production binds a name */
} Use;

typedef struct RuleOutline {
  const Rule *rule;
  Term conclusion; /* 0 if the rule is bad */
  VEC(Call) calls;
  VEC(Use) uses; /* but for index variables */
} RuleOutline;

typedef struct JudgementOutline {
  size_t subject;   /* the input by whose form the rules divide */
  uint64_t outputs; /* a bit for each argument */
  uint64_t needed;  /* the inputs that the judgement could not find from the others */
  uint64_t
      judged; /* those of which it says nothing if they are left open: a subject, a side of `<:` */
  bool arrow; /* it is written with one */
  bool step;  /* it rewrites its subject to something of the same sort */
} JudgementOutline;

typedef struct Outline {
  Arena arena;
  const System *system;
  RuleOutline *rules;           /* by Rule.index */
  JudgementOutline *judgements; /* by Judgement.index */
} Outline;

/* outline.c */
void outline_rules(Outline *outline);
/* Looks through parentheses and the like. */
Term outline_strip(const Signature *signature, Term t);
/* The production of a node that is built as written; NULL for a symbol, function, sugar or list. */
const Production *outline_constructor(const Signature *signature, Term t);
/* Whether some production of the sort builds that constructor. */
bool outline_sort_builds(const Signature *signature, SortId sort, Ctor constructor);

/* modes.c */
void outline_modes(Outline *outline);

static inline bool lint_is_full(const Diags *diags) {
  return diags->warnings >= SYSTEM_MAX_ERRORS;
}

/* The lints, each in the file of its name. */
void lint_variables(const Outline *outline, Diags *diags);
void lint_coverage(const Outline *outline, Diags *diags);
void lint_firing(const Outline *outline, Diags *diags);
void lint_binders(const System *system, Diags *diags);

#endif
