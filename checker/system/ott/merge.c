/* What Ott does to the declarations before it resolves any name. Where declarations are merged, the
 * first one's header counts, as in Ott. */
#include "checker/system/ott/scan.h"

#include <string.h>

#define APPEND_ALL(arena, to, from)                  \
  for (size_t each = 0; each < (from).count; each++) \
  ARENA_PUSH(arena, to, (from).items[each])

static void *lookup(const WordMap *map, const char *name) {
  return (void *)(uintptr_t)wordmap_get(map, name_of(name));
}

static void enter(WordMap *map, const char *name, const void *value) {
  wordmap_put(map, name_of(name), (uintptr_t)value);
}

static const char *joined(Arena *arena, const char *first, const char *second) {
  size_t length = strlen(first), more = strlen(second);
  char *text = arena_alloc(arena, length + more + 1, 1);
  memcpy(mempcpy(text, first, length), second, more + 1);
  return text;
}

static void report_repeat(Draft *draft, const char *name, Span span, Span first, bool mergeable) {
  diag_error(draft->diags, span, "`%s` is declared twice%s", name,
             mergeable ? "; --merge joins such declarations" : "");
  diag_note(draft->diags, first, "it is first declared here");
  draft->damaged = true;
}

static void join_sorts(Draft *draft, DraftSort *first, const DraftSort *later) {
  APPEND_ALL(draft->arena, first->homs, later->homs);
  APPEND_ALL(draft->arena, first->productions, later->productions);
}

static void merge_sorts(Draft *draft, bool merge) {
  WordMap seen = {0};
  size_t kept = 0;
  for (size_t i = 0; i < draft->sorts.count && !system_gave_up(draft->diags); i++) {
    DraftSort *sort = draft->sorts.items[i];
    const char *name = sort->roots.items[0].text;
    DraftSort *first = lookup(&seen, name);
    if (!first) {
      enter(&seen, name, sort);
      draft->sorts.items[kept++] = sort;
    } else if (merge && first->kind == sort->kind) {
      join_sorts(draft, first, sort);
    } else {
      report_repeat(draft, name, sort->span, first->span, first->kind == sort->kind);
    }
  }
  draft->sorts.count = kept;
  wordmap_free(&seen);
}

static void name_productions(Draft *draft, DraftSort *sort) {
  size_t kept = 0;
  for (size_t i = 0; i < sort->productions.count; i++) {
    DraftProduction *production = sort->productions.items[i];
    production->name = joined(draft->arena, sort->prefix, production->kernel.text);
    if (!homs_find(&production->homs, "quotient-remove"))
      sort->productions.items[kept++] = production;
  }
  sort->productions.count = kept;
}

static void index_roots(const Draft *draft, WordMap *roots) {
  for (size_t i = 0; i < draft->sorts.count; i++) {
    DraftSort *sort = draft->sorts.items[i];
    for (size_t j = 0; j < sort->roots.count && sort->kind == SORT_NONTERMINAL; j++)
      enter(roots, sort->roots.items[j].text, sort);
  }
}

/* {{ quotient-with t }} makes a rule's roots and productions those of `t`. */
static void quotient_sorts(Draft *draft) {
  WordMap roots = {0};
  index_roots(draft, &roots);
  size_t kept = 0;
  for (size_t i = 0; i < draft->sorts.count; i++) {
    DraftSort *sort = draft->sorts.items[i];
    const Hom *hom = homs_find(&sort->homs, "quotient-with");
    DraftSort *target = hom ? lookup(&roots, hom->body) : NULL;
    if (target && !homs_find(&target->homs, "quotient-with")) {
      APPEND_ALL(draft->arena, target->roots, sort->roots);
      APPEND_ALL(draft->arena, target->productions, sort->productions);
      continue;
    }
    if (hom)
      diag_error(draft->diags, hom->span,
                 "quotient-with needs a nonterminal that is not itself quotiented");
    draft->sorts.items[kept++] = sort;
  }
  draft->sorts.count = kept;
  wordmap_free(&roots);
}

/* The hom's words, with `inner` for its `_`; NULL unless there is exactly one. */
static DraftProduction *aux_production(Draft *draft, const Hom *hom, const char *inner) {
  DraftProduction *production = ARENA_NEW(draft->arena, DraftProduction);
  size_t holes = 0;
  for (Span rest = hom->span; rest.start < rest.end; rest = span_trim(rest)) {
    Word word = {WORD_BARE, NULL, {rest.source, rest.start, rest.start}};
    while (word.span.end < rest.end && !scan_is_space(rest.source->text[word.span.end]))
      word.span.end++;
    rest.start = word.span.end;
    word.text = span_text(draft->arena, word.span);
    if (strcmp(word.text, "_") == 0) {
      word.text = inner;
      holes++;
    }
    ARENA_PUSH(draft->arena, production->elements, word);
  }
  production->span = production->kernel.span = hom->span;
  return holes == 1 && production->elements.count <= SYSTEM_MAX_ELEMENTS ? production : NULL;
}

/* Such a file is meant for Ott's `-generate_aux_rules false`. */
static void warn_of_void(Draft *draft, const DraftSort *sort, const DraftProduction *wrapper) {
  for (size_t i = 0; i < draft->sorts.count; i++) {
    const DraftSort *other = draft->sorts.items[i];
    for (size_t w = 0; w < wrapper->elements.count; w++)
      if (other->kind == SORT_NONTERMINAL && !other->productions.count && !draft->void_aux &&
          strcmp(other->roots.items[0].text, wrapper->elements.items[w].text) == 0) {
        diag_warning(draft->diags, wrapper->span,
                     "this puts `%s`, which has no productions, in every `%s`, so none parses; add "
                     "to a .hence file:\n  without aux",
                     other->roots.items[0].text, sort->roots.items[0].text);
        draft->void_aux = true;
      }
  }
}

/* {{ aux _ l }} moves the productions of `t` to `t_aux`, and leaves `t ::= t_aux l`. */
static void add_aux_sort(Draft *draft, DraftSort *sort, const Hom *hom) {
  char *inner_name = arena_printf(draft->arena, "%s_aux", sort->roots.items[0].text);
  DraftProduction *wrapper = aux_production(draft, hom, inner_name);
  if (!wrapper) {
    diag_error(draft->diags, hom->span, "an aux hom needs one `_`, as in `{{ aux _ l }}`");
    return;
  }
  warn_of_void(draft, sort, wrapper);
  char *capitalised = arena_strdup(draft->arena, inner_name);
  if (*capitalised >= 'a' && *capitalised <= 'z')
    *capitalised += 'A' - 'a';
  wrapper->name = *sort->prefix ? joined(draft->arena, sort->prefix, "aux") : capitalised;
  DraftSort *inner = ARENA_NEW(draft->arena, DraftSort);
  *inner = (DraftSort){.kind = SORT_NONTERMINAL,
                       .prefix = sort->prefix,
                       .homs = sort->homs,
                       .productions = sort->productions,
                       .span = sort->span};
  ARENA_PUSH(draft->arena, inner->roots, (Root){.text = inner_name});
  ARENA_PUSH(draft->arena, draft->sorts, inner);
  sort->homs = (Homs){0};
  sort->productions = (DraftProductions){0};
  ARENA_PUSH(draft->arena, sort->productions, wrapper);
}

static void merge_defns(Draft *draft, bool merge) {
  WordMap groups = {0}, seen = {0};
  size_t kept = 0;
  for (size_t i = 0; i < draft->defns.count && !system_gave_up(draft->diags); i++) {
    DraftDefn *defn = draft->defns.items[i];
    const char *prefix = merge ? lookup(&groups, defn->group) : NULL;
    if (prefix)
      defn->group_prefix = prefix;
    enter(&groups, defn->group, defn->group_prefix);
    defn->form.name = joined(draft->arena, defn->group_prefix, defn->form.kernel.text);
    DraftDefn *first = lookup(&seen, defn->form.name);
    if (!first) {
      enter(&seen, defn->form.name, defn);
      draft->defns.items[kept++] = defn;
    } else if (merge) {
      APPEND_ALL(draft->arena, first->form.homs, defn->form.homs);
      APPEND_ALL(draft->arena, first->rules, defn->rules);
    } else {
      report_repeat(draft, defn->form.name, defn->form.kernel.span, first->form.kernel.span, true);
    }
  }
  draft->defns.count = kept;
  wordmap_free(&groups);
  wordmap_free(&seen);
}

static bool replaces(const DraftRule *later, const DraftRule *earlier) {
  if (later->origin.depth != earlier->origin.depth)
    return later->origin.depth < earlier->origin.depth;
  return later->origin.repair && later->span.source != earlier->span.source;
}

/* A replacement takes the old rule's place in its defn. Two rules of one layer may share a name, as
 * in Ott. `slots` leads from a name to where its rule is kept. */
static void name_rules(Draft *draft, DraftDefn *defn, WordMap *slots) {
  const char *prefix = joined(draft->arena, defn->group_prefix, defn->prefix);
  for (size_t i = 0; i < defn->rules.count; i++) {
    DraftRule **slot = &defn->rules.items[i], *rule = *slot;
    rule->name = rule->kernel ? joined(draft->arena, prefix, rule->kernel)
                              : arena_printf(draft->arena, "%s_unnamed%zu", defn->form.name, i + 1);
    DraftRule **other = lookup(slots, rule->name);
    if (other && replaces(rule, *other)) {
      (*other)->dropped = true;
      if ((uintptr_t)other - (uintptr_t)defn->rules.items < i * sizeof *other) {
        *slot = *other;
        *other = rule;
        continue;
      }
    } else if (other && replaces(*other, rule)) {
      rule->dropped = true;
      continue;
    }
    enter(slots, rule->name, slot);
  }
}

static void apply_additions(Draft *draft) {
  WordMap named = {0};
  for (size_t i = 0; i < draft->sorts.count; i++) {
    const DraftProductions *productions = &draft->sorts.items[i]->productions;
    for (size_t j = 0; j < productions->count; j++)
      enter(&named, productions->items[j]->name, productions->items[j]);
  }
  for (size_t i = 0; i < draft->defns.count; i++)
    enter(&named, draft->defns.items[i]->form.name, &draft->defns.items[i]->form);
  for (size_t i = 0; i < draft->funs.count; i++)
    enter(&named, draft->funs.items[i]->form.kernel.text, &draft->funs.items[i]->form);
  for (size_t i = 0; i < draft->additions.count && !system_gave_up(draft->diags); i++) {
    const DraftProduction *item = draft->additions.items[i];
    DraftProduction *target = lookup(&named, item->name);
    if (target) {
      APPEND_ALL(draft->arena, target->homs, item->homs);
      APPEND_ALL(draft->arena, target->binds, item->binds);
    } else if (!draft->damaged) {
      diag_error(draft->diags, item->kernel.span, "there is no production or defn `%s`",
                 item->name);
    }
  }
  wordmap_free(&named);
}

void ott_merge(Draft *draft, bool merge) {
  merge_sorts(draft, merge);
  for (size_t i = 0; i < draft->sorts.count; i++)
    name_productions(draft, draft->sorts.items[i]);
  quotient_sorts(draft);
  for (size_t i = 0, count = draft->sorts.count; i < count; i++) {
    DraftSort *sort = draft->sorts.items[i];
    const Hom *aux = sort->kind == SORT_NONTERMINAL ? homs_find(&sort->homs, "aux") : NULL;
    if (aux && !draft->without_aux)
      add_aux_sort(draft, sort, aux);
  }
  merge_defns(draft, merge);
  WordMap slots = {0};
  for (size_t i = 0; i < draft->defns.count; i++)
    name_rules(draft, draft->defns.items[i], &slots);
  wordmap_free(&slots);
  if (draft->additions.count)
    apply_additions(draft);
}
