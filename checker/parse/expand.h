/* The nonterminals and rewrites that a signature stands for. */
#ifndef HENCE_PARSE_EXPAND_H
#define HENCE_PARSE_EXPAND_H

#include "checker/parse/grammar.h"

/* Adds the nonterminals to the grammar, and returns the rewrites, of which some may be empty.
 * Release the array with VEC_FREE. */
Rewrites expand_signature(Grammar *grammar);

#endif
