#include <stdio.h> /* before GMP, which otherwise leaves out gmp_fprintf */

#include "solver/smtlib.h"

#include <ctype.h>

/* A part is given a name when it is large and shared, or this deep, which bounds the recursion. */
enum { MAX_DEPTH = 40, MAX_REPEATED_SIZE = 12 };

typedef struct Usage {
  size_t uses, depth, size;
  bool named;
} Usage;

typedef struct Script {
  FILE *out;
  ExprPool *pool;
  const Obligation *obligation;
  Usage *usages; /* by place */
} Script;

static const struct {
  const char *symbol, *declaration;
} OPERATORS[] = {
    [EXPR_ADD] = {"+"},
    [EXPR_MUL] = {"*"},
    [EXPR_SUB] = {"-"},
    [EXPR_QUOT] = {"quot", "(define-fun quot ((a Int) (b Int)) Int (ite (= b 0) 0 (div a b)))"},
    [EXPR_REM] = {"remainder",
                  "(define-fun remainder ((a Int) (b Int)) Int (ite (= b 0) a (mod a b)))"},
    [EXPR_POW2] = {"pow2", "(declare-fun pow2 (Int) Int)"},
    [EXPR_MIN] = {"least", "(define-fun least ((a Int) (b Int)) Int (ite (<= a b) a b))"},
    [EXPR_MAX] = {"greatest", "(define-fun greatest ((a Int) (b Int)) Int (ite (<= a b) b a))"},
    [EXPR_BIT] = {"bit", "(define-fun bit ((c Bool)) Int (ite c 1 0))"},
    [EXPR_EQ] = {"="},
    [EXPR_LE] = {"<="},
    [EXPR_LT] = {"<"},
    [EXPR_NOT] = {"not"},
    [EXPR_AND] = {"and"},
    [EXPR_OR] = {"or"},
};

static Usage *usage(const Script *s, Expr e) {
  return &s->usages[expr_node(s->pool, e)->place];
}

/* The index keeps names apart, from each other and from SMT-LIB's own. */
static void write_variable(const Script *s, size_t index) {
  const char *name = index < s->obligation->name_count ? s->obligation->names[index] : NULL;
  bool begun = false;
  for (; name && *name; name++)
    if (isascii(*name) && (begun ? isalnum(*name) || *name == '_' : isalpha(*name))) {
      fputc(*name, s->out);
      begun = true;
    }
  fprintf(s->out, "%s.%zu", begun ? "" : "x", index);
}

static void write_number(FILE *out, mpz_srcptr value) {
  mpz_t size;
  mpz_roinit_n(size, mpz_limbs_read(value), (mp_size_t)mpz_size(value));
  gmp_fprintf(out, mpz_sgn(value) < 0 ? "(- %Zd)" : "%Zd", size);
}

static void write_expr(const Script *s, Expr e) {
  ExprOp op = expr_op(s->pool, e);
  size_t count = expr_count(s->pool, e);
  if (usage(s, e)->named) {
    fprintf(s->out, "part!%u", expr_node(s->pool, e)->place);
  } else if (op == EXPR_NUMBER) {
    write_number(s->out, expr_value(s->pool, e));
  } else if (op == EXPR_VARIABLE) {
    write_variable(s, expr_index(s->pool, e));
  } else if (count == 0) {
    fputs(op == EXPR_AND ? "true" : "false", s->out);
  } else if (count == 1 && (op == EXPR_ADD || op == EXPR_MUL || op >= EXPR_AND)) {
    write_expr(s, expr_operand(s->pool, e, 0));
  } else {
    fprintf(s->out, "(%s", OPERATORS[op].symbol);
    for (size_t i = 0; i < count; i++) {
      fputc(' ', s->out);
      write_expr(s, expr_operand(s->pool, e, i));
    }
    fputc(')', s->out);
  }
}

static void introduce(const Script *s, Expr e) {
  if (expr_op(s->pool, e) == EXPR_VARIABLE) {
    fputs("(declare-const ", s->out);
    write_expr(s, e);
    fputs(" Int)\n", s->out);
  }
  Usage *u = usage(s, e);
  u->depth = u->size = 1;
  for (size_t i = 0; i < expr_count(s->pool, e); i++) {
    const Usage *operand = usage(s, expr_operand(s->pool, e, i));
    u->size += operand->size;
    u->depth = operand->depth >= u->depth ? operand->depth + 1 : u->depth;
  }
  if (u->depth < MAX_DEPTH && (u->uses < 2 || u->size <= MAX_REPEATED_SIZE))
    return;
  fprintf(s->out, "(define-fun part!%u () %s ", expr_node(s->pool, e)->place,
          expr_is_condition(s->pool, e) ? "Bool" : "Int");
  write_expr(s, e);
  fputs(")\n", s->out);
  *u = (Usage){.depth = 1, .size = 1, .named = true};
}

static void write_declarations(const Script *s, const Exprs *parts) {
  bool declared[EXPR_OR + 1] = {0};
  for (size_t i = 0; i < parts->count; i++) {
    Expr e = parts->items[i];
    ExprOp op = expr_op(s->pool, e);
    if (OPERATORS[op].declaration && !declared[op])
      fprintf(s->out, "%s\n", OPERATORS[op].declaration);
    declared[op] = true;
    for (size_t j = 0; j < expr_count(s->pool, e); j++)
      usage(s, expr_operand(s->pool, e, j))->uses++;
  }
  for (size_t i = 0; i + 1 < parts->count; i++)
    introduce(s, parts->items[i]);
}

static void write_comment(FILE *out, const char *text) {
  fputs("; ", out);
  for (; *text; text++)
    if (*text == '\n' || *text == '\r')
      fputs("\n; ", out);
    else
      fputc(*text, out);
  fputc('\n', out);
}

void smtlib_write(FILE *out, ExprPool *pool, const Obligation *obligation, const Exprs *facts,
                  SolverVerdict satisfiable) {
  static const char *const STATUS[] = {
      [SOLVER_NO] = "unsat", [SOLVER_YES] = "sat", [SOLVER_UNKNOWN] = "unknown"};
  Exprs parts = expr_walk(pool, expr_make(pool, EXPR_AND, facts->items, facts->count));
  Script s = {out, pool, obligation, room_alloc(parts.count, sizeof(Usage))};
  write_comment(out, obligation->comment);
  fprintf(out, "(set-logic ALL)\n(set-info :status %s)\n", STATUS[satisfiable]);
  write_declarations(&s, &parts);
  for (size_t i = 0; i < facts->count; i++) {
    if (i == obligation->count)
      write_comment(out, "Facts about powers of two.");
    fputs("(assert ", out);
    write_expr(&s, facts->items[i]);
    fputs(")\n", out);
  }
  fputs("(check-sat)\n", out);
  free(s.usages);
  free(parts.items);
}
