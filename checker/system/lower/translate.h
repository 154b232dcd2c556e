/* From phrases and stock meanings to the goals of a unit. Each function emits into the unit's
 * current scope. These recurse on the phrase, no deeper than TRANSLATE_MAX_DEPTH. */
#ifndef HENCE_SYSTEM_LOWER_TRANSLATE_H
#define HENCE_SYSTEM_LOWER_TRANSLATE_H

#include "checker/system/lower/library.h"

enum { TRANSLATE_MAX_DEPTH = 1000 };

/* values.c */

/* The pattern for a term, converted to `want` unless that is NULL. */
Value translate_value(Unit *unit, Term t, const Shape *want);
/* The same, but the shape only helps to choose, as for `empty`. */
Value translate_hinted(Unit *unit, Term t, const Shape *hint);
/* An arith.h expression. */
Term translate_number(Unit *unit, Term t);
/* The shape of a term, as far as it shows without lowering it. */
const Shape *translate_guess(Unit *unit, Term t);
/* The term without its parentheses and sugar. */
Term translate_peel(Unit *unit, Term t);
/* The arguments of a function or side condition, whose places guarantee no subrule. */
void translate_arguments(Unit *unit, Term node, Term *args);
/* An inline meaning with the node's arguments in it: lowered and quoted, but for formulas. */
Term translate_inline(Unit *unit, Term node);
/* The goal for a node whose meaning is a relation, a table or missing. `result` is 0 for a side
 * condition. */
void translate_call(Unit *unit, Term node, Term result);
/* A term of a sort with `true` and `false`, as a condition. False if it is of no such sort. */
bool translate_truth(Unit *unit, Term t);
/* The formula as a tree draws it. It emits nothing. */
Term translate_shown(Unit *unit, Term t);

/* convert.c */

Value convert_value(Unit *unit, Value value, const Shape *want);
/* Whether a value of one shape is, or can be wrapped as, a value of the other. */
bool convert_possible(const Unit *unit, const Shape *from, const Shape *to);
/* The collection inside any wrappers. Fails if it is none. */
Value convert_unwrap(Unit *unit, Value value);
/* Its entries as a list; of a chain, those that fit `entry`, unless that is NULL. */
Value convert_to_list(Unit *unit, Value value, const Shape *entry);

/* conditions.c */

/* With `show`, side conditions become leaves of the derivation. */
void translate_formula(Unit *unit, Term t, bool show);
void translate_negation(Unit *unit, Term t);
/* `if A then a else b` */
Value translate_choice(Unit *unit, Term t, const Shape *hint);

/* families.c and lists.c */

typedef struct Loop Loop;
/* Notes the list forms of a phrase; call for every phrase before lowering any. */
void lists_declare(Unit *unit, Term t);
/* Ties together the lengths of the lists that share bounds; call after lowering every phrase. */
void lists_finish(Unit *unit);
/* What a metavariable stands for here: itself, an item of its list, or a loop's counter. */
Value lists_resolve(Unit *unit, Term meta);
/* The list that an indexed metavariable is an item of; any other stands for itself. */
Term lists_whole(Unit *unit, Term meta);
Value lists_translate(Unit *unit, Term list, const Shape *hint);
/* A list of formulas. */
void lists_translate_all(Unit *unit, Term list, bool show);
/* STOCK_EVERY_INDEX and STOCK_SOME_INDEX. */
void lists_quantify(Unit *unit, Term t, bool show);

/* What is emitted between the beginning and an end holds of each item, or of some item. */
Loop *loop_begin(Unit *unit, Value list, Value *item);
/* With an `output` that is not 0, returns the list of them, followed by `tail`. */
Term loop_end_all(Unit *unit, Loop *loop, Value output, Term tail);
void loop_end_some(Unit *unit, Loop *loop);

/* entries.c: the stock conditions and functions that look into a collection */

/* The link for an entry with those parts, which are then lowered into `parts`. NULL on failure. */
const Link *entries_choose(Unit *unit, const Shape *shape, size_t count, const Term *sources,
                           Term *parts, uint64_t *mask);
/* The keys, as a list; of those that a `key` could be, unless it is NULL. */
Value entries_keys(Unit *unit, Value collection, const Shape *key);
void entries_condition(Unit *unit, Term t);
Value entries_function(Unit *unit, Term t, const Shape *hint);

/* collections.c: collection productions, and the stock functions that build a collection */

Value collections_production(Unit *unit, Term node);
Value collections_function(Unit *unit, Term t, const Shape *hint);

/* names.c */

void names_condition(Unit *unit, Term t);
Value names_function(Unit *unit, Term t, const Shape *hint);
/* What PRIM_FRESH and PRIM_ABSENT model a new name or integer on; the empty list if neither. */
Term names_hint(Unit *unit, Value name);

/* declared.c: makes fresh the names that the premise adds to its context from nowhere. */
void declared_make_fresh(Unit *unit, size_t premise);

/* fixpoints.c: STOCK_CALL and STOCK_TEST */
Value fixpoints_translate(Unit *unit, Term call, const Shape *hint);

/* plug.c */

/* Whether the sort has a hole, so that `plug` has a meaning. */
bool plug_is_context(const System *system, SortId sort);
Value plug_translate(Unit *unit, Term t, const Shape *hint);

#endif
