/* The functions here recurse on the height of a tree. Priorities are hashes, so that is logarithmic
 * in its size, with overwhelming probability. */
#include "checker/term/collection.h"

#include "checker/term/binder.h"

typedef struct Trees {
  const Signature *signature;
  Arena *arena;
} Trees;

typedef struct Split {
  Term less, entry, greater;
} Split;

static bool is_tree(Term t) {
  return term_ctor(t) == CTOR_TREE;
}

/* binder_hash ignores free names below binders, so keys that differ only there would tie. */
static uint32_t hash_of_free_names(const Signature *signature, Term key) {
  Terms names = {0};
  binder_free_names(signature, key, 0, &names);
  uint32_t hash = 0;
  for (size_t i = 0; i < names.count; i++)
    hash = (hash ^ hash >> 15 ^ binder_hash(signature, names.items[i])) * 0x9e3779b1;
  VEC_FREE(names);
  return hash;
}

/* Whether key a lies above key b, which differs from it. */
static bool outranks(const Signature *signature, Term a, Term b) {
  uint32_t x = binder_hash(signature, a), y = binder_hash(signature, b);
  if (x == y) {
    x = hash_of_free_names(signature, a);
    y = hash_of_free_names(signature, b);
  }
  return x != y ? x > y : binder_compare(signature, a, b) < 0;
}

static Term rebuild(const Trees *trees, Term tree, Term entry, Term left, Term right) {
  if (entry == term_arg(tree, TREE_ENTRY) && left == term_arg(tree, TREE_LEFT) &&
      right == term_arg(tree, TREE_RIGHT))
    return tree;
  return TERM_MAKE(trees->arena, CTOR_TREE, term_arg(tree, TREE_KEY), entry, left, right);
}

static Term with_left(const Trees *trees, Term tree, Term left) {
  return rebuild(trees, tree, term_arg(tree, TREE_ENTRY), left, term_arg(tree, TREE_RIGHT));
}

static Term with_right(const Trees *trees, Term tree, Term right) {
  return rebuild(trees, tree, term_arg(tree, TREE_ENTRY), term_arg(tree, TREE_LEFT), right);
}

static Split split(const Trees *trees, Term tree, Term key) {
  if (!is_tree(tree))
    return (Split){tree, 0, tree};
  int order = binder_compare(trees->signature, key, term_arg(tree, TREE_KEY));
  if (order == 0)
    return (Split){term_arg(tree, TREE_LEFT), term_arg(tree, TREE_ENTRY),
                   term_arg(tree, TREE_RIGHT)};
  Split parts = split(trees, term_arg(tree, order < 0 ? TREE_LEFT : TREE_RIGHT), key);
  if (order < 0)
    parts.greater = with_left(trees, tree, parts.greater);
  else
    parts.less = with_right(trees, tree, parts.less);
  return parts;
}

/* Every key of `less` is less than every key of `greater`. */
static Term concatenate(const Trees *trees, Term less, Term greater) {
  if (!is_tree(less) || !is_tree(greater))
    return is_tree(less) ? less : greater;
  if (outranks(trees->signature, term_arg(less, TREE_KEY), term_arg(greater, TREE_KEY)))
    return with_right(trees, less, concatenate(trees, term_arg(less, TREE_RIGHT), greater));
  return with_left(trees, greater, concatenate(trees, less, term_arg(greater, TREE_LEFT)));
}

Term collection_find(const Signature *signature, Term tree, Term key) {
  for (tree = term_deref(tree); is_tree(tree);) {
    int order = binder_compare(signature, key, term_arg(tree, TREE_KEY));
    if (order == 0)
      return term_arg(tree, TREE_ENTRY);
    tree = term_arg(tree, order < 0 ? TREE_LEFT : TREE_RIGHT);
  }
  return 0;
}

static Term put(const Trees *trees, Term tree, Term key, Term entry) {
  if (!is_tree(tree))
    return TERM_MAKE(trees->arena, CTOR_TREE, key, entry, tree, tree);
  Term left = term_arg(tree, TREE_LEFT), right = term_arg(tree, TREE_RIGHT);
  int order = binder_compare(trees->signature, key, term_arg(tree, TREE_KEY));
  if (order == 0)
    return rebuild(trees, tree, entry, left, right);
  if (outranks(trees->signature, key, term_arg(tree, TREE_KEY))) {
    Split parts = split(trees, tree, key);
    return TERM_MAKE(trees->arena, CTOR_TREE, key, entry, parts.less, parts.greater);
  }
  return order < 0 ? with_left(trees, tree, put(trees, left, key, entry))
                   : with_right(trees, tree, put(trees, right, key, entry));
}

Term collection_put(const Signature *signature, Arena *arena, Term tree, Term key, Term entry) {
  return put(&(Trees){signature, arena}, term_deref(tree), term_deref(key), term_deref(entry));
}

static Term remove_key(const Trees *trees, Term tree, Term key) {
  if (!is_tree(tree))
    return tree;
  Term left = term_arg(tree, TREE_LEFT), right = term_arg(tree, TREE_RIGHT);
  int order = binder_compare(trees->signature, key, term_arg(tree, TREE_KEY));
  if (order == 0)
    return concatenate(trees, left, right);
  return order < 0 ? with_left(trees, tree, remove_key(trees, left, key))
                   : with_right(trees, tree, remove_key(trees, right, key));
}

Term collection_remove(const Signature *signature, Arena *arena, Term tree, Term key) {
  return remove_key(&(Trees){signature, arena}, term_deref(tree), key);
}

Term collection_add(const Signature *signature, Arena *arena, Term tree, Term item,
                    CollectionKind kind) {
  Term key = collection_key(item, kind), entry = item;
  if (kind == COLLECTION_MULTISET) {
    Term count = collection_find(signature, tree, key);
    entry = term_small(count ? term_small_value(count) + 1 : 1);
  }
  return collection_put(signature, arena, tree, key, entry);
}

Term collection_from_list(const Signature *signature, Arena *arena, Term list,
                          CollectionKind kind) {
  Term tree = term_empty();
  for (list = term_deref(list); term_ctor(list) == CTOR_CONS; list = term_arg(list, 1)) {
    Term item = term_arg(list, 0);
    if (kind == COLLECTION_MAP && collection_find(signature, tree, collection_key(item, kind)))
      return 0;
    tree = collection_add(signature, arena, tree, item, kind);
  }
  return tree;
}

void collection_nodes(Term tree, Terms *out) {
  for (tree = term_deref(tree); is_tree(tree); tree = term_arg(tree, TREE_RIGHT)) {
    collection_nodes(term_arg(tree, TREE_LEFT), out);
    VEC_PUSH(*out, tree);
  }
}

static size_t multiplicity(Term tree, CollectionKind kind) {
  return kind == COLLECTION_MULTISET ? (size_t)term_small_value(term_arg(tree, TREE_ENTRY)) : 1;
}

void collection_items(Term tree, CollectionKind kind, Terms *out) {
  for (tree = term_deref(tree); is_tree(tree); tree = term_arg(tree, TREE_RIGHT)) {
    collection_items(term_arg(tree, TREE_LEFT), kind, out);
    for (size_t i = multiplicity(tree, kind); i > 0; i--)
      VEC_PUSH(*out, term_arg(tree, kind == COLLECTION_MAP ? TREE_ENTRY : TREE_KEY));
  }
}

Term collection_to_list(Arena *arena, Term tree, CollectionKind kind) {
  Terms items = {0};
  collection_items(tree, kind, &items);
  Term list = term_list(arena, items.items, items.count);
  VEC_FREE(items);
  return list;
}

size_t collection_size(Term tree, CollectionKind kind) {
  size_t size = 0;
  for (tree = term_deref(tree); is_tree(tree); tree = term_arg(tree, TREE_RIGHT))
    size += multiplicity(tree, kind) + collection_size(term_arg(tree, TREE_LEFT), kind);
  return size;
}

Term collection_domain(Arena *arena, Term tree) {
  tree = term_deref(tree);
  if (!is_tree(tree))
    return tree;
  Term left = collection_domain(arena, term_arg(tree, TREE_LEFT));
  Term right = collection_domain(arena, term_arg(tree, TREE_RIGHT));
  return rebuild(&(Trees){NULL, arena}, tree, term_arg(tree, TREE_KEY), left, right);
}

static Term merge_trees(const Trees *trees, Term a, Term b, const Merge *merge) {
  if (!is_tree(a))
    return merge->keep_b && is_tree(b) ? b : a;
  if (!is_tree(b))
    return merge->keep_a ? a : b;
  if (a == b && merge->alike != MERGE_ALIKE_ASK)
    return merge->alike == MERGE_ALIKE_KEEP ? a : term_empty();
  Term key_a = term_arg(a, TREE_KEY), key_b = term_arg(b, TREE_KEY);
  bool from_a = key_a == key_b || !outranks(trees->signature, key_b, key_a);
  Term root = from_a ? a : b;
  Split own = {term_arg(root, TREE_LEFT), term_arg(root, TREE_ENTRY), term_arg(root, TREE_RIGHT)};
  Split other = split(trees, from_a ? b : a, from_a ? key_a : key_b);
  Split x = from_a ? own : other, y = from_a ? other : own;
  Term entry = (from_a ? merge->keep_a : merge->keep_b) ? own.entry : 0;
  if (other.entry && !merge->both(merge->context, x.entry, y.entry, &entry))
    return 0;
  Term less = merge_trees(trees, x.less, y.less, merge);
  Term greater = less ? merge_trees(trees, x.greater, y.greater, merge) : 0;
  if (!greater)
    return 0;
  return entry ? rebuild(trees, root, entry, less, greater) : concatenate(trees, less, greater);
}

Term collection_merge(const Signature *signature, Arena *arena, Term a, Term b,
                      const Merge *merge) {
  return merge_trees(&(Trees){signature, arena}, term_deref(a), term_deref(b), merge);
}

typedef enum Combination {
  TAKE_FIRST,
  TAKE_SECOND,
  TAKE_NEITHER,
  REFUSE,
  ADD_COUNTS,
  SUBTRACT_COUNTS,
  LESSER_COUNT
} Combination;

static bool combine(void *context, Term a, Term b, Term *entry) {
  int64_t x = term_small_value(a), y = term_small_value(b);
  switch (*(const Combination *)context) {
  case TAKE_FIRST:
    *entry = a;
    break;
  case TAKE_SECOND:
    *entry = b;
    break;
  case TAKE_NEITHER:
    *entry = 0;
    break;
  case REFUSE:
    return false;
  case ADD_COUNTS:
    *entry = term_small(x + y < TERM_INT_MAX ? x + y : TERM_INT_MAX);
    break;
  case SUBTRACT_COUNTS:
    *entry = x > y ? term_small(x - y) : 0;
    break;
  case LESSER_COUNT:
    *entry = x < y ? a : b;
    break;
  }
  return true;
}

Term collection_override(const Signature *signature, Arena *arena, Term a, Term b) {
  Combination how = TAKE_SECOND;
  return collection_merge(signature, arena, a, b,
                          &(Merge){true, true, combine, &how, MERGE_ALIKE_KEEP});
}

Term collection_join(const Signature *signature, Arena *arena, Term a, Term b,
                     CollectionKind kind) {
  Combination how = kind == COLLECTION_MULTISET ? ADD_COUNTS : REFUSE;
  return collection_merge(signature, arena, a, b,
                          &(Merge){true, true, combine, &how, MERGE_ALIKE_ASK});
}

Term collection_minus(const Signature *signature, Arena *arena, Term a, Term b,
                      CollectionKind kind) {
  Combination how = kind == COLLECTION_MULTISET ? SUBTRACT_COUNTS : TAKE_NEITHER;
  return collection_merge(signature, arena, a, b,
                          &(Merge){true, false, combine, &how, MERGE_ALIKE_DROP});
}

Term collection_intersect(const Signature *signature, Arena *arena, Term a, Term b,
                          CollectionKind kind) {
  Combination how = kind == COLLECTION_MULTISET ? LESSER_COUNT : TAKE_FIRST;
  return collection_merge(signature, arena, a, b,
                          &(Merge){false, false, combine, &how, MERGE_ALIKE_KEEP});
}
