/* Expressions and conditions, as the solver's. */
#include "checker/term/arith_translate.h"

#include "checker/term/collection.h"

typedef struct Operand {
  Term term;
  SortId sort; /* of its place, or 0 */
} Operand;
typedef VEC(Operand) Operands;

void translation_free(Translation *translation) {
  VEC_FREE(translation->leaves);
  wordmap_free(&translation->indices);
  wordmap_free(&translation->meanings);
}

/* The number of leaves, if the term is none of them. */
static size_t leaf_index(const Translation *t, Term term) {
  size_t known = wordmap_get(&t->indices, term);
  for (size_t i = 0; !known && term_is_node(term) && i < t->leaves.count; i++)
    if (term_ctor(t->leaves.items[i].term) == term_ctor(term) &&
        term_identical(t->leaves.items[i].term, term))
      return i;
  return known ? known - 1 : t->leaves.count;
}

Leaf *translation_leaf(const Translation *translation, Term t) {
  size_t index = leaf_index(translation, t);
  return index < translation->leaves.count ? &translation->leaves.items[index] : NULL;
}

static bool has_unknowns(Term t) {
  Terms unknowns = {0};
  if (!term_is_ground(t))
    term_leaves(t, &unknowns);
  bool found = unknowns.count > 0;
  VEC_FREE(unknowns);
  return found;
}

static Meaning no_value(const Translation *t) {
  return (Meaning){expr_small(t->pool, 0), expr_truth(t->pool, false)};
}

static bool holds_names(const Translation *t, SortId id) {
  const Sort *sort = id ? signature_sort(t->signature, id) : NULL;
  return sort && sort->kind == SORT_METAVAR && !sort->numeric;
}

static Meaning leaf_meaning(Translation *t, Operand leaf) {
  if (term_is_integer(leaf.term)) {
    IntegerView view;
    return (Meaning){expr_number(t->pool, arith_view(leaf.term, &view)), 0};
  }
  bool unknown = term_is_variable(leaf.term) || term_is_meta(leaf.term);
  if (!unknown && !t->symbolic)
    return no_value(t);
  if (unknown ? holds_names(t, leaf.sort) : has_unknowns(leaf.term))
    t->incomplete = true;
  size_t index = leaf_index(t, leaf.term);
  if (index == t->leaves.count) {
    VEC_PUSH(t->leaves, (Leaf){leaf.term, leaf.sort, false});
    wordmap_put(&t->indices, leaf.term, index + 1);
    t->unknowns += unknown;
  }
  return (Meaning){expr_variable(t->pool, index), 0};
}

static bool is_sequence(Term t) {
  return term_ctor(t) == CTOR_CONS || term_ctor(t) == CTOR_NIL || collection_is(t);
}

/* Appends the items of a list or set. */
static void add_items(Translation *t, Term items, SortId sort, Operands *out) {
  for (; term_ctor(items) == CTOR_CONS; items = term_arg(items, 1))
    VEC_PUSH(*out, (Operand){term_arg(items, 0), sort});
  if (collection_is(items)) {
    Terms nodes = {0};
    collection_nodes(items, &nodes);
    for (size_t i = 0; i < nodes.count; i++)
      VEC_PUSH(*out, (Operand){term_arg(nodes.items[i], TREE_KEY), sort});
    VEC_FREE(nodes);
  } else if (term_ctor(items) != CTOR_NIL) {
    t->incomplete = true;
  }
}

static void add_operands(Translation *t, Term node, Operands *out) {
  const Production *production = signature_production(t->signature, term_ctor(node));
  for (size_t i = 0; i < term_arity(node); i++) {
    const Element *element = production ? production_argument(production, i) : NULL;
    bool several = is_sequence(term_arg(node, i)) || (term_ctor(node) == ARITH_IN && i == 1);
    SortId sort = element ? element->sort : 0;
    if (element && element->kind == ELEMENT_LIST) {
      several = true;
      for (size_t j = 0; j < element->unit.count; j++)
        if (element->unit.items[j].kind == ELEMENT_SORT)
          sort = element->unit.items[j].sort;
    } else if (sort && signature_sort(t->signature, sort)->collection) {
      several = true;
      sort = 0;
    }
    if (several)
      add_items(t, term_arg(node, i), sort, out);
    else
      VEC_PUSH(*out, (Operand){term_arg(node, i), sort});
  }
}

static Expr both(const Translation *t, Expr a, Expr b) {
  return a && b && a != b ? expr_binary(t->pool, EXPR_AND, a, b) : a ? a : b;
}

static Expr as_integer(const Translation *t, Meaning m) {
  return expr_is_condition(t->pool, m.value) ? expr_unary(t->pool, EXPR_BIT, m.value) : m.value;
}

static Expr nonzero(const Translation *t, Expr e) {
  return expr_unary(t->pool, EXPR_NOT, expr_binary(t->pool, EXPR_EQ, e, expr_small(t->pool, 0)));
}

static Expr as_condition(Translation *t, Meaning m) {
  if (expr_is_condition(t->pool, m.value))
    return m.value;
  if (expr_op(t->pool, m.value) == EXPR_VARIABLE &&
      term_is_variable(t->leaves.items[expr_index(t->pool, m.value)].term))
    t->incomplete = true;
  return both(t, m.defined, nonzero(t, m.value));
}

static Expr compare(ExprPool *pool, Ctor op, Expr a, Expr b) {
  switch (op) {
  case ARITH_NE:
    return expr_unary(pool, EXPR_NOT, expr_binary(pool, EXPR_EQ, a, b));
  case ARITH_LT:
  case ARITH_LE:
    return expr_binary(pool, op == ARITH_LT ? EXPR_LT : EXPR_LE, a, b);
  case ARITH_GT:
  case ARITH_GE:
    return expr_binary(pool, op == ARITH_GT ? EXPR_LT : EXPR_LE, b, a);
  default:
    return expr_binary(pool, EXPR_EQ, a, b);
  }
}

/* These two overwrite their operands. */

static Expr comparison(ExprPool *pool, Ctor op, Expr *operands, size_t count) {
  if (op == ARITH_IN)
    return count ? expr_table(pool, operands, 1, operands + 1, count - 1) : expr_truth(pool, false);
  for (size_t i = 0; i + 1 < count; i++)
    operands[i] = compare(pool, op, operands[i], operands[i + 1]);
  return count == 2 ? operands[0] : expr_make(pool, EXPR_AND, operands, count ? count - 1 : 0);
}

static Expr connective(ExprPool *pool, Ctor op, Expr *operands, size_t count) {
  if (op == ARITH_TRUE || op == ARITH_FALSE)
    return expr_truth(pool, op == ARITH_TRUE);
  for (size_t i = 0; i < count; i++)
    if (op == ARITH_NOT || (op == ARITH_IMPLIES && i + 1 < count))
      operands[i] = expr_unary(pool, EXPR_NOT, operands[i]);
  return count == 1 ? operands[0]
                    : expr_make(pool, op == ARITH_AND ? EXPR_AND : EXPR_OR, operands, count);
}

static Expr unary(ExprPool *pool, Ctor op, Expr a) {
  if (op == ARITH_POW2)
    return expr_unary(pool, EXPR_POW2, a);
  Expr negated = expr_binary(pool, EXPR_SUB, expr_small(pool, 0), a);
  return op == ARITH_NEG ? negated : expr_binary(pool, EXPR_MAX, a, negated);
}

static Meaning binary(const Translation *t, Ctor op, Meaning a, Expr b) {
  ExprPool *pool = t->pool;
  if (op == ARITH_QUOT || op == ARITH_REM) {
    if (expr_op(pool, b) != EXPR_NUMBER || mpz_sgn(expr_value(pool, b)) == 0)
      a.defined = both(t, a.defined, nonzero(t, b));
    a.value = expr_binary(pool, op == ARITH_QUOT ? EXPR_QUOT : EXPR_REM, a.value, b);
  } else if (op == ARITH_MIN || op == ARITH_MAX) {
    a.value = expr_binary(pool, op == ARITH_MIN ? EXPR_MIN : EXPR_MAX, a.value, b);
  } else {
    a.value = expr_binary(pool, EXPR_SUB, a.value, b);
  }
  if (op == ARITH_MONUS)
    a.value = expr_binary(pool, EXPR_MAX, a.value, expr_small(pool, 0));
  return a;
}

static Meaning operation(const Translation *t, Ctor op, const Expr *operands, size_t count,
                         Expr defined) {
  if (op == ARITH_ZERO || op == ARITH_ONE || (!count && (op == ARITH_ADD || op == ARITH_MUL)))
    return (Meaning){expr_small(t->pool, op == ARITH_ONE || op == ARITH_MUL), 0};
  if (op == ARITH_ADD || op == ARITH_MUL)
    return (Meaning){expr_make(t->pool, op == ARITH_ADD ? EXPR_ADD : EXPR_MUL, operands, count),
                     defined};
  if (op == ARITH_NEG || op == ARITH_POW2 || op == ARITH_ABS)
    return count == 1 ? (Meaning){unary(t->pool, op, operands[0]), defined} : no_value(t);
  if (!count || op == ARITH_SAME)
    return no_value(t);
  Meaning result = {operands[0], defined};
  for (size_t i = 1; i < count; i++)
    result = binary(t, op, result, operands[i]);
  return result;
}

static Meaning combine(Translation *t, Ctor op, const Meaning *meanings, size_t count) {
  if (op == ARITH_SAME && count == 1)
    return meanings[0];
  bool logical = op >= ARITH_AND && op <= ARITH_FALSE;
  Expr *operands = memory_alloc(count + 1, sizeof(Expr)), defined = 0;
  for (size_t i = 0; i < count; i++) {
    operands[i] = logical ? as_condition(t, meanings[i]) : as_integer(t, meanings[i]);
    defined = logical ? 0 : both(t, defined, meanings[i].defined);
  }
  Meaning result = {0};
  if (logical)
    result.value = connective(t->pool, op, operands, count);
  else if (op >= ARITH_EQ && op <= ARITH_IN)
    result.value = both(t, defined, comparison(t->pool, op, operands, count));
  else
    result = operation(t, op, operands, count, defined);
  free(operands);
  return result;
}

/* A node whose operands, `operands[first..]`, are being translated. */
typedef struct Frame {
  Term node;
  size_t first, done;
} Frame;

typedef struct Walk {
  VEC(Frame) frames;
  Operands operands;
  VEC(Meaning) results;
} Walk;

static void enter(Translation *t, Walk *walk, Operand operand) {
  if (!arith_operator(t->signature, operand.term)) {
    VEC_PUSH(walk->results, leaf_meaning(t, operand));
    return;
  }
  uint64_t known = wordmap_get(&t->meanings, operand.term);
  if (known) {
    VEC_PUSH(walk->results, (Meaning){(Expr)known, (Expr)(known >> 32)});
    return;
  }
  VEC_PUSH(walk->frames, (Frame){operand.term, walk->operands.count, 0});
  add_operands(t, operand.term, &walk->operands);
}

static Meaning translate(Translation *t, Term term) {
  Walk walk = {0};
  VEC_RESERVE(walk.results, 1);
  enter(t, &walk, (Operand){term_deref(term), 0});
  while (walk.frames.count) {
    Frame *top = &VEC_LAST(walk.frames);
    if (top->first + top->done < walk.operands.count) {
      enter(t, &walk, walk.operands.items[top->first + top->done++]);
      continue;
    }
    Frame frame = VEC_POP(walk.frames);
    walk.operands.count = frame.first;
    walk.results.count -= frame.done;
    Meaning m = combine(t, arith_operator(t->signature, frame.node),
                        walk.results.items + walk.results.count, frame.done);
    wordmap_put(&t->meanings, frame.node, (uint64_t)m.defined << 32 | m.value);
    VEC_PUSH(walk.results, m);
  }
  Meaning result = walk.results.items[0];
  VEC_FREE(walk.frames);
  VEC_FREE(walk.operands);
  VEC_FREE(walk.results);
  return result;
}

Meaning translate_integer(Translation *translation, Term expression) {
  Meaning m = translate(translation, expression);
  return (Meaning){as_integer(translation, m), m.defined};
}

Expr translate_condition(Translation *translation, Term condition) {
  return as_condition(translation, translate(translation, condition));
}

void translate_conjuncts(Translation *translation, Term conditions, Terms *terms, Exprs *out) {
  Operands pending = {0};
  VEC_PUSH(pending, (Operand){term_deref(conditions), 0});
  while (pending.count) {
    Term next = VEC_POP(pending).term;
    size_t first = pending.count;
    if (is_sequence(next)) {
      add_items(translation, next, 0, &pending);
    } else if (arith_operator(translation->signature, next) == ARITH_AND) {
      add_operands(translation, next, &pending);
    } else {
      if (terms)
        VEC_PUSH(*terms, next);
      ROOM_PUSH(*out, translate_condition(translation, next));
    }
    for (size_t i = first, j = pending.count; i + 1 < j; i++, j--) {
      Operand swapped = pending.items[i];
      pending.items[i] = pending.items[j - 1];
      pending.items[j - 1] = swapped;
    }
  }
  VEC_FREE(pending);
}
