#include "semantics/run_plan.h"

#include "checker/term/binder.h"

#include <string.h>

Clause *run_call_clause(Arena *arena, const Judgement *judgement) {
  Clause *clause = ARENA_NEW(arena, Clause);
  Term args[JUDGEMENT_MAX_ARITY];
  for (size_t i = 0; i < judgement->form->arity; i++) {
    const Element *element = production_argument(judgement->form, i);
    args[i] = term_meta(i);
    ARENA_PUSH(arena, clause->metas,
               (ClauseMeta){.text = element->text,
                            .sort = element->kind == ELEMENT_SORT ? element->sort : 0});
  }
  Term call = term_make(arena, judgement->form->id, judgement->form->arity, args);
  ARENA_PUSH(arena, clause->goals, (Goal){.kind = GOAL_CALL, .term = call});
  return clause;
}

/* Whether the term has a marked metavariable. */
static bool mentions(Term t, const bool *marked) {
  Terms leaves = {0};
  term_leaves(t, &leaves);
  bool found = false;
  for (size_t i = 0; i < leaves.count; i++)
    found |= marked[term_meta_index(leaves.items[i])];
  VEC_FREE(leaves);
  return found;
}

static void mark(Term t, bool *marked, const bool *except) {
  Terms leaves = {0};
  term_leaves(t, &leaves);
  for (size_t i = 0; i < leaves.count; i++)
    if (!except || !except[term_meta_index(leaves.items[i])])
      marked[term_meta_index(leaves.items[i])] = true;
  VEC_FREE(leaves);
}

/* Marks the metavariables that only the step can give a value: the unknowns that no earlier formula
 * has, and whatever the step's formula builds from them. */
static bool *find_outputs(Trial *trial, const Goal *step) {
  const Clause *clause = trial->query->clause;
  bool *early = ARENA_ARRAY(&trial->arena, bool, clause->metas.count + 1);
  bool *outputs = ARENA_ARRAY(&trial->arena, bool, clause->metas.count + 1);
  const Goal *first = clause->goals.items, *end = first + clause->goals.count;
  for (const Goal *goal = first; goal < end; goal++)
    if (goal->premise != step->premise)
      mark(goal->term, early, NULL);
  for (size_t i = 0; i < trial->query->unknowns.count; i++)
    outputs[trial->query->unknowns.items[i].meta] = !early[trial->query->unknowns.items[i].meta];
  for (const Goal *goal = first; goal < end; goal++)
    if (goal != step && mentions(goal->term, outputs))
      mark(goal->term, outputs, early);
  return outputs;
}

/* Sets plan->last, and returns the rest of the query. */
static Clause *split_query(RunPlan *plan, const Goal *step) {
  Arena *arena = &plan->trial->arena;
  const Clause *whole = plan->trial->query->clause;
  const bool *outputs = find_outputs(plan->trial, step);
  Clause *parts = ARENA_ARRAY(arena, Clause, 2);
  for (size_t i = 0; i < 2; i++) {
    parts[i].metas = whole->metas;
    parts[i].span = whole->span;
  }
  for (size_t i = 0; i < whole->goals.count; i++) {
    const Goal *goal = &whole->goals.items[i];
    Clause *part = &parts[goal == step || mentions(goal->term, outputs)];
    ARENA_PUSH(arena, part->goals, *goal);
  }
  plan->last = &parts[1];
  return &parts[0];
}

/* The values are copied, as the search's own do not survive a long run. */
static bool derive_first(RunPlan *plan, const Clause *before) {
  Trial *trial = plan->trial;
  plan->values = ARENA_ARRAY(&trial->arena, Term, before->metas.count + 1);
  if (!before->goals.count)
    return true;
  Answer answer;
  const Derivation *tree;
  Verdict verdict = trial_ask(trial, before, NULL, &answer);
  if (verdict == VERDICT_NO)
    trial->ending = ENDING_UNDERIVABLE;
  if (verdict != VERDICT_YES || !trial_check(trial, &trial->arena, &answer, &tree))
    return false;
  WordMap copies = {0};
  for (size_t i = 0; i < before->metas.count; i++)
    if (answer.values[i] && !term_is_variable(answer.values[i]))
      plan->values[i] = term_copy(&trial->arena, answer.values[i], &copies);
  wordmap_free(&copies);
  return true;
}

static bool has_meta(Term t) {
  Terms leaves = {0};
  term_leaves(t, &leaves);
  bool found = false;
  for (size_t i = 0; i < leaves.count; i++)
    found |= term_is_meta(leaves.items[i]);
  VEC_FREE(leaves);
  return found;
}

static const Signature *signature_of(const RunPlan *plan) {
  return plan->trial->system->signature;
}

static SortId top_of(const RunPlan *plan, const Element *element) {
  return element->kind == ELEMENT_SORT ? signature_sort(signature_of(plan), element->sort)->top : 0;
}

static bool same_sort(const RunPlan *plan, const Element *a, const Element *b) {
  if (a->kind != b->kind || a->unit.count != b->unit.count)
    return false;
  for (size_t i = 0; i < a->unit.count; i++)
    if (top_of(plan, &a->unit.items[i]) != top_of(plan, &b->unit.items[i]))
      return false;
  return top_of(plan, a) == top_of(plan, b);
}

static bool is_recursive(const RunPlan *plan, SortId id) {
  const Sort *sort = signature_sort(signature_of(plan), id);
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    for (size_t arg = 0; production->role == ROLE_CONSTRUCTOR && arg < production->arity; arg++)
      if (top_of(plan, production_argument(production, arg)) == id)
        return true;
  }
  return false;
}

/* Adds the parts of the argument, if it is a configuration. */
static bool add_parts(const RunPlan *plan, size_t arg, Term t, Slots *slots) {
  const Production *production = signature_production(signature_of(plan), term_ctor(t));
  if (!production || production->arity < 2 || is_recursive(plan, production->sort))
    return false;
  for (int part = 0; part < production->arity; part++)
    ARENA_PUSH(&plan->trial->arena, *slots,
               (Slot){arg, part, production->id, production_argument(production, (size_t)part)});
  return true;
}

static size_t count_of_sort(const RunPlan *plan, const Slots *slots, const Element *element) {
  size_t count = 0;
  for (size_t i = 0; i < slots->count; i++)
    count += same_sort(plan, slots->items[i].element, element);
  return count;
}

static bool is_fed(const RunPlan *plan, Slot slot) {
  for (size_t i = 0; i < plan->feeds.count; i++) {
    Slot to = plan->feeds.items[i].to;
    if (to.arg == slot.arg && (to.part == slot.part || to.part == SLOT_WHOLE))
      return true;
  }
  return false;
}

/* `t` and `t'`. */
static bool is_primed(const Element *input, const Element *output) {
  size_t length = strlen(input->text);
  return !strncmp(input->text, output->text, length) && output->text[length] == '\'';
}

/* An output goes to the input of its sort that is spelt like it, less primes. Failing that, the
 * outputs of a sort go in order to its last inputs, as fixed ones such as contexts come first. */
static void pair_slots(RunPlan *plan, const Slots *inputs, Slots *outputs) {
  for (int by_name = 1; by_name >= 0; by_name--) {
    for (size_t o = outputs->count; o-- > 0;) {
      Slot from = outputs->items[o];
      for (size_t i = inputs->count; i-- > 0;) {
        Slot to = inputs->items[i];
        if (!same_sort(plan, to.element, from.element) || is_fed(plan, to) ||
            (by_name && !is_primed(to.element, from.element)))
          continue;
        ARENA_PUSH(&plan->trial->arena, plan->feeds, (Feed){from, to});
        memmove(&outputs->items[o], &outputs->items[o + 1], (--outputs->count - o) * sizeof from);
        break;
      }
    }
  }
}

/* Configurations are taken apart only where the other side has none of their sort. */
static Slots open_up(const RunPlan *plan, const Slots *slots, const Term *args,
                     const Slots *other) {
  Slots opened = {0};
  for (size_t i = 0; i < slots->count; i++) {
    Slot slot = slots->items[i];
    if (count_of_sort(plan, other, slot.element) ||
        !add_parts(plan, slot.arg, args[slot.arg], &opened))
      ARENA_PUSH(&plan->trial->arena, opened, slot);
  }
  return opened;
}

/* Whether most rules take apart a term in that place. If nothing is fed there, the judgement has
 * run that term to its end. */
static bool is_consumed(const RunPlan *plan, Slot slot) {
  SortId sort = top_of(plan, slot.element);
  size_t cases = 0;
  for (size_t i = 0; i < plan->judgement->clauses.count; i++) {
    Term pattern = run_slot(term_node(plan->judgement->clauses.items[i]->head)->args, slot);
    cases += pattern && term_is_node(pattern);
  }
  return sort && is_recursive(plan, sort) && 2 * cases > plan->judgement->clauses.count;
}

static bool has_down_arrow(const Production *form) {
  const Hom *tex = homs_find(&form->homs, "tex");
  bool found = tex && strstr(tex->body, "\\Downarrow");
  for (size_t i = 0; i < form->elements.count; i++) {
    const Element *element = &form->elements.items[i];
    found |= element->kind == ELEMENT_TERMINAL &&
             (strstr(element->text, "⇓") || !strcmp(element->text, "\\||/"));
  }
  return found;
}

static bool is_big_step(const RunPlan *plan, const Slots *inputs) {
  bool big = !plan->feeds.count || has_down_arrow(plan->judgement->form);
  /* It gives a subrule, such as values, of what it takes. */
  for (size_t i = 0; i < plan->feeds.count; i++) {
    const Element *from = plan->feeds.items[i].from.element, *to = plan->feeds.items[i].to.element;
    big |= from->kind == ELEMENT_SORT && from->sort != to->sort &&
           signature_within(signature_of(plan), from->sort, to->sort);
  }
  for (size_t i = 0; i < inputs->count; i++)
    big |= !is_fed(plan, inputs->items[i]) && is_consumed(plan, inputs->items[i]);
  return big || plan->judgement->big_step;
}

/* Two outputs of a sort that no input has are a state and its successor, unless both are plain
 * unknowns of a big step. */
static bool has_open_state(const RunPlan *plan, const Slots *inputs, const Slots *outputs) {
  for (size_t i = 0; i < outputs->count; i++) {
    Slot slot = outputs->items[i];
    if (!count_of_sort(plan, inputs, slot.element) &&
        count_of_sort(plan, outputs, slot.element) > 1 &&
        !(plan->big_step && term_is_meta(plan->patterns[slot.arg])))
      return true;
  }
  return false;
}

/* A metavariable, or a configuration of several. */
static bool is_any_state(Term pattern) {
  bool any = term_arity(pattern) > 1;
  for (size_t i = 0; i < term_arity(pattern); i++)
    any &= term_is_meta(term_arg(pattern, i));
  return any || term_is_meta(pattern);
}

static bool is_reflexive(const RunPlan *plan) {
  for (size_t i = 0; i < plan->judgement->clauses.count; i++) {
    const Clause *clause = plan->judgement->clauses.items[i];
    bool idle = plan->feeds.count > 0;
    for (size_t j = 0; j < clause->goals.count; j++)
      idle &= clause->goals.items[j].kind == GOAL_PRIMITIVE;
    for (size_t j = 0; idle && j < plan->feeds.count; j++) {
      Term from = term_arg(clause->head, plan->feeds.items[j].from.arg);
      idle = term_identical(from, term_arg(clause->head, plan->feeds.items[j].to.arg)) &&
             is_any_state(from);
    }
    if (idle)
      return true;
  }
  return false;
}

static bool plan_feeds(RunPlan *plan) {
  Arena *arena = &plan->trial->arena;
  Slots inputs = {0}, outputs = {0};
  plan->patterns = ARENA_ARRAY(arena, Term, plan->arity + 1);
  plan->start = ARENA_ARRAY(arena, Term, plan->arity + 1);
  for (size_t arg = 0; arg < plan->arity; arg++) {
    Term t = term_instantiate(arena, term_arg(plan->trial->query->goal, arg), plan->values);
    bool output = has_meta(t);
    Slots *side = output ? &outputs : &inputs;
    (output ? plan->patterns : plan->start)[arg] = t;
    ARENA_PUSH(arena, *side,
               (Slot){arg, SLOT_WHOLE, 0, production_argument(plan->judgement->form, arg)});
  }
  Slots places = open_up(plan, &inputs, plan->start, &outputs);
  Slots sources = open_up(plan, &outputs, plan->patterns, &inputs);
  size_t opened = sources.count;
  pair_slots(plan, &places, &sources);
  plan->big_step = is_big_step(plan, &places);
  plan->reflexive = is_reflexive(plan);
  plan->has_parts = places.count > inputs.count || opened > outputs.count;
  if (plan->judgement->big_step || !has_open_state(plan, &places, &outputs))
    return true;
  diag_error(&plan->trial->diags, plan->trial->query->span,
             "the first state of a run can have no unknown in it; 'hence derive' solves for one");
  return false;
}

bool run_plan(RunPlan *plan, Trial *trial) {
  *plan = (RunPlan){.trial = trial};
  const Query *query = trial->query;
  const Goal *step = NULL;
  for (size_t i = 0; i < query->clause->goals.count; i++)
    if (query->clause->goals.items[i].term == query->goal)
      step = &query->clause->goals.items[i];
  if (!step || step->kind != GOAL_CALL) {
    diag_error(&trial->diags, query->span,
               "only a judgement can be run; 'hence derive' decides other formulas");
    trial->ending = ENDING_ERROR;
    return false;
  }
  plan->judgement = signature_production(signature_of(plan), term_ctor(query->goal))->judgement;
  plan->arity = plan->judgement->form->arity;
  plan->step = run_call_clause(&trial->arena, plan->judgement);
  if (!derive_first(plan, split_query(plan, step)))
    return false;
  if (plan_feeds(plan) && run_find_values(plan))
    return true;
  trial->ending = ENDING_ERROR;
  return false;
}

RenderBinding run_argument(const RunPlan *plan, size_t arg, Term value) {
  const Element *element = production_argument(plan->judgement->form, arg);
  return (RenderBinding){.name = element->text,
                         .sort = plan->step->metas.items[arg].sort,
                         .value = value,
                         .list = element->kind == ELEMENT_LIST ? element : NULL};
}

bool run_feed_parts(const RunPlan *plan, const Term *args, Term *state) {
  const Feed *first = plan->feeds.items, *end = first + plan->feeds.count;
  for (const Feed *feed = first; feed < end; feed++)
    if (feed->from.part != SLOT_WHOLE && !run_slot(args, feed->from))
      return false;
  for (const Feed *feed = first; feed < end; feed++) {
    Term value = run_slot(args, feed->from);
    if (feed->to.part != SLOT_WHOLE) {
      const Node *old = term_node(state[feed->to.arg]);
      Term parts[TERM_MAX_ARITY];
      memcpy(parts, old->args, old->arity * sizeof *parts);
      parts[feed->to.part] = value;
      value = term_make(search_arena(plan->trial->search), old->ctor, old->arity, parts);
    }
    state[feed->to.arg] = value;
  }
  return true;
}

static bool match(const Signature *signature, Term pattern, Term t, Term *values) {
  Terms pending = {0};
  VEC_PUSH(pending, pattern);
  VEC_PUSH(pending, t);
  bool matches = true;
  while (matches && pending.count) {
    t = VEC_POP(pending);
    pattern = VEC_POP(pending);
    if (term_is_meta(pattern)) {
      Term *value = &values[term_meta_index(pattern)];
      matches = !*value || binder_equal(signature, *value, t);
      *value = t;
    } else if (!term_is_node(pattern) || term_is_ground(pattern)) {
      matches = binder_equal(signature, pattern, t);
    } else {
      matches = term_ctor(pattern) == term_ctor(t) && term_arity(pattern) == term_arity(t);
      for (size_t i = 0; matches && i < term_arity(t); i++) {
        VEC_PUSH(pending, term_arg(pattern, i));
        VEC_PUSH(pending, term_arg(t, i));
      }
    }
  }
  VEC_FREE(pending);
  return matches;
}

bool run_read_state(const RunPlan *plan, const Term *state, const Term *outputs, Term *values) {
  bool matches = true, stepped = false;
  for (size_t arg = 0; arg < plan->arity; arg++) {
    if (plan->patterns[arg] && outputs[arg]) {
      stepped = true;
      matches &= match(signature_of(plan), plan->patterns[arg], outputs[arg], values);
    }
  }
  for (size_t i = 0; !stepped && i < plan->feeds.count; i++) {
    Feed feed = plan->feeds.items[i];
    matches &= match(signature_of(plan), run_slot(plan->patterns, feed.from),
                     run_slot(state, feed.to), values);
  }
  return matches;
}
