/* What terms are made of: a source of chance, a few names of each sort, and the grammar's shapes.
 */
#ifndef HENCE_SEMANTICS_REFUTE_PALETTE_H
#define HENCE_SEMANTICS_REFUTE_PALETTE_H

#include "semantics/refute/property.h"

/* So few that names often meet, and so shadow and capture each other. */
enum { PALETTE_OWN_NAMES = 4 };

typedef struct Palette {
  Arena arena;
  Arena turn; /* what is made for one candidate */
  System *system;
  const Signature *signature;
  uint64_t state;
  Terms *names;     /* by sort: our own, then those that the property and the parameters spell */
  uint8_t *heights; /* by production: of its lowest term; 0 if it builds none */
  VEC(Value) constants; /* the ground arguments of the first premise, such as its context */
  VEC(Value) patterns;  /* the arguments of conclusions that say more than one production does */
  WordMap uses;         /* by clause: how often a candidate's proofs have had it */
  Term *parameters;     /* their defaults */
} Palette;

void palette_init(Palette *palette, System *system, const Property *property, uint64_t seed);
void palette_free(Palette *palette);

uint64_t palette_mix(uint64_t value);
static inline size_t palette_below(Palette *palette, size_t bound) {
  return (size_t)(palette_mix(palette->state += 0x9E3779B97F4A7C15U) % bound);
}
static inline bool palette_chance(Palette *palette, size_t percent) {
  return palette_below(palette, 100) < percent;
}

/* The shape of a node's argument; that of a list's rest is the list's. */
const Shape *palette_argument(const Palette *palette, const Shape *shape, Term node, size_t arg);
/* The production applied to new variables, with lists of their least length before a variable. */
Term palette_skeleton(Arena *arena, const Production *production);

#endif
