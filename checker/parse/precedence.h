/* Contests for an operand. In `a + b * c` the rewrite on the left wants b as its last operand, and
 * the one on the right as its first. The loser may not stand at that edge of the winner's operand,
 * however deep: the sum is not at the right edge of the product's first operand. */
#ifndef HENCE_PARSE_PRECEDENCE_H
#define HENCE_PARSE_PRECEDENCE_H

#include "checker/parse/convention.h"

enum {
  CONTEST_LEFT_INSIDE = 1,  /* `(a + b) * c` needs its parentheses */
  CONTEST_RIGHT_INSIDE = 2, /* `a * (b + c)` does */
  CONTEST_DECLARED = 4,     /* by the system, not by convention */
  CONTEST_OPEN = 8          /* both readings exist and nothing decides */
};

void precedence_prepare(Grammar *grammar);
unsigned precedence_contest(const Grammar *grammar, const Rewrite *left, const Rewrite *right);
/* Whether the operand at that position, not the first, is contested as a last operand is. */
bool precedence_guards(const Rewrite *rewrite, size_t position);
/* For the rewrite of a list's first item, the one for later items, whose contests it shares. */
const Rewrite *precedence_first_item(const Grammar *grammar, const Rewrite *rewrite);
/* A production that is written just as the parent with that child is, and so takes their text:
 * `G , x : T` against `G1 , G2` and `x : T`. NULL if there is none. */
const Production *precedence_shadow(const Grammar *grammar, const Rewrite *parent, size_t position,
                                    const Rewrite *child);
Convention precedence_convention(const Rewrite *rewrite);
/* The rewrites that can be the right one in a contest, and the place of one among them (or -1). */
const Rewrites *precedence_operators(const Grammar *grammar);
int precedence_operator(const Rewrite *rewrite);
/* The tokens that the rewrite would rather take in than end before, such as `else`; or NULL. */
const Bits *precedence_dangling(const Grammar *grammar, const Rewrite *rewrite);
/* Whether `outer` derives `inner` and no text besides. */
bool precedence_injects(const Grammar *grammar, uint32_t outer, uint32_t inner);
/* Whether `application` is a juxtaposition, and the other is a sign that would read as an infix
 * operator there: `a - b` does not apply a. */
bool precedence_is_sign(const Grammar *grammar, const Rewrite *application, const Rewrite *rewrite);
/* Whether some rewrite continues the nonterminal with that token, as `e - e` does. */
bool precedence_continues(const Grammar *grammar, Sym operand, TokenId token);

#endif
