/* The productions that a value is written with: collections spelt out, and sugar folded back. */
#ifndef HENCE_PARSE_SPELL_H
#define HENCE_PARSE_SPELL_H

#include "checker/parse/notation.h"

/* Stands for what is left out. */
Term spell_elision(Arena *arena);
static inline bool spell_is_elision(Term t) {
  return term_ctor(t) == CTOR_GROUP && term_arity(t) == 0;
}

/* Rewrites a list or tree of that sort with the sort's productions, eliding items beyond `most`. If
 * it has none that serve, a tree becomes CTOR_TREE(list of items). Other terms stay. */
Term spell_collection(const Signature *signature, Arena *arena, Term t, SortId sort, size_t most);
/* The empty collection as a literal with no text, if the sort has one and no constructor for it;
 * otherwise 0. Between brackets, `[]` reads better than `[empty]`. */
Term spell_nothing(const Signature *signature, Arena *arena, SortId sort);
/* The node as sugar, if it is an instance of some; its arguments are not looked at further. */
Term spell_sugar(const Notations *notations, Arena *arena, Term t);

#endif
