#include "semantics/verify/inquiry.h"

#include "checker/kernel/proof.h"
#include "checker/system/lower/meanings.h"
#include "checker/term/primitive.h"

#include <string.h>

static Judgement *called(const Signature *signature, const Goal *goal) {
  return signature_production(signature, term_ctor(goal->term))->judgement;
}

Drawn goal_drawn(const Signature *signature, const Goal *goal) {
  if (goal->shown)
    return DRAWN_CONDITION;
  const Judgement *judgement = goal->kind == GOAL_CALL ? called(signature, goal) : NULL;
  if (!judgement || judgement->kind == JUDGEMENT_HIDDEN)
    return DRAWN_NOT;
  return judgement->side                        ? DRAWN_CONDITION
         : judgement->kind == JUDGEMENT_SPLICED ? DRAWN_LIST
                                                : DRAWN_PREMISE;
}

Term phrase_instance(Arena *arena, const Rule *rule, const Phrase *phrase, const Term *values,
                     bool unknowns) {
  Term *symbols = ARENA_ARRAY(arena, Term, rule->symbols.symbols.count + 1);
  for (size_t i = 0; i < rule->clause->metas.count; i++) {
    const ClauseMeta *meta = &rule->clause->metas.items[i];
    if (!meta->text || meta->list || !values[i] ||
        (!unknowns && term_is_variable(term_deref(values[i]))))
      continue;
    for (size_t j = 0; j < rule->symbols.symbols.count; j++)
      if (!strcmp(meta->text, rule->symbols.symbols.items[j].text))
        symbols[j] = values[i];
  }
  return term_instantiate(arena, phrase->term, symbols);
}

static Term add_meta(Arena *arena, Clause *clause) {
  ARENA_PUSH(arena, clause->metas, (ClauseMeta){.text = "given"});
  return term_meta(clause->metas.count - 1);
}

static void copy_metas(Arena *arena, Clause *copy, const Clause *clause) {
  *copy = (Clause){.rule = clause->rule, .span = clause->span};
  for (size_t i = 0; i < clause->metas.count; i++)
    ARENA_PUSH(arena, copy->metas, clause->metas.items[i]);
}

static void add_equality(Arena *arena, Clause *clause, Term a, Term b) {
  ARENA_PUSH(arena, clause->goals,
             (Goal){GOAL_PRIMITIVE, TERM_MAKE(arena, PRIM_EQUAL, a, b), -1, 0});
}

/* The call with two more arguments: the list of premises before it, and after. */
static Term threaded_call(Arena *arena, const Judgement *copy, Term call, Term before, Term after) {
  Term args[JUDGEMENT_MAX_ARITY];
  size_t arity = term_arity(call);
  for (size_t i = 0; i < arity; i++)
    args[i] = term_arg(call, i);
  args[arity] = before;
  args[arity + 1] = after;
  return term_make(arena, copy->form->id, arity + 2, args);
}

/* Whether each goal in turn is taken from the list; `slot` counts the premises passed. */
static bool is_taken(Drawn drawn, uint64_t taken, size_t *slot) {
  if (drawn != DRAWN_PREMISE)
    return drawn == DRAWN_LIST && taken == INQUIRY_ALL;
  size_t index = (*slot)++;
  return taken == INQUIRY_ALL || (index < INQUIRY_MOST_SLOTS && (taken >> index & 1));
}

static const Judgement *thread_helper(Inquiries *inquiries, const Judgement *helper);

/* Adds the goals to `copy`, and returns the list of premises that they take, followed by `rest`.
 * 0 if that cannot be done. */
static Term thread_goals(Inquiries *inquiries, Arena *arena, const Clause *clause,
                         const InquiryKind *kind, Term rest, Clause *copy) {
  const Signature *signature = inquiries->system->signature;
  VEC(size_t) taken = {0};
  size_t slot = 0;
  for (size_t i = 0; i < clause->goals.count; i++) {
    const Goal *goal = &clause->goals.items[i];
    if (is_taken(goal_drawn(signature, goal), kind->taken, &slot) && goal->premise <= kind->last)
      VEC_PUSH(taken, i);
  }
  /* The list is built from its end. A goal becomes its threaded call, or 1 if it is dropped. */
  Term *becomes = ARENA_ARRAY(arena, Term, clause->goals.count + 1);
  while (rest && taken.count) {
    size_t i = VEC_POP(taken);
    const Goal *goal = &clause->goals.items[i];
    if (goal_drawn(signature, goal) == DRAWN_PREMISE) {
      rest = term_cons(arena, goal->term, rest);
      becomes[i] = 1;
      continue;
    }
    const Judgement *helper = thread_helper(inquiries, called(signature, goal));
    Term before = helper ? add_meta(arena, copy) : 0;
    becomes[i] = helper ? threaded_call(arena, helper, goal->term, before, rest) : 1;
    rest = before;
  }
  VEC_FREE(taken);
  for (size_t i = 0; i < clause->goals.count; i++) {
    Goal goal = clause->goals.items[i];
    goal.term = becomes[i] ? becomes[i] : goal.term;
    if (becomes[i] != 1 && goal.premise <= kind->last && !(kind->bare && goal.premise < 0))
      ARENA_PUSH(arena, copy->goals, goal);
  }
  return copy->metas.count + copy->goals.count < TERM_MAX_ARITY - 1 ? rest : 0;
}

/* The copy joins the system, as any helper does. Recurses as deep as list premises nest. */
static const Judgement *thread_helper(Inquiries *inquiries, const Judgement *helper) {
  System *system = inquiries->system;
  Judgement *copy = (Judgement *)(uintptr_t)wordmap_get(&inquiries->threaded, (uintptr_t)helper);
  if (copy || helper->form->arity + 2 > JUDGEMENT_MAX_ARITY)
    return copy;
  copy = relation_new(system, helper->form->name, JUDGEMENT_HIDDEN, helper->form->arity + 2);
  if (copy == system->meanings->overflow)
    return NULL;
  wordmap_put(&inquiries->threaded, (uintptr_t)helper, (uintptr_t)copy);
  const InquiryKind all = {.taken = INQUIRY_ALL, .last = INQUIRY_WHOLE};
  for (size_t i = 0; i < helper->clauses.count; i++) {
    const Clause *original = helper->clauses.items[i];
    Clause *clause = ARENA_NEW(&system->arena, Clause);
    copy_metas(&system->arena, clause, original);
    Term after = add_meta(&system->arena, clause);
    Term before = thread_goals(inquiries, &system->arena, original, &all, after, clause);
    copy->incomplete |= !before;
    if (!before)
      continue;
    clause->head = threaded_call(&system->arena, copy, original->head, before, after);
    ARENA_PUSH(&system->arena, copy->clauses, clause);
    wordmap_put(&inquiries->originals, (uintptr_t)clause, (uintptr_t)original);
  }
  return copy;
}

static bool build(Inquiries *inquiries, Inquiry *inquiry) {
  Arena *arena = &inquiries->arena;
  const Clause *original = inquiry->kind.rule->clause;
  Clause *clause = &inquiry->clause;
  copy_metas(arena, clause, original);
  size_t base = clause->metas.count;
  while (clause->metas.count < base + INQUIRY_CONDITIONS)
    add_meta(arena, clause);
  /* The premises come first: they name the variables that the conclusion binds. */
  add_equality(arena, clause, term_nil(), term_nil());
  add_equality(arena, clause, term_meta(base + INQUIRY_CONCLUSION), original->head);
  for (size_t i = 0; i < original->goals.count; i++) {
    const Goal *goal = &original->goals.items[i];
    if (goal_drawn(inquiries->system->signature, goal) == DRAWN_CONDITION)
      add_equality(arena, clause, add_meta(arena, clause), goal->shown ? goal->shown : goal->term);
  }
  Term rest = inquiry->kind.last == INQUIRY_WHOLE ? term_nil() : term_meta(base + INQUIRY_REST);
  Term premises = thread_goals(inquiries, arena, original, &inquiry->kind, rest, clause);
  if (premises)
    clause->goals.items[0].term =
        TERM_MAKE(arena, PRIM_EQUAL, term_meta(base + INQUIRY_PREMISES), premises);
  return premises != 0;
}

const Inquiry *inquiry_for(Inquiries *inquiries, InquiryKind kind) {
  Inquiry *first = (Inquiry *)(uintptr_t)wordmap_get(&inquiries->made, (uintptr_t)kind.rule);
  for (Inquiry *inquiry = first; inquiry; inquiry = inquiry->other)
    if (inquiry->kind.taken == kind.taken && inquiry->kind.last == kind.last &&
        inquiry->kind.bare == kind.bare)
      return inquiry;
  Inquiry *inquiry = ARENA_NEW(&inquiries->arena, Inquiry);
  *inquiry = (Inquiry){.kind = kind, .other = first};
  if (!build(inquiries, inquiry))
    return NULL;
  wordmap_put(&inquiries->made, (uintptr_t)kind.rule, (uintptr_t)inquiry);
  return inquiry;
}

/* A step of an inquiry's proof that is being turned back. */
typedef struct Visit {
  Term proof;
  const Clause *original;
  uint64_t taken;
  size_t goal, call, slot;
  size_t first; /* where the new step's arguments start on the stack */
} Visit;

typedef struct Restorer {
  VEC(Visit) visits;
  Terms args;
} Restorer;

static void enter(Restorer *restorer, Term proof, const Clause *original, uint64_t taken) {
  VEC_PUSH(
      restorer->visits,
      (Visit){.proof = proof, .original = original, .taken = taken, .first = restorer->args.count});
  VEC_PUSH(restorer->args, proof_label(original));
  for (size_t i = 0; i < original->metas.count; i++)
    VEC_PUSH(restorer->args, proof_values(proof)[i]);
}

Term inquiry_proof(const Inquiries *inquiries, Arena *arena, const Inquiry *inquiry, Term proof) {
  Restorer restorer = {0};
  enter(&restorer, proof, inquiry->kind.rule->clause, inquiry->kind.taken);
  while (restorer.visits.count) {
    Visit *visit = &VEC_LAST(restorer.visits);
    if (visit->goal == visit->original->goals.count) {
      size_t first = VEC_POP(restorer.visits).first;
      proof =
          term_make(arena, CTOR_PROOF, restorer.args.count - first, restorer.args.items + first);
      restorer.args.count = first;
      VEC_PUSH(restorer.args, proof);
      continue;
    }
    const Goal *goal = &visit->original->goals.items[visit->goal++];
    Drawn drawn = goal_drawn(inquiries->system->signature, goal);
    bool taken = is_taken(drawn, visit->taken, &visit->slot);
    if (taken && drawn == DRAWN_PREMISE) {
      Term assumed = term_instantiate(arena, goal->term, proof_values(visit->proof));
      VEC_PUSH(restorer.args, TERM_MAKE(arena, CTOR_PROOF, proof_label(NULL), assumed));
    } else if (goal->kind == GOAL_CALL) {
      Term premise = proof_premise(visit->proof, visit->call++);
      uint64_t original = wordmap_get(&inquiries->originals, (uintptr_t)proof_clause(premise));
      if (taken)
        enter(&restorer, premise, (const Clause *)(uintptr_t)original, INQUIRY_ALL);
      else
        VEC_PUSH(restorer.args, premise);
    }
  }
  VEC_FREE(restorer.visits);
  VEC_FREE(restorer.args);
  return proof;
}

void inquiries_free(Inquiries *inquiries) {
  wordmap_free(&inquiries->made);
  wordmap_free(&inquiries->threaded);
  wordmap_free(&inquiries->originals);
  arena_free(&inquiries->arena);
}
