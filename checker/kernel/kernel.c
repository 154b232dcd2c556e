/* A proof step names a clause and gives a value to each of its metavariables. It is justified when,
 * under those values, every call among the clause's goals is the conclusion of the step given for
 * it, every primitive holds, and no negated call has a derivation. */
#include "checker/kernel/kernel.h"

#include "checker/kernel/proof.h"
#include "checker/system/system.h"
#include "checker/term/binder.h"

struct Checked {
  Term proof;
  const Signature *signature;
  Terms trusted;
};

typedef struct Kernel {
  const KernelRequest *request;
  const Signature *signature;
  Arena *arena;
  Checked *checked;
  Terms pending;   /* steps still to check */
  Terms seen;      /* steps marked NODE_CHECKED, to unmark afterwards */
  WordMap trusted; /* hash to the last trusted goal that had it */
} Kernel;

enum { SHALLOW = 16 };

/* Whether two patterns, each under its values, are the same tree: a shortcut that builds nothing.
 * False only means that they must be built and compared in full. */
static bool evidently_same(Term a, const Term *values_a, Term b, const Term *values_b, int depth) {
  if (term_is_meta(a))
    a = values_a[term_meta_index(a)];
  if (term_is_meta(b))
    b = values_b[term_meta_index(b)];
  if (a == b && (term_is_ground(a) || term_is_variable(a)))
    return true;
  if (!depth || !term_is_node(a) || term_ctor(a) != term_ctor(b) || term_ctor(a) == CTOR_BIGINT ||
      term_arity(a) != term_arity(b))
    return false;
  for (size_t i = 0; i < term_arity(a); i++)
    if (!evidently_same(term_node(a)->args[i], values_a, term_node(b)->args[i], values_b,
                        depth - 1))
      return false;
  return true;
}

static bool well_formed(Term step) {
  if (term_ctor(step) != CTOR_PROOF || term_arity(step) < 1 ||
      !term_is_small(term_node(step)->args[0]))
    return false;
  const Clause *clause = proof_clause(step);
  return clause ? term_arity(step) > clause->metas.count : term_arity(step) == 2;
}

static bool concludes(Kernel *kernel, Term step, Term call, const Term *values) {
  if (!well_formed(step))
    return false;
  const Clause *clause = proof_clause(step);
  if (clause ? !clause->head : !kernel->request->assumptions)
    return false;
  Term head = clause ? clause->head : term_arg(step, 1);
  if (evidently_same(call, values, head, proof_values(step), SHALLOW))
    return true;
  size_t mark = arena_position(kernel->arena);
  bool same = binder_equal(kernel->signature, term_instantiate(kernel->arena, call, values),
                           term_instantiate(kernel->arena, head, proof_values(step)));
  arena_rewind(kernel->arena, mark);
  return same;
}

static void trust(Kernel *kernel, Term goal) {
  uint64_t key = (uint64_t)binder_hash(kernel->signature, goal) + 1;
  Term earlier = wordmap_get(&kernel->trusted, key);
  if (earlier && binder_equal(kernel->signature, earlier, goal))
    return;
  wordmap_put(&kernel->trusted, key, goal);
  ARENA_PUSH(kernel->arena, kernel->checked->trusted, goal);
}

static bool remains(const Kernel *kernel, Term goal) {
  for (Term rest = kernel->request->constraints; rest && term_ctor(rest) == CTOR_CONS;
       rest = term_arg(rest, 1))
    if (binder_equal(kernel->signature, term_arg(rest, 0), goal))
      return true;
  return false;
}

/* A goal that depends on an unknown stands only if the answer admits to remaining constraints. It
 * need not be one of them word for word, since the search simplifies what waits; it is then listed
 * as trusted. */
static bool conditional(Kernel *kernel, Term goal) {
  Term constraints = kernel->request->constraints;
  if (term_is_ground(goal) || !constraints || term_ctor(constraints) != CTOR_CONS)
    return false;
  if (!remains(kernel, goal))
    trust(kernel, goal);
  return true;
}

static bool primitive_justified(Kernel *kernel, Term pattern, const Term *values) {
  size_t mark = arena_position(kernel->arena);
  Term goal = term_instantiate(kernel->arena, pattern, values);
  Truth truth = primitive_holds(&kernel->request->world, kernel->arena, goal);
  if (truth == TRUTH_UNKNOWN)
    return conditional(kernel, goal);
  if (truth == TRUTH_YES &&
      (term_ctor(goal) == PRIM_ENTAILS || term_ctor(goal) == PRIM_SATISFIABLE))
    trust(kernel, goal);
  else
    arena_rewind(kernel->arena, mark);
  return truth == TRUTH_YES;
}

static bool negation_justified(Kernel *kernel, Term pattern, const Term *values) {
  const KernelRequest *request = kernel->request;
  Term call = term_instantiate(kernel->arena, pattern, values);
  Term goal = TERM_MAKE(kernel->arena, CTOR_NOT, call);
  if (request->oracle && !remains(kernel, goal) &&
      request->oracle(request->context, call) != TRUTH_NO)
    return false;
  trust(kernel, goal);
  return true;
}

static bool justified(Kernel *kernel, Term step) {
  const Clause *clause = proof_clause(step);
  const Term *values = proof_values(step);
  size_t next = 1 + clause->metas.count;
  for (size_t i = 0; i < clause->goals.count; i++) {
    const Goal *goal = &clause->goals.items[i];
    if (goal->kind == GOAL_PRIMITIVE && !primitive_justified(kernel, goal->term, values))
      return false;
    if (goal->kind == GOAL_NOT && !negation_justified(kernel, goal->term, values))
      return false;
    if (goal->kind != GOAL_CALL)
      continue;
    if (next == term_arity(step))
      return false;
    Term premise = term_arg(step, next++);
    if (!concludes(kernel, premise, goal->term, values))
      return false;
    if (proof_clause(premise) && !(term_node(premise)->flags & NODE_CHECKED)) {
      term_node(premise)->flags |= NODE_CHECKED;
      VEC_PUSH(kernel->seen, premise);
      VEC_PUSH(kernel->pending, premise);
    }
  }
  return next == term_arity(step);
}

static void reject(const Clause *clause, Diags *diags) {
  if (clause->rule)
    diag_error(diags, clause->rule->span,
               "the kernel rejects a step that is no instance of rule %s", clause->rule->name);
  else
    diag_error(diags, clause->span,
               "the kernel rejects a step that does not follow from its premises");
}

const Checked *kernel_check(Arena *arena, const KernelRequest *request, Diags *diags) {
  Checked *checked = ARENA_NEW(arena, Checked);
  *checked = (Checked){.proof = request->proof, .signature = request->world.signature};
  Kernel kernel = {request, request->world.signature, arena, checked, {0}, {0}, {0}};
  const Clause *wrong = NULL;
  if (well_formed(request->proof) && proof_clause(request->proof) == request->query)
    VEC_PUSH(kernel.pending, request->proof);
  else
    wrong = request->query;
  while (!wrong && kernel.pending.count) {
    Term step = VEC_POP(kernel.pending);
    if (!justified(&kernel, step))
      wrong = proof_clause(step);
  }
  for (size_t i = 0; i < kernel.seen.count; i++)
    term_node(kernel.seen.items[i])->flags &= (uint8_t)~NODE_CHECKED;
  VEC_FREE(kernel.pending);
  VEC_FREE(kernel.seen);
  wordmap_free(&kernel.trusted);
  if (wrong)
    reject(wrong, diags);
  return wrong ? NULL : checked;
}

Term checked_proof(const Checked *checked) {
  return checked->proof;
}

const Signature *checked_signature(const Checked *checked) {
  return checked->signature;
}

const Terms *checked_trusted(const Checked *checked) {
  return &checked->trusted;
}
