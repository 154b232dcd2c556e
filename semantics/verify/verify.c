#include "checker/kernel/proof.h"
#include "checker/render/view.h"
#include "checker/system/query.h"
#include "checker/term/binder.h"
#include "semantics/verify/verifier.h"

enum { MOST_NEGATIONS_LISTED = 20, EXPLAINING_CALLS = 20000 };

/* Premises before their conclusions, and later premises before earlier ones, so that backwards it
 * is the order of an outline. False, with an error, if a claim rests on itself. */
static bool sort_claims(Verifier *verifier, ClaimList *order) {
  enum { NEW, OPEN, DONE };
  const Claims *claims = verifier->claims;
  uint8_t *states = ARENA_ARRAY(&verifier->arena, uint8_t, claims->count);
  ClaimList pending = {0};
  const Claim *circular = NULL;
  for (size_t i = 0; i < claims->roots.count; i++)
    VEC_PUSH(pending, claims->roots.items[i]);
  while (pending.count && !circular) {
    Claim *claim = VEC_LAST(pending);
    if (states[claim->number] != NEW) {
      if (states[claim->number] == OPEN)
        VEC_PUSH(*order, claim);
      states[VEC_POP(pending)->number] = DONE;
      continue;
    }
    states[claim->number] = OPEN;
    for (size_t i = 0; i < claim->premises.count; i++) {
      Claim *premise = claim->premises.items[i];
      circular = states[premise->number] == OPEN ? premise : circular;
      if (states[premise->number] == NEW)
        VEC_PUSH(pending, premise);
    }
  }
  VEC_FREE(pending);
  if (circular)
    diag_error(&verifier->verification->diags, circular->span, "this is used to derive itself");
  return !circular;
}

/* The first rule that gives the step, other than `except`. */
static Verdict check_any_rule(Verifier *verifier, const Claim *claim, const Rule *except,
                              Finding *finding) {
  if (claim->partial && !claim->premises.count)
    return step_check(verifier, claim, NULL, finding);
  const Judgement *judgement = formula_judgement(verifier->signature, claim->formula);
  Verdict verdict = VERDICT_NO;
  for (size_t i = 0; verdict != VERDICT_YES && i < judgement->rules.count; i++) {
    const Rule *rule = judgement->rules.items[i];
    Verdict found = rule == except ? VERDICT_NO : step_check(verifier, claim, rule, finding);
    verdict = found == VERDICT_NO ? verdict : found;
  }
  return verdict;
}

static bool has_unknowns(Verifier *verifier, const Claim *claim) {
  bool any = !term_is_ground(term_resolve(&verifier->arena, claim->formula));
  for (size_t i = 0; !any && i < claim->premises.count; i++)
    any = !term_is_ground(term_resolve(&verifier->arena, claim->premises.items[i]->formula));
  return any;
}

static bool is_derivable(Verifier *verifier, const Claim *claim) {
  Claim open = *claim;
  open.partial = true;
  return !has_unknowns(verifier, claim) &&
         step_check(verifier, &open, NULL, &(Finding){0}) == VERDICT_YES;
}

static void explain(Verifier *verifier, const Claim *claim, const Rule *rule) {
  Search *search = verifier->search;
  verifier->search = verifier->hurried;
  if (claim->rule && !rule)
    blame_name(verifier, claim);
  else
    blame_step(verifier, claim, rule);
  /* Looking for another rule must not give the unknowns values. */
  Finding other = {0};
  search_restart_clock(verifier->search);
  if (claim->rule && !has_unknowns(verifier, claim) &&
      check_any_rule(verifier, claim, rule, &other) == VERDICT_YES)
    diag_note(&verifier->verification->diags, (Span){0}, "the step is an instance of %s",
              other.step->rule->name);
  else if (!claim->partial && !claim->premises.count && is_derivable(verifier, claim))
    diag_note(&verifier->verification->diags, (Span){0},
              "it is derivable: write its premises, or `...` for Hence to find them");
  verifier->search = search;
}

static Verdict check_judgement(Verifier *verifier, const Claim *claim, Finding *finding) {
  const Rule *rule = claim->rule ? claims_find_rule(verifier->claims->system, claim->rule) : NULL;
  Verdict verdict = rule          ? step_check(verifier, claim, rule, finding)
                    : claim->rule ? VERDICT_NO
                                  : check_any_rule(verifier, claim, NULL, finding);
  if (verdict == VERDICT_UNDECIDED)
    blame_doubt(verifier, claim);
  if (verdict == VERDICT_NO)
    explain(verifier, claim, rule);
  return verdict;
}

/* A side condition that stands alone is put to the search as a query. */
static Verdict check_condition(Verifier *verifier, const Claim *claim) {
  Claims *claims = verifier->claims;
  Diags *diags = &verifier->verification->diags;
  Buffer text = {0};
  verifier->printer.limit = 0;
  print_term(&verifier->printer, term_resolve(&verifier->arena, claim->formula), 0, &text);
  const Source *source = source_from_bytes(&verifier->arena, claim->span.source->path,
                                           buffer_text(&text), text.length, diags);
  buffer_free(&text);
  Query *query = source ? query_parse(claims->system, source_whole(source), diags) : NULL;
  if (!query)
    return VERDICT_NO;
  SearchOptions options = verifier->verification->options;
  Search *search = search_new(claims->engine, &options);
  Answer answer;
  search_ask(search, query->clause, NULL);
  Verdict verdict = search_next(search, &answer);
  verifier->doubt = search_doubt(search);
  if (verdict == VERDICT_YES && !search_check(search, &verifier->arena, &answer, diags))
    verdict = VERDICT_UNDECIDED;
  if (verdict == VERDICT_NO)
    diag_error(diags, claim->span, "`%s` does not hold", verifier_quote(verifier, claim->formula));
  if (verdict == VERDICT_UNDECIDED)
    blame_doubt(verifier, claim);
  search_free(search);
  query_free(query);
  return verdict;
}

/* Reports a step whose conclusion or premises the grammar can no longer express. */
static bool is_lost(Verifier *verifier, const Claim *claim) {
  const char *lost = claim->lost;
  for (size_t i = 0; !lost && i < claim->premises.count; i++)
    lost = claim->premises.items[i]->lost;
  if (lost)
    diag_error(&verifier->verification->diags, claim->span,
               "%s uses the production `%s`, which %s does not have",
               claim->lost ? "this step" : "a premise of this step", lost,
               verifier->claims->system->name);
  return lost != NULL;
}

/* A side condition is checked with the step that it stands over, unless it has its own premises. */
static void check_claim(Verifier *verifier, const Claim *claim, bool root) {
  Verification *verification = verifier->verification;
  Finding *finding = &verifier->findings[claim->number];
  *finding = (Finding){.verdict = VERDICT_YES};
  bool supported = claim->rule || claim->premises.count;
  if (!root && !supported && !claim_is_premise(verifier, claim))
    return;
  if (is_lost(verifier, claim))
    finding->verdict = VERDICT_NO;
  else if (formula_judgement(verifier->signature, claim->formula))
    finding->verdict = check_judgement(verifier, claim, finding);
  else if (!supported)
    finding->verdict = check_condition(verifier, claim);
  else {
    diag_error(&verification->diags, claim->span,
               "this is a side condition, which has no rule and no premises");
    finding->verdict = VERDICT_NO;
  }
  verification->steps++;
  verification->wrong += finding->verdict == VERDICT_NO;
  verification->undecided += finding->verdict == VERDICT_UNDECIDED;
  if (finding->verdict != VERDICT_YES)
    finding->step = NULL;
  if (finding->verdict != VERDICT_UNDECIDED && !verification->options.seconds) {
    search_restart_clock(verifier->search);
    search_restart_clock(verifier->oracle);
  }
}

/* When a step gives an unknown a value, those checked before must be checked again with it. */
static void check_claims(Verifier *verifier, const ClaimList *order) {
  Verification *verification = verifier->verification;
  bool *roots = ARENA_ARRAY(&verifier->arena, bool, verifier->claims->count);
  for (size_t i = 0; i < verifier->claims->roots.count; i++)
    roots[verifier->claims->roots.items[i]->number] = true;
  do {
    verifier->learned = false;
    verification->steps = verification->wrong = verification->undecided = 0;
    diags_free(&verification->diags);
    for (size_t i = order->count; i--;)
      check_claim(verifier, order->items[i], roots[order->items[i]->number]);
  } while (verifier->learned);
}

static Term gather_constraints(Verifier *verifier, const ClaimList *order) {
  Terms goals = {0};
  WordMap seen = {0};
  for (size_t i = order->count; i--;) {
    const Finding *finding = &verifier->findings[order->items[i]->number];
    Terms own = list_items(finding->step ? finding->constraints : 0);
    for (size_t j = 0; j < own.count; j++) {
      Term goal = term_resolve(&verifier->arena, own.items[j]);
      uint64_t key = (uint64_t)binder_hash(verifier->signature, goal) + 1;
      Term earlier = wordmap_get(&seen, key);
      if (!earlier || !binder_equal(verifier->signature, earlier, goal))
        VEC_PUSH(goals, goal);
      wordmap_put(&seen, key, goal);
    }
    VEC_FREE(own);
  }
  Term list = term_list(&verifier->arena, goals.items, goals.count);
  wordmap_free(&seen);
  VEC_FREE(goals);
  return list;
}

static Term meta_for(void *metas, Term variable) {
  return wordmap_get(metas, variable);
}

/* Each step's constraints can be met; they must also be met together. Returns those that remain. */
static Term settle_constraints(Verifier *verifier, Term constraints) {
  Verification *verification = verifier->verification;
  Arena *arena = &verifier->arena;
  Terms variables = {0}, goals = list_items(constraints);
  WordMap metas = {0};
  Clause clause = {0};
  term_leaves(constraints, &variables);
  for (size_t i = 0; i < variables.count; i++) {
    wordmap_put(&metas, variables.items[i], term_meta(i));
    ARENA_PUSH(arena, clause.metas, (ClauseMeta){.text = "unknown"});
  }
  for (size_t i = 0; i < goals.count; i++) {
    Term goal = term_map_leaves(arena, goals.items[i], meta_for, &metas);
    bool negation = term_ctor(goal) == CTOR_NOT;
    GoalKind kind = negation                        ? GOAL_NOT
                    : primitive_is(term_ctor(goal)) ? GOAL_PRIMITIVE
                                                    : GOAL_CALL;
    ARENA_PUSH(arena, clause.goals, (Goal){kind, negation ? term_arg(goal, 0) : goal, -1, 0});
  }
  Answer answer;
  search_ask(verifier->oracle, &clause, NULL);
  Verdict verdict = search_next(verifier->oracle, &answer);
  const Claim *root = verifier->claims->roots.items[0];
  if (verdict == VERDICT_YES) {
    step_adopt(verifier, term_list(arena, variables.items, variables.count),
               term_list(arena, answer.values, variables.count));
    constraints = term_resolve(arena, answer.constraints);
  } else if (verdict == VERDICT_NO) {
    diag_error(&verification->diags, root->span,
               "no values of the unknowns meet the side conditions of all the steps together");
    verification->wrong++;
  } else {
    verifier->doubt = search_doubt(verifier->oracle);
    blame_doubt(verifier, root);
    verification->undecided++;
  }
  VEC_FREE(variables);
  VEC_FREE(goals);
  wordmap_free(&metas);
  return constraints;
}

/* A negation of several goals is of a helper, which is known by the side condition that it is.
 * NULL for one that is no premise, but part of the meaning of a function or condition. */
static const char *quote_negation(Verifier *verifier, const Derivation *step, Term goal) {
  const Clause *clause = step->rule->clause;
  int premise = INQUIRY_WHOLE;
  for (size_t i = 0; i < clause->goals.count; i++) {
    const Goal *own = &clause->goals.items[i];
    if (own->kind == GOAL_NOT &&
        binder_equal(verifier->signature, term_arg(goal, 0),
                     term_instantiate(&verifier->arena, own->term, proof_values(step->proof))))
      premise = own->premise;
  }
  for (size_t i = 0; i < clause->goals.count; i++)
    if (clause->goals.items[i].premise == premise && clause->goals.items[i].shown)
      goal = term_instantiate(&verifier->arena, clause->goals.items[i].shown,
                              proof_values(step->proof));
  bool written =
      term_ctor(goal) != CTOR_NOT || formula_judgement(verifier->signature, term_arg(goal, 0));
  return written ? verifier_quote(verifier, goal) : NULL;
}

static void list_trusted(Verifier *verifier, const Claim *claim, const Finding *finding) {
  Verification *verification = verifier->verification;
  const Terms *trusted = checked_trusted(finding->checked);
  for (size_t i = 0; i < trusted->count; i++) {
    if (term_ctor(trusted->items[i]) != CTOR_NOT)
      continue;
    verification->negations++;
    const char *quote = verifier->listed < MOST_NEGATIONS_LISTED
                            ? quote_negation(verifier, finding->step, trusted->items[i])
                            : NULL;
    verifier->listed += quote != NULL;
    if (quote)
      diag_note(&verification->diags, claim->span, "decided again by search, for %s: %s",
                finding->step->rule->name, quote);
  }
  for (size_t i = 0; i < finding->step->count; i++)
    verification->obligations += finding->step->premises[i]->solved;
}

static void add_size(Derivation *whole, const Derivation *premise) {
  if (__builtin_add_overflow(whole->size, premise->size, &whole->size))
    whole->size = SIZE_MAX;
}

/* A claim that the kernel has no step for. A wrong one keeps the premises written for it, since
 * more may be wrong above. */
static const Derivation *as_written(Verifier *verifier, const Claim *claim, Verdict verdict) {
  Derivation *whole = ARENA_NEW(&verifier->arena, Derivation);
  *whole = (Derivation){.kind = verdict == VERDICT_YES  ? DERIVATION_CONDITION
                                : verdict == VERDICT_NO ? DERIVATION_FAILED
                                                        : DERIVATION_ASSUMED,
                        .conclusion = term_resolve(&verifier->arena, claim->formula),
                        .size = 1};
  if (verdict != VERDICT_NO)
    return whole;
  whole->rule = claim->rule ? claims_find_rule(verifier->claims->system, claim->rule) : NULL;
  whole->premises = ARENA_ARRAY(&verifier->arena, const Derivation *, claim->premises.count + 1);
  for (size_t i = 0; i < claim->premises.count; i++) {
    whole->premises[whole->count] = verifier->findings[claim->premises.items[i]->number].whole;
    add_size(whole, whole->premises[whole->count++]);
  }
  return whole;
}

static const Derivation *assemble(Verifier *verifier, const Claim *claim, const Finding *finding) {
  if (!finding->step)
    return as_written(verifier, claim, finding->verdict);
  Derivation *whole = ARENA_NEW(&verifier->arena, Derivation);
  *whole = *finding->step;
  whole->conclusion = term_resolve(&verifier->arena, whole->conclusion);
  whole->premises = ARENA_ARRAY(&verifier->arena, const Derivation *, whole->count + 1);
  whole->size = 1;
  for (size_t i = 0; i < whole->count; i++) {
    const Claim *written = finding->supplied[i];
    const Finding *own = written ? &verifier->findings[written->number] : NULL;
    bool supported = own && (own->step || own->verdict != VERDICT_YES);
    whole->premises[i] = supported ? own->whole : finding->step->premises[i];
    add_size(whole, whole->premises[i]);
  }
  return whole;
}

static void collect_answers(Verifier *verifier, Term constraints) {
  const Claims *claims = verifier->claims;
  VEC(RenderBinding) bindings = {0};
  for (size_t i = 0; i < claims->unknowns.count; i++) {
    RenderBinding binding = claims->unknowns.items[i];
    binding.value = term_resolve(&verifier->arena, binding.value);
    ARENA_PUSH(&verifier->arena, bindings, binding);
  }
  for (size_t i = 0; i < claims->roots.count; i++) {
    RenderAnswer answer = {.derivation = verifier->findings[claims->roots.items[i]->number].whole};
    if (!i)
      answer = (RenderAnswer){bindings.items, bindings.count, constraints, 0, answer.derivation};
    ARENA_PUSH(&verifier->arena, verifier->verification->answers, answer);
  }
}

static void conduct(Verifier *verifier, const ClaimList *order) {
  check_claims(verifier, order);
  Term constraints = gather_constraints(verifier, order);
  if (term_ctor(constraints) == CTOR_CONS && !verifier->verification->wrong)
    constraints = settle_constraints(verifier, constraints);
  for (size_t i = order->count; i-- && !verifier->verification->wrong;)
    if (verifier->findings[order->items[i]->number].step)
      list_trusted(verifier, order->items[i], &verifier->findings[order->items[i]->number]);
  for (size_t i = 0; i < order->count; i++) {
    Finding *finding = &verifier->findings[order->items[i]->number];
    finding->whole = assemble(verifier, order->items[i], finding);
  }
  collect_answers(verifier, constraints);
}

void verify(Verification *verification) {
  Claims *claims = verification->claims;
  Verifier *verifier = verification->verifier = memory_alloc(1, sizeof *verifier);
  RenderAnswer names = {.bindings = claims->unknowns.items, .count = claims->unknowns.count};
  *verifier = (Verifier){.verification = verification,
                         .claims = claims,
                         .signature = claims->system->signature,
                         .store = {.world = {.signature = claims->system->signature}},
                         .inquiries = {.system = claims->system},
                         .printer = answer_printer(claims->system, &names)};
  verification->options.parameters = claims->parameters;
  verification->options.record = false;
  verifier->oracle = search_new(claims->engine, &verification->options);
  verification->options.record = true;
  verifier->search = search_new(claims->engine, &verification->options);
  SearchOptions hurried = verification->options;
  hurried.seconds = 0.5;
  hurried.calls = EXPLAINING_CALLS;
  verifier->hurried = search_new(claims->engine, &hurried);
  verifier->findings = ARENA_ARRAY(&verifier->arena, Finding, claims->count);
  ClaimList order = {0};
  if (sort_claims(verifier, &order))
    conduct(verifier, &order);
  else
    verification->steps = verification->wrong = 1;
  VEC_FREE(order);
  verification->verdict = verification->wrong       ? VERDICT_NO
                          : verification->undecided ? VERDICT_UNDECIDED
                                                    : VERDICT_YES;
}

void verification_free(Verification *verification) {
  Verifier *verifier = verification->verifier;
  diags_free(&verification->diags);
  if (!verifier)
    return;
  search_free(verifier->search);
  search_free(verifier->oracle);
  search_free(verifier->hurried);
  store_free(&verifier->store);
  inquiries_free(&verifier->inquiries);
  wordmap_free(&verifier->calls);
  printer_free(&verifier->printer);
  arena_free(&verifier->arena);
  memory_free(verifier);
}
