/* Small wrong edits to rules, to see whether the tests notice. */
#ifndef HENCE_SEMANTICS_MUTATE_H
#define HENCE_SEMANTICS_MUTATE_H

#include "semantics/campaign.h"

typedef enum MutantKind {
  MUTANT_DROP,  /* without premise `first` */
  MUTANT_SWAP,  /* symbols `first` and `second` swapped in argument `place` of the conclusion */
  MUTANT_BOUND, /* comparison or integer number `first` of the clause is off by one */
} MutantKind;

typedef struct Mutant {
  MutantKind kind;
  Rule *rule;
  size_t first, second, place;
  const char *description;
  Span span;
} Mutant;
typedef VEC(Mutant) Mutants;

/* The mutants of every rule that the search uses, in the arena. */
Mutants mutants_of(Arena *arena, const System *system);
/* Changes the system for good; its engines are then of no use. False, changing no rule, if the edit
 * gives none that can be run. */
bool mutant_apply(System *system, const Mutant *mutant);

/* mutate_hunt.c */

typedef enum Fate {
  FATE_SURVIVED,
  FATE_FAILED_CASE,
  FATE_BROKE_PROPERTY,
  FATE_NO_RULE /* it could not be applied */
} Fate;

/* False ends the hunt. */
typedef bool MutantListener(void *context, const Mutant *mutant, Fate fate);
/* Tries each mutant, in a process of its own, on the subject's checks that passed and then on its
 * properties. False, with errno set, if no process could be started. */
bool mutants_hunt(const Campaign *campaign, Subject *subject, const Mutants *mutants,
                  MutantListener *listener, void *context);

#endif
