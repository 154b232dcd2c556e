#include "semantics/refute/palette.h"

#include "checker/system/query.h"

#include <string.h>

enum { MOST_NAMES = PALETTE_OWN_NAMES + 12, HIGHEST = 100 };

/* SplitMix64's finaliser. */
uint64_t palette_mix(uint64_t value) {
  value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9U;
  value = (value ^ value >> 27) * 0x94D049BB133111EBU;
  return value ^ value >> 31;
}

static void add_name(Palette *palette, Term name) {
  Terms *names = &palette->names[term_name_sort(name)];
  for (size_t i = 0; i < names->count; i++)
    if (names->items[i] == name)
      return;
  if (names->count < MOST_NAMES)
    ARENA_PUSH(&palette->arena, *names, name);
}

static void add_own_names(Palette *palette, const Sort *sort) {
  const char *root = sort->name;
  for (size_t i = 0; i < sort->roots.count; i++)
    if (strlen(sort->roots.items[i].text) < strlen(root))
      root = sort->roots.items[i].text;
  for (size_t i = 0; i < PALETTE_OWN_NAMES; i++)
    add_name(
        palette,
        term_name(sort->id, name_of(i ? arena_printf(&palette->arena, "%s%zu", root, i) : root)));
}

static void add_names_in(Palette *palette, Term root) {
  Terms stack = {0};
  for (VEC_PUSH(stack, root); stack.count;) {
    Term t = VEC_POP(stack);
    if (term_is_name(t))
      add_name(palette, t);
    for (size_t i = term_arity(t); i-- > 0;)
      VEC_PUSH(stack, term_arg(t, i));
  }
  VEC_FREE(stack);
}

/* 0 if no term of it is known yet. */
static size_t element_height(const Palette *palette, const uint8_t *sorts, const Element *element) {
  size_t height = 1;
  if (element->kind == ELEMENT_SORT) {
    ShapeKind kind = shape_of_sort(palette->system, element->sort)->kind;
    return kind == SHAPE_TERM || kind == SHAPE_CHAIN || kind == SHAPE_WRAPPER
               ? sorts[element->sort]
               : kind != SHAPE_FORMULA;
  }
  for (size_t i = 0; element->least && height && i < element->unit.count; i++) {
    size_t part = element_height(palette, sorts, &element->unit.items[i]);
    height = part && part < height ? height : part;
  }
  return height;
}

static size_t production_height(const Palette *palette, const uint8_t *sorts,
                                const Production *production) {
  size_t highest = 0;
  if (!production->sort || !production_constructs(production) || production->internal)
    return 0;
  for (size_t i = 0; i < production->arity; i++) {
    size_t height = element_height(palette, sorts, production_argument(production, i));
    if (!height || height >= HIGHEST)
      return 0;
    highest = height > highest ? height : highest;
  }
  return highest + 1;
}

static void measure_heights(Palette *palette) {
  const Signature *signature = palette->signature;
  uint8_t *sorts = ARENA_ARRAY(&palette->arena, uint8_t, signature->sorts.count);
  palette->heights = ARENA_ARRAY(&palette->arena, uint8_t, signature->productions.count);
  for (bool changed = true; changed;) {
    changed = false;
    for (size_t i = CTOR_FIRST_PRODUCTION; i < signature->productions.count; i++) {
      const Production *production = signature->productions.items[i];
      uint8_t height = palette->heights[i] = (uint8_t)production_height(palette, sorts, production);
      if (height && (!sorts[production->sort] || height < sorts[production->sort])) {
        sorts[production->sort] = height;
        changed = true;
      }
    }
  }
}

static void add_constants(Palette *palette, Term goal) {
  const Production *form = term_ctor(goal) >= CTOR_FIRST_PRODUCTION
                               ? signature_production(palette->signature, term_ctor(goal))
                               : NULL;
  for (size_t i = 0; form && form->sort && i < term_arity(goal); i++)
    if (term_is_ground(term_arg(goal, i)))
      ARENA_PUSH(&palette->arena, palette->constants,
                 (Value){term_arg(goal, i), shape_of_argument(palette->system, form, i)});
}

static bool is_nested(Term pattern) {
  for (size_t i = 0; i < term_arity(pattern); i++)
    if (term_ctor(term_arg(pattern, i)))
      return true;
  return false;
}

/* Such as the redexes, which the rules that are run backwards would make only by luck. */
static void add_patterns(Palette *palette, const Rule *rule) {
  Term head = rule->clause ? rule->clause->head : 0;
  for (size_t i = 0; head && i < term_arity(head); i++)
    if (is_nested(term_arg(head, i)))
      ARENA_PUSH(
          &palette->arena, palette->patterns,
          (Value){term_arg(head, i), shape_of_argument(palette->system, rule->judgement->form, i)});
}

void palette_init(Palette *palette, System *system, const Property *property, uint64_t seed) {
  const Signature *signature = system->signature;
  *palette = (Palette){.system = system, .signature = signature, .state = palette_mix(seed + 1)};
  palette->names = ARENA_ARRAY(&palette->arena, Terms, signature->sorts.count);
  for (size_t i = 1; i < signature->sorts.count; i++)
    if (signature->sorts.items[i]->kind == SORT_METAVAR)
      add_own_names(palette, signature->sorts.items[i]);
  for (size_t i = 0; i < property->premises.count; i++) {
    const Clause *clause = property->premises.items[i].clause;
    for (size_t j = 0; j < clause->goals.count; j++) {
      add_names_in(palette, clause->goals.items[j].term);
      if (i == 0)
        add_constants(palette, clause->goals.items[j].term);
    }
  }
  size_t count = query_parameter_count(system);
  palette->parameters = ARENA_ARRAY(&palette->arena, Term, count + 1);
  for (size_t i = 0; i < count; i++) {
    Term value = query_parameter_default(system, i);
    palette->parameters[i] = value ? value : term_make(&palette->arena, CTOR_TUPLE, 0, NULL);
    add_names_in(palette, palette->parameters[i]);
  }
  for (size_t i = 0; i < system->rules.count; i++)
    add_patterns(palette, system->rules.items[i]);
  measure_heights(palette);
}

void palette_free(Palette *palette) {
  arena_free(&palette->arena);
  arena_free(&palette->turn);
  wordmap_free(&palette->uses);
}

const Shape *palette_argument(const Palette *palette, const Shape *shape, Term node, size_t arg) {
  Ctor ctor = term_ctor(node);
  if (ctor >= CTOR_FIRST_PRODUCTION)
    return shape_of_argument(palette->system, signature_production(palette->signature, ctor), arg);
  if (ctor == CTOR_CONS && shape->kind == SHAPE_LIST)
    return arg ? shape : shape->item;
  return ctor == CTOR_TUPLE && arg < shape->count ? shape->parts[arg] : &shape_any;
}

Term palette_skeleton(Arena *arena, const Production *production) {
  Term args[TERM_MAX_ARITY];
  for (size_t i = 0; i < production->arity; i++) {
    args[i] = term_new_variable(arena);
    for (size_t j = production_argument(production, i)->least; j > 0; j--)
      args[i] = term_cons(arena, term_new_variable(arena), args[i]);
  }
  return term_make(arena, production->builds, production->arity, args);
}
