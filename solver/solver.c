#include "solver/solver.h"

#include "solver/normal.h"
#include "solver/powers.h"
#include "solver/presolve.h"
#include "solver/refine.h"
#include "solver/smtlib.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The pool, with all that is remembered, starts afresh at this many nodes or limbs. */
enum { MAX_POOL = 1 << 20 };
/* The bits of a node's `verdict`. */
enum { KNOWN_NO = 1, KNOWN_YES = 2, GIVEN_UP = 4, DUMPED = 8 };

struct Solver {
  ExprPool pool;
  Backend *backend; /* NULL until Z3 is needed */
  double seconds;
  double deadline; /* by refine_clock, or 0 */
  SolverCounts counts;
  char *directory;
  int dump_error; /* the errno of the first file that could not be written */
};

Solver *solver_new(void) {
  room_serve_gmp();
  Solver *solver = room_alloc(1, sizeof *solver);
  solver->seconds = SOLVER_DEFAULT_SECONDS;
  return solver;
}

static void forget(Solver *solver) {
  backend_free(solver->backend);
  solver->backend = NULL;
  expr_pool_free(&solver->pool);
}

void solver_free(Solver *solver) {
  if (!solver)
    return;
  forget(solver);
  free(solver->directory);
  free(solver);
}

void solver_set_limit(Solver *solver, double seconds) {
  solver->seconds = seconds;
}

void solver_set_deadline(Solver *solver, double seconds) {
  solver->deadline = seconds > 0 ? refine_clock() + seconds : 0;
}

static double time_allowed(const Solver *solver) {
  double left = solver->deadline > 0 ? solver->deadline - refine_clock() : solver->seconds;
  return left < solver->seconds ? left : solver->seconds;
}

SolverCounts solver_counts(const Solver *solver) {
  return solver->counts;
}

ExprPool *solver_begin(Solver *solver) {
  const ExprPool *pool = &solver->pool;
  if (pool->nodes.count + pool->operands.count / 8 + pool->limbs > MAX_POOL)
    forget(solver);
  return &solver->pool;
}

static SolverVerdict ask_z3(Solver *solver, Exprs *facts, Model *model) {
  double seconds = time_allowed(solver);
  if (seconds <= 0)
    return SOLVER_UNKNOWN;
  if (!solver->backend)
    solver->backend = backend_new(&solver->pool);
  solver->counts.sent_to_z3++;
  return refine_check(solver->backend, &solver->pool, facts, seconds, model);
}

/* `question` is the normal form of all the facts together. */
static SolverVerdict decide(Solver *solver, Expr question, const Expr *facts, size_t count,
                            Model *model) {
  SolverVerdict verdict = presolve(&solver->pool, question, model);
  if (verdict != SOLVER_UNKNOWN) {
    solver->counts.presolved++;
    return verdict;
  }
  Exprs normal = {0};
  for (size_t i = 0; i < count; i++)
    ROOM_PUSH(normal, normal_form(&solver->pool, facts[i]));
  verdict = ask_z3(solver, &normal, model);
  free(normal.items);
  return verdict;
}

SolverVerdict solver_satisfiable(Solver *solver, const Expr *facts, size_t count, Model *model) {
  static const uint8_t MARKS[] = {
      [SOLVER_NO] = KNOWN_NO, [SOLVER_YES] = KNOWN_YES, [SOLVER_UNKNOWN] = GIVEN_UP};
  ExprPool *pool = &solver->pool;
  Expr question = normal_form(pool, expr_make(pool, EXPR_AND, facts, count));
  uint8_t known = expr_node(pool, question)->verdict;
  solver->counts.questions++;
  if (known & (KNOWN_NO | GIVEN_UP) || (known & KNOWN_YES && !model)) {
    solver->counts.remembered++;
    return known & KNOWN_NO ? SOLVER_NO : known & GIVEN_UP ? SOLVER_UNKNOWN : SOLVER_YES;
  }
  /* A question that had to be hurried may be decided another time. */
  bool hurried = time_allowed(solver) < SOLVER_DEFAULT_SECONDS;
  Model unwanted = {0};
  SolverVerdict verdict = decide(solver, question, facts, count, model ? model : &unwanted);
  model_free(&unwanted);
  if (verdict != SOLVER_UNKNOWN || !hurried)
    expr_node(pool, question)->verdict |= MARKS[verdict];
  return verdict;
}

static Exprs copy_of(const Expr *items, size_t count) {
  Exprs copy = {0};
  for (size_t i = 0; i < count; i++)
    ROOM_PUSH(copy, items[i]);
  return copy;
}

SolverVerdict solver_entails(Solver *solver, const Expr *hypotheses, size_t count, Expr goal,
                             Model *model) {
  ExprPool *pool = &solver->pool;
  Exprs facts = copy_of(hypotheses, count), goals = {0};
  ROOM_PUSH(facts, 0);
  ROOM_PUSH(goals, goal);
  SolverVerdict verdict = SOLVER_YES;
  /* One conjunct at a time: small questions recur, and need no case split. */
  while (goals.count && verdict != SOLVER_NO) {
    Expr next = goals.items[--goals.count];
    if (expr_op(pool, next) == EXPR_AND) {
      for (size_t i = expr_count(pool, next); i-- > 0;)
        ROOM_PUSH(goals, expr_operand(pool, next, i));
    } else if (!expr_is_truth(pool, normal_form(pool, next), true)) {
      facts.items[count] = expr_unary(pool, EXPR_NOT, next);
      SolverVerdict broken = solver_satisfiable(solver, facts.items, facts.count, model);
      if (broken != SOLVER_NO)
        verdict = broken == SOLVER_YES ? SOLVER_NO : SOLVER_UNKNOWN;
    }
  }
  free(facts.items);
  free(goals.items);
  return verdict;
}

void solver_core(Solver *solver, const Expr *facts, size_t count, bool *needed) {
  Exprs kept = copy_of(facts, count);
  for (size_t i = kept.count; i-- > 0;) {
    kept.items[i] = expr_truth(&solver->pool, true);
    needed[i] = solver_satisfiable(solver, kept.items, count, NULL) != SOLVER_NO;
    if (needed[i])
      kept.items[i] = facts[i];
  }
  free(kept.items);
}

static bool make_directory(const char *path) {
  struct stat status;
  if (mkdir(path, 0777) == 0)
    return true;
  if (errno != EEXIST || stat(path, &status) != 0)
    return false;
  errno = ENOTDIR;
  return S_ISDIR(status.st_mode);
}

bool solver_dump_to(Solver *solver, const char *directory) {
  free(solver->directory);
  solver->directory = NULL;
  if (solver->dump_error) {
    errno = solver->dump_error;
    solver->dump_error = 0;
    return false;
  }
  if (!directory)
    return true;
  if (!make_directory(directory))
    return false;
  solver->directory = strdup(directory);
  if (!solver->directory)
    room_exhausted();
  return true;
}

bool solver_is_dumping(const Solver *solver) {
  return solver && solver->directory;
}

/* The file appears whole or not at all. */
static void write_file(Solver *solver, const Obligation *obligation, const Exprs *facts,
                       SolverVerdict verdict) {
  size_t size = strlen(solver->directory) + 64;
  char *path = room_alloc(2, size), *draft = path + size;
  snprintf(path, size, "%s/%06zu.smt2", solver->directory, solver->counts.dumped + 1);
  snprintf(draft, size, "%s/%06zu.part", solver->directory, solver->counts.dumped + 1);
  FILE *out = fopen(draft, "w");
  bool written = out != NULL;
  if (out) {
    smtlib_write(out, &solver->pool, obligation, facts, verdict);
    written = !ferror(out);
    written = fclose(out) == 0 && written && rename(draft, path) == 0;
  }
  if (written) {
    solver->counts.dumped++;
  } else {
    solver->dump_error = errno ? errno : EIO;
    unlink(draft);
  }
  free(path);
}

void solver_dump(Solver *solver, const Obligation *obligation) {
  ExprPool *pool = &solver->pool;
  Expr question = expr_make(pool, EXPR_AND, obligation->facts, obligation->count);
  if (!solver->directory || solver->dump_error || expr_node(pool, question)->verdict & DUMPED)
    return;
  expr_node(pool, question)->verdict |= DUMPED;
  Exprs facts = copy_of(obligation->facts, obligation->count), powers = powers_in(pool, question);
  Model model = {0};
  /* With powers, the script needs the very lemmas that let Z3 decide it as it is written. */
  SolverVerdict verdict = powers.count ? ask_z3(solver, &facts, &model)
                                       : solver_satisfiable(solver, facts.items, facts.count, NULL);
  write_file(solver, obligation, &facts, verdict);
  model_free(&model);
  free(facts.items);
  free(powers.items);
}
