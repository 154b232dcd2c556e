/* The metavariables that differ only in an index are a family, which is one list. A list form is a
 * loop: a helper that steps through the lists of the families that it mentions. */
#ifndef HENCE_SYSTEM_LOWER_FAMILIES_H
#define HENCE_SYSTEM_LOWER_FAMILIES_H

#include "checker/system/lower/translate.h"

enum { MAX_DIMENSIONS = 4 };

/* Lists with the same range have the same length: `upper` + `offset` - `lower`. */
typedef struct Range {
  const char *index; /* names a range without bounds */
  const char *upper;
  const char *lower; /* an index variable, or NULL: a number is part of the offset */
  int64_t offset;
} Range;

typedef struct Dimension {
  size_t piece; /* of the suffix */
  Range *range;
  const char *first; /* the index of the first item */
} Dimension;

typedef struct Family {
  const Symbol *example; /* NULL for a list that only gives a loop its length */
  size_t count;
  Dimension dimensions[MAX_DIMENSIONS]; /* outermost first */
  Value list;
  bool positive;       /* used other than under a negation */
  struct Family *same; /* a loop already makes it as long as that one */
} Family;

typedef struct Column {
  Value list, item;
  Family *family; /* if the list is a whole family */
} Column;

struct Loop {
  Loop *outer;
  int depth;
  const char *index; /* NULL if no metavariable can name it */
  const char *first;
  Range *range;
  Helper *helper;
  VEC(Column) columns;
  Term counter;
};

typedef struct Lists {
  VEC(Range *) ranges;
  VEC(Family *) families;
  Loop *loop; /* the innermost */
} Lists;

Lists *families_of(Unit *unit);
Range *families_range(Unit *unit, const ListForm *form);
/* The form may be NULL. */
Loop *families_push_loop(Unit *unit, const ListForm *form);
Family *families_add(Unit *unit, Family family, const Shape *item);
const ListForm *families_form(const Unit *unit, Term splice);
/* The value of an index: a number, a loop's counter, or a metavariable. */
Term families_index(Unit *unit, const char *name);
Term families_shift(Unit *unit, Term index, int64_t by);
/* Makes the loop step through the list, and returns the item at hand. */
Value families_step(Unit *unit, Loop *loop, Value list, Family *family);
/* One family for all that are known to be as long as this one. */
Family *families_leader(Family *family);

#endif
