#include "checker/system/lint/outline.h"

#include <string.h>

static const Production *production_of(const Signature *signature, Term t) {
  return term_ctor(t) >= CTOR_FIRST_PRODUCTION ? signature_production(signature, term_ctor(t))
                                               : NULL;
}

Term outline_strip(const Signature *signature, Term t) {
  for (;;) {
    const Production *production = production_of(signature, t);
    if (term_arity(t) != 1 ||
        !(production ? production->role == ROLE_IDENTITY : term_ctor(t) == CTOR_GROUP))
      return t;
    t = term_arg(t, 0);
  }
}

const Production *outline_constructor(const Signature *signature, Term t) {
  const Production *production = production_of(signature, t);
  bool built = production && production->role == ROLE_CONSTRUCTOR && !production->arith &&
               !signature_sort(signature, production->sort)->collection;
  return built ? production : NULL;
}

bool outline_sort_builds(const Signature *signature, SortId sort, Ctor constructor) {
  const Sort *own = signature_sort(signature, sort);
  for (size_t i = 0; i < own->productions.count; i++)
    if (own->productions.items[i]->builds == constructor)
      return true;
  return false;
}

static bool is_lower_bound(const char *suffix) {
  return strcmp(suffix, "0") == 0 || strcmp(suffix, "1") == 0;
}

/* The symbol's text with `#` for each index, and for suffix `numbered` if that is a list's bound.
 */
static Name family_name(const Symbol *symbol, size_t numbered) {
  Buffer text = {0};
  buffer_puts(&text, symbol->root);
  bool indexed = false;
  for (size_t i = 0; i < symbol->suffix.count; i++) {
    const Suffix *piece = &symbol->suffix.items[i];
    if (piece->kind == SUFFIX_INDEX || (i == numbered && is_lower_bound(piece->text)))
      indexed = true;
    else
      buffer_puts(&text, piece->text);
  }
  buffer_puts(&text, indexed ? "#" : "");
  Name name = name_of(buffer_text(&text));
  buffer_free(&text);
  return name;
}

static size_t *find_families(Arena *arena, const Symbols *symbols) {
  size_t count = symbols->symbols.count, *family = ARENA_ARRAY(arena, size_t, count + 1);
  WordMap first = {0};
  for (size_t i = count; i-- > 0;)
    if (symbols->symbols.items[i].kind == SYMBOL_META)
      wordmap_put(&first, family_name(&symbols->symbols.items[i], SIZE_MAX), i + 1);
  for (size_t i = 0; i < count; i++) {
    const Symbol *symbol = &symbols->symbols.items[i];
    uint64_t found = 0;
    for (size_t j = 0; symbol->kind == SYMBOL_META && j <= symbol->suffix.count && !found; j++) {
      Name name = family_name(symbol, j);
      if (j == symbol->suffix.count || strchr(name_text(name), '#'))
        found = wordmap_get(&first, name);
    }
    family[i] = found ? found - 1 : i;
  }
  wordmap_free(&first);
  return family;
}

typedef struct Walker {
  Outline *outline;
  RuleOutline *rule;
  const size_t *families;
} Walker;

static void add_use(const Walker *walker, Use use) {
  const Symbol *symbol = &walker->rule->rule->symbols.symbols.items[use.symbol];
  use.family = walker->families[use.symbol];
  if (symbol->kind == SYMBOL_META &&
      signature_sort(walker->outline->system->signature, symbol->sort)->kind != SORT_INDEX)
    ARENA_PUSH(&walker->outline->arena, walker->rule->uses, use);
}

static bool binds_argument(const Production *production, size_t arg) {
  for (size_t i = 0; production && i < production->binds.count; i++) {
    const NameSources *names = &production->binds.items[i].names;
    for (size_t j = 0; j < names->count; j++)
      if (names->items[j].arg == arg && !names->items[j].function)
        return true;
  }
  return false;
}

static void add_uses(const Walker *walker, Term root, int call, size_t arg) {
  typedef struct {
    Term term;
    bool binder;
  } Pending;
  VEC(Pending) stack = {0};
  VEC_PUSH(stack, (Pending){root, false});
  while (stack.count) {
    Pending next = VEC_POP(stack);
    if (term_is_meta(next.term))
      add_use(walker, (Use){0, term_meta_index(next.term), call, arg, next.binder});
    const Production *production = production_of(walker->outline->system->signature, next.term);
    for (size_t i = term_arity(next.term); i-- > 0;)
      VEC_PUSH(stack, (Pending){term_arg(next.term, i),
                                production ? binds_argument(production, i) : next.binder});
  }
  VEC_FREE(stack);
}

static void add_arguments(const Walker *walker, Term judgement, int call) {
  for (size_t i = 0; i < term_arity(judgement); i++)
    add_uses(walker, term_arg(judgement, i), call, i);
}

static void add_formula(const Walker *walker, Term t, Span span, bool listed) {
  const Signature *signature = walker->outline->system->signature;
  t = outline_strip(signature, t);
  const Production *production = production_of(signature, t);
  if (production && production->role == ROLE_JUDGEMENT) {
    add_arguments(walker, t, (int)walker->rule->calls.count);
    ARENA_PUSH(&walker->outline->arena, walker->rule->calls,
               (Call){t, production->judgement, span, listed});
  } else {
    add_uses(walker, t, IN_CONDITION, 0);
  }
}

static bool is_formula_list(const Signature *signature, const Production *production) {
  const Element *list =
      production && production->elements.count == 1 ? production->elements.items : NULL;
  return list && list->unit.count == 1 && list->unit.items[0].sort == signature->formula;
}

static void add_premise(const Walker *walker, const Phrase *premise) {
  const Signature *signature = walker->outline->system->signature;
  Term t = outline_strip(signature, premise->term);
  if (!is_formula_list(signature, production_of(signature, t))) {
    add_formula(walker, t, premise->span, false);
    return;
  }
  for (Term list = term_arg(t, 0); term_ctor(list) == CTOR_CONS; list = term_arg(list, 1)) {
    Term item = term_arg(list, 0);
    bool spliced = term_ctor(item) == CTOR_SPLICE;
    add_formula(walker, spliced ? term_arg(item, 0) : item, premise->span, spliced);
  }
}

/* Prover code may constrain any symbol whose root it mentions. */
static void add_embedded(const Walker *walker, Span span) {
  const Symbols *symbols = &walker->rule->rule->symbols;
  for (size_t i = 0; i < symbols->symbols.count; i++) {
    const char *root = symbols->symbols.items[i].root;
    if (root && memmem(span.source->text + span.start, span.end - span.start, root, strlen(root)))
      add_use(walker, (Use){.symbol = i, .call = IN_CONDITION});
  }
}

void outline_rules(Outline *outline) {
  const System *system = outline->system;
  outline->rules = ARENA_ARRAY(&outline->arena, RuleOutline, system->rules.count + 1);
  for (size_t i = 0; i < system->rules.count; i++) {
    const Rule *rule = outline->rules[i].rule = system->rules.items[i];
    if (rule->bad)
      continue;
    Walker walker = {outline, &outline->rules[i], find_families(&outline->arena, &rule->symbols)};
    walker.rule->conclusion = outline_strip(system->signature, rule->conclusion.term);
    add_arguments(&walker, walker.rule->conclusion, IN_CONCLUSION);
    for (size_t j = 0; j < rule->premises.count; j++) {
      if (rule->premises.items[j].embedded)
        add_embedded(&walker, rule->premises.items[j].span);
      else
        add_premise(&walker, &rule->premises.items[j]);
    }
  }
}
