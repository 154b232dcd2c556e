/* The primitives that are functions, run forwards. */
#include "checker/term/binder.h"
#include "checker/term/collection.h"
#include "checker/term/primitive.h"

static int64_t number_at(Term goal, size_t arg) {
  return term_small_value(term_arg(goal, arg));
}

static Truth defined(Term value, Term *result) {
  *result = value;
  return value ? TRUTH_YES : TRUTH_NO;
}

bool primitive_pairs(Term goal, Terms *out) {
  if (term_ctor(goal) == PRIM_SUBST) {
    VEC_PUSH(*out, term_arg(goal, 2));
    VEC_PUSH(*out, term_arg(goal, 3));
    return term_is_ground(term_arg(goal, 2));
  }
  Term list = term_arg(goal, 2);
  for (; term_ctor(list) == CTOR_CONS; list = term_arg(list, 1)) {
    Term pair = term_arg(list, 0);
    if (term_arity(pair) != 2 || !term_is_ground(term_arg(pair, 0)))
      return false;
    VEC_PUSH(*out, term_arg(pair, 0));
    VEC_PUSH(*out, term_arg(pair, 1));
  }
  return term_ctor(list) == CTOR_NIL;
}

static Truth substitute(const Signature *signature, Arena *arena, Term goal, Term *result) {
  Term body = term_arg(goal, 1);
  Ctor occurrence = (Ctor)number_at(goal, term_arity(goal) - 1);
  *result = 0;
  if (!term_is_ground(body))
    return TRUTH_UNKNOWN;
  if (term_ctor(goal) == PRIM_SUBST && term_is_ground(term_arg(goal, 2))) {
    *result =
        binder_substitute(signature, arena, body, occurrence, term_arg(goal, 2), term_arg(goal, 3));
    return *result ? TRUTH_YES : TRUTH_UNKNOWN;
  }
  Terms pairs = {0};
  if (primitive_pairs(goal, &pairs))
    *result = binder_substitute_all(
        signature, arena, body, &(Substitution){occurrence, pairs.items, pairs.count / 2, NULL});
  VEC_FREE(pairs);
  return *result ? TRUTH_YES : TRUTH_UNKNOWN;
}

static Truth free_names(const Signature *signature, Arena *arena, Term goal, Term *result) {
  if (!term_is_ground(term_arg(goal, 1)))
    return TRUTH_UNKNOWN;
  Terms names = {0};
  binder_free_names(signature, term_arg(goal, 1), (SortId)number_at(goal, 2), &names);
  *result = term_empty();
  for (size_t i = 0; i < names.count; i++)
    *result = collection_add(signature, arena, *result, names.items[i], COLLECTION_SET);
  VEC_FREE(names);
  return TRUTH_YES;
}

static Truth text_length(Term name, Term *result) {
  if (!term_is_name(name))
    return term_is_ground(name) ? TRUTH_NO : TRUTH_UNKNOWN;
  int64_t length = 0;
  for (const char *c = name_text(term_name_value(name)); *c; c++)
    length += ((unsigned char)*c & 0xc0) != 0x80;
  return defined(term_small(length), result);
}

static Truth namesake(Term name, SortId sort, Term *result) {
  if (!term_is_name(name))
    return term_is_ground(name) ? TRUTH_NO : TRUTH_UNKNOWN;
  return defined(term_name(sort, term_name_value(name)), result);
}

static Truth collect(const Signature *signature, Arena *arena, Term goal, Term *result) {
  CollectionKind kind = (CollectionKind)number_at(goal, 2);
  Term list = term_arg(goal, 1);
  for (; term_ctor(list) == CTOR_CONS; list = term_arg(list, 1))
    if (!term_is_ground(collection_key(term_arg(list, 0), kind)))
      return TRUTH_UNKNOWN;
  if (term_ctor(list) != CTOR_NIL)
    return TRUTH_UNKNOWN;
  return defined(collection_from_list(signature, arena, term_arg(goal, 1), kind), result);
}

static Truth add(const Signature *signature, Arena *arena, Term goal, Term *result) {
  CollectionKind kind = (CollectionKind)number_at(goal, 3);
  Term tree = term_arg(goal, 1), item = term_arg(goal, 2), key = collection_key(item, kind);
  if (!term_is_ground(key))
    return TRUTH_UNKNOWN;
  if (term_ctor(goal) == PRIM_ADD && kind == COLLECTION_MAP &&
      collection_find(signature, tree, key))
    return TRUTH_NO;
  return defined(collection_add(signature, arena, tree, item, kind), result);
}

typedef struct Agreement {
  const Signature *signature;
  Truth failure;
} Agreement;

static bool agree(void *context, Term a, Term b, Term *entry) {
  Agreement *agreement = context;
  *entry = a;
  if (binder_equal(agreement->signature, a, b))
    return true;
  agreement->failure = primitive_apart(agreement->signature, a, b) ? TRUTH_NO : TRUTH_UNKNOWN;
  return false;
}

static Truth combine(const Signature *signature, Arena *arena, Term goal, Term *result) {
  Term a = term_arg(goal, 1), b = term_arg(goal, 2);
  Ctor ctor = term_ctor(goal);
  if ((ctor == PRIM_JOIN || ctor == PRIM_UNION) &&
      (collection_is_empty(a) || collection_is_empty(b)))
    return defined(collection_is_empty(a) ? b : a, result);
  if (!collection_is(a) || !collection_is(b))
    return TRUTH_UNKNOWN;
  if (ctor == PRIM_OVERRIDE)
    return defined(collection_override(signature, arena, a, b), result);
  CollectionKind kind = (CollectionKind)number_at(goal, 3);
  if (ctor == PRIM_MINUS)
    return defined(collection_minus(signature, arena, a, b, kind), result);
  if (ctor == PRIM_INTERSECT)
    return defined(collection_intersect(signature, arena, a, b, kind), result);
  if (ctor == PRIM_JOIN || kind == COLLECTION_MULTISET)
    return defined(collection_join(signature, arena, a, b, kind), result);
  Agreement agreement = {signature, TRUTH_NO};
  *result = collection_merge(signature, arena, a, b,
                             &(Merge){true, true, agree, &agreement, MERGE_ALIKE_KEEP});
  return *result ? TRUTH_YES : agreement.failure;
}

/* The functions whose second argument is a collection. */
static Truth of_collection(const Signature *signature, Arena *arena, Term goal, Term *result) {
  Term tree = term_arg(goal, 1);
  if (!collection_is(tree))
    return TRUTH_UNKNOWN;
  switch (term_ctor(goal)) {
  case PRIM_ADD:
  case PRIM_UPDATE:
    return add(signature, arena, goal, result);
  case PRIM_REMOVE:
    if (!term_is_ground(term_arg(goal, 2)))
      return TRUTH_UNKNOWN;
    return defined(collection_remove(signature, arena, tree, term_arg(goal, 2)), result);
  case PRIM_DOMAIN:
    return defined(collection_domain(arena, tree), result);
  case PRIM_ENTRIES:
    return defined(collection_to_list(arena, tree, (CollectionKind)number_at(goal, 2)), result);
  case PRIM_SIZE:
    return defined(term_small((int64_t)collection_size(tree, (CollectionKind)number_at(goal, 2))),
                   result);
  default:
    return TRUTH_UNKNOWN;
  }
}

Truth primitive_compute(const World *world, Arena *arena, Term goal, Term *result) {
  const Signature *signature = world->signature;
  switch (term_ctor(goal)) {
  case PRIM_SUBST:
  case PRIM_SUBST_MANY:
    return substitute(signature, arena, goal, result);
  case PRIM_FREE_NAMES:
    return free_names(signature, arena, goal, result);
  case PRIM_TEXT_LENGTH:
    return text_length(term_arg(goal, 1), result);
  case PRIM_NAMESAKE:
    return namesake(term_arg(goal, 1), (SortId)number_at(goal, 2), result);
  case PRIM_PARAMETER:
    return world->parameters ? defined(world->parameters[number_at(goal, 1)], result) : TRUTH_NO;
  case PRIM_COLLECT:
    return collect(signature, arena, goal, result);
  case PRIM_JOIN:
  case PRIM_UNION:
  case PRIM_OVERRIDE:
  case PRIM_MINUS:
  case PRIM_INTERSECT:
    return combine(signature, arena, goal, result);
  default:
    return of_collection(signature, arena, goal, result);
  }
}
