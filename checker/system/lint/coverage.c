/* A judgement with a rule for nearly every production of its subject has probably lost the rest. */
#include "checker/system/lint/outline.h"

#include <string.h>

static void cover_sort(const Sort *sort, WordMap *covered) {
  for (size_t i = 0; i < sort->productions.count; i++)
    wordmap_put(covered, sort->productions.items[i]->builds, 1);
}

/* Like subsumption, which applies to every term but starts no derivation. */
static bool recurses_on_subject(const RuleOutline *rule, size_t subject, Term term) {
  for (size_t i = 0; i < rule->calls.count; i++)
    if (rule->calls.items[i].judgement == rule->rule->judgement &&
        term_arg(rule->calls.items[i].term, subject) == term)
      return true;
  return false;
}

/* Adds the heads of the rules' subjects. False if some rule may apply to anything. */
static bool cover_heads(const Outline *outline, const Judgement *judgement, size_t subject,
                        WordMap *covered) {
  const Signature *signature = outline->system->signature;
  bool directed = !judgement->incomplete;
  for (size_t i = 0; i < judgement->rules.count; i++) {
    const RuleOutline *rule = &outline->rules[judgement->rules.items[i]->index];
    Term t = rule->conclusion ? outline_strip(signature, term_arg(rule->conclusion, subject))
                              : term_nil();
    const Production *written = signature_production(signature, term_ctor(t));
    if (written && written->role == ROLE_SUGAR &&
        outline_constructor(signature, written->expansion)) {
      wordmap_put(covered, term_ctor(written->expansion), 1);
    } else if (outline_constructor(signature, t)) {
      wordmap_put(covered, term_ctor(t), 1);
    } else if (!term_is_meta(t)) {
      directed = false;
    } else if (!recurses_on_subject(rule, subject, t)) {
      const Sort *sort =
          signature_sort(signature, rule->rule->symbols.symbols.items[term_meta_index(t)].sort);
      if (sort->id == production_argument(judgement->form, subject)->sort)
        directed = false;
      else
        cover_sort(sort, covered);
    }
  }
  return directed;
}

static bool same_arguments(const Production *a, const Production *b) {
  bool same = a->arity == b->arity;
  for (size_t i = 0; same && i < a->arity; i++)
    same = production_argument(a, i)->sort == production_argument(b, i)->sort;
  return same;
}

static void cover_inside(Term root, WordMap *covered) {
  Terms stack = {0};
  VEC_PUSH(stack, root);
  while (stack.count) {
    Term t = VEC_POP(stack);
    if (term_ctor(t))
      wordmap_put(covered, term_ctor(t), 1);
    for (size_t i = 0; i < term_arity(t); i++)
      VEC_PUSH(stack, term_arg(t, i));
  }
  VEC_FREE(stack);
}

/* Values and variables take no step. Values are in a subrule, or are what the rules take apart. */
static void excuse_values(const Outline *outline, const Judgement *judgement, const Sort *sort,
                          WordMap *excused) {
  const Signature *signature = outline->system->signature;
  for (size_t i = 1; i < signature->sorts.count; i++)
    if (i != sort->id && signature_within(signature, (SortId)i, sort->id))
      cover_sort(signature->sorts.items[i], excused);
  for (size_t i = 0; i < judgement->rules.count; i++) {
    Term conclusion = outline->rules[judgement->rules.items[i]->index].conclusion;
    if (conclusion)
      cover_inside(conclusion, excused);
  }
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    if (!production->arity || production->elements.count == 1 || production->binds.count)
      wordmap_put(excused, production->builds, 1);
  }
}

/* Evaluation by substitution never meets a variable. */
static void excuse_variables(const System *system, const Sort *sort, WordMap *excused) {
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    SortId only = production->elements.count == 1 ? production->elements.items[0].sort : 0;
    if (only && signature_sort(system->signature, only)->kind == SORT_METAVAR &&
        !signature_sort(system->signature, only)->numeric)
      wordmap_put(excused, production->builds, 1);
  }
}

/* A sibling, as checking is to inference, may have the rule; and a predicate may name the values.
 */
static void excuse_siblings(const Outline *outline, const Judgement *judgement, WordMap *excused) {
  const JudgementOutline *own = &outline->judgements[judgement->index];
  for (size_t i = 0; i < outline->system->judgements.count; i++) {
    const Judgement *other = outline->system->judgements.items[i];
    if (other == judgement || !other->rules.count)
      continue;
    if (same_arguments(other->form, judgement->form))
      cover_heads(outline, other, own->subject, excused);
    else if (own->step && other->form->arity == 1)
      cover_heads(outline, other, 0, excused);
  }
}

static bool is_case(const Production *production) {
  return production->role == ROLE_CONSTRUCTOR && !production->meta && !production->sugar;
}

static void report_gaps(const Outline *outline, const Judgement *judgement, const Sort *sort,
                        WordMap *covered, Diags *diags) {
  size_t present = 0, missing = 0;
  for (size_t i = 0; i < sort->productions.count; i++)
    present += is_case(sort->productions.items[i]) &&
               wordmap_get(covered, sort->productions.items[i]->builds);
  excuse_siblings(outline, judgement, covered);
  if (outline->judgements[judgement->index].arrow)
    excuse_variables(outline->system, sort, covered);
  if (outline->judgements[judgement->index].step)
    excuse_values(outline, judgement, sort, covered);
  for (size_t i = 0; i < sort->productions.count; i++)
    missing += is_case(sort->productions.items[i]) &&
               !wordmap_get(covered, sort->productions.items[i]->builds);
  for (size_t i = 0; present >= 2 * missing && i < sort->productions.count && !lint_is_full(diags);
       i++) {
    const Production *production = sort->productions.items[i];
    if (is_case(production) && !wordmap_get(covered, production->builds) &&
        (production->arity || (present > 2 && outline->judgements[judgement->index].outputs)))
      diag_warning(diags, production->span, "no rule of the judgement %s covers the production %s",
                   judgement->form->name, production->name);
  }
}

/* A predicate such as `value t` is meant to hold of only some forms. */
static bool picks_a_subset(const Judgement *judgement) {
  static const char *const words[] = {"value", "neutral", "normal", "whnf", "path", "canonical"};
  bool subset = judgement->form->arity < 2;
  for (size_t i = 0; i < COUNT_OF(words); i++)
    subset |= strcasestr(judgement->form->name, words[i]) != NULL;
  return subset;
}

void lint_coverage(const Outline *outline, Diags *diags) {
  const System *system = outline->system;
  for (size_t i = 0; i < system->judgements.count; i++) {
    const Judgement *judgement = system->judgements.items[i];
    if (judgement->rules.count < 2 || judgement->side || picks_a_subset(judgement))
      continue;
    size_t subject = outline->judgements[i].subject;
    SortId sort = production_argument(judgement->form, subject)->sort;
    WordMap covered = {0};
    if (sort && cover_heads(outline, judgement, subject, &covered))
      report_gaps(outline, judgement, signature_sort(system->signature, sort), &covered, diags);
    wordmap_free(&covered);
  }
}
