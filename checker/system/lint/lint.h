/* What `hence check` says of rules that parse but are probably not what their author meant. */
#ifndef HENCE_SYSTEM_LINT_LINT_H
#define HENCE_SYSTEM_LINT_LINT_H

#include "checker/system/system.h"

/* Adds warnings and notes, never errors. */
void lint_system(const System *system, Diags *diags);

/* Which way a judgement most likely runs; docs/lints.md says how that is guessed. */
typedef struct Direction {
  size_t subject;   /* the input by whose form the rules divide */
  uint64_t outputs; /* a bit for each argument */
} Direction;
/* By Judgement.index, for the judgements that the system has now. */
const Direction *lint_directions(const System *system, Arena *arena);

#endif
