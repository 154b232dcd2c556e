#include "checker/kernel/derivation.h"

#include "checker/kernel/proof.h"

typedef VEC(const Derivation *) Derivations;

/* A step whose goals are being turned into premises. */
typedef struct Visit {
  Term proof;
  size_t goal, call;
  size_t first; /* where its premises start on the stack */
} Visit;

typedef struct Builder {
  Arena *arena;
  const Signature *signature;
  VEC(Visit) visits;
  Derivations premises;
  WordMap built; /* proof to derivation */
} Builder;

static Derivation *leaf(Builder *builder, DerivationKind kind, Term conclusion) {
  Derivation *node = ARENA_NEW(builder->arena, Derivation);
  *node = (Derivation){.kind = kind, .conclusion = conclusion, .size = 1};
  VEC_PUSH(builder->premises, node);
  return node;
}

static const Judgement *judgement_of(const Builder *builder, Term call) {
  return signature_production(builder->signature, term_ctor(call))->judgement;
}

static bool is_solved(const Clause *clause, int premise) {
  for (size_t i = 0; i < clause->goals.count; i++) {
    Ctor ctor = term_ctor(clause->goals.items[i].term);
    if (clause->goals.items[i].premise == premise && ctor >= PRIM_EVAL && ctor <= PRIM_SATISFIABLE)
      return true;
  }
  return false;
}

static void visit_goal(Builder *builder, Visit *visit) {
  const Clause *clause = proof_clause(visit->proof);
  const Term *values = proof_values(visit->proof);
  const Goal *goal = &clause->goals.items[visit->goal++];
  Term proof = goal->kind == GOAL_CALL ? proof_premise(visit->proof, visit->call++) : 0;
  if (goal->shown) {
    Derivation *node =
        leaf(builder, DERIVATION_CONDITION, term_instantiate(builder->arena, goal->shown, values));
    node->solved = is_solved(clause, goal->premise);
    return;
  }
  if (!proof || judgement_of(builder, goal->term)->kind == JUDGEMENT_HIDDEN)
    return;
  const Derivation *known = (const Derivation *)(uintptr_t)wordmap_get(&builder->built, proof);
  if (known)
    VEC_PUSH(builder->premises, known);
  else if (!proof_clause(proof))
    leaf(builder, DERIVATION_ASSUMED, term_arg(proof, 1));
  else if (clause->head && judgement_of(builder, goal->term)->side)
    leaf(builder, DERIVATION_CONDITION, term_instantiate(builder->arena, goal->term, values))
        ->proof = proof;
  else
    VEC_PUSH(builder->visits, (Visit){proof, 0, 0, builder->premises.count});
}

/* A spliced helper leaves its premises on the stack for the rule that called it. */
static void finish(Builder *builder, Visit visit) {
  const Clause *clause = proof_clause(visit.proof);
  if (!clause->head || judgement_of(builder, clause->head)->kind != JUDGEMENT_WRITTEN)
    return;
  size_t count = builder->premises.count - visit.first;
  const Derivation **premises =
      count ? ARENA_ARRAY(builder->arena, const Derivation *, count) : NULL;
  size_t size = 1;
  for (size_t i = 0; i < count; i++) {
    premises[i] = builder->premises.items[visit.first + i];
    if (__builtin_add_overflow(size, premises[i]->size, &size))
      size = SIZE_MAX;
  }
  builder->premises.count = visit.first;
  Derivation *node =
      leaf(builder, DERIVATION_RULE,
           term_instantiate(builder->arena, clause->head, proof_values(visit.proof)));
  node->rule = clause->rule;
  node->proof = visit.proof;
  node->size = size;
  node->count = count;
  node->premises = premises;
  wordmap_put(&builder->built, visit.proof, (uintptr_t)node);
}

const Derivation *derivation_of(Arena *arena, const Checked *checked) {
  Builder builder = {.arena = arena, .signature = checked_signature(checked)};
  VEC_PUSH(builder.visits, (Visit){checked_proof(checked), 0, 0, 0});
  while (builder.visits.count) {
    Visit *visit = &VEC_LAST(builder.visits);
    if (visit->goal < proof_clause(visit->proof)->goals.count)
      visit_goal(&builder, visit);
    else
      finish(&builder, VEC_POP(builder.visits));
  }
  const Derivation *root = builder.premises.count ? VEC_LAST(builder.premises) : NULL;
  VEC_FREE(builder.visits);
  VEC_FREE(builder.premises);
  wordmap_free(&builder.built);
  return root;
}
