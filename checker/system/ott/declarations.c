/* The one-line declarations: subrules, contexts, substitutions, free variables and priorities. */
#include "checker/system/directive.h"
#include "checker/system/ott/ott.h"

#include <string.h>

static Sort *find_nonterminal(const System *system, const Word *word, Diags *diags) {
  Sort *sort = directive_sort(system, word, diags);
  if (!sort || sort->kind == SORT_NONTERMINAL)
    return sort;
  diag_error(diags, word->span, "`%s` is a metavariable, where a nonterminal is needed",
             word->text);
  return NULL;
}

static void add_super(const Signature *signature, Sort *sort, SortId super) {
  if (!signature_within(signature, sort->id, super))
    ARENA_PUSH(signature->arena, sort->supers, super);
}

/* Keeps `supers` transitive. */
static void add_subrule(const System *system, const Declaration *declaration, Diags *diags) {
  const Signature *signature = system->signature;
  const Sort *lower = find_nonterminal(system, &declaration->words[0], diags);
  const Sort *upper = find_nonterminal(system, &declaration->words[1], diags);
  if (!lower || !upper)
    return;
  if (signature_within(signature, upper->id, lower->id)) {
    diag_error(diags, declaration->span, "this makes `%s` a subrule of itself", lower->name);
    return;
  }
  for (size_t i = 1; i < signature->sorts.count; i++) {
    if (!signature_within(signature, (SortId)i, lower->id))
      continue;
    add_super(signature, signature->sorts.items[i], upper->id);
    for (size_t j = 0; j < upper->supers.count; j++)
      add_super(signature, signature->sorts.items[i], upper->supers.items[j]);
  }
}

static void find_top(const Signature *signature, Sort *sort, Diags *diags) {
  sort->top = sort->id;
  for (size_t i = 0; i < sort->supers.count; i++) {
    const Sort *super = signature_sort(signature, sort->supers.items[i]);
    if (super->supers.count)
      continue;
    if (sort->top == sort->id)
      sort->top = super->id;
    else
      diag_error(diags, sort->span,
                 "`%s` is a subrule of both `%s` and `%s`, which have nothing above them",
                 sort->name, signature_sort(signature, sort->top)->name, super->name);
  }
}

static bool same_text(const char *a, const char *b) {
  return a && b ? strcmp(a, b) == 0 : a == b;
}

/* Lists do not nest, so this recurses once at most. */
static bool restricts(const Signature *signature, const Element *sub, size_t count,
                      const Element *super, size_t super_count) {
  bool fits = count == super_count;
  for (size_t i = 0; fits && i < count; i++) {
    const Element *a = &sub[i], *b = &super[i];
    if (a->kind != b->kind)
      fits = false;
    else if (a->kind == ELEMENT_TERMINAL)
      fits = same_text(a->text, b->text);
    else if (a->kind == ELEMENT_SORT)
      fits = signature_within(signature, a->sort, b->sort);
    else
      fits = same_text(a->separator, b->separator) &&
             restricts(signature, a->unit.items, a->unit.count, b->unit.items, b->unit.count);
  }
  return fits;
}

static bool production_restricts(const Signature *signature, const Production *sub,
                                 const Production *super) {
  return restricts(signature, sub->elements.items, sub->elements.count, super->elements.items,
                   super->elements.count);
}

/* The narrowest production of the top sort that covers this one. A meta production needs none. */
static void match_production(const Signature *signature, Production *production, Diags *diags) {
  const Sort *sort = signature_sort(signature, production->sort);
  const Sort *top = signature_sort(signature, sort->top);
  const Production *best = NULL;
  for (size_t i = 0; i < top->productions.count; i++) {
    const Production *candidate = top->productions.items[i];
    if (production_restricts(signature, production, candidate) &&
        (!best || !production_restricts(signature, best, candidate)))
      best = candidate;
  }
  if (best)
    production->builds = best->id;
  else if (!production->meta && !production->sugar)
    diag_error(diags, production->span,
               "`%s` is a subrule of `%s`, which has no production like %s", sort->name, top->name,
               production->name);
}

static void build_subrules(const Draft *draft, const System *system) {
  const Signature *signature = system->signature;
  size_t count = 0;
  for (size_t i = 0; i < draft->declarations.count && !system_gave_up(draft->diags); i++) {
    const Declaration *declaration = &draft->declarations.items[i];
    if (declaration->kind != DECLARE_SUBRULE)
      continue;
    if (++count > SYSTEM_MAX_SUBRULES) {
      diag_error(draft->diags, declaration->span, "a system may declare at most %d subrules",
                 SYSTEM_MAX_SUBRULES);
      break;
    }
    add_subrule(system, declaration, draft->diags);
  }
  for (size_t i = 1; i < signature->sorts.count; i++) {
    Sort *sort = signature->sorts.items[i];
    find_top(signature, sort, draft->diags);
    for (size_t j = 0; sort->top != sort->id && j < sort->productions.count; j++) {
      Production *production = sort->productions.items[j];
      if (production->builds == production->id && !system_gave_up(draft->diags))
        match_production(signature, production, draft->diags);
    }
  }
}

/* A recursive context, which Ott does not have, holds its hole in the inner context. */
static size_t count_holes(const Production *production) {
  size_t holes = 0;
  for (size_t i = 0; i < production->elements.count; i++) {
    const Element *element = &production->elements.items[i];
    holes += element->kind == ELEMENT_TERMINAL ? same_text(element->text, "__")
                                               : element->sort == production->sort;
  }
  return holes;
}

static void add_context(System *system, const Declaration *declaration, Diags *diags) {
  const Sort *context = find_nonterminal(system, &declaration->words[0], diags);
  const Sort *whole = find_nonterminal(system, &declaration->words[1], diags);
  const Sort *hole = find_nonterminal(system, &declaration->words[2], diags);
  if (!context || !whole || !hole)
    return;
  for (size_t i = 0; i < context->productions.count && !system_gave_up(diags); i++) {
    const Production *production = context->productions.items[i];
    if (!production->meta && !production->sugar && count_holes(production) != 1)
      diag_error(diags, production->span,
                 "a production of the context `%s` needs exactly one hole `__`", context->name);
  }
  ARENA_PUSH(&system->arena, system->contexts,
             (ContextRule){context->id, whole->id, hole->id, declaration->span});
}

static void add_name_function(System *system, const Declaration *declaration, Diags *diags) {
  const Sort *term = find_nonterminal(system, &declaration->words[0], diags);
  const Sort *variable = directive_sort(system, &declaration->words[1], diags);
  if (!term || !variable)
    return;
  NameFunction function = {declaration->words[2].text, term->id, variable->id,
                           declaration->kind == DECLARE_MULTIPLE, declaration->span};
  if (declaration->kind == DECLARE_FREEVARS)
    ARENA_PUSH(&system->arena, system->free_variables, function);
  else
    ARENA_PUSH(&system->arena, system->substitutions, function);
}

/* The productions that lead from `judgement` to a group and on to a function's clauses exist only
 * in Ott, and a priority on them decides nothing. */
static bool is_synthesised(const Word *word) {
  return strncmp(word->text, "judgement_", 10) == 0 ||
         strncmp(word->text, "user_syntax__", 13) == 0;
}

static const Production *find_prioritised(const System *system, const WordMap *named,
                                          const Word *word, Diags *diags) {
  Ctor id = (Ctor)wordmap_get(named, name_of(word->text));
  if (id)
    return signature_production(system->signature, id);
  Word bare = {WORD_BARE, word->text, word->span};
  return is_synthesised(word) ? NULL : directive_production(system, &bare, 0, diags);
}

static void add_priority(System *system, const WordMap *named, const Declaration *declaration,
                         Diags *diags) {
  const Production *first = find_prioritised(system, named, &declaration->words[0], diags);
  const Production *second = find_prioritised(system, named, &declaration->words[2], diags);
  if (!first || !second)
    return;
  static const char *const relations[] = {
      [PRIORITY_BELOW] = "<=", [PRIORITY_LEFT] = "left", [PRIORITY_RIGHT] = "right"};
  const char *relation = declaration->words[1].text;
  for (PriorityKind kind = PRIORITY_BELOW; kind <= PRIORITY_RIGHT; kind++)
    if (same_text(relation, relations[kind]) ||
        (kind != PRIORITY_BELOW && same_text(relation, "non")))
      ARENA_PUSH(&system->arena, system->signature->priorities,
                 (Priority){kind, first->id, second->id});
}

void ott_build_declarations(const Draft *draft, System *system) {
  const Signature *signature = system->signature;
  WordMap named = {0};
  for (size_t i = CTOR_FIRST_PRODUCTION; i < signature->productions.count; i++)
    wordmap_put(&named, name_of(signature->productions.items[i]->name), i);
  build_subrules(draft, system);
  for (size_t i = 0; i < draft->declarations.count && !system_gave_up(draft->diags); i++) {
    const Declaration *declaration = &draft->declarations.items[i];
    if (declaration->kind == DECLARE_CONTEXT)
      add_context(system, declaration, draft->diags);
    else if (declaration->kind == DECLARE_PRIORITY)
      add_priority(system, &named, declaration, draft->diags);
    else if (declaration->kind != DECLARE_SUBRULE)
      add_name_function(system, declaration, draft->diags);
  }
  wordmap_free(&named);
}
