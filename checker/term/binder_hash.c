/* Hashes and sizes. A node's cached hash must serve wherever the node is shared, also below binders
 * of its free names. So a hash that depends on bindable names is `named`: its low half ignores
 * them, and a binder takes only that half from its scope. */
#include "checker/term/binder_index.h"

enum { SHAPE_MASK = 0xffff };

static uint64_t mix(uint64_t hash, uint64_t value) {
  hash = (hash ^ value) * 0x9e3779b97f4a7c15;
  hash = (hash ^ hash >> 32) * 0xd6e8feb86659fd93;
  return hash ^ hash >> 32;
}

static uint16_t saturate(uint64_t size) {
  return size < UINT16_MAX ? (uint16_t)size : UINT16_MAX;
}

static Measure measure_bigint(Term t) {
  int64_t count;
  const uint64_t *limbs = term_bigint_limbs(t, &count);
  uint64_t hash = mix(CTOR_BIGINT, (uint64_t)count);
  size_t length = (size_t)(count < 0 ? -count : count);
  for (size_t i = 0; i < length; i++)
    hash = mix(hash, limbs[i]);
  return (Measure){(uint32_t)hash, saturate(length * 16), false};
}

static Measure measure_leaf(const BinderIndex *index, Term t) {
  if (term_is_small(t)) {
    int64_t value = term_small_value(t);
    int bits = 64 - __builtin_clzll((uint64_t)(value < 0 ? -value : value) | 1);
    return (Measure){(uint32_t)mix(1, t), (uint16_t)((bits + 3) / 4), false};
  }
  if (term_is_name(t)) {
    SortId sort = term_name_sort(t);
    uint32_t hash = (uint32_t)mix((uint64_t)sort << 32, name_hash(term_name_value(t)));
    if (sort >= index->bindable.count || !index->bindable.items[sort])
      return (Measure){hash, 1, false};
    return (Measure){(hash & ~(uint32_t)SHAPE_MASK) | sort, 1, true};
  }
  if (term_ctor(t) == CTOR_BIGINT)
    return measure_bigint(t);
  return (Measure){(uint32_t)mix(2, term_ctor(t)), 1, false};
}

static Measure measure_node(const BinderIndex *index, Node *node, const Measure *args) {
  const Shape *shape = binder_shape(index, node->ctor);
  uint64_t bound = shape ? shape->sites | shape->scopes : 0;
  uint64_t plain = node->ctor, full = 0, size = 1;
  bool named = false;
  for (size_t i = 0; i < node->arity; i++) {
    uint64_t part = args[i].named ? args[i].hash & SHAPE_MASK : args[i].hash;
    plain = mix(plain, part << 16 | (uint64_t)args[i].size << 48);
    size += args[i].size;
    if (args[i].named && !args_have(bound, i)) {
      full = mix(full, args[i].hash);
      named = true;
    }
  }
  Measure measure = {(uint32_t)plain, saturate(size), named};
  if (named)
    measure.hash ^= (uint32_t)full & ~(uint32_t)SHAPE_MASK;
  if (node->flags & NODE_GROUND) {
    node->hash = measure.hash;
    node->size = measure.size;
    node->flags |= NODE_MEASURED | (named ? NODE_NAMED : 0);
  }
  return measure;
}

static bool measure_at_once(const BinderIndex *index, Term t, Measure *out) {
  if (term_arity(t) == 0) {
    *out = measure_leaf(index, t);
    return true;
  }
  const Node *node = term_node(t);
  *out = (Measure){node->hash, node->size, (node->flags & NODE_NAMED) != 0};
  return (node->flags & NODE_MEASURED) != 0;
}

static Measure measure(BinderIndex *index, Term t) {
  Measure result;
  if (measure_at_once(index, t, &result))
    return result;
  /* Each node on the stack is followed by the number of its arguments that have been begun. */
  Terms *stack = &index->unmeasured;
  ARENA_PUSH(index->arena, *stack, t);
  ARENA_PUSH(index->arena, *stack, 0);
  while (stack->count) {
    t = stack->items[stack->count - 2];
    size_t next = VEC_LAST(*stack)++;
    if (next == term_arity(t)) {
      index->measures.count -= next;
      result = measure_node(index, term_node(t), index->measures.items + index->measures.count);
      stack->count -= 2;
    } else if (!measure_at_once(index, term_arg(t, next), &result)) {
      ARENA_PUSH(index->arena, *stack, term_arg(t, next));
      ARENA_PUSH(index->arena, *stack, 0);
      continue;
    }
    ARENA_PUSH(index->arena, index->measures, result);
  }
  return VEC_POP(index->measures);
}

uint32_t binder_hash(const Signature *signature, Term t) {
  t = term_deref(t);
  if (term_is_name(t))
    return (uint32_t)mix((uint64_t)term_name_sort(t) << 32, name_hash(term_name_value(t)));
  Measure result = measure(signature->binders, t);
  /* Tables index by the low bits, which must therefore depend on the names too. */
  return result.named ? result.hash ^ result.hash >> 16 : result.hash;
}

size_t binder_size(const Signature *signature, Term t) {
  return measure(signature->binders, term_deref(t)).size;
}
