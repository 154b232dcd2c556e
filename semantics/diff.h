/* What an edit changed, in the rules and in their behaviour. */
#ifndef HENCE_SEMANTICS_DIFF_H
#define HENCE_SEMANTICS_DIFF_H

#include "semantics/example.h"

enum { OLD, NEW, SIDES };

typedef enum ChangeKind { CHANGE_ADDED, CHANGE_REMOVED, CHANGE_EDITED, CHANGE_RENAMED } ChangeKind;

typedef struct RuleChange {
  ChangeKind kind;
  const Rule *rules[SIDES]; /* NULL on a side that lacks it */
} RuleChange;

/* Set the first group of fields and zero the rest. */
typedef struct Diff {
  System *systems[SIDES];
  Engine *engines[SIDES];
  SearchOptions options;
  Explainer *explain;

  VEC(RuleChange) changes;
  const Rule **successors; /* by the old Rule.index; NULL for one that was removed */
  size_t edits;            /* changes of any kind but a rule's name */
  Arena arena;
} Diff;

/* Compares the rules, the grammars and the meanings, up to layout, the names of metavariables and
 * the order of premises, and describes each change. */
void diff_rules(Diff *diff, Buffer *out);
void diff_free(Diff *diff);

/* diff_cases.c */

typedef enum Contrast {
  CONTRAST_NONE,
  CONTRAST_FOREIGN,    /* both systems refuse it */
  CONTRAST_UNKNOWN,    /* a budget ran out, and the other side was not much quicker */
  CONTRAST_UNREADABLE, /* one of the systems refuses it */
  CONTRAST_DERIVATION,
  CONTRAST_RESULT /* the verdict or an answer */
} Contrast;

/* Puts the question of the lines to both systems. For the last two contrasts, describes both
 * results and names the rules responsible. */
Contrast diff_case(Diff *diff, const SuiteLines *lines, Buffer *out);

/* diff_witness.c */

/* How much the cases are like programs. The premises of a theorem say best what a program is. */
typedef enum Rank { RANK_THEOREM, RANK_PROGRAM, RANK_OUTERMOST, RANK_INNER } Rank;

/* Both by Judgement.index. Those that have or can reach a changed rule are affected; all are, if
 * more than rules changed. */
bool *diff_affected(Diff *diff, int side);
const Rank *diff_ranks(Diff *diff, int side);

typedef struct Witnesses {
  uint64_t tried;
  size_t shown;
} Witnesses;

/* After diff_rules: describes small queries that one system derives and the other certainly does
 * not. It tries that many `cases` or, for 0, goes on for a few seconds. */
Witnesses diff_witnesses(Diff *diff, uint64_t seed, uint64_t cases, Buffer *out);

#endif
