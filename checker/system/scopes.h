/* Which names a production binds, going by how it is written. */
#ifndef HENCE_SYSTEM_SCOPES_H
#define HENCE_SYSTEM_SCOPES_H

#include "checker/system/system.h"

/* The arguments, as bits, that look like the scope of the names of `variable` in element `at`. None
 * if it has no such names, or a bind spec mentions them. */
uint64_t scopes_guess(const System *system, const Production *production, size_t at,
                      SortId variable);
/* A specification that is only typeset often writes substitutions and no bind specs. This gives
 * their variables the bind specs that the notation suggests, with a note for each. */
void scopes_assume(System *system, Diags *diags);

#endif
