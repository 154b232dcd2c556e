/* Substitution, freshness, lookup and extension are written in too many ways to list. Each is told
 * by the sorts of its arguments, and by using no word that is foreign to it. */
#include "checker/system/lower/wording.h"

#include <string.h>

#define BRACKETS "[ ] { } < > [[ ]] [| |] << >> "
#define BECOMES ":= ::= |-> -> --> <- ~> = => \\ ⇝ "

static Arena *arena_of(const Wording *wording) {
  return &wording->system->arena;
}

static Term conjoin(Arena *arena, Term a, Term b) {
  return a && b ? STOCK_MAKE(arena, STOCK_AND, a, b) : a | b;
}

static bool is_list(const Mark *mark) {
  return mark->shape && mark->element->kind == ELEMENT_LIST;
}

static bool is_names(const Wording *wording, const Mark *mark) {
  return mark->shape &&
         shape_is_identifier(wording->system, is_list(mark) ? mark->shape->item : mark->shape);
}

/* Substitution. */

/* The constant of the body's sort that is written as that terminal, as `this` is; or 0. */
static Term constant_written(const Wording *wording, const Mark *mark) {
  const Signature *signature = wording->system->signature;
  const Sort *sort = signature_sort(signature, wording->result->sort);
  for (size_t i = 0; sort && mark->text && i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    if (production_constructs(production) && !production->arity &&
        production->elements.count == 1 &&
        strcmp(production->elements.items[0].text, mark->element->text) == 0)
      return term_make(arena_of(wording), production->builds, 0, NULL);
  }
  return 0;
}

typedef struct Replacement {
  Term name, value; /* with `many`, two lists; or one list of pairs, and 0 */
  bool many;
  const Shape *shape; /* of the name; NULL if that is not known */
} Replacement;

typedef struct Replacements {
  size_t count;
  Replacement items[WORDING_MAX];
} Replacements;

static bool add_replacement(const Wording *wording, const Mark *left, const char *sign,
                            const Mark *right, Replacements *out) {
  bool backwards = words_have("/ // for", sign);
  const Mark *name = backwards ? right : left, *value = backwards ? left : right;
  if (!is_names(wording, name) && is_names(wording, value) && name->shape) {
    name = value;
    value = name == left ? right : left;
  }
  Term term = is_names(wording, name) ? name->term : constant_written(wording, name);
  out->items[out->count++] = (Replacement){term, value->term, is_list(name), name->shape};
  return term && value->shape && is_list(name) == is_list(value);
}

/* Reads `v / x , …` or `v1 , v2 / x1 , x2`, from marks without their commas. */
static bool read_replacements(const Wording *wording, const Mark *const *marks, size_t count,
                              Replacements *out) {
  for (size_t at = 0; at < count;) {
    if (is_list(marks[at]) && marks[at]->shape->item->kind == SHAPE_TUPLE) {
      out->items[out->count++] = (Replacement){marks[at++]->term, 0, true, NULL};
      continue;
    }
    size_t sign = at;
    while (sign < count && !words_have("/ // for " BECOMES, marks[sign]->text))
      sign++;
    size_t width = sign - at;
    if (!width || sign + width >= count)
      return false;
    for (size_t i = 0; i < width; i++)
      if (!add_replacement(wording, marks[at + i], marks[sign]->text, marks[sign + 1 + i], out))
        return false;
    at = sign + width + 1;
  }
  return out->count > 0;
}

/* Names of one sort are replaced at once, and others in turn. */
static Term substitute(Arena *arena, Term body, const Replacements *all) {
  const Replacement *items = all->items;
  Term pairs[WORDING_MAX];
  bool alike = all->count > 1;
  for (size_t i = 0; i < all->count && alike; i++) {
    alike = !items[i].many && items[i].shape && items[i].shape == items[0].shape;
    pairs[i] = alike ? TERM_MAKE(arena, CTOR_TUPLE, items[i].name, items[i].value) : 0;
  }
  if (alike)
    return STOCK_MAKE(arena, STOCK_SUBSTS, body, term_list(arena, pairs, all->count));
  /* No replacement can bring `this` in if that goes first. */
  for (size_t i = all->count; i-- > 0;) {
    const Replacement *one = &items[i];
    body = !one->many ? STOCK_MAKE(arena, STOCK_SUBST, body, one->name, one->value)
                      : STOCK_MAKE(arena, STOCK_SUBSTS, body,
                                   one->value ? STOCK_MAKE(arena, STOCK_ZIP, one->name, one->value)
                                              : one->name);
  }
  return body;
}

/* The brackets are read from the body outwards, and each pair applies to the result so far. */
static Term substitute_around(const Wording *wording, size_t body) {
  const Mark *group[WORDING_MAX];
  Term result = wording->marks[body].term;
  size_t count = 0;
  for (size_t step = 1; step <= wording->count; step++) {
    const Mark *mark = step < wording->count ? &wording->marks[body ? body - step : step] : NULL;
    if (mark && !words_have(BRACKETS "subst substitute with in", mark->text)) {
      if (words_have(", ;", mark->text))
        continue;
      size_t place = body ? 0 : count;
      memmove(group + place + 1, group + place, (count++ - place) * sizeof *group);
      group[place] = mark;
    } else if (count) {
      Replacements replacements = {0};
      if (!read_replacements(wording, group, count, &replacements))
        return 0;
      result = substitute(arena_of(wording), result, &replacements);
      count = 0;
    }
  }
  return term_is_meta(result) ? 0 : result;
}

/* `subst ( e , x , v )` in any order. Where the sorts do not tell, the body comes last. */
static void add_named_substitution(const Wording *wording, Terms *out) {
  const Mark *args[WORDING_MAX], *name = NULL, *others[3];
  size_t count = 0;
  if (!wording_has_any(wording, "subst substitute") ||
      !wording_only_has(wording, "subst substitute ,") || wording_arguments(wording, args) != 3)
    return;
  for (size_t i = 0; i < 3; i++) {
    if (!name && is_names(wording, args[i]))
      name = args[i];
    else
      others[count++] = args[i];
  }
  if (!name)
    return;
  size_t body = others[1]->shape == wording->result || others[0]->shape != wording->result;
  VEC_PUSH(*out, STOCK_MAKE(arena_of(wording), STOCK_SUBST, others[body]->term, name->term,
                            others[!body]->term));
}

void idioms_substitution(const Wording *wording, Terms *out) {
  add_named_substitution(wording, out);
  for (size_t end = 0; end < 2; end++) {
    size_t body = end ? wording->count - 1 : 0;
    const Shape *shape = wording->marks[body].shape;
    bool enclosed = wording_has_any(wording, BRACKETS "subst substitute with") ||
                    words_meet("(", wording->production);
    Term meaning =
        enclosed && shape && shape_fits(wording->system->signature, shape, wording->result)
            ? substitute_around(wording, body)
            : 0;
    if (meaning)
      VEC_PUSH(*out, meaning);
  }
}

/* Freshness. */

#define APART "notin # fresh new not notfree unbound undefined"
#define FILLERS " for in wrt free occur occurs fv vars dom , union U + { }"

/* A list of terms with one production, such as methods, has a name if one of them is called so. */
static Term named_item(const Wording *wording, const Mark *name, const Mark *list) {
  const Shape *item = list->shape->item;
  const Sort *sort = item && item->kind == SHAPE_TERM && !shape_is_identifier(wording->system, item)
                         ? signature_sort(wording->system->signature, item->sort)
                         : NULL;
  if (!sort || sort->productions.count != 1)
    return 0;
  const Production *only = sort->productions.items[0];
  Arena *arena = arena_of(wording);
  Term parts[TERM_MAX_ARITY];
  bool found = false;
  for (size_t i = 0; i < only->arity; i++) {
    bool key = !found && shape_of_argument(wording->system, only, i) == name->shape;
    parts[i] = key ? name->term : stock_make(arena, STOCK_ANY, 0, NULL);
    found |= key;
  }
  return found ? STOCK_MAKE(arena, STOCK_MEMBER, term_make(arena, only->builds, only->arity, parts),
                            list->term)
               : 0;
}

/* What one name must avoid, from mark `first` on. With `keys`, a context counts by its keys. */
static Term avoids(const Wording *wording, const Mark *name, size_t first, bool keys) {
  Arena *arena = arena_of(wording);
  Term all = 0;
  bool free = false;
  for (const Mark *mark = wording->marks + first; mark < wording->marks + wording->count; mark++) {
    if (words_have("dom fv vars free notfree occur", mark->text))
      free = !words_have("dom", mark->text);
    if (!mark->shape)
      continue;
    Term item = keys && !free ? named_item(wording, name, mark) : 0;
    Stock stock = keys && !free && shape_has_entries(mark->shape) ? STOCK_ABSENT : STOCK_FRESH;
    all = conjoin(arena, all,
                  item ? STOCK_MAKE(arena, STOCK_NOT, item)
                       : STOCK_MAKE(arena, stock, name->term, mark->term));
  }
  return all ? all : STOCK_MAKE(arena, STOCK_FRESH, name->term);
}

/* `x , y notin dom G`, `fresh x y`, `x does not occur in e`. */
void idioms_freshness(const Wording *wording, Terms *out) {
  Arena *arena = arena_of(wording);
  const Mark *names[WORDING_MAX];
  size_t count = 0, at = words_have("fresh new", wording->marks[0].text);
  bool announced = at;
  for (; at < wording->count; at++) {
    const Mark *mark = &wording->marks[at];
    if (mark->shape && !is_list(mark) &&
        (is_names(wording, mark) || mark->shape->kind == SHAPE_NUMBER))
      names[count++] = mark;
    else if (!words_have(",", mark->text))
      break;
  }
  announced |= at < wording->count && words_have(APART, wording->marks[at].text);
  if (!count || !announced || !wording_only_has(wording, APART FILLERS) ||
      (wording_has_any(wording, "not") && !wording_has_any(wording, "free occur")))
    return;
  for (size_t keys = 2; keys-- > 0;) {
    Term all = 0;
    for (size_t i = 0; i < count; i++) {
      all = conjoin(arena, all, avoids(wording, names[i], at, keys));
      for (size_t k = 0; k < i && wording_has_any(wording, "fresh new"); k++)
        all = conjoin(arena, all, STOCK_MAKE(arena, STOCK_FRESH, names[i]->term, names[k]->term));
    }
    VEC_PUSH(*out, all);
  }
}

/* Lookup. */

#define FINDS                                                                                       \
  "lookup find in = : :: |-> -> => ∋ \\ni contains has maps to gives |> ▷ some just @ . , [ ] " \
  "type binds bound"
#define LACKS " undefined unbound none nothing"

/* `G @ x = T`, `lookup x G = Some T`, `G ( x ) undefined`: the key comes before its value, but for
 * in `T = G ( x )`. */
void idioms_lookup(const Wording *wording, Terms *out) {
  const Mark *args[WORDING_MAX], *collection = NULL;
  Term parts[WORDING_MAX + 1];
  size_t arity = wording_arguments(wording, args), count = 0;
  for (size_t i = 0; i < arity; i++) {
    if (!collection && shape_has_entries(args[i]->shape) && !is_list(args[i]))
      collection = args[i];
    else
      parts[count++] = args[i]->term;
  }
  if (!collection || !count || arity > STOCK_MANY ||
      !wording_only_has(wording, FINDS LACKS " defined") ||
      (collection == args[0] && words_have("=", wording->marks[1].text)))
    return;
  Arena *arena = arena_of(wording);
  bool lacks = wording_has_any(wording, LACKS);
  if (count == 1 && (lacks || wording_has_any(wording, "defined bound contains has ∋ \\ni")))
    VEC_PUSH(*out,
             STOCK_MAKE(arena, lacks ? STOCK_ABSENT : STOCK_HASKEY, parts[0], collection->term));
  if (count == 1 || lacks)
    return;
  if (count == 2 && args[0] == wording->marks && words_have("=", wording->marks[1].text) &&
      !wording_has_any(wording, "in")) {
    parts[1] = args[0]->term;
    parts[0] = args[1] == collection ? args[2]->term : args[1]->term;
  }
  parts[count] = collection->term;
  VEC_PUSH(*out, stock_make(arena, STOCK_BINDS, count + 1, parts));
}

/* Extension. */

/* `G , x : T`, `G [ x : T ]`, `x : T`, `G1 , x : T , G2`, on a context whose own productions are
 * others. */
void idioms_extension(const Wording *wording, Terms *out) {
  const Shape *own = wording->result;
  const Mark *args[WORDING_MAX];
  Term parts[WORDING_MAX];
  size_t arity = wording_arguments(wording, args), count = 0;
  if (!arity || !shape_has_entries(own))
    return;
  bool front = args[0]->shape == own, back = arity > 1 && args[arity - 1]->shape == own;
  for (size_t i = front; i + back < arity; i++)
    parts[count++] = args[i]->term;
  bool parted = front && words_have(", ;", wording->marks[1].text);
  bool list = count == 1 && is_list(args[front]);
  if (!count ||
      !(parted || ((count > 1 || list) && wording_only_has(wording, BRACKETS ": :: , ; + |-> ="))))
    return;
  Arena *arena = arena_of(wording);
  Term entry = count == 1 ? parts[0] : term_make(arena, CTOR_TUPLE, count, parts);
  Term whole = list ? entry : STOCK_MAKE(arena, STOCK_SINGLE, entry);
  if (front)
    whole =
        !list && own->kind == SHAPE_CHAIN && !own->grows_left
            ? STOCK_MAKE(arena, STOCK_CONS, entry, args[0]->term)
            : STOCK_MAKE(arena, own->kind == SHAPE_MAP && !parted ? STOCK_OVERRIDE : STOCK_APPEND,
                         args[0]->term, whole);
  VEC_PUSH(*out, back ? STOCK_MAKE(arena, STOCK_APPEND, whole, args[arity - 1]->term) : whole);
}
