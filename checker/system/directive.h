/* Reading the words of .hence lines. The keywords are listed once, in hence_file.c; a line with any
 * other keyword is refused there, so whoever walks System.directives just skips those of others. */
#ifndef HENCE_SYSTEM_DIRECTIVE_H
#define HENCE_SYSTEM_DIRECTIVE_H

#include "checker/system/system.h"

bool directive_is(const Directive *directive, const char *keyword);
/* The last line with that keyword, which overrides the others; NULL if there is none. */
const Directive *directive_last(const System *system, const char *keyword);
/* Whether word `i` exists and is that bare word. */
bool directive_word_is(const Directive *directive, size_t i, const char *bare);
/* Word `i`, if it exists and has that kind. Otherwise NULL, with "expected WHAT" and the line's
 * usage. */
const Word *directive_expect(const Directive *directive, size_t i, WordKind kind, const char *what,
                             Diags *diags);
/* Reports "expected WHAT" at word `i`, or at the end of the line, with the line's usage. */
void directive_expected(const Directive *directive, size_t i, const char *what, Diags *diags);
/* False, with an error, if there are more than `count` words. */
bool directive_ends(const Directive *directive, size_t count, Diags *diags);
/* A file that the word names, relative to the .hence file in which it stands. */
const char *directive_path(Arena *arena, const Word *word);

/* Each of these gives NULL, with an error and a suggestion, if the word names nothing. They need
 * no parser, so they work before the roles are assigned. */

/* A PROD: a production's full name (`t_app`), or its right-hand side in backquotes, in which spaces
 * and suffixes are free (`t t'` finds `t1 t2`). If several sorts have that right-hand side, the one
 * in `within` (which may be 0) is chosen, and else a subrule yields to its top sort. */
Production *directive_production(const System *system, const Word *word, SortId within,
                                 Diags *diags);
/* A metavar or nonterminal, by any of its roots. */
Sort *directive_sort(const System *system, const Word *word, Diags *diags);
/* By the name of its `defn`, or by its form in backquotes. */
Judgement *directive_judgement(const System *system, const Word *word, Diags *diags);
Rule *directive_rule(const System *system, const Word *word, Diags *diags);

#endif
