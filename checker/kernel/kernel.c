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
  KernelWork *work;
  Terms trusted;
  WordMap latest; /* hash to the last trusted goal that had it */
} Kernel;

enum { SHALLOW = 16 };

static inline Term value_of(Term pattern, const Term *values) {
  return term_is_meta(pattern) ? values[term_meta_index(pattern)] : pattern;
}

/* The next two are shortcuts that build nothing. False only means that the terms must be built
 * and compared in full. */

/* Whether the term is the pattern under its values, the pattern's parts being leaves. */
static inline bool evidently_is(Term t, Term pattern, const Term *values) {
  if (!term_is_node(t | pattern) || t == pattern)
    return t == pattern;
  const Node *node = term_node(t), *shape = term_node(pattern);
  if (node->ctor != shape->ctor || node->arity != shape->arity || node->ctor == CTOR_BIGINT)
    return false;
  for (size_t i = 0; i < shape->arity; i++)
    if (node->args[i] != value_of(shape->args[i], values))
      return false;
  return true;
}

/* Whether two nodes, each under its values, are the same tree. */
static inline bool evidently_same(const Node *a, const Term *values_a, const Node *b,
                                  const Term *values_b, int depth) {
  if (a->ctor != b->ctor || a->arity != b->arity || a->ctor == CTOR_BIGINT)
    return false;
  for (size_t i = 0; i < a->arity; i++) {
    Term x = a->args[i], y = b->args[i];
    if (term_is_meta(x) && term_is_meta(y)) {
      if (values_a[term_meta_index(x)] == values_b[term_meta_index(y)])
        continue;
    } else if (term_is_meta(x)   ? evidently_is(value_of(x, values_a), y, values_b)
               : term_is_meta(y) ? evidently_is(value_of(y, values_b), x, values_a)
                                 : x == y && term_is_ground(x)) {
      continue;
    }
    x = value_of(x, values_a);
    y = value_of(y, values_b);
    if (!depth || !term_is_node(x | y) ||
        !evidently_same(term_node(x), values_a, term_node(y), values_b, depth - 1))
      return false;
  }
  return true;
}

static inline bool well_formed(Term step) {
  if (term_ctor(step) != CTOR_PROOF || term_arity(step) < 1 ||
      !term_is_small(term_node(step)->args[0]))
    return false;
  const Clause *clause = proof_clause(step);
  return clause ? term_arity(step) > clause->metas.count : term_arity(step) == 2;
}

static inline bool concludes(Kernel *kernel, Term step, Term call, const Term *values) {
  if (!well_formed(step))
    return false;
  const Clause *clause = proof_clause(step);
  if (!clause && !proof_is_checked(step) && !kernel->request->assumptions)
    return false;
  Term head = clause ? clause->head : term_arg(step, 1);
  if (!head || !term_is_node(head))
    return false;
  if (evidently_same(term_node(call), values, term_node(head), proof_values(step), SHALLOW))
    return true;
  size_t mark = arena_position(kernel->arena);
  bool same = binder_equal(kernel->signature, term_instantiate(kernel->arena, call, values),
                           term_instantiate(kernel->arena, head, proof_values(step)));
  arena_rewind(kernel->arena, mark);
  return same;
}

static void trust(Kernel *kernel, Term goal) {
  uint64_t key = (uint64_t)binder_hash(kernel->signature, goal) + 1;
  Term earlier = wordmap_get(&kernel->latest, key);
  if (earlier && binder_equal(kernel->signature, earlier, goal))
    return;
  wordmap_put(&kernel->latest, key, goal);
  ARENA_PUSH(kernel->arena, kernel->trusted, goal);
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

/* The commonest side condition, on its own for speed. */
static bool names_differ(Term pattern, const Term *values) {
  if (term_ctor(pattern) != PRIM_DIFFER)
    return false;
  Term a = value_of(term_node(pattern)->args[0], values);
  Term b = value_of(term_node(pattern)->args[1], values);
  return term_is_name(a) && term_is_name(b) && a != b;
}

static bool primitive_justified(Kernel *kernel, Term pattern, const Term *values) {
  if (names_differ(pattern, values))
    return true;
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
    if (proof_clause(premise) && !proof_is_checked(premise)) {
      term_node(premise)->flags |= NODE_CHECKED;
      VEC_PUSH(kernel->work->steps, premise);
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

static void unmark(Terms *steps, Term root) {
  steps->count = 0;
  for (VEC_PUSH(*steps, root); steps->count;) {
    Term step = VEC_POP(*steps);
    for (size_t i = 1 + proof_clause(step)->metas.count; i < term_arity(step); i++) {
      Term premise = term_arg(step, i);
      if (well_formed(premise) && proof_clause(premise) && proof_is_checked(premise)) {
        term_node(premise)->flags &= (uint8_t)~NODE_CHECKED;
        VEC_PUSH(*steps, premise);
      }
    }
  }
}

/* The first step that is not justified, or 0. Steps are marked as they are met, so that a shared
 * one is checked once. The marks stay if the proof holds whatever the request. */
static Term wrong_step(Kernel *kernel, Term root) {
  Terms *steps = &kernel->work->steps;
  Term wrong = 0;
  steps->count = 0;
  for (VEC_PUSH(*steps, root); steps->count && !wrong;) {
    Term step = VEC_POP(*steps);
    if (!justified(kernel, step))
      wrong = step;
  }
  if (wrong || !term_is_ground(root) || kernel->request->assumptions || kernel->request->oracle)
    unmark(steps, root);
  if (kernel->latest.entries)
    wordmap_free(&kernel->latest);
  return wrong;
}

const Checked *kernel_check(Arena *arena, const KernelRequest *request, Diags *diags) {
  if (!well_formed(request->proof) || proof_clause(request->proof) != request->query) {
    reject(request->query, diags);
    return NULL;
  }
  KernelWork work = {0};
  Kernel kernel = {request, request->world.signature, arena, &work, {0}, {0}};
  Term wrong = wrong_step(&kernel, request->proof);
  VEC_FREE(work.steps);
  if (wrong) {
    reject(proof_clause(wrong), diags);
    return NULL;
  }
  Checked *checked = ARENA_NEW(arena, Checked);
  *checked = (Checked){request->proof, kernel.signature, kernel.trusted};
  return checked;
}

bool kernel_accepts(Arena *arena, const World *world, KernelWork *work, Term proof) {
  KernelRequest request = {.world = *world};
  Kernel kernel = {&request, world->signature, arena, work, {0}, {0}};
  return term_is_ground(proof) && well_formed(proof) && proof_clause(proof) &&
         !wrong_step(&kernel, proof);
}

Term kernel_lemma(Arena *arena, const World *world, KernelWork *work, Term proof) {
  if (!kernel_accepts(arena, world, work, proof) || !proof_clause(proof)->head)
    return 0;
  Term lemma = TERM_MAKE(arena, CTOR_PROOF, proof_label(NULL),
                         term_instantiate(arena, proof_clause(proof)->head, proof_values(proof)));
  term_node(lemma)->flags |= NODE_CHECKED;
  return lemma;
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
