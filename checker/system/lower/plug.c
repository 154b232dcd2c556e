/* Evaluation contexts. plug(E, t, whole) has a clause for each production of the context's grammar,
 * found by parsing that production as a term with a metavariable for its hole. Being a relation, it
 * both fills a hole and finds every way to decompose a term. */
#include "checker/system/lower/translate.h"

#include <stdlib.h>
#include <string.h>

/* With an underscore after them, suffixes that name no item of the production's own lists. */
enum { FIRST_SUFFIX = 9000, HOLE_SUFFIX = 8999 };

static bool is_hole(const Production *production) {
  static const char *const spellings[] = {"__",   "_",   "[]", "[.]", "[_]",  "[-]",  "[·]",
                                          "[•]",  "∘",   "□",  "•",   "hole", "Hole", "HOLE",
                                          "[__]", "[*]", "<>", "◻",   "[∙]",  "o"};
  char joined[16] = "";
  size_t length = 0;
  for (size_t i = 0; i < production->elements.count; i++) {
    const Element *element = &production->elements.items[i];
    if (element->kind != ELEMENT_TERMINAL || length + strlen(element->text) >= sizeof joined)
      return false;
    memcpy(joined + length, element->text, strlen(element->text) + 1);
    length += strlen(element->text);
  }
  for (size_t i = 0; i < COUNT_OF(spellings); i++)
    if (strcmp(joined, spellings[i]) == 0)
      return true;
  return !production->arity && strcasestr(production->name, "hole");
}

static bool has_inner_hole(const Production *production) {
  for (size_t i = 0; i < production->elements.count; i++)
    if (production->elements.items[i].kind == ELEMENT_TERMINAL &&
        strcmp(production->elements.items[i].text, "__") == 0)
      return true;
  return false;
}

static const ContextRule *declared_context(const System *system, SortId sort) {
  for (size_t i = 0; i < system->contexts.count; i++)
    if (system->contexts.items[i].context == sort)
      return &system->contexts.items[i];
  return NULL;
}

/* Whether each production leads to a hole, here or within `depth` other sorts. */
static bool leads_to_hole(const System *system, SortId id, int depth) {
  const Sort *sort = signature_sort(system->signature, id);
  bool found = false;
  if (declared_context(system, id))
    return true;
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    if (!production_constructs(production))
      continue;
    bool leads = is_hole(production) || has_inner_hole(production);
    found |= leads;
    for (size_t arg = 0; arg < production->arity && !leads; arg++) {
      SortId inner = production_argument(production, arg)->sort;
      leads = inner == id || (inner && depth > 0 && leads_to_hole(system, inner, depth - 1));
      found |= leads && inner != id;
    }
    /* At the last level, one hole will do: the other productions may lead back up. */
    if (!leads && depth > 0)
      return false;
  }
  return found;
}

bool plug_is_context(const System *system, SortId sort) {
  return sort && leads_to_hole(system, sort, 2);
}

typedef struct Plug {
  System *system;
  SortId context, whole, hole;
  Judgement *relation;
} Plug;

static const char *root_of(const Plug *plug, SortId sort) {
  return signature_sort(plug->system->signature, sort)->name;
}

static SortId whole_of(const Plug *plug, SortId context) {
  const ContextRule *rule = declared_context(plug->system, context);
  return rule ? rule->whole : plug->whole;
}

/* The argument that is a context, or -1. In `E [ F ]` or `v :: K` it is the last one. */
static int inner_context(const Plug *plug, const Production *production) {
  for (int arg = production->arity; !has_inner_hole(production) && arg-- > 0;)
    if (plug_is_context(plug->system, production_argument(production, (size_t)arg)->sort))
      return arg;
  return -1;
}

/* The production as a context, or, if `filled`, as the term that it makes. */
static void write_phrase(const Plug *plug, const Production *production, bool filled, Buffer *out) {
  int inner = inner_context(plug, production);
  for (size_t i = 0; i < production->elements.count; i++) {
    const Element *element = &production->elements.items[i];
    if (element->kind == ELEMENT_LIST)
      buffer_printf(out, "%s ", element->written);
    else if (filled && element->kind == ELEMENT_TERMINAL && strcmp(element->text, "__") == 0)
      buffer_printf(out, "%s%d_ ", root_of(plug, plug->hole), HOLE_SUFFIX);
    else if (element->kind == ELEMENT_TERMINAL)
      buffer_printf(out, "%s ", element->text);
    else if (filled && element->arg == inner)
      buffer_printf(out, "%s%d_ ", root_of(plug, whole_of(plug, element->sort)), HOLE_SUFFIX);
    else
      buffer_printf(out, "%s%d_ ", root_of(plug, element->sort), FIRST_SUFFIX + element->arg);
  }
}

static Term parse_phrase(const Plug *plug, const Production *production, bool filled,
                         Symbols *symbols) {
  Arena *arena = &plug->system->arena;
  Buffer text = {0};
  Diags ignored = {0};
  write_phrase(plug, production, filled, &text);
  Source *source = ARENA_NEW(arena, Source);
  *source = (Source){production->name, arena_strdup(arena, buffer_text(&text)), text.length};
  ParseRequest request = {.mode = PARSE_RULE,
                          .sort = filled ? plug->whole : plug->context,
                          .text = source_whole(source),
                          .arena = arena,
                          .symbols = symbols};
  Term term = parser_parse(plug->system->parser, &request, &ignored).term;
  diags_free(&ignored);
  buffer_free(&text);
  return term;
}

static Term hole_symbol(const Symbols *symbols) {
  for (size_t i = 0; i < symbols->symbols.count; i++) {
    const Symbol *symbol = &symbols->symbols.items[i];
    if (strtol(symbol->text + strlen(symbol->root), NULL, 10) == HOLE_SUFFIX)
      return term_meta(i);
  }
  return 0;
}

static Judgement *plug_relation(System *system, SortId context, SortId whole, SortId hole);

static bool add_clause(const Plug *plug, const Production *production) {
  System *system = plug->system;
  Unit unit;
  if (is_hole(production)) {
    unit_begin(&unit, system, &system->arena, NULL);
    Value hole = unit_fresh(&unit, shape_of_sort(system, plug->hole));
    UNIT_DEFINE(&unit, plug->relation, term_make(unit.arena, production->builds, 0, NULL),
                hole.term, convert_value(&unit, hole, shape_of_sort(system, plug->whole)).term);
    return true;
  }
  Symbols symbols = {0};
  int inner = inner_context(plug, production);
  Term context = parse_phrase(plug, production, false, &symbols);
  Term whole = parse_phrase(plug, production, true, &symbols), filler = hole_symbol(&symbols);
  if (!context || term_ctor(context) != production->builds || !whole || !filler)
    return false;
  SortId sort = inner < 0 ? 0 : production_argument(production, (size_t)inner)->sort;
  Judgement *below = sort ? plug_relation(system, sort, whole_of(plug, sort), plug->hole) : NULL;
  if (sort && !below)
    return false;
  unit_begin(&unit, system, &system->arena, &symbols);
  lists_declare(&unit, context);
  whole = translate_value(&unit, whole, shape_of_sort(system, plug->whole)).term;
  context = translate_value(&unit, context, NULL).term;
  Term hole = below ? unit_fresh(&unit, shape_of_sort(system, plug->hole)).term : filler;
  if (below)
    UNIT_CALL(&unit, below, term_arg(context, (size_t)inner), hole, filler);
  lists_finish(&unit);
  UNIT_DEFINE(&unit, plug->relation, context, hole, whole);
  return true;
}

/* NULL if a production of the context is no term once its hole is filled. */
static Judgement *plug_relation(System *system, SortId context, SortId whole, SortId hole) {
  Plug plug = {system, context, whole, hole, NULL};
  const char *key = arena_printf(&system->arena, "plugging %s into %s for %s", root_of(&plug, hole),
                                 root_of(&plug, context), root_of(&plug, whole));
  plug.relation = relation_find(system, key);
  if (!plug.relation) {
    plug.relation = relation_share(system, key, 3);
    const Sort *sort = signature_sort(system->signature, context);
    for (size_t i = 0; i < sort->productions.count; i++)
      if (production_constructs(sort->productions.items[i]) &&
          !add_clause(&plug, sort->productions.items[i]))
        plug.relation->incomplete = true;
  }
  return plug.relation->incomplete ? NULL : plug.relation;
}

Value plug_translate(Unit *unit, Term t, const Shape *hint) {
  Value context = translate_value(unit, stock_operand(t, 0), NULL);
  Value filler = translate_value(unit, stock_operand(t, 1), NULL);
  SortId sort = context.shape->sort;
  if (!plug_is_context(unit->system, sort) || !filler.shape->sort)
    return unit_fail(unit, "`plug` takes a context, each of whose productions leads to a hole");
  const ContextRule *rule = declared_context(unit->system, sort);
  SortId hole = rule ? rule->hole : signature_sort(unit->signature, filler.shape->sort)->top;
  SortId whole = rule ? rule->whole : hint && hint->sort ? hint->sort : hole;
  filler = convert_value(unit, filler, shape_of_sort(unit->system, hole));
  Judgement *relation = plug_relation(unit->system, sort, whole, hole);
  if (!relation)
    return unit_fail(unit, "a production of the context is no `%s` once its hole is filled",
                     signature_sort(unit->signature, whole)->name);
  Value result = unit_fresh(unit, shape_of_sort(unit->system, whole));
  UNIT_CALL(unit, relation, context.term, filler.term, result.term);
  return result;
}
