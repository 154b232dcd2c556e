/* The parts of a case, and changes to them. A change may leave holes for the generator to fill.
 * What these functions make is in the palette's `turn`. */
#ifndef HENCE_SEMANTICS_REFUTE_VARY_H
#define HENCE_SEMANTICS_REFUTE_VARY_H

#include "semantics/refute/palette.h"

/* A subterm. A list has one for each of its tails; a set or map has one, the list of its items. */
typedef struct Part {
  Term term;
  const Shape *shape;
  size_t parent; /* PART_ROOT for a symbol's whole value */
  size_t arg;    /* of the parent; or the symbol */
  size_t end;    /* the parts inside it are those after it and before this one */
} Part;
typedef VEC(Part) Parts;
#define PART_ROOT SIZE_MAX

enum { VARY_MOST_PARTS = 600 };

/* Those of the generated symbols, outermost first. False if there are too many. */
bool parts_list(Palette *palette, const Property *property, const Term *values, Parts *parts);
/* What a variation may borrow: the parts of every value, of which a derived type is often the most
 * useful, and the constants of the property. */
void parts_list_donor(Palette *palette, const Property *property, const Term *values, Parts *parts);
/* Whether the grammar could write them: lists are long enough, and subrules are respected. */
bool parts_are_grammatical(const Palette *palette, const Parts *parts);
bool parts_fit(const Palette *palette, const Part *a, const Part *b);
/* Both change `values`, of which `parts` is the listing. The second replaces every copy. */
void parts_replace(Palette *palette, const Parts *parts, size_t index, Term replacement,
                   Term *values);
void parts_replace_all(Palette *palette, const Parts *parts, size_t index, Term replacement,
                       Term *values);

/* Gives some subjects the form of a pattern in the rules, to start a new case from. */
void vary_seed(Palette *palette, const Property *property, Term *values);
/* Makes one random change to `values`, which may borrow from the donor's. */
void vary(Palette *palette, const Parts *parts, const Parts *donor, Term *values);

/* Replaces one part by a part of itself, or by a hole. */
void vary_down(Palette *palette, const Parts *parts, Term *values);
/* Makes a hole of each part of another sort than the whole, such as a type within a term. */
void vary_forget_annotations(Palette *palette, const Parts *parts, Term *values);
/* Makes a hole of every number, or of every name. */
void vary_forget(Palette *palette, const Parts *parts, ShapeKind kind, Term *values);
/* Fills each hole with a part of the donor, where one fits. */
void vary_borrow(Palette *palette, const Parts *parts, const Parts *donor, Term *values);

#endif
