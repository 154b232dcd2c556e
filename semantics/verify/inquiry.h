/* Clauses that ask whether a step is an instance of a rule. The search cannot be told the premises
 * of a step, so an inquiry is the rule's clause with those premises taken from a list that is
 * given, instead of being derived. Nothing here is trusted: a proof of the inquiry is turned back
 * into one of the rule itself, for the kernel. */
#ifndef HENCE_SEMANTICS_VERIFY_INQUIRY_H
#define HENCE_SEMANTICS_VERIFY_INQUIRY_H

#include "checker/system/system.h"

#include <limits.h>

#define INQUIRY_ALL UINT64_MAX
enum { INQUIRY_MOST_SLOTS = 63, INQUIRY_WHOLE = INT_MAX };

typedef struct InquiryKind {
  const Rule *rule;
  /* The rule's own premise slots that are taken from the list, as bits. INQUIRY_ALL takes those of
   * its list premises too. */
  uint64_t taken;
  int last;  /* the written premises up to this one; a part of a rule need not use up the list */
  bool bare; /* without the functions and tests of the conclusion */
} InquiryKind;

/* After the rule's own metavariables come these, and then one for each of its side conditions,
 * which is equal to the condition as a tree shows it. */
enum {
  INQUIRY_CONCLUSION,
  INQUIRY_PREMISES,
  INQUIRY_REST,    /* the premises that were not taken */
  INQUIRY_CARRIED, /* plays no part, but shares unknowns with the others */
  INQUIRY_CONDITIONS
};

typedef struct Inquiry {
  InquiryKind kind;
  Clause clause;
  struct Inquiry *other;
} Inquiry;

/* Set `system`; the rest starts zeroed. */
typedef struct Inquiries {
  System *system;
  WordMap made;      /* rule to Inquiry */
  WordMap threaded;  /* a list premise's helper, to the copy of it that takes premises */
  WordMap originals; /* the clause of a copy, to the clause that it is a copy of */
  Arena arena;
} Inquiries;

typedef enum Drawn {
  DRAWN_NOT,
  DRAWN_PREMISE,
  DRAWN_LIST, /* any number of premises and conditions */
  DRAWN_CONDITION
} Drawn;
/* What a tree has for the goal. */
Drawn goal_drawn(const Signature *signature, const Goal *goal);

/* A phrase of the rule, over its symbols, with the values of its clause's metavariables put in.
 * Where a value is just an unknown the symbol stays, unless `unknowns` is set. */
Term phrase_instance(Arena *arena, const Rule *rule, const Phrase *phrase, const Term *values,
                     bool unknowns);

/* NULL if it would be larger than a clause may be. */
const Inquiry *inquiry_for(Inquiries *inquiries, InquiryKind kind);
/* From a proof of a whole inquiry, the rule's own, with the premises that were taken as
 * assumptions. */
Term inquiry_proof(const Inquiries *inquiries, Arena *arena, const Inquiry *inquiry, Term proof);
void inquiries_free(Inquiries *inquiries);

#endif
