/* Terms as TeX, in the notation of the system's tex homs, with defaults where it has none. */
#ifndef HENCE_RENDER_TEX_SPELLER_H
#define HENCE_RENDER_TEX_SPELLER_H

#include "checker/render/tex/typeset.h"
#include "checker/render/view.h"

/* Formulas carry these control characters, which tex_unmarked removes: a place where a line may
 * break, and brackets around each subterm, by which the outermost places are preferred. */
#define TEX_BREAK "\001"
#define TEX_OPEN "\002"
#define TEX_CLOSE "\003"

typedef struct Abbreviation {
  const char *name, *value;
} Abbreviation;

/* Which subterms are replaced by names. Zeroed, none are. */
typedef struct Naming {
  double width;   /* of the page */
  double most;    /* any subterm wider than this is named */
  WordMap hashes; /* of the nodes met */
  WordMap uses;   /* a subterm's hash to the number of different places that have it */
  WordMap given;  /* a subterm's hash to its index in `list`, plus 1 */
  WordMap taken;  /* the Names of the terms, which no abbreviation may have */
  WordMap last;   /* a root's Name to its last number */
  VEC(Abbreviation) list;
} Naming;

/* Must not move once it is opened. */
typedef struct Speller {
  Arena arena; /* has every string that is returned */
  const System *system;
  Printer printer;
  Macros macros;
  Typesetter typesetter;
  Naming naming;
  WordMap terminals; /* Name to its production in the `terminals` grammar */
  const Symbols *symbols;
  const char *indices[2]; /* what `#` and `##` stand for in the list forms being spelt */
  size_t depth;
} Speller;

void speller_open(Speller *speller, const System *system);
/* Starts on an answer, which may be NULL: its unknowns keep their names, and nothing is named. */
void speller_begin(Speller *speller, const RenderAnswer *answer);
void speller_close(Speller *speller);

/* The term as it is written, elided to about `limit` characters. */
Term speller_surface(Speller *speller, Term t, SortId sort, size_t limit);
/* Counts the subterms of a surface, so that those that repeat can be named. */
void speller_count(Speller *speller, Term surface);
const char *speller_spell(Speller *speller, Term surface);
/* A premise or conclusion as written, or a production as its grammar gives it. */
const char *speller_phrase(Speller *speller, Term t, const Symbols *symbols);
const char *speller_production(Speller *speller, const Production *production);
typedef struct Listing {
  const Production *production;
  const char *tex;
} Listing;
typedef VEC(Listing) Listed;
/* The sort's productions, less each sugar that is typeset just like an earlier production. */
Listed speller_productions(Speller *speller, const Sort *sort);
/* A metavariable such as `t1'`, an unknown such as `?T`, or any other word. */
const char *speller_word(Speller *speller, const char *word);
/* NULL if no production has that terminal. */
const char *speller_terminal(Speller *speller, const char *text);
const char *speller_roots(Speller *speller, const Sort *sort, const char *separator);
/* The values of a run's state, side by side. */
const char *speller_state(Speller *speller, const RenderBinding *state, size_t count);
/* A `com` hom as text-mode TeX. `production` may be NULL. */
const char *speller_comment(Speller *speller, const Hom *hom, const Production *production);
/* The rule's name for text mode, marked if it is repaired. */
const char *speller_rule_name(Speller *speller, const Rule *rule);
double speller_width(Speller *speller, const char *tex);

typedef VEC(const char *) TexLines;
/* An equation for each unknown of the answer. */
TexLines speller_bindings(Speller *speller, const RenderAnswer *answer);
/* The constraints, then an equation for each abbreviation made so far. */
TexLines speller_where(Speller *speller, Term constraints);
/* Breaks a formula into lines of at most `width`, as far as it can. Lines after the first are
 * indented. The result is in the speller's arena. */
TexLines speller_lines(Speller *speller, const char *tex, double width);
void tex_unmarked(const char *tex, Buffer *out);

#endif
