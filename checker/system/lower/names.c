/* The stock meanings about names: substitution, free names and freshness. */
#include "checker/system/lower/translate.h"

#include "checker/system/words.h"

#include <string.h>

Term names_hint(Unit *unit, Value name) {
  if (name.shape->kind == SHAPE_NUMBER)
    return term_small(0);
  if (name.shape->kind != SHAPE_NAME)
    return term_nil();
  const Sort *sort = signature_sort(unit->signature, name.shape->sort);
  const char *root = sort->name;
  for (size_t i = 0; i < sort->roots.count; i++)
    if (strlen(sort->roots.items[i].text) < strlen(root))
      root = sort->roots.items[i].text;
  if (term_is_meta(name.term) && term_meta_index(name.term) < unit->symbols->symbols.count) {
    const Symbol *symbol = &unit->symbols->symbols.items[term_meta_index(name.term)];
    if (symbol->kind == SYMBOL_META && symbol->root)
      root = symbol->root;
  }
  return term_name(name.shape->sort, name_of(root));
}

static Value name_operand(Unit *unit, Term source) {
  Value name = translate_value(unit, source, NULL);
  if (name.shape->kind != SHAPE_NAME)
    unit_fail(unit, "a name is expected, of a metavar that is not numeric");
  return name;
}

/* Ott also substitutes for the terms of a nonterminal, if `substitutions` says so. */
static bool is_variable(const Unit *unit, const Shape *shape) {
  for (size_t i = 0; i < unit->system->substitutions.count; i++)
    if (unit->system->substitutions.items[i].variable == shape->sort)
      return true;
  return shape_is_identifier(unit->system, shape);
}

static Value variable_operand(Unit *unit, Term source) {
  Value name = translate_value(unit, source, NULL);
  if (!is_variable(unit, name.shape))
    unit_fail(unit, "a name is expected, of a metavar that is not numeric");
  return name;
}

/* The production that is just a name of that sort, and can give way to the replacement. A name
 * that replaces a name needs none, and the result is then 0. */
static Ctor find_occurrence(Unit *unit, const Shape *body, const Shape *name, Value *replacement) {
  const Signature *signature = unit->signature;
  if (unit->error || replacement->shape->sort == name->sort)
    return 0;
  SortId first[] = {replacement->shape->sort, body->sort};
  for (size_t i = 0; i < COUNT_OF(first) + signature->sorts.count; i++) {
    SortId sort = i < COUNT_OF(first) ? first[i] : (SortId)(i - COUNT_OF(first));
    const Production *occurrence = sort ? sort_injection(signature, sort, name->sort) : NULL;
    const Shape *shape = occurrence ? shape_of_sort(unit->system, occurrence->sort) : NULL;
    if (shape && convert_possible(unit, replacement->shape, shape)) {
      *replacement = convert_value(unit, *replacement, shape);
      return occurrence->builds;
    }
  }
  unit_fail(unit, "what is substituted has no production that is just a `%s`",
            signature_sort(signature, name->sort)->name);
  return 0;
}

static const Shape *result_shape(Unit *unit, const Shape *body) {
  return body->sort ? shape_of_sort(unit->system, signature_sort(unit->signature, body->sort)->top)
                    : body;
}

static Value translate_subst(Unit *unit, Term t, const Shape *hint) {
  Value body = translate_hinted(unit, stock_operand(t, 0), hint);
  /* A constant such as `this` is its own occurrence. */
  Term source = translate_peel(unit, stock_operand(t, 1));
  bool constant = term_ctor(source) >= CTOR_FIRST_PRODUCTION && !term_arity(source);
  Value name = constant ? translate_value(unit, source, NULL) : variable_operand(unit, source);
  Value replacement = translate_value(unit, stock_operand(t, 2), constant ? name.shape : NULL);
  Ctor occurrence = find_occurrence(unit, body.shape, name.shape, &replacement);
  Value result = unit_fresh(unit, result_shape(unit, body.shape));
  UNIT_PRIMITIVE(unit, PRIM_SUBST, result.term, body.term, name.term, replacement.term,
                 term_small(occurrence));
  return result;
}

/* The entries may have the name first or second, and may be terms of a sort of their own. */
static Value translate_substs(Unit *unit, Term t, const Shape *hint) {
  Value body = translate_hinted(unit, stock_operand(t, 0), hint);
  Value pairs = translate_value(unit, stock_operand(t, 1), NULL);
  if (pairs.shape->kind == SHAPE_CHAIN && spine_links(unit, pairs.shape, true).count != 1)
    return unit_fail(unit, "`substs` takes pairs of a name and a term");
  Value list = convert_to_list(unit, pairs, NULL);
  Links links = spine_links(unit, list.shape, true);
  const Link *link = links.items;
  if (links.count != 1 || link->count != 2 ||
      (!is_variable(unit, link->parts[0]) && !is_variable(unit, link->parts[1])))
    return unit_fail(unit, "`substs` takes pairs of a name and a term");
  size_t key = is_variable(unit, link->parts[0]) ? 0 : 1;
  Value item, parts[] = {unit_fresh(unit, link->parts[0]), unit_fresh(unit, link->parts[1])};
  Value replacement = parts[!key];
  Ctor occurrence = find_occurrence(unit, body.shape, link->parts[key], &replacement);
  if (key != 0 || term_ctor(link->entry) != CTOR_TUPLE || replacement.term != parts[1].term) {
    Loop *loop = loop_begin(unit, list, &item);
    UNIT_PRIMITIVE(unit, PRIM_EQUAL, item.term,
                   link_fill(unit, link, link->entry, (Term[]){parts[0].term, parts[1].term}, 0));
    Term pair = TERM_MAKE(unit->arena, CTOR_TUPLE, parts[key].term, replacement.term);
    list.term = loop_end_all(unit, loop, (Value){pair, &shape_any}, term_nil());
  }
  Value result = unit_fresh(unit, result_shape(unit, body.shape));
  UNIT_PRIMITIVE(unit, PRIM_SUBST_MANY, result.term, body.term, list.term, term_small(occurrence));
  return result;
}

/* Whether the entry gives a variable of the body's sort its value, as `a = T` does. */
static bool solves(Unit *unit, const Link *link, const Shape *body) {
  return link->count == 2 && is_variable(unit, link->parts[0]) && body->sort &&
         sort_injection(unit->signature, body->sort, link->parts[0]->sort) &&
         shape_fits(unit->signature, link->parts[1], body) &&
         !(link->production && words_meet(": <: :> * ::", link->production));
}

/* A solution may mention those before it, so the newest goes first. */
static Value translate_resolve(Unit *unit, Term t, const Shape *hint) {
  Value body = translate_hinted(unit, stock_operand(t, 0), hint);
  Value context = convert_unwrap(unit, translate_value(unit, stock_operand(t, 1), NULL));
  const Shape *shape = result_shape(unit, body.shape);
  Links links = spine_links(unit, context.shape, true);
  Term empty = spine_empty(unit->system, unit->arena, context.shape);
  size_t solutions = 0;
  Helper *helper = unit_helper(unit, "resolution", JUDGEMENT_HIDDEN);
  for (const Link *link = links.items; link < links.items + links.count; link++) {
    if (context.shape->kind != SHAPE_CHAIN || !empty || link->last)
      return unit_fail(unit, "`resolve` takes a context that is built by ordinary productions");
    unit_enter(unit, helper);
    Term parts[TERM_MAX_ARITY], rest = unit_fresh(unit, context.shape).term;
    for (size_t i = 0; i < link->count; i++)
      parts[i] = unit_fresh(unit, link->parts[i]).term;
    Term before = unit_fresh(unit, shape).term, after = before, last = unit_fresh(unit, shape).term;
    if (solves(unit, link, shape)) {
      after = unit_fresh(unit, shape).term;
      Ctor occurrence = sort_injection(unit->signature, shape->sort, link->parts[0]->sort)->builds;
      UNIT_PRIMITIVE(unit, PRIM_SUBST, after, before, parts[0], parts[1], term_small(occurrence));
      solutions++;
    }
    unit_call_helper(unit, helper, 3, (Term[]){rest, after, last});
    unit_leave(unit, 3, (Term[]){link_fill(unit, link, link->whole, parts, rest), before, last});
  }
  if (!solutions)
    return unit_fail(unit, "`resolve` needs entries such as `a = T`, which solve a variable");
  unit_enter(unit, helper);
  Term same = unit_fresh(unit, shape).term;
  unit_leave(unit, 3, (Term[]){empty, same, same});
  Value result = unit_fresh(unit, shape);
  unit_call_helper(unit, helper, 3, (Term[]){context.term, body.term, result.term});
  return result;
}

static Value free_names(Unit *unit, Term source, const Shape *name) {
  Term body = translate_value(unit, source, NULL).term;
  if (!name || name->kind != SHAPE_NAME)
    name = &shape_any;
  Value set = unit_fresh(unit, shape_collection(&unit->scratch, SHAPE_SET, name));
  UNIT_PRIMITIVE(unit, PRIM_FREE_NAMES, set.term, body, term_small(name->sort));
  return set;
}

static Value namesake(Unit *unit, Term name, const Shape *hint) {
  if (!hint || hint->kind != SHAPE_NAME)
    return unit_fail(unit, "`namesake` needs a place where a name is expected");
  Value twin = unit_fresh(unit, hint);
  UNIT_PRIMITIVE(unit, PRIM_NAMESAKE, twin.term, name, term_small(hint->sort));
  return twin;
}

Value names_function(Unit *unit, Term t, const Shape *hint) {
  if (stock_of(t) == STOCK_SUBST)
    return translate_subst(unit, t, hint);
  if (stock_of(t) == STOCK_SUBSTS)
    return translate_substs(unit, t, hint);
  if (stock_of(t) == STOCK_RESOLVE)
    return translate_resolve(unit, t, hint);
  if (stock_of(t) == STOCK_FV) {
    while (hint && hint->kind == SHAPE_WRAPPER)
      hint = hint->item;
    return free_names(unit, stock_operand(t, 0),
                      stock_count(t) > 1 ? translate_guess(unit, stock_operand(t, 1))
                      : hint             ? hint->item
                                         : NULL);
  }
  Term name = name_operand(unit, stock_operand(t, 0)).term;
  if (stock_of(t) == STOCK_NAMESAKE)
    return namesake(unit, name, hint);
  Value length = unit_fresh(unit, &shape_number);
  UNIT_PRIMITIVE(unit, PRIM_TEXT_LENGTH, length.term, name);
  return length;
}

static bool contains(const Terms *terms, Term t) {
  for (size_t i = 0; i < terms->count; i++)
    if (terms->items[i] == t)
      return true;
  return false;
}

static void add_metavariables(Unit *unit, Term source, Terms *out) {
  Terms leaves = {0};
  term_leaves(source, &leaves);
  for (size_t i = 0; i < leaves.count; i++)
    if (!contains(out, lists_whole(unit, leaves.items[i])))
      ARENA_PUSH(&unit->scratch, *out, lists_whole(unit, leaves.items[i]));
  VEC_FREE(leaves);
}

static bool states_freshness(Unit *unit, Term premise) {
  const Meaning *meaning = meaning_of(unit->system, term_ctor(premise));
  Term body = meaning && meaning->kind == MEANING_INLINE ? meaning->body : 0;
  while (stock_of(body) == STOCK_AND)
    body = stock_operand(body, 0);
  return stock_of(body) == STOCK_FRESH && stock_count(body) == 1;
}

/* What the rule knows without the name: its likely inputs, the names declared fresh before it, and
 * what the judgements that do not depend on it give. */
static Term known_without(Unit *unit, Term name) {
  Terms known = {0}, later = {0};
  ARENA_PUSH(&unit->scratch, later, name);
  bool before = true;
  for (size_t i = 0; i < unit->given.count + unit->premises.count; i++) {
    bool given = i < unit->given.count;
    Term source = given ? unit->given.items[i]
                        : translate_peel(unit, unit->premises.items[i - unit->given.count]);
    Terms metas = {0};
    add_metavariables(unit, source, &metas);
    bool depends = false, fresh = !given && states_freshness(unit, source);
    for (size_t k = 0; k < metas.count; k++)
      depends |= contains(&later, metas.items[k]);
    before &= !(fresh && depends);
    const Meaning *meaning = meaning_of(unit->system, term_ctor(source));
    depends |= !given && (fresh ? !before : !meaning || meaning->kind != MEANING_NONE);
    for (size_t k = 0; k < metas.count && !(given && depends); k++)
      if (!contains(&known, metas.items[k]) && !contains(&later, metas.items[k]))
        ARENA_PUSH(&unit->scratch, *(depends ? &later : &known), metas.items[k]);
  }
  return term_list(unit->arena, known.items, known.count);
}

static void translate_fresh(Unit *unit, Term t) {
  Value name = translate_value(unit, stock_operand(t, 0), NULL);
  if (name.shape->kind != SHAPE_NUMBER && !is_variable(unit, name.shape))
    unit_fail(unit, "only a name or an integer can be fresh");
  Term others[STOCK_MANY];
  size_t count = stock_count(t) - 1;
  for (size_t i = 0; i < count; i++)
    others[i] = translate_value(unit, stock_operand(t, i + 1), NULL).term;
  Term against = count == 0   ? known_without(unit, name.term)
                 : count == 1 ? others[0]
                              : term_make(unit->arena, CTOR_TUPLE, count, others);
  UNIT_PRIMITIVE(unit, PRIM_FRESH, name.term, against, names_hint(unit, name));
}

static bool is_bound_somewhere(const Signature *signature, SortId sort) {
  for (size_t p = CTOR_FIRST_PRODUCTION; p < signature->productions.count; p++) {
    const Production *production = signature->productions.items[p];
    for (size_t i = 0; i < production->binds.count + production->auxiliaries.count; i++) {
      const NameSources *names =
          i < production->binds.count
              ? &production->binds.items[i].names
              : &production->auxiliaries.items[i - production->binds.count].names;
      for (size_t k = 0; k < names->count; k++) {
        const Element *element = production_argument(production, names->items[k].arg);
        for (size_t u = 0; u < element->unit.count; u++)
          if (element->unit.items[u].sort == sort)
            return true;
        if (element->sort == sort)
          return true;
      }
    }
  }
  return false;
}

/* Labels and other names that nothing binds do not count. */
static void translate_closed(Unit *unit, Term t) {
  Term body = translate_value(unit, stock_operand(t, 0), NULL).term;
  size_t sorts = 0;
  for (SortId sort = 1; sort < unit->signature->sorts.count; sort++) {
    if (shape_of_sort(unit->system, sort)->kind != SHAPE_NAME ||
        !is_bound_somewhere(unit->signature, sort))
      continue;
    UNIT_PRIMITIVE(unit, PRIM_FREE_NAMES, term_empty(), body, term_small(sort));
    sorts++;
  }
  if (!sorts)
    unit_fail(unit, "`closed` needs a grammar with bind specs");
}

static void translate_is(Unit *unit, Term t) {
  SortId sort = translate_guess(unit, stock_operand(t, 1))->sort;
  if (!sort) {
    unit_fail(unit, "`is` takes a term and a nonterminal");
    return;
  }
  Value value = translate_value(unit, stock_operand(t, 0), NULL);
  SortId top = signature_sort(unit->signature, sort)->top;
  value = convert_value(unit, value, shape_of_sort(unit->system, top));
  if (top != sort)
    UNIT_PRIMITIVE(unit, PRIM_SORT, value.term, term_small(sort));
}

void names_condition(Unit *unit, Term t) {
  if (stock_of(t) == STOCK_FRESH) {
    translate_fresh(unit, t);
  } else if (stock_of(t) == STOCK_CLOSED) {
    translate_closed(unit, t);
  } else if (stock_of(t) == STOCK_IS) {
    translate_is(unit, t);
  } else if (translate_guess(unit, stock_operand(t, 0))->kind == SHAPE_TERM) {
    Helper *negation = unit_begin_negation(unit);
    translate_fresh(unit, t);
    unit_end_negation(unit, negation);
  } else {
    Value name = name_operand(unit, stock_operand(t, 0));
    Term set = free_names(unit, stock_operand(t, 1), name.shape).term;
    UNIT_PRIMITIVE(unit, PRIM_LOOKUP, name.term, set, term_small(COLLECTION_SET));
  }
}
