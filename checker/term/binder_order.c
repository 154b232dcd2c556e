/* Equality and order up to renaming. Terms are ordered as their preorder spellings are, with each
 * bound name spelt as the position of its binder. */
#include "checker/term/binder_index.h"

#include <string.h>

#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

typedef struct Comparison {
  BinderIndex *index;
  bool ordered; /* otherwise any non-zero result will do for terms that differ */
  size_t steps;
  size_t renamed; /* how many of the frames bind different names on the two sides */
  WordMap equal;
} Comparison;

static int compare_integers(Term a, Term b) {
  if (term_is_small(a) && term_is_small(b))
    return ORDER(term_small_value(a), term_small_value(b));
  int64_t count_a = 0, count_b = 0;
  const uint64_t *limbs_a = term_is_small(a) ? NULL : term_bigint_limbs(a, &count_a);
  const uint64_t *limbs_b = term_is_small(b) ? NULL : term_bigint_limbs(b, &count_b);
  if (count_a != count_b || !limbs_a || !limbs_b)
    return ORDER(count_a, count_b);
  for (int64_t i = count_a < 0 ? -count_a : count_a; i-- > 0;)
    if (limbs_a[i] != limbs_b[i])
      return (count_a < 0 ? -1 : 1) * ORDER(limbs_a[i], limbs_b[i]);
  return 0;
}

static int rank(Term t) {
  return term_is_integer(t) ? 0 : term_is_name(t) ? 1 : term_is_node(t) ? 2 : 3;
}

/* Compares all but the arguments, taking names as free. */
static int compare_heads(const Comparison *comparison, Term a, Term b) {
  if (rank(a) != rank(b))
    return ORDER(rank(a), rank(b));
  if (term_is_integer(a))
    return compare_integers(a, b);
  if (term_is_node(a))
    return term_ctor(a) != term_ctor(b) ? ORDER(term_ctor(a), term_ctor(b))
                                        : ORDER(term_arity(a), term_arity(b));
  if (term_is_name(a) && comparison->ordered && term_name_value(a) != term_name_value(b))
    return strcmp(name_text(term_name_value(a)), name_text(term_name_value(b)));
  return ORDER(a, b);
}

static int compare_names(const Comparison *comparison, Reached a, Reached b) {
  Term bound_a = walk_lookup(&comparison->index->left, a.term, a.roles);
  Term bound_b = walk_lookup(&comparison->index->right, b.term, b.roles);
  if (!bound_a && !bound_b)
    return compare_heads(comparison, a.term, b.term);
  if (bound_a != bound_b)
    return ORDER(bound_a, bound_b);
  return ORDER(term_name_sort(a.term), term_name_sort(b.term));
}

/* Whether the node means the same on both sides. */
static bool same_in_scope(const Comparison *comparison, Term node) {
  BinderIndex *index = comparison->index;
  if (!comparison->renamed)
    return true;
  NameSetId id = binder_summary(index, node);
  NameSet set = index->sets.items[id];
  for (size_t i = 0; i < set.count; i++)
    if (walk_lookup(&index->left, set.names[i], 0) != walk_lookup(&index->right, set.names[i], 0))
      return false;
  return id != NAMES_MANY;
}

/* A pair that was entered before was equal, or the comparison would have ended. */
static bool known_equal(Comparison *comparison, Term a, Term b) {
  if (a == b)
    return same_in_scope(comparison, a);
  if (++comparison->steps < WALK_MEMO_AFTER || term_arity(a) < 2)
    return false;
  BinderIndex *index = comparison->index;
  const Walk outside = {0};
  bool closed = comparison->renamed && binder_summary(index, a) == NAMES_NONE &&
                binder_summary(index, b) == NAMES_NONE;
  const Walk *walk = !comparison->renamed || closed ? &outside : &index->left;
  if (walk_recall(walk, &comparison->equal, a) == b)
    return true;
  walk_remember(walk, &comparison->equal, a, b);
  return false;
}

static int enter_both(Comparison *comparison, Reached a, Reached b) {
  Walk *left = &comparison->index->left, *right = &comparison->index->right;
  WalkFrame *frame = walk_enter(left, a.term, a.roles);
  walk_enter(right, b.term, b.roles);
  if (left->binders.count != right->binders.count)
    return ORDER(left->binders.count, right->binders.count);
  for (size_t i = frame->binders; i < left->binders.count; i++) {
    Binder *x = &left->binders.items[i], *y = &right->binders.items[i];
    frame->marked |= x->name != y->name;
    if (x->kind == BINDER_CLOSED)
      x->value = term_small((int64_t)i);
    if (y->kind == BINDER_CLOSED)
      y->value = term_small((int64_t)i);
  }
  comparison->renamed += frame->marked;
  return 0;
}

static int visit(Comparison *comparison, Reached a, Reached b) {
  if (term_is_name(a.term) && term_is_name(b.term))
    return compare_names(comparison, a, b);
  int order = compare_heads(comparison, a.term, b.term);
  if (order || term_arity(a.term) == 0)
    return order;
  if (!a.roles && !b.roles && known_equal(comparison, a.term, b.term))
    return 0;
  return enter_both(comparison, a, b);
}

static int compare_by_walk(Comparison *comparison, Term a, Term b) {
  Walk *left = &comparison->index->left, *right = &comparison->index->right;
  int order = enter_both(comparison, (Reached){a, 0}, (Reached){b, 0});
  while (!order && left->frames.count) {
    Reached x, y;
    bool more = walk_next(left, &x);
    if (walk_next(right, &y) && more) {
      order = visit(comparison, x, y);
      continue;
    }
    comparison->renamed -= VEC_LAST(left->frames).marked;
    walk_leave(left);
    walk_leave(right);
  }
  walk_reset(left);
  walk_reset(right);
  wordmap_free(&comparison->equal);
  comparison->equal = (WordMap){0};
  return order;
}

/* Outside all binders. */
static int compare(Comparison *comparison, Term a, Term b, int depth) {
  if (a == b)
    return 0;
  int order = compare_heads(comparison, a, b);
  if (order || term_arity(a) == 0)
    return order;
  const Node *x = term_node(a), *y = term_node(b);
  if (!comparison->ordered && (x->flags & y->flags & NODE_MEASURED) && x->hash != y->hash)
    return 1;
  if (depth == FAST_PATH_DEPTH || ++comparison->steps >= WALK_MEMO_AFTER ||
      binder_shape(comparison->index, x->ctor))
    return compare_by_walk(comparison, a, b);
  for (size_t i = 0; !order && i < x->arity; i++)
    order = compare(comparison, term_arg(a, i), term_arg(b, i), depth + 1);
  return order;
}

bool binder_equal(const Signature *signature, Term a, Term b) {
  Comparison comparison = {.index = signature->binders};
  return compare(&comparison, term_deref(a), term_deref(b), 0) == 0;
}

int binder_compare(const Signature *signature, Term a, Term b) {
  Comparison comparison = {.index = signature->binders, .ordered = true};
  return compare(&comparison, term_deref(a), term_deref(b), 0);
}
