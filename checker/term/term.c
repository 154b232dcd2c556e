#include "checker/term/term.h"

#include <stdlib.h>
#include <string.h>

/* A walk remembers the nodes it has seen only once it has met this many, so small terms need no
 * table and shared ones still cost linear time. */
enum { UNSHARED_WALK = 128 };

static _Alignas(8) Node nil_node = {.ctor = CTOR_NIL, .flags = NODE_GROUND};
static _Alignas(8) Node empty_node = {.ctor = CTOR_EMPTY, .flags = NODE_GROUND};

Term term_nil(void) {
  return (Term)(uintptr_t)&nil_node;
}

Term term_empty(void) {
  return (Term)(uintptr_t)&empty_node;
}

Term term_new_variable(Arena *arena) {
  Variable *variable = arena_take(arena, sizeof(Variable));
  *variable = (Variable){0};
  return (Term)(uintptr_t)variable + 3;
}

Term term_list(Arena *arena, const Term *items, size_t count) {
  Term list = term_nil();
  while (count--)
    list = term_cons(arena, items[count], list);
  return list;
}

size_t term_list_length(Term list) {
  size_t length = 0;
  for (list = term_deref(list); term_ctor(list) == CTOR_CONS; list = term_arg(list, 1))
    length++;
  return length;
}

Term term_bigint(Arena *arena, int64_t signed_count, const uint64_t *limbs) {
  size_t count = (size_t)llabs(signed_count);
  Node *node = arena_take(arena, sizeof(Node) + (count + 1) * sizeof(Term));
  *node = (Node){.ctor = CTOR_BIGINT, .flags = NODE_GROUND};
  node->args[0] = (uint64_t)signed_count;
  memcpy(node->args + 1, limbs, count * sizeof *limbs);
  return (Term)(uintptr_t)node;
}

const uint64_t *term_bigint_limbs(Term t, int64_t *signed_count) {
  *signed_count = (int64_t)term_node(t)->args[0];
  return term_node(t)->args + 1;
}

/* A stack of terms that starts in place, since most walks are short. */
typedef struct Stack {
  Term *items;
  size_t count, capacity;
  Term first[64];
} Stack;

static void stack_init(Stack *stack) {
  stack->items = stack->first;
  stack->count = 0;
  stack->capacity = COUNT_OF(stack->first);
}

static inline void push(Stack *stack, Term t) {
  if (stack->count == stack->capacity) {
    bool in_place = stack->items == stack->first;
    stack->items =
        memory_grow(in_place ? NULL : stack->items, &stack->capacity, stack->count + 1, sizeof t);
    if (in_place)
      memcpy(stack->items, stack->first, sizeof stack->first);
  }
  stack->items[stack->count++] = t;
}

static inline Term pop(Stack *stack) {
  return stack->items[--stack->count];
}

static void stack_free(Stack *stack) {
  if (stack->items != stack->first)
    memory_free(stack->items);
}

typedef struct Rebuild {
  Arena *arena;
  TermLeafMap *map; /* NULL keeps the leaves */
  void *context;
  WordMap *done;
  bool everything; /* copies ground nodes too */
} Rebuild;

static Term rebuild_node(const Rebuild *rebuild, Term old, const Term *args) {
  const Node *node = term_node(old);
  if (node->ctor == CTOR_BIGINT) {
    int64_t count = 0;
    const uint64_t *limbs = term_bigint_limbs(old, &count);
    return term_bigint(rebuild->arena, count, limbs);
  }
  if (!rebuild->everything && memcmp(node->args, args, node->arity * sizeof *args) == 0)
    return old;
  Term made = term_make(rebuild->arena, node->ctor, node->arity, args);
  if (node->flags & NODE_GROUND)
    *term_node(made) = *node;
  return made;
}

static Term rebuild_term(const Rebuild *rebuild, Term root) {
  enum { FINISH = 7 }; /* the one tag that no term has: the node's arguments are on `results` */
  Stack work;
  Stack results;
  stack_init(&work);
  stack_init(&results);
  push(&work, root);
  size_t built = 0;
  while (work.count) {
    Term t = pop(&work);
    if ((t & 7) == FINISH) {
      t -= FINISH;
      results.count -= term_node(t)->arity;
      Term made = rebuild_node(rebuild, t, results.items + results.count);
      if (rebuild->everything || ++built > UNSHARED_WALK)
        wordmap_put(rebuild->done, t, made);
      push(&results, made);
      continue;
    }
    t = term_deref(t);
    Term known = 0;
    if (!term_is_node(t))
      known = rebuild->map && !term_is_ground(t) ? rebuild->map(rebuild->context, t) : t;
    else
      known = term_is_ground(t) && !rebuild->everything ? t : wordmap_get(rebuild->done, t);
    if (known) {
      push(&results, known);
      continue;
    }
    push(&work, t + FINISH);
    for (size_t i = term_arity(t); i--;)
      push(&work, term_node(t)->args[i]);
  }
  Term result = results.count ? pop(&results) : root;
  stack_free(&work);
  stack_free(&results);
  return result;
}

Term term_map_leaves(Arena *arena, Term t, TermLeafMap *map, void *context) {
  t = term_deref(t);
  if (term_is_ground(t))
    return t;
  if (!term_is_node(t))
    return map ? map(context, t) : t;
  WordMap done = {0};
  Term result = rebuild_term(&(Rebuild){arena, map, context, &done, false}, t);
  if (done.entries)
    wordmap_free(&done);
  return result;
}

Term term_resolve(Arena *arena, Term t) {
  return term_map_leaves(arena, t, NULL, NULL);
}

bool term_evidently_open(Term t) {
  Term queue[UNSHARED_WALK];
  size_t count = 0;
  t = term_deref(t);
  if (term_is_node(t))
    queue[count++] = t;
  for (size_t next = 0; next < count; next++)
    for (size_t i = 0; i < term_arity(queue[next]); i++) {
      Term part = term_arg(queue[next], i);
      if (term_is_variable(part))
        return true;
      if (term_is_node(part) && !term_is_ground(part) && count < COUNT_OF(queue))
        queue[count++] = part;
    }
  return term_is_variable(t);
}

enum { SMALL_ARITY = 8, SMALL_LEVELS = 3 };

static Term value_of_meta(void *context, Term leaf) {
  const Term *values = context;
  return term_is_meta(leaf) && values[term_meta_index(leaf)] ? values[term_meta_index(leaf)] : leaf;
}

/* Most patterns are small, and need none of the general walk's stacks. */
static Term instantiate(Arena *arena, Term pattern, const Term *values, int levels) {
  if (!levels || !term_is_node(pattern) || term_arity(pattern) > SMALL_ARITY)
    return term_map_leaves(arena, pattern, value_of_meta, (void *)values);
  Term args[SMALL_ARITY];
  size_t arity = term_arity(pattern);
  for (size_t i = 0; i < arity; i++) {
    Term part = term_node(pattern)->args[i];
    args[i] = term_is_meta(part)     ? value_of_meta((void *)values, part)
              : term_is_ground(part) ? part
                                     : instantiate(arena, part, values, levels - 1);
  }
  return term_make(arena, term_ctor(pattern), arity, args);
}

Term term_instantiate(Arena *arena, Term pattern, const Term *values) {
  return term_is_ground(pattern) ? pattern : instantiate(arena, pattern, values, SMALL_LEVELS);
}

typedef struct Renewal {
  Arena *arena;
  WordMap *seen;
} Renewal;

static Term renew_variable(void *context, Term leaf) {
  Renewal *renewal = context;
  if (!term_is_variable(leaf))
    return leaf;
  Term renewed = wordmap_get(renewal->seen, leaf);
  if (!renewed) {
    renewed = term_new_variable(renewal->arena);
    wordmap_put(renewal->seen, leaf, renewed);
  }
  return renewed;
}

Term term_refresh(Arena *arena, Term t, WordMap *seen) {
  return term_map_leaves(arena, t, renew_variable, &(Renewal){arena, seen});
}

Term term_copy(Arena *arena, Term t, WordMap *seen) {
  return rebuild_term(&(Rebuild){arena, renew_variable, &(Renewal){arena, seen}, seen, true}, t);
}

static bool has_leaf(const Terms *leaves, size_t count, Term leaf) {
  for (size_t i = 0; i < count; i++)
    if (leaves->items[i] == leaf)
      return true;
  return false;
}

void term_leaves(Term t, Terms *out) {
  Stack work;
  stack_init(&work);
  push(&work, t);
  WordMap seen = {0};
  size_t steps = 0;
  size_t unrecorded = out->count; /* how many leaves are not in `seen` */
  while (work.count) {
    t = term_deref(pop(&work));
    if (term_is_ground(t) || wordmap_get(&seen, t))
      continue;
    bool record = ++steps > UNSHARED_WALK;
    if (record)
      wordmap_put(&seen, t, 1);
    if (!term_is_node(t) && !has_leaf(out, unrecorded, t)) {
      VEC_PUSH(*out, t);
      unrecorded += !record;
    }
    for (size_t i = term_arity(t); i--;)
      push(&work, term_node(t)->args[i]);
  }
  wordmap_free(&seen);
  stack_free(&work);
}

static bool same_bigint(Term a, Term b) {
  int64_t count_a = 0;
  int64_t count_b = 0;
  const uint64_t *limbs_a = term_bigint_limbs(a, &count_a);
  const uint64_t *limbs_b = term_bigint_limbs(b, &count_b);
  return count_a == count_b &&
         memcmp(limbs_a, limbs_b, (size_t)llabs(count_a) * sizeof *limbs_a) == 0;
}

bool term_mentions(Term t, Term leaf) {
  Terms leaves = {0};
  bool found = false;
  if (t)
    term_leaves(t, &leaves);
  for (size_t i = 0; i < leaves.count; i++)
    found |= leaves.items[i] == leaf;
  VEC_FREE(leaves);
  return found;
}

bool term_identical(Term a, Term b) {
  Stack work;
  stack_init(&work);
  push(&work, a);
  push(&work, b);
  WordMap paired = {0};
  bool same = true;
  for (size_t steps = 0; same && work.count; steps++) {
    b = term_deref(pop(&work));
    a = term_deref(pop(&work));
    if (a == b || wordmap_get(&paired, a) == b)
      continue;
    same = term_is_node(a) && term_ctor(a) == term_ctor(b) && term_arity(a) == term_arity(b) &&
           (term_ctor(a) != CTOR_BIGINT || same_bigint(a, b));
    if (steps > UNSHARED_WALK)
      wordmap_put(&paired, a, b);
    for (size_t i = same ? term_arity(a) : 0; i--;) {
      push(&work, term_node(a)->args[i]);
      push(&work, term_node(b)->args[i]);
    }
  }
  wordmap_free(&paired);
  stack_free(&work);
  return same;
}

int64_t term_resemblance(Term pattern, Term t) {
  Terms pending = {0};
  int64_t score = 0;
  VEC_PUSH(pending, pattern);
  VEC_PUSH(pending, t);
  while (pending.count) {
    t = term_deref(VEC_POP(pending));
    pattern = VEC_POP(pending);
    if (!term_is_node(pattern) || term_is_variable(t))
      continue;
    bool same = term_ctor(pattern) == term_ctor(t) && term_arity(pattern) == term_arity(t);
    score += same ? 1 : -1;
    for (size_t i = 0; same && i < term_arity(t); i++) {
      VEC_PUSH(pending, term_arg(pattern, i));
      VEC_PUSH(pending, term_arg(t, i));
    }
  }
  VEC_FREE(pending);
  return score;
}
