#include "checker/kernel/derivation.h"

#include "checker/kernel/proof.h"

/* A tree with more steps than the first is abridged to about the second. */
enum { UNREADABLE_STEPS = 50000, ABRIDGED_STEPS = 200 };

typedef VEC(const Derivation *) Derivations;

/* A step whose goals are being turned into premises. */
typedef struct Visit {
  Term proof;
  size_t goal, call;
  size_t first; /* where its premises start on the stack */
  size_t level; /* of the written step that it is or is part of, from 1 */
  bool cut;
} Visit;

typedef struct Builder {
  Arena *arena;
  const Signature *signature;
  size_t levels; /* 0 for all */
  size_t steps;  /* made so far */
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

/* In a tree that is cut, what is kept of a proof depends on the level at which it stands. */
static uint64_t key_of(const Builder *builder, Term proof, size_t level) {
  return proof ^ (builder->levels ? (uint64_t)level << 48 : 0);
}

static void visit_goal(Builder *builder, Visit *visit) {
  const Clause *clause = proof_clause(visit->proof);
  const Term *values = proof_values(visit->proof);
  const Goal *goal = &clause->goals.items[visit->goal++];
  Term proof = goal->kind == GOAL_CALL ? proof_premise(visit->proof, visit->call++) : 0;
  const Judgement *judgement = proof ? judgement_of(builder, goal->term) : NULL;
  if (!goal->shown && (!judgement || judgement->kind == JUDGEMENT_HIDDEN))
    return;
  bool step = !goal->shown && judgement->kind == JUDGEMENT_WRITTEN;
  if ((step || goal->shown) && builder->levels && visit->level == builder->levels) {
    visit->cut = true;
    return;
  }
  if (goal->shown) {
    Derivation *node =
        leaf(builder, DERIVATION_CONDITION, term_instantiate(builder->arena, goal->shown, values));
    node->solved = is_solved(clause, goal->premise);
    return;
  }
  size_t level = visit->level + step;
  const Derivation *known =
      (const Derivation *)(uintptr_t)wordmap_get(&builder->built, key_of(builder, proof, level));
  if (known)
    VEC_PUSH(builder->premises, known);
  else if (!proof_clause(proof) && proof_is_checked(proof))
    visit->cut = true;
  else if (!proof_clause(proof))
    leaf(builder, DERIVATION_ASSUMED, term_arg(proof, 1));
  else if (clause->head && judgement->side)
    leaf(builder, DERIVATION_CONDITION, term_instantiate(builder->arena, goal->term, values))
        ->proof = proof;
  else {
    builder->steps += step;
    VEC_PUSH(builder->visits, (Visit){proof, 0, 0, builder->premises.count, level, false});
  }
}

/* A spliced helper leaves its premises on the stack for the rule that called it. */
static void finish(Builder *builder, Visit visit) {
  const Clause *clause = proof_clause(visit.proof);
  if (!clause->head)
    return;
  if (judgement_of(builder, clause->head)->kind != JUDGEMENT_WRITTEN) {
    VEC_LAST(builder->visits).cut |= visit.cut;
    return;
  }
  if (visit.cut)
    builder->premises.count = visit.first;
  size_t count = builder->premises.count - visit.first;
  const Derivation **premises =
      count ? ARENA_ARRAY(builder->arena, const Derivation *, count) : NULL;
  size_t size = 1;
  bool partial = visit.cut;
  for (size_t i = 0; i < count; i++) {
    premises[i] = builder->premises.items[visit.first + i];
    partial |= premises[i]->partial;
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
  node->cut = visit.cut;
  node->partial = partial;
  node->count = count;
  node->premises = premises;
  wordmap_put(&builder->built, key_of(builder, visit.proof, visit.level), (uintptr_t)node);
}

/* Gives up, with *root NULL, after `most` steps. Returns how many it made. */
static size_t build(Arena *arena, const Checked *checked, size_t levels, size_t most,
                    const Derivation **root) {
  Builder builder = {.arena = arena, .signature = checked_signature(checked), .levels = levels};
  VEC_PUSH(builder.visits, (Visit){.proof = checked_proof(checked)});
  while (builder.visits.count && builder.steps <= most) {
    Visit *visit = &VEC_LAST(builder.visits);
    if (visit->goal < proof_clause(visit->proof)->goals.count)
      visit_goal(&builder, visit);
    else
      finish(&builder, VEC_POP(builder.visits));
  }
  *root = builder.premises.count && !builder.visits.count ? VEC_LAST(builder.premises) : NULL;
  VEC_FREE(builder.visits);
  VEC_FREE(builder.premises);
  wordmap_free(&builder.built);
  return builder.steps;
}

const Derivation *derivation_of(Arena *arena, const Checked *checked) {
  return derivation_base(arena, checked, 0, false);
}

const Derivation *derivation_base(Arena *arena, const Checked *checked, size_t levels,
                                  bool abridge) {
  const Derivation *root;
  size_t mark = arena_position(arena);
  size_t most = abridge ? UNREADABLE_STEPS : SIZE_MAX;
  if (build(arena, checked, levels, most, &root) <= most)
    return root;
  arena_rewind(arena, mark);
  for (levels = 1; build(arena, checked, levels + 1, ABRIDGED_STEPS, &root) <= ABRIDGED_STEPS;)
    levels++;
  build(arena, checked, levels, SIZE_MAX, &root);
  return root;
}
