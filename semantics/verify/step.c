/* Checking one step. The search finds values for the rule's metavariables, the kernel checks the
 * instance, and what the kernel assumed must be just what was written. */
#include "checker/kernel/proof.h"
#include "checker/render/view.h"
#include "checker/term/binder.h"
#include "semantics/verify/binders.h"
#include "semantics/verify/verifier.h"

#include <string.h>

enum { MOST_ANSWERS = 200, MOST_REORDERED = 5, MOST_CHOSEN = 12, MOST_RENAMINGS = 100 };

typedef struct Attempt {
  Verifier *verifier;
  const Claim *claim;
  const Rule *rule;
  Finding *finding;
  ClaimList premises; /* those of the claim that are no side conditions, in the order tried */
  Term unknowns;      /* a list */
  Term carried;       /* (unknowns, the formula and written form of each of the claim's premises) */
  OpenedBinders binders;
  bool open; /* other premises may follow */
} Attempt;

bool claim_is_premise(const Verifier *verifier, const Claim *claim) {
  const Judgement *judgement = formula_judgement(verifier->signature, claim->formula);
  return judgement && !judgement->side;
}

/* One call, whose metavariable i is argument i. */
static Clause *call_clause(Arena *arena, const Judgement *judgement) {
  Clause *clause = ARENA_NEW(arena, Clause);
  Term args[JUDGEMENT_MAX_ARITY];
  for (size_t i = 0; i < judgement->form->arity; i++) {
    args[i] = term_meta(i);
    ARENA_PUSH(arena, clause->metas, (ClauseMeta){.text = "argument"});
  }
  Term call = term_make(arena, judgement->form->id, judgement->form->arity, args);
  ARENA_PUSH(arena, clause->goals, (Goal){.kind = GOAL_CALL, .term = call});
  return clause;
}

static const Clause *clause_calling(Verifier *verifier, Term call) {
  const Judgement *judgement =
      signature_production(verifier->signature, term_ctor(call))->judgement;
  if (!wordmap_get(&verifier->calls, (uintptr_t)judgement))
    wordmap_put(&verifier->calls, (uintptr_t)judgement,
                (uintptr_t)call_clause(&verifier->arena, judgement));
  return (const Clause *)(uintptr_t)wordmap_get(&verifier->calls, (uintptr_t)judgement);
}

static Truth decide_again(void *context, Term call) {
  Verifier *verifier = context;
  Answer answer;
  search_reclaim(verifier->oracle, NULL, 0);
  search_ask(verifier->oracle, clause_calling(verifier, call), term_node(call)->args);
  Verdict verdict = search_next(verifier->oracle, &answer);
  return verdict == VERDICT_YES ? TRUTH_YES : verdict == VERDICT_NO ? TRUTH_NO : TRUTH_UNKNOWN;
}

/* `proof` is of the call. */
static const Checked *consult_kernel(Verifier *verifier, Term call, Term proof, Term constraints) {
  const Clause *query = clause_calling(verifier, call);
  Term args[JUDGEMENT_MAX_ARITY + 2] = {proof_label(query)};
  size_t arity = term_arity(call);
  memcpy(args + 1, term_node(call)->args, arity * sizeof(Term));
  args[arity + 1] = proof;
  KernelRequest request = {.world = {verifier->signature, verifier->claims->parameters,
                                     engine_solver(verifier->claims->engine)},
                           .query = query,
                           .proof = term_make(&verifier->arena, CTOR_PROOF, arity + 2, args),
                           .constraints = constraints,
                           .assumptions = true,
                           .oracle = decide_again,
                           .context = verifier};
  Diags objections = {0};
  const Checked *checked = kernel_check(&verifier->arena, &request, &objections);
  diags_free(&objections);
  return checked;
}

/* A side condition may show a collection that is not yet built, or be spelt like one on other
 * sorts, so its spelling counts too. */
static bool is_spelt_alike(Verifier *verifier, Term a, Term b) {
  Printer printer = answer_printer(verifier->claims->system, NULL);
  Buffer one = {0}, other = {0};
  print_term(&printer, a, 0, &one);
  print_term(&printer, b, 0, &other);
  bool same = !strcmp(buffer_text(&one), buffer_text(&other));
  buffer_free(&one);
  buffer_free(&other);
  printer_free(&printer);
  return same;
}

/* A written condition may say more than the search found out, as by a value for an unknown. Any
 * instance of a checked step is right too, given its constraints, which are settled at the end. */
static bool unify_condition(Verifier *verifier, Term written, Term found) {
  Store *store = &verifier->store;
  StoreMark mark = store_mark(store);
  if (store_unify(store, written, found) && !store->waiting)
    return true;
  store_undo(store, mark);
  return false;
}

/* Ways for a claim to be one of a step's premises, the most exact first. */
typedef enum Likeness { LIKE_ASSUMPTION, LIKE_DERIVED, LIKE_SPELLING, LIKE_INSTANCE } Likeness;

/* `forms` is the claim's (formula, written) pair, as the answer has it. */
static bool supplies(Verifier *verifier, Term forms, const Derivation *premise, Likeness likeness) {
  if (likeness <= LIKE_DERIVED)
    return (premise->kind == DERIVATION_ASSUMED) == (likeness == LIKE_ASSUMPTION) &&
           binder_equal(verifier->signature, term_arg(forms, 0), premise->conclusion);
  if (premise->kind != DERIVATION_CONDITION)
    return false;
  if (likeness == LIKE_INSTANCE)
    return unify_condition(verifier, term_arg(forms, 0), premise->conclusion);
  return is_spelt_alike(verifier, term_arg(forms, 1), premise->conclusion) ||
         is_spelt_alike(verifier, term_arg(forms, 0), premise->conclusion);
}

/* Gives the claim a place among the step's premises, looking first from `next`. */
static bool place_premise(Attempt *attempt, const Claim *claim, Term forms, size_t *next) {
  const Derivation *step = attempt->finding->step;
  const Claim **supplied = attempt->finding->supplied;
  for (Likeness likeness = claim_is_premise(attempt->verifier, claim) ? LIKE_ASSUMPTION
                                                                      : LIKE_DERIVED;
       likeness <= LIKE_INSTANCE; likeness++)
    for (size_t n = 0; n < step->count; n++) {
      size_t i = (*next + n) % step->count;
      if (supplied[i] || !supplies(attempt->verifier, forms, step->premises[i], likeness))
        continue;
      supplied[i] = claim;
      *next = i + 1;
      return true;
    }
  return false;
}

static bool place_premises(Attempt *attempt, Term carried) {
  Finding *finding = attempt->finding;
  const Derivation *step = finding->step;
  finding->supplied = ARENA_ARRAY(&attempt->verifier->arena, const Claim *, step->count + 1);
  Term forms = term_arg(carried, 1);
  for (size_t i = 0, next = 0; i < attempt->claim->premises.count; i++, forms = term_arg(forms, 1))
    if (!place_premise(attempt, attempt->claim->premises.items[i], term_arg(forms, 0), &next)) {
      attempt->verifier->stray = attempt->claim->premises.items[i];
      return false;
    }
  for (size_t i = 0; i < step->count; i++)
    if (step->premises[i]->kind == DERIVATION_ASSUMED && !finding->supplied[i])
      return false;
  return true;
}

void step_adopt(Verifier *verifier, Term ours, Term theirs) {
  WordMap mine = {0};
  Terms variables = list_items(ours), values = list_items(theirs);
  for (size_t i = 0; i < variables.count; i++)
    wordmap_put(&mine, variables.items[i], 1);
  for (size_t i = 0; i < variables.count; i++) {
    Term value = term_deref(values.items[i]);
    if (term_is_variable(value) && !wordmap_get(&mine, value))
      term_variable(value)->value = variables.items[i];
    else {
      term_variable(variables.items[i])->value = value;
      verifier->learned = true;
    }
  }
  wordmap_free(&mine);
  VEC_FREE(variables);
  VEC_FREE(values);
}

/* Undecided if the kernel does not agree with the search, as when a negation runs out of time. */
static Verdict accept(Attempt *attempt, Term call, Term proof, Term carried, Term constraints) {
  Verifier *verifier = attempt->verifier;
  Finding *finding = attempt->finding;
  finding->checked = consult_kernel(verifier, call, proof, constraints);
  if (!finding->checked) {
    verifier->doubt = (Doubt){0};
    return VERDICT_UNDECIDED;
  }
  finding->step = derivation_of(&verifier->arena, finding->checked);
  finding->constraints = constraints;
  if (!place_premises(attempt, carried))
    return VERDICT_NO;
  step_adopt(verifier, attempt->unknowns, term_arg(carried, 0));
  return VERDICT_YES;
}

static Verdict next_answer(Verifier *verifier, Answer *answer) {
  Verdict verdict = search_next(verifier->search, answer);
  if (verdict == VERDICT_UNDECIDED)
    verifier->doubt = search_doubt(verifier->search);
  return verdict;
}

/* Written side conditions go to the rule's own in order, by their form. They only guide the search,
 * as to a fresh name. Returns whether there were any. */
static bool give_conditions(const Attempt *attempt, Term *given) {
  const Clause *clause = attempt->rule->clause;
  const ClaimList *written = &attempt->claim->premises;
  size_t next = 0;
  for (size_t i = 0; i < clause->goals.count; i++) {
    const Goal *goal = &clause->goals.items[i];
    if (goal_drawn(attempt->verifier->signature, goal) != DRAWN_CONDITION)
      continue;
    Ctor form = term_ctor(goal->shown ? goal->shown : goal->term);
    for (size_t j = next; !*given && j < written->count; j++)
      if (term_ctor(written->items[j]->formula) == form) {
        *given = term_resolve(&attempt->verifier->arena, written->items[j]->formula);
        next = j + 1;
      }
    given++;
  }
  return next > 0;
}

/* False if there is no such inquiry, or nothing to guide it with. */
static bool pose(Attempt *attempt, const Inquiry *inquiry, bool guided) {
  if (!inquiry)
    return false;
  Arena *arena = &attempt->verifier->arena;
  Term given[TERM_MAX_ARITY] = {0}, *extra = given + attempt->rule->clause->metas.count;
  if (guided && !give_conditions(attempt, extra + INQUIRY_CONDITIONS))
    return false;
  for (size_t i = 0; i < attempt->binders.count; i++) {
    const OpenedBinder *binder = &attempt->binders.items[i];
    given[binder->meta] = binder->chosen ? binder->names.items[binder->chosen - 1] : 0;
  }
  Term premises = attempt->open ? term_new_variable(arena) : term_nil();
  for (size_t i = inquiry->kind.taken ? attempt->premises.count : 0; i--;)
    premises = term_cons(arena, term_resolve(arena, attempt->premises.items[i]->formula), premises);
  extra[INQUIRY_CONCLUSION] = term_resolve(arena, attempt->claim->formula);
  extra[INQUIRY_PREMISES] = premises;
  extra[INQUIRY_CARRIED] = attempt->carried;
  search_ask(attempt->verifier->search, &inquiry->clause, given);
  return true;
}

static Verdict either(Verdict a, Verdict b) {
  return a == VERDICT_YES || b == VERDICT_YES ? VERDICT_YES : a == VERDICT_NO ? b : a;
}

static Verdict try_answers(Attempt *attempt, const Inquiry *inquiry) {
  Verifier *verifier = attempt->verifier;
  Verdict verdict = VERDICT_NO;
  for (size_t i = 0; i < MOST_ANSWERS; i++) {
    Answer answer;
    Verdict found = next_answer(verifier, &answer);
    if (found != VERDICT_YES)
      return either(verdict, found);
    const Term *extra = answer.values + attempt->rule->clause->metas.count;
    Term proof = inquiry_proof(&verifier->inquiries, &verifier->arena, inquiry, answer.proof);
    verdict = either(verdict, accept(attempt, extra[INQUIRY_CONCLUSION], proof,
                                     extra[INQUIRY_CARRIED], answer.constraints));
    if (verdict == VERDICT_YES)
      return verdict;
  }
  verifier->doubt = (Doubt){DOUBT_CALLS, 0};
  return VERDICT_UNDECIDED;
}

static Verdict try_inquiry(Attempt *attempt, uint64_t taken) {
  const Inquiry *inquiry = inquiry_for(&attempt->verifier->inquiries,
                                       (InquiryKind){attempt->rule, taken, INQUIRY_WHOLE, false});
  if (pose(attempt, inquiry, true) && try_answers(attempt, inquiry) == VERDICT_YES)
    return VERDICT_YES;
  attempt->verifier->doubt = inquiry ? attempt->verifier->doubt : (Doubt){0};
  return pose(attempt, inquiry, false) ? try_answers(attempt, inquiry) : VERDICT_UNDECIDED;
}

/* Every order of the premises from `fixed` on, the written one first. */
static Verdict try_orders(Attempt *attempt, size_t fixed) {
  Claim **premises = attempt->premises.items;
  size_t count = attempt->premises.count;
  if (fixed + 1 >= count || count > MOST_REORDERED)
    return try_inquiry(attempt, INQUIRY_ALL);
  Verdict verdict = VERDICT_NO;
  for (size_t i = fixed; i < count && verdict == VERDICT_NO; i++) {
    Claim *first = premises[fixed];
    premises[fixed] = premises[i];
    premises[i] = first;
    verdict = try_orders(attempt, fixed + 1);
    premises[i] = premises[fixed];
    premises[fixed] = first;
  }
  return verdict;
}

/* Each choice of which of the rule's premises were written, and then, for lists and other orders,
 * none: all are derived, and the written ones looked for among them. */
static Verdict try_partial(Attempt *attempt) {
  const Clause *clause = attempt->rule->clause;
  size_t slots = 0;
  for (size_t i = 0; i < clause->goals.count; i++)
    slots += goal_drawn(attempt->verifier->signature, &clause->goals.items[i]) == DRAWN_PREMISE;
  Verdict verdict = VERDICT_NO;
  for (uint64_t taken = 1; slots <= MOST_CHOSEN && taken >> slots == 0; taken++)
    if (verdict != VERDICT_YES && (size_t)__builtin_popcountll(taken) == attempt->premises.count)
      verdict = either(verdict, try_inquiry(attempt, taken));
  return verdict == VERDICT_YES ? verdict : either(verdict, try_inquiry(attempt, 0));
}

static Verdict try_premises(Attempt *attempt) {
  return attempt->claim->partial ? try_partial(attempt) : try_orders(attempt, 0);
}

static Verdict try_rule(Attempt *attempt) {
  Verifier *verifier = attempt->verifier;
  Verdict verdict = try_premises(attempt);
  if (verdict == VERDICT_YES)
    return verdict;
  attempt->binders =
      binders_opened(&verifier->arena, verifier->signature, attempt->rule, attempt->claim);
  for (size_t i = 0;
       i < MOST_RENAMINGS && verdict != VERDICT_YES && binders_next(&attempt->binders); i++)
    verdict = either(verdict, try_premises(attempt));
  return verdict;
}

static Verdict try_search(Attempt *attempt) {
  Verifier *verifier = attempt->verifier;
  Term call = term_resolve(&verifier->arena, attempt->claim->formula);
  Clause *clause = call_clause(&verifier->arena, formula_judgement(verifier->signature, call));
  Term given[JUDGEMENT_MAX_ARITY + 1];
  size_t arity = term_arity(call);
  ARENA_PUSH(&verifier->arena, clause->metas, (ClauseMeta){0});
  memcpy(given, term_node(call)->args, arity * sizeof(Term));
  given[arity] = attempt->carried;
  search_ask(verifier->search, clause, given);
  Answer answer;
  Verdict verdict = next_answer(verifier, &answer);
  if (verdict != VERDICT_YES)
    return verdict;
  return accept(attempt, term_make(&verifier->arena, term_ctor(call), arity, answer.values),
                proof_premise(answer.proof, 0), answer.values[arity], answer.constraints);
}

static Attempt begin(Verifier *verifier, const Claim *claim, const Rule *rule, Finding *finding) {
  Arena *arena = &verifier->arena;
  Attempt attempt = {.verifier = verifier, .claim = claim, .rule = rule, .finding = finding};
  Term forms = term_nil();
  for (size_t i = claim->premises.count; i--;) {
    const Claim *premise = claim->premises.items[i];
    Term written = premise->written ? premise->written : premise->formula;
    forms = term_cons(arena, TERM_MAKE(arena, CTOR_TUPLE, premise->formula, written), forms);
  }
  for (size_t i = 0; i < claim->premises.count; i++)
    if (claim_is_premise(verifier, claim->premises.items[i]))
      VEC_PUSH(attempt.premises, claim->premises.items[i]);
  Terms leaves = {0};
  term_leaves(term_cons(arena, claim->formula, forms), &leaves);
  attempt.unknowns = term_list(arena, leaves.items, leaves.count);
  attempt.carried = term_resolve(arena, TERM_MAKE(arena, CTOR_TUPLE, attempt.unknowns, forms));
  VEC_FREE(leaves);
  return attempt;
}

Verdict step_check(Verifier *verifier, const Claim *claim, const Rule *rule, Finding *finding) {
  if (rule && rule->judgement != formula_judgement(verifier->signature, claim->formula))
    return VERDICT_NO;
  if (rule && !rule->clause) {
    verifier->doubt = (Doubt){DOUBT_BAD_RULE, 0};
    return VERDICT_UNDECIDED;
  }
  Attempt attempt = begin(verifier, claim, rule, finding);
  Verdict verdict = rule ? try_rule(&attempt) : try_search(&attempt);
  VEC_FREE(attempt.premises);
  return verdict;
}

Verdict step_inquire(Verifier *verifier, const Claim *claim, InquiryKind kind, size_t fixed,
                     Answer *answer) {
  Attempt attempt = begin(verifier, claim, kind.rule, NULL);
  attempt.binders = binders_opened(&verifier->arena, verifier->signature, kind.rule, claim);
  if (attempt.binders.count == 1 && attempt.binders.items->names.count == 1)
    binders_next(&attempt.binders);
  attempt.open = fixed != SIZE_MAX;
  if (fixed < attempt.premises.count)
    attempt.premises.count = fixed;
  search_restart_clock(verifier->search);
  bool posed = pose(&attempt, inquiry_for(&verifier->inquiries, kind), false);
  VEC_FREE(attempt.premises);
  return posed ? search_next(verifier->search, answer) : VERDICT_UNDECIDED;
}
