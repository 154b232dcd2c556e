/* The sorts, productions and judgements of a draft, with those that Ott adds itself. */
#include "checker/system/ott/elements.h"

#include <string.h>

typedef struct Grammar {
  Draft *draft;
  System *system;
  Signature *signature;
  RootTable roots;
  WordMap named; /* Name to Production */
  bool full;     /* the ids are used up */
} Grammar;

static void report_full(Grammar *grammar, Span span) {
  if (!grammar->full)
    diag_error(grammar->draft->diags, span, "a system may have at most %d sorts and %d productions",
               SYSTEM_MAX_SORTS, SYSTEM_MAX_PRODUCTIONS);
  grammar->full = grammar->draft->damaged = true;
}

/* Our limits leave ids to spare, so these two never return NULL; callers stop once it is `full`. */
static Sort *add_sort(Grammar *grammar, SortKind kind, const char *name, Span span) {
  Sort *sort = signature_add_sort(grammar->signature, kind, name);
  sort->span = span;
  if (sort->id > SYSTEM_MAX_SORTS)
    report_full(grammar, span);
  return sort;
}

static Production *add_production(Grammar *grammar, SortId sort, const char *name, Span span) {
  Production *production = signature_add_production(grammar->signature, sort, name);
  production->span = span;
  if (production->id >= CTOR_FIRST_PRODUCTION + SYSTEM_MAX_PRODUCTIONS)
    report_full(grammar, span);
  return production;
}

static bool going(const Grammar *grammar) {
  return !grammar->full && !system_gave_up(grammar->draft->diags);
}

static Sort *find_sort(const Grammar *grammar, const char *root) {
  uint64_t id = wordmap_get(&grammar->roots.sorts, name_of(root));
  return id ? signature_sort(grammar->signature, (SortId)id) : NULL;
}

static bool is_nameless(const DraftSort *sort) {
  bool nameless = homs_find(&sort->homs, "repr-locally-nameless");
  for (size_t i = 0; i < sort->roots.count; i++)
    nameless |= homs_find(&sort->roots.items[i].homs, "repr-locally-nameless") != NULL;
  return nameless;
}

static void declare_sort(Grammar *grammar, DraftSort *draft) {
  Sort *sort = add_sort(grammar, draft->kind, draft->roots.items[0].text, draft->span);
  for (size_t i = 0; i < draft->roots.count; i++) {
    const Sort *other = find_sort(grammar, draft->roots.items[i].text);
    if (other)
      diag_warning(grammar->draft->diags, draft->span, "`%s` is also a root of `%s`",
                   draft->roots.items[i].text, other->name);
    ARENA_PUSH(grammar->draft->arena, sort->roots, draft->roots.items[i]);
  }
  sort->homs = draft->homs;
  sort->nameless = is_nameless(draft);
  draft->built = sort;
  roots_add(&grammar->roots, sort);
}

static Sort *synthesise_sort(Grammar *grammar, const char *name) {
  Sort *sort = add_sort(grammar, SORT_NONTERMINAL, name, (Span){0});
  ARENA_PUSH(grammar->draft->arena, sort->roots, (Root){.text = name});
  roots_add(&grammar->roots, sort);
  return sort;
}

/* `formula` and `terminals` are the user's, if declared. */
static SortId standard_sort(Grammar *grammar, const char *name, bool declarable) {
  const Sort *sort = find_sort(grammar, name);
  if (sort && (!declarable || sort->kind != SORT_NONTERMINAL)) {
    diag_error(grammar->draft->diags, sort->span,
               declarable ? "`%s` can only be declared in a grammar"
                          : "`%s` is Ott's own nonterminal, and cannot be declared",
               name);
    grammar->draft->damaged = true;
  }
  return sort ? sort->id : synthesise_sort(grammar, name)->id;
}

static Production *add_injection(Grammar *grammar, SortId into, const Sort *from,
                                 const char *name) {
  Production *production = add_production(grammar, into, name, (Span){0});
  ARENA_PUSH(grammar->draft->arena, production->elements,
             (Element){.kind = ELEMENT_SORT, .text = from->name, .sort = from->id});
  production->arity = 1;
  return production;
}

/* A production runs on until `::`, so one that lacks it silently takes in the next. */
static void warn_of_run_on(const Grammar *grammar, const DraftProduction *draft) {
  for (size_t i = 1; i < draft->elements.count; i++) {
    const Word *word = &draft->elements.items[i];
    if (word->kind == WORD_BARE && strstr(word->text, "::") && i + 1 < draft->elements.count &&
        memchr(word->span.source->text + word->span.end, '\n', draft->span.end - word->span.end)) {
      diag_warning(grammar->draft->diags, word->span,
                   "production %s runs on into the next line; `::` needs a space on each side",
                   draft->name);
      return;
    }
  }
}

static void build_production(Grammar *grammar, DraftProduction *draft, SortId sort) {
  Production *production = add_production(grammar, sort, draft->name, draft->span);
  production->meta = draft->meta;
  production->sugar = draft->sugar;
  production->homs = draft->homs;
  draft->built = production;
  Name name = name_of(draft->name);
  const Production *first = (const Production *)(uintptr_t)wordmap_get(&grammar->named, name);
  if (first) {
    diag_error(grammar->draft->diags, draft->kernel.span, "two productions are named `%s`",
               draft->name);
    diag_note(grammar->draft->diags, first->span, "this is the first");
  }
  wordmap_put(&grammar->named, name, (uintptr_t)production);
  warn_of_run_on(grammar, draft);
  if (sort == grammar->signature->terminals)
    for (size_t i = 0; i < draft->elements.count; i++)
      ARENA_PUSH(grammar->draft->arena, production->elements,
                 (Element){.text = draft->elements.items[i].text});
  else if (!elements_build(grammar->draft, grammar->signature, &grammar->roots, &draft->elements,
                           production))
    grammar->draft->damaged = true;
}

static void build_productions(Grammar *grammar, const DraftSort *sort) {
  for (size_t i = 0; i < sort->productions.count && going(grammar); i++)
    build_production(grammar, sort->productions.items[i], sort->built->id);
}

static void build_judgement(Grammar *grammar, DraftDefn *defn) {
  System *system = grammar->system;
  build_production(grammar, &defn->form, grammar->signature->judgement);
  Judgement *judgement = defn->built = ARENA_NEW(&system->arena, Judgement);
  *judgement = (Judgement){.index = system->judgements.count,
                           .kind = JUDGEMENT_WRITTEN,
                           .form = defn->form.built,
                           .group = defn->group};
  judgement->form->role = ROLE_JUDGEMENT;
  judgement->form->judgement = judgement;
  ARENA_PUSH(&system->arena, system->judgements, judgement);
  if (judgement->form->arity > JUDGEMENT_MAX_ARITY)
    diag_error(grammar->draft->diags, defn->form.span, "a judgement may have at most %d arguments",
               JUDGEMENT_MAX_ARITY);
}

/* left === right */
static void add_clause(Grammar *grammar, Production *function, Span line) {
  const char *text = line.source->text;
  const char *sign = memmem(text + line.start, line.end - line.start, "===", 3);
  if (!sign) {
    diag_error(grammar->draft->diags, line, "expected a clause `LEFT === RIGHT`, on one line");
    return;
  }
  FunClause clause = {function, line, line};
  clause.left.end = (uint32_t)(sign - text);
  clause.right.start = clause.left.end + 3;
  ARENA_PUSH(&grammar->system->arena, grammar->system->functions, clause);
}

/* A function is a meta production of its result's nonterminal. */
static void build_function(Grammar *grammar, DraftFun *fun) {
  Draft *draft = grammar->draft;
  const Sort *sort = find_sort(grammar, fun->result.text);
  if (!sort || sort->kind != SORT_NONTERMINAL) {
    diag_error(draft->diags, fun->result.span, "`%s` is not a nonterminal", fun->result.text);
    draft->damaged = true;
    return;
  }
  const char *prefix =
      sort->id <= draft->sorts.count ? draft->sorts.items[sort->id - 1]->prefix : "formula_";
  fun->form.name = arena_printf(draft->arena, "%s%s", prefix, fun->form.kernel.text);
  build_production(grammar, &fun->form, sort->id);
  for (size_t i = 0; i < fun->clauses.count && going(grammar); i++)
    add_clause(grammar, fun->form.built, fun->clauses.items[i]);
}

static bool mentions(const DraftSort *sort, const char *root) {
  size_t length = strlen(root);
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Words *words = &sort->productions.items[i]->elements;
    for (size_t j = 0; j < words->count; j++) {
      const char *text = words->items[j].text;
      if (strncmp(text, root, length) == 0 && !text[length + strspn(text + length, "0123456789'")])
        return true;
    }
  }
  return false;
}

/* Ott makes a nonterminal of every `defns` group. Here one exists only if a formula mentions it, as
 * the subrule of `judgement` that has the group's forms; elsewhere its name is a mere terminal. */
static void add_group_sorts(Grammar *grammar, const DraftSort *formula) {
  Arena *arena = grammar->draft->arena;
  for (size_t i = 0; i < grammar->draft->defns.count && going(grammar); i++) {
    const DraftDefn *defn = grammar->draft->defns.items[i];
    Sort *group = find_sort(grammar, defn->group);
    if (!group && *defn->group && mentions(formula, defn->group)) {
      group = synthesise_sort(grammar, defn->group);
      group->top = grammar->signature->judgement;
      ARENA_PUSH(arena, group->supers, group->top);
    }
    if (!group || group->top == group->id)
      continue;
    const Production *form = defn->form.built;
    Production *copy = add_production(
        grammar, group->id, arena_printf(arena, "%s_%s", group->name, form->name), form->span);
    copy->elements = form->elements;
    copy->arity = form->arity;
    copy->builds = form->id;
    copy->role = ROLE_JUDGEMENT;
    copy->judgement = form->judgement;
  }
}

/* Likewise `user_syntax`, the union of the declared sorts. */
static void add_user_syntax(Grammar *grammar) {
  const Draft *draft = grammar->draft;
  bool wanted = false;
  for (size_t i = 0; i < draft->sorts.count; i++)
    wanted |= mentions(draft->sorts.items[i], "user_syntax");
  if (!wanted || find_sort(grammar, "user_syntax"))
    return;
  SortId all = synthesise_sort(grammar, "user_syntax")->id;
  for (size_t i = 0; i < draft->sorts.count && going(grammar); i++) {
    const Sort *sort = draft->sorts.items[i]->built;
    add_injection(grammar, all, sort, arena_printf(draft->arena, "user_syntax__%s", sort->name));
  }
}

static void ensure_judgement_formula(Grammar *grammar) {
  Signature *signature = grammar->signature;
  const Sort *formula = signature_sort(signature, signature->formula);
  for (size_t i = 0; i < formula->productions.count; i++) {
    Production *production = formula->productions.items[i];
    if (production->elements.count == 1 &&
        production->elements.items[0].sort == signature->judgement) {
      production->role = ROLE_IDENTITY;
      return;
    }
  }
  add_injection(grammar, formula->id, signature_sort(signature, signature->judgement),
                "formula_judgement")
      ->role = ROLE_IDENTITY;
}

/* Draft sort i becomes sort i + 1. */
static void build(Grammar *grammar) {
  Draft *draft = grammar->draft;
  Signature *signature = grammar->signature;
  for (size_t i = 0; i < draft->sorts.count && going(grammar); i++)
    declare_sort(grammar, draft->sorts.items[i]);
  if (!going(grammar))
    return;
  signature->formula = standard_sort(grammar, "formula", true);
  signature->terminals = standard_sort(grammar, "terminals", true);
  signature->judgement = standard_sort(grammar, "judgement", false);
  add_user_syntax(grammar);
  for (size_t i = 0; i < draft->sorts.count; i++)
    if (i + 1 != signature->formula)
      build_productions(grammar, draft->sorts.items[i]);
  for (size_t i = 0; i < draft->funs.count && going(grammar); i++)
    build_function(grammar, draft->funs.items[i]);
  for (size_t i = 0; i < draft->defns.count && going(grammar); i++)
    build_judgement(grammar, draft->defns.items[i]);
  if (signature->formula <= draft->sorts.count) {
    add_group_sorts(grammar, draft->sorts.items[signature->formula - 1]);
    build_productions(grammar, draft->sorts.items[signature->formula - 1]);
  }
  ensure_judgement_formula(grammar);
}

void ott_build_grammar(Draft *draft, System *system) {
  Grammar grammar = {.draft = draft, .system = system, .signature = system->signature};
  build(&grammar);
  draft->damaged |= !going(&grammar);
  system->embeds = draft->embeds;
  roots_free(&grammar.roots);
  wordmap_free(&grammar.named);
}
