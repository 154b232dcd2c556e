#include "checker/render/view.h"

#include "checker/kernel/proof.h"
#include "checker/system/directive.h"
#include "checker/system/query.h"
#include "checker/term/binder.h"

#include <string.h>

enum { SMALL_SUBTREE = 8, STEP_RULES = 12 };

typedef struct Visit {
  const Derivation *derivation;
  size_t next;  /* premise */
  size_t first; /* where its finished premises start on the stack */
} Visit;

typedef struct Builder {
  const Signature *signature;
  const RenderOptions *options;
  View view;
  VEC(Visit) visits;
  VEC(size_t) finished;
  WordMap seen; /* key to node + 1 */
} Builder;

static bool lists_word(const char *list, const char *word) {
  size_t length = word ? strlen(word) : 0;
  while (length && *list) {
    size_t span = strcspn(list, ",");
    if (span == length && !memcmp(list, word, length))
      return true;
    list += span + (list[span] != 0);
  }
  return false;
}

static bool is_hidden(const Builder *builder, const Derivation *derivation) {
  const char *hide = builder->options->hide;
  if (!hide || derivation->kind == DERIVATION_FAILED)
    return false;
  if (derivation->kind == DERIVATION_CONDITION && lists_word(hide, "conditions"))
    return true;
  const Production *form =
      signature_production(builder->signature, term_ctor(derivation->conclusion));
  return form && form->judgement &&
         (lists_word(hide, form->name) || lists_word(hide, form->judgement->group));
}

/* Under --depth, what is drawn of a subtree depends on the level at which it stands. */
static uint64_t key_of(const Builder *builder, const Derivation *derivation) {
  uint64_t level = builder->options->depth ? builder->visits.count : 0;
  return (uintptr_t)derivation ^ level << 48;
}

static void finish(Builder *builder, Visit visit, bool cut) {
  View *view = &builder->view;
  ViewNode node = {.derivation = visit.derivation,
                   .first = view->premises.count,
                   .count = builder->finished.count - visit.first,
                   .size = 1,
                   .cut = cut || visit.derivation->cut};
  for (size_t i = visit.first; i < builder->finished.count; i++) {
    size_t premise = builder->finished.items[i];
    VEC_PUSH(view->premises, premise);
    view->nodes.items[premise].uses++;
    if (__builtin_add_overflow(node.size, view->nodes.items[premise].size, &node.size))
      node.size = SIZE_MAX;
  }
  builder->finished.count = visit.first;
  VEC_PUSH(builder->finished, view->nodes.count);
  VEC_PUSH(view->nodes, node);
  if (visit.derivation->count)
    wordmap_put(&builder->seen, key_of(builder, visit.derivation), view->nodes.count);
}

static void advance(Builder *builder) {
  Visit *visit = &VEC_LAST(builder->visits);
  if (visit->next == visit->derivation->count) {
    finish(builder, VEC_POP(builder->visits), false);
    return;
  }
  const Derivation *premise = visit->derivation->premises[visit->next++];
  if (is_hidden(builder, premise))
    return;
  if (builder->visits.count == builder->options->depth) {
    finish(builder, VEC_POP(builder->visits), true);
    return;
  }
  size_t known = wordmap_get(&builder->seen, key_of(builder, premise));
  if (known)
    VEC_PUSH(builder->finished, known - 1);
  else
    VEC_PUSH(builder->visits, (Visit){premise, 0, builder->finished.count});
}

View view_build(const Signature *signature, const RenderOptions *options,
                const Derivation *derivation) {
  Builder builder = {.signature = signature, .options = options};
  VEC_PUSH(builder.visits, (Visit){derivation, 0, 0});
  while (builder.visits.count)
    advance(&builder);
  VEC_FREE(builder.visits);
  VEC_FREE(builder.finished);
  wordmap_free(&builder.seen);
  return builder.view;
}

static bool is_same_step(const View *view, const ViewNode *a, const ViewNode *b) {
  const Derivation *x = a->derivation, *y = b->derivation;
  return x->kind == y->kind && x->rule == y->rule && a->cut == b->cut && a->count == b->count &&
         (!a->count || !memcmp(view->premises.items + a->first, view->premises.items + b->first,
                               a->count * sizeof(size_t))) &&
         term_identical(x->conclusion, y->conclusion);
}

void view_merge(View *view, const Signature *signature) {
  View merged = {0};
  WordMap alike = {0}; /* the hash of a conclusion to the last node that had it, plus 1 */
  size_t *places = memory_alloc(view->nodes.count, sizeof *places);
  for (size_t i = 0; i < view->nodes.count; i++) {
    ViewNode node = view->nodes.items[i];
    node.first = merged.premises.count;
    node.uses = 0;
    for (size_t j = 0; j < node.count; j++)
      VEC_PUSH(merged.premises, places[view_premise(view, i, j)]);
    uint64_t key = (uint64_t)binder_hash(signature, node.derivation->conclusion) + 1;
    size_t known = wordmap_get(&alike, key);
    if (known && known <= merged.nodes.count &&
        is_same_step(&merged, &merged.nodes.items[known - 1], &node)) {
      places[i] = known - 1;
      merged.premises.count = node.first;
      continue;
    }
    for (size_t j = 0; j < node.count; j++)
      merged.nodes.items[merged.premises.items[node.first + j]].uses++;
    places[i] = merged.nodes.count;
    VEC_PUSH(merged.nodes, node);
    wordmap_put(&alike, key, merged.nodes.count);
  }
  memory_free(places);
  wordmap_free(&alike);
  view_free(view);
  *view = merged;
}

void view_free(View *view) {
  VEC_FREE(view->nodes);
  VEC_FREE(view->premises);
}

bool view_is_shared(const View *view, size_t node) {
  return view->nodes.items[node].uses > 1 && view->nodes.items[node].size > SMALL_SUBTREE;
}

static void drop_repeats(StepRules *rules) {
  WordMap seen = {0};
  size_t kept = 0;
  for (size_t i = 0; i < rules->count; i++) {
    if (!wordmap_get(&seen, (uintptr_t)rules->items[i]))
      rules->items[kept++] = rules->items[i];
    wordmap_put(&seen, (uintptr_t)rules->items[i], 1);
  }
  rules->count = kept;
  wordmap_free(&seen);
}

StepRules step_rules(Arena *arena, const Signature *signature, const RenderOptions *options,
                     const Derivation *step) {
  View view = view_build(signature, &(RenderOptions){.hide = options->hide}, step);
  StepRules rules = {0};
  VEC(size_t) pending = {0};
  bool *seen = memory_alloc(view.nodes.count, sizeof *seen);
  VEC_PUSH(pending, view_root(&view));
  while (pending.count) {
    size_t node = VEC_POP(pending);
    if (seen[node] || view.nodes.items[node].derivation->kind != DERIVATION_RULE)
      continue;
    seen[node] = true;
    ARENA_PUSH(arena, rules, view.nodes.items[node].derivation->rule);
    for (size_t i = view.nodes.items[node].count; i--;)
      VEC_PUSH(pending, view_premise(&view, node, i));
  }
  if (rules.count > STEP_RULES + 1)
    drop_repeats(&rules);
  if (rules.count > STEP_RULES + 1) {
    size_t half = STEP_RULES / 2;
    rules.items[half] = NULL;
    memmove(rules.items + half + 1, rules.items + rules.count - half, half * sizeof *rules.items);
    rules.count = STEP_RULES + 1;
  }
  memory_free(seen);
  VEC_FREE(pending);
  view_free(&view);
  return rules;
}

bool judgement_is_shown(const Judgement *judgement) {
  return judgement->kind == JUDGEMENT_WRITTEN && judgement->form->sort;
}

/* Recurses as deep as lists nest in a production. */
static bool has_part(const Element *elements, size_t count, SortId sort) {
  for (size_t i = 0; i < count; i++)
    if (elements[i].kind == ELEMENT_SORT
            ? elements[i].sort == sort
            : has_part(elements[i].unit.items, elements[i].unit.count, sort))
      return true;
  return false;
}

/* A nonterminal that only words the system's messages: its file has no rules, no other nonterminal
 * has it as a part, and it is no subrule and not that of programs. */
static bool is_wording(const System *system, const Sort *sort) {
  const Signature *signature = system->signature;
  if (sort->kind != SORT_NONTERMINAL || sort->id == signature->formula || sort->supers.count ||
      !directive_last(system, "message"))
    return false;
  for (size_t i = 0; i < system->rules.count; i++)
    if (system->rules.items[i]->span.source == sort->span.source)
      return false;
  for (size_t i = 0; i < query_parameter_count(system); i++)
    if (query_parameter_sort(system, i) == sort->id)
      return false;
  for (size_t i = CTOR_FIRST_PRODUCTION; i < signature->productions.count; i++) {
    const Production *production = signature->productions.items[i];
    if (production->sort && production->sort != sort->id &&
        has_part(production->elements.items, production->elements.count, sort->id))
      return false;
  }
  return true;
}

bool sort_is_shown(const System *system, const Sort *sort) {
  const Signature *signature = system->signature;
  if (sort->id == signature->terminals || sort->id == signature->judgement || !sort->span.source ||
      is_wording(system, sort))
    return false;
  return !sort->productions.count || !sort->productions.items[0]->judgement;
}

const char *derivation_kind_name(const Derivation *derivation) {
  static const char *const names[] = {[DERIVATION_RULE] = "rule",
                                      [DERIVATION_CONDITION] = "condition",
                                      [DERIVATION_ASSUMED] = "assumed",
                                      [DERIVATION_FAILED] = "failed"};
  return names[derivation->kind];
}

const char *rule_mark(const Rule *rule) {
  return rule->reconstructed ? "reconstructed" : rule->repaired ? "repaired" : NULL;
}

const char *verdict_name(Verdict verdict) {
  return verdict == VERDICT_YES  ? "derivable"
         : verdict == VERDICT_NO ? "not derivable"
                                 : "undecided";
}

const char *result_outcome(const RenderResult *result) {
  if (!result->given || result->verdict == VERDICT_UNDECIDED)
    return verdict_name(result->verdict);
  return result->verdict == VERDICT_YES ? "valid" : "not valid";
}

void derivation_instantiation(const Derivation *derivation, Instantiation *out) {
  out->count = 0;
  const Clause *clause = derivation->proof ? proof_clause(derivation->proof) : NULL;
  for (size_t i = 0; clause && derivation->rule && i < clause->metas.count; i++) {
    const ClauseMeta *meta = &clause->metas.items[i];
    Term value = proof_values(derivation->proof)[i];
    if (meta->text && value)
      VEC_PUSH(*out, (RenderBinding){meta->text, meta->list ? 0 : meta->sort, value, NULL});
  }
}

static bool is_read(const System *system, size_t parameter) {
  for (size_t i = 0; i < system->judgements.count; i++) {
    const Judgement *judgement = system->judgements.items[i];
    for (size_t j = 0; j < judgement->clauses.count; j++)
      for (size_t k = 0; k < judgement->clauses.items[j]->goals.count; k++) {
        Term goal = judgement->clauses.items[j]->goals.items[k].term;
        if (term_ctor(goal) == PRIM_PARAMETER &&
            term_arg(goal, 1) == term_small((int64_t)parameter))
          return true;
      }
  }
  return false;
}

Instantiation program_parameters(const System *system, const Term *values, size_t count) {
  Instantiation found = {0};
  for (size_t i = 0; i < count; i++) {
    Term own = query_parameter_default(system, i);
    if (values[i] && !(own && term_identical(values[i], own)) && is_read(system, i))
      VEC_PUSH(found, (RenderBinding){query_parameter_name(system, i),
                                      query_parameter_sort(system, i), values[i], NULL});
  }
  return found;
}

/* The unknown number that the term only wraps, as `e ::= n` does, if the model gives it a value; or
 * else the term. */
static Term constrained_inside(const Signature *signature, Term t, Term model) {
  Term inner = t;
  for (const Production *production;
       (production = signature_production(signature, term_ctor(inner))) && production->arity == 1 &&
       production->elements.count == 1;)
    inner = term_arg(inner, 0);
  for (; model && term_ctor(model) == CTOR_CONS; model = term_arg(model, 1))
    if (term_arg(term_arg(model, 0), 0) == inner)
      return inner;
  return t;
}

Printer answer_printer(const System *system, const RenderAnswer *answer) {
  Printer printer = {.parser = system->parser, .signature = system->signature};
  for (size_t i = 0; answer && i < answer->count; i++) {
    Term value =
        constrained_inside(system->signature, term_deref(answer->bindings[i].value), answer->model);
    if (term_is_variable(value) && !wordmap_get(&printer.variables, value))
      wordmap_put(&printer.variables, value, name_of(answer->bindings[i].name));
  }
  return printer;
}

Terms list_items(Term list) {
  Terms items = {0};
  for (; list && term_ctor(list) == CTOR_CONS; list = term_arg(list, 1))
    VEC_PUSH(items, term_arg(list, 0));
  return items;
}
