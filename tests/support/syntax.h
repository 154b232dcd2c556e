/* Systems given as text, and terms as trees of production names, for testing the parser and the
 * printer. */
#ifndef HENCE_TESTS_SYNTAX_H
#define HENCE_TESTS_SYNTAX_H

#include "checker/parse/print.h"
#include "checker/system/system.h"

typedef struct Syntax {
  System *system;
  Arena arena;
  Symbols symbols; /* of the last text */
  Places places;   /* likewise */
  Diags diags;     /* likewise */
  Printer printer;
} Syntax;

extern const char syntax_language[];

/* `directives` are lines of a .hence file. Aborts if the system does not load. */
Syntax *syntax_new(const char *ott, const char *directives);
void syntax_free(Syntax *syntax);

/* `sort` is a root, or NULL for any. */
Parsed syntax_parse(Syntax *syntax, ParseMode mode, const char *sort, const char *text);
/* The term as `add(a 1)`, with `[lists]`, `<tuples>` and `{item index lower upper}` for list forms;
 * a name or symbol under an injection is shown alone. If there is no term, `place: message`. */
const char *syntax_read(Syntax *syntax, ParseMode mode, const char *sort, const char *text);
const char *syntax_print(Syntax *syntax, Term t, const char *sort);

#endif
