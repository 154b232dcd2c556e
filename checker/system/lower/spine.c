/* Relations that walk a list or a chain, with a clause for each kind of entry that it can hold. */
#include "checker/system/lower/library.h"

#include "checker/system/words.h"

#include <inttypes.h>

static const Sort *top_sort(const Signature *signature, SortId sort) {
  return signature_sort(signature, signature_sort(signature, sort)->top);
}

/* The entry is metavariables 0 to count - 1 under `ctor`, or the one metavariable if that is 0. */
static Link entry_link(Unit *unit, Ctor ctor, size_t count) {
  Link link = {.count = count, .parts = ARENA_ARRAY(&unit->scratch, const Shape *, count + 1)};
  Term metas[TERM_MAX_ARITY];
  for (size_t i = 0; i < count; i++)
    metas[i] = term_meta(i);
  link.entry = ctor ? term_make(unit->arena, ctor, count, metas) : term_meta(0);
  return link;
}

static void add_entry_links(Unit *unit, const Shape *item, bool keyed, Links *links) {
  if (keyed && item->kind == SHAPE_TERM) {
    const Sort *sort = top_sort(unit->signature, item->sort);
    for (size_t i = 0; i < sort->productions.count; i++) {
      const Production *production = sort->productions.items[i];
      if (!production_constructs(production))
        continue;
      Link link = entry_link(unit, production->builds, production->arity);
      link.production = production;
      for (size_t arg = 0; arg < production->arity; arg++)
        link.parts[arg] = shape_of_argument(unit->system, production, arg);
      ARENA_PUSH(&unit->scratch, *links, link);
    }
    return;
  }
  bool tuple = item->kind == SHAPE_TUPLE;
  Link link = entry_link(unit, tuple ? CTOR_TUPLE : 0, tuple ? item->count : 1);
  for (size_t i = 0; i < link.count; i++)
    link.parts[i] = tuple ? item->parts[i] : item;
  ARENA_PUSH(&unit->scratch, *links, link);
}

static void add_chain_links(Unit *unit, const Production *production, bool keyed, Links *links) {
  int rest = production_rest(unit->signature, production);
  const Shape *parts[TERM_MAX_ARITY];
  size_t count = 0, first = links->count;
  for (size_t arg = 0; arg < production->arity; arg++)
    if ((int)arg != rest)
      parts[count++] = shape_of_argument(unit->system, production, arg);
  add_entry_links(unit, shape_entry(&unit->scratch, parts, count), keyed, links);
  for (size_t i = first; i < links->count; i++) {
    Link *link = &links->items[i];
    Term args[TERM_MAX_ARITY];
    for (size_t arg = 0, part = 0; arg < production->arity; arg++)
      args[arg] = (int)arg == rest ? term_meta(link->count)
                  : count == 1     ? link->entry
                                   : term_meta(part++);
    link->whole = term_make(unit->arena, production->builds, production->arity, args);
    link->last = rest < 0;
    if (!link->production)
      link->production = production;
  }
}

/* A declared collection whose productions make entries of different kinds. */
static void add_mixed_links(Unit *unit, const Shape *shape, bool keyed, Links *links) {
  const Sort *sort = top_sort(unit->signature, shape->sort);
  const Shape *seen[64];
  size_t known = 0;
  for (size_t i = 0; i < sort->productions.count && known < COUNT_OF(seen); i++) {
    const Production *production = sort->productions.items[i];
    Piece pieces[PIECES_MAX];
    size_t count = role_is_collection(production->role)
                       ? production_pieces(unit->signature, production, pieces)
                       : 0;
    for (size_t p = 0; p < count && count != SIZE_MAX && known < COUNT_OF(seen); p++) {
      const Shape *parts[PIECE_MAX_ARGS];
      if (pieces[p].kind != PIECE_ENTRY)
        continue;
      for (size_t k = 0; k < pieces[p].count; k++)
        parts[k] = shape_of_argument(unit->system, production, pieces[p].args[k]);
      const Shape *entry = shape_entry(&unit->scratch, parts, pieces[p].count);
      size_t same = 0;
      while (same < known && !(seen[same]->count == entry->count))
        same++;
      /* Tuples of one size cannot be told apart by a pattern, so they share a link. */
      if (same < known)
        continue;
      for (size_t k = 0; k < pieces[p].count; k++)
        parts[k] = &shape_any;
      seen[known++] = entry;
      add_entry_links(unit, shape_entry(&unit->scratch, parts, pieces[p].count), keyed, links);
    }
  }
}

Links spine_links(Unit *unit, const Shape *shape, bool keyed) {
  Links links = {0};
  if (shape->kind == SHAPE_CHAIN) {
    const Sort *sort = top_sort(unit->signature, shape->sort);
    for (size_t i = 0; i < sort->productions.count; i++)
      if (production_constructs(sort->productions.items[i]) && sort->productions.items[i]->arity)
        add_chain_links(unit, sort->productions.items[i], keyed, &links);
    return links;
  }
  if (shape->sort && shape->item->kind == SHAPE_ANY)
    add_mixed_links(unit, shape, keyed, &links);
  if (!links.count)
    add_entry_links(unit, shape->item, keyed, &links);
  for (size_t i = 0; i < links.count && shape->kind == SHAPE_LIST; i++)
    links.items[i].whole =
        term_cons(unit->arena, links.items[i].entry, term_meta(links.items[i].count));
  return links;
}

bool spine_is_keyed(Unit *unit, const Shape *shape, const Shape *key) {
  const Shape *item = shape->item;
  if (item->kind != SHAPE_TERM || shape->kind == SHAPE_MAP)
    return true;
  if (key && key->kind != SHAPE_ANY)
    return !shape_fits(unit->signature, key, item);
  Links links = spine_links(unit, shape, true);
  size_t named = 0;
  for (size_t i = 0; i < links.count; i++)
    named += links.items[i].count > 1 && links.items[i].parts[0]->kind == SHAPE_NAME;
  return 2 * named >= links.count;
}

Term link_fill(Unit *unit, const Link *link, Term template, const Term *parts, Term rest) {
  Term values[TERM_MAX_ARITY + 1];
  for (size_t i = 0; i < link->count; i++)
    values[i] = parts[i];
  values[link->count] = rest;
  return term_instantiate(unit->arena, template, values);
}

static const Production *nth_constant(const Signature *signature, const Shape *shape, size_t n) {
  const Sort *sort = top_sort(signature, shape->sort);
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    if (production_constructs(production) && !production->arity && n-- == 0)
      return production;
  }
  return NULL;
}

static Term nth_end(const Signature *signature, Arena *arena, const Shape *shape, size_t n) {
  if (shape->kind != SHAPE_CHAIN)
    return n ? 0 : term_nil();
  const Production *constant = nth_constant(signature, shape, n);
  return constant ? term_make(arena, constant->builds, 0, NULL) : 0;
}

Term spine_empty(System *system, Arena *arena, const Shape *shape) {
  return nth_end(system->signature, arena, shape, 0);
}

typedef struct Walk {
  System *system;
  Judgement *relation;
  const Shape *shape;
  Links links;
  uint64_t mask;
  const Link *chosen; /* the first link of the mask */
  /* The clause being made, for one link: */
  Unit unit;
  const Link *link;
  Term parts[TERM_MAX_ARITY], rest, whole;
} Walk;

static Term fresh(Walk *walk, const Shape *shape) {
  return unit_fresh(&walk->unit, shape).term;
}

static void begin(Walk *walk, const Link *link) {
  unit_begin(&walk->unit, walk->system, &walk->system->arena, NULL);
  walk->link = link;
  if (!link)
    return;
  for (size_t i = 0; i < link->count; i++)
    walk->parts[i] = fresh(walk, link->parts[i]);
  walk->rest = fresh(walk, walk->shape);
  walk->whole = link_fill(&walk->unit, link, link->whole, walk->parts, walk->rest);
}

static Term relink(Walk *walk, Term rest) {
  return link_fill(&walk->unit, walk->link, walk->link->whole, walk->parts, rest);
}

static bool shares_keys(const Walk *walk, const Link *link) {
  return link->count && shape_fits(walk->system->signature, link->parts[0], walk->chosen->parts[0]);
}

static void keys_differ(Walk *walk, Term key) {
  if (shares_keys(walk, walk->link))
    UNIT_PRIMITIVE(&walk->unit, PRIM_DIFFER, key, walk->parts[0],
                   term_small(walk->chosen->parts[0]->sort));
}

/* Fills args[1…] with the parts of a new entry, and returns the number of arguments so far. */
static size_t chosen_parts(Walk *walk, Term *args) {
  for (size_t i = 0; i < walk->chosen->count; i++)
    args[1 + i] = fresh(walk, walk->chosen->parts[i]);
  return 1 + walk->chosen->count;
}

static void recur(Walk *walk, size_t count, const Term *args) {
  unit_emit(&walk->unit, GOAL_CALL,
            term_make(walk->unit.arena, walk->relation->form->id, count, args));
}

static bool holds_alike(const Walk *walk, const Link *a, const Link *b) {
  bool same = a->count == b->count;
  for (size_t p = 0; same && p < a->count; p++)
    same = shape_fits(walk->system->signature, a->parts[p], b->parts[p]);
  return same;
}

static bool only_defines(const Link *link) {
  return link->production && words_meet("= :=", link->production) &&
         !words_meet(":", link->production);
}

/* A last entry `x : T` is the entry of `G , x : T`. The `x = a` of `G , x : T , x = a` adds to the
 * declaration, and does not hide it. */
static void find_clauses(Walk *walk, const Link *link) {
  Term args[TERM_MAX_ARITY + 2] = {0};
  bool aside = only_defines(link) && !only_defines(walk->chosen) && walk->chosen->production &&
               words_meet(":", walk->chosen->production);
  if (link == walk->chosen || (link->last && holds_alike(walk, link, walk->chosen) &&
                               only_defines(link) == only_defines(walk->chosen))) {
    begin(walk, link);
    args[0] = walk->whole;
    for (size_t i = 0; i < link->count; i++)
      args[1 + i] = walk->parts[i];
    unit_define(&walk->unit, walk->relation, 1 + link->count, args);
  }
  if (link->last)
    return;
  begin(walk, link);
  size_t count = chosen_parts(walk, args);
  if (!aside)
    keys_differ(walk, args[1]);
  args[0] = walk->rest;
  recur(walk, count, args);
  args[0] = walk->whole;
  unit_define(&walk->unit, walk->relation, count, args);
}

/* A new key goes at the far end. */
static void update_end(Walk *walk, Term end) {
  Term args[TERM_MAX_ARITY + 2] = {end};
  begin(walk, NULL);
  size_t count = chosen_parts(walk, args);
  args[count] = link_fill(&walk->unit, walk->chosen, walk->chosen->whole, args + 1, end);
  unit_define(&walk->unit, walk->relation, count + 1, args);
}

static void update_clauses(Walk *walk, const Link *link) {
  Term args[TERM_MAX_ARITY + 2] = {0};
  if (link->last)
    return;
  if (shares_keys(walk, link)) {
    begin(walk, link);
    size_t count = chosen_parts(walk, args);
    args[0] = walk->whole;
    args[1] = walk->parts[0];
    args[count] = link_fill(&walk->unit, walk->chosen, walk->chosen->whole, args + 1, walk->rest);
    unit_define(&walk->unit, walk->relation, count + 1, args);
  }
  begin(walk, link);
  size_t count = chosen_parts(walk, args);
  keys_differ(walk, args[1]);
  args[0] = walk->rest;
  args[count] = fresh(walk, walk->shape);
  recur(walk, count + 1, args);
  args[0] = walk->whole;
  args[count] = relink(walk, args[count]);
  unit_define(&walk->unit, walk->relation, count + 1, args);
}

static void remove_clauses(Walk *walk, const Link *link) {
  if (link->last)
    return;
  if (shares_keys(walk, link)) {
    begin(walk, link);
    Term result = fresh(walk, walk->shape);
    UNIT_CALL(&walk->unit, walk->relation, walk->rest, walk->parts[0], result);
    UNIT_DEFINE(&walk->unit, walk->relation, walk->whole, walk->parts[0], result);
  }
  begin(walk, link);
  Term key = fresh(walk, walk->chosen->parts[0]), result = fresh(walk, walk->shape);
  keys_differ(walk, key);
  UNIT_CALL(&walk->unit, walk->relation, walk->rest, key, result);
  UNIT_DEFINE(&walk->unit, walk->relation, walk->whole, key, relink(walk, result));
}

static void keys_clause(Walk *walk, const Link *link, bool selected) {
  begin(walk, link);
  Term keys = link->last ? term_nil() : fresh(walk, NULL);
  if (!link->last)
    UNIT_CALL(&walk->unit, walk->relation, walk->rest, keys);
  if (selected && link->count)
    keys = term_cons(walk->unit.arena, walk->parts[0], keys);
  UNIT_DEFINE(&walk->unit, walk->relation, walk->whole, keys);
}

static void entries_clause(Walk *walk, const Link *link, bool selected) {
  begin(walk, link);
  Arena *arena = walk->unit.arena;
  Term entry = link_fill(&walk->unit, link, link->entry, walk->parts, 0);
  Term after = fresh(walk, NULL), all = link->last ? after : fresh(walk, NULL);
  bool first = link->last || walk->shape->grows_left;
  if (!link->last)
    UNIT_CALL(&walk->unit, walk->relation, walk->rest,
              selected && !first ? term_cons(arena, entry, after) : after, all);
  UNIT_DEFINE(&walk->unit, walk->relation, walk->whole, after,
              selected && first ? term_cons(arena, entry, all) : all);
}

/* An entry that ended the outer chain needs the link that holds the same entry and a rest. */
static const Link *continuing_link(const Walk *walk, const Link *last) {
  for (size_t i = 0; i < walk->links.count; i++) {
    const Link *link = &walk->links.items[i];
    if (!link->last && holds_alike(walk, link, last))
      return link;
  }
  return NULL;
}

static void append_clause(Walk *walk, const Link *link) {
  const Link *result = link->last ? continuing_link(walk, link) : link;
  if (!result)
    return;
  begin(walk, link);
  Term inner = fresh(walk, walk->shape), rest = link->last ? inner : fresh(walk, walk->shape);
  if (!link->last)
    UNIT_CALL(&walk->unit, walk->relation, walk->rest, inner, rest);
  UNIT_DEFINE(&walk->unit, walk->relation, walk->whole, inner,
              link_fill(&walk->unit, result, result->whole, walk->parts, rest));
}

static void end_clause(Walk *walk, SpineRelation which, Term end) {
  if (which == SPINE_FIND)
    return;
  if (which == SPINE_UPDATE) {
    update_end(walk, end);
    return;
  }
  begin(walk, NULL);
  Term any = fresh(walk, NULL);
  if (which == SPINE_KEYS)
    UNIT_DEFINE(&walk->unit, walk->relation, end, term_nil());
  else
    UNIT_DEFINE(&walk->unit, walk->relation, end, any, which == SPINE_REMOVE ? end : any);
}

static void link_clauses(Walk *walk, SpineRelation which, size_t index) {
  const Link *link = &walk->links.items[index];
  bool selected = (walk->mask & link_bit(index)) != 0;
  switch (which) {
  case SPINE_FIND:
    find_clauses(walk, link);
    break;
  case SPINE_UPDATE:
    update_clauses(walk, link);
    break;
  case SPINE_REMOVE:
    remove_clauses(walk, link);
    break;
  case SPINE_KEYS:
    keys_clause(walk, link, selected);
    break;
  case SPINE_ENTRIES:
    entries_clause(walk, link, selected);
    break;
  case SPINE_APPEND:
    append_clause(walk, link);
    break;
  }
}

static void describe(const Signature *signature, const Shape *shape, Buffer *out) {
  if (shape->sort) {
    buffer_puts(out, signature_sort(signature, shape->sort)->name);
    return;
  }
  buffer_printf(out, "%d(", shape->kind);
  if (shape->item)
    describe(signature, shape->item, out);
  for (size_t i = 0; i < shape->count; i++) {
    describe(signature, shape->parts[i], out);
    buffer_putc(out, ' ');
  }
  buffer_putc(out, ')');
}

Judgement *spine_relation(Unit *unit, SpineRelation which, const Shape *shape, bool keyed,
                          uint64_t mask) {
  static const char *const names[] = {"lookup", "update", "remove", "keys", "entries", "append"};
  Buffer key = {0};
  buffer_printf(&key, "%s on ", names[which]);
  describe(unit->signature, shape, &key);
  buffer_printf(&key, " (%" PRIx64 "%s)", mask, keyed ? ", keyed" : "");
  Walk walk = {.system = unit->system, .shape = shape, .mask = mask};
  walk.relation = relation_find(unit->system, buffer_text(&key));
  if (!walk.relation) {
    /* The clauses may share the links' templates, so those must last as long as the system. */
    Unit lasting;
    unit_begin(&lasting, unit->system, &unit->system->arena, NULL);
    walk.links = spine_links(&lasting, shape, keyed);
    for (size_t i = walk.links.count; i-- > 0;)
      if (!walk.chosen || (mask & link_bit(i)))
        walk.chosen = &walk.links.items[i];
    size_t parts = walk.chosen ? walk.chosen->count : 0;
    size_t arities[] = {1 + parts, 2 + parts, 3, 2, 3, 3};
    walk.relation = relation_share(unit->system, buffer_text(&key), arities[which]);
    Arena *arena = &unit->system->arena;
    Term end;
    for (size_t n = 0; walk.chosen && (end = nth_end(unit->signature, arena, shape, n)); n++)
      end_clause(&walk, which, end);
    for (size_t i = 0; i < walk.links.count; i++)
      link_clauses(&walk, which, i);
    unit_end(&lasting);
  }
  buffer_free(&key);
  return walk.relation;
}
