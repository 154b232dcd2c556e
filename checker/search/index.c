#include "checker/search/index.h"

#include "checker/search/compile.h"
#include "checker/search/exclusion.h"

#include <string.h>

enum { PATH_LENGTH = 4 };

/* An argument, then a part of it, and so on. */
typedef struct Path {
  uint8_t length, steps[PATH_LENGTH];
} Path;

typedef VEC(Ctor) Ctors;

/* A clause can apply only if one of these constructors stands at the path. */
typedef struct Demand {
  Path path;
  Ctors ctors;
} Demand;

typedef struct Member {
  Alternative *alternative;
  bool looks_ahead;    /* a trace has to try the rules that a premise would rule out */
  VEC(Demand) demands; /* a node's comes before those of its parts */
} Member;

/* What is left to decide at a node. */
typedef struct Branch {
  const Procedure *procedure;
  Flavour flavour;
  VEC(const Member *) members;
  const IndexNode *parent;
  size_t shortcuts; /* in use */
  Path path;        /* the one that it tests; empty at a leaf */

} Branch;

static bool same_path(Path a, Path b) {
  return a.length == b.length && memcmp(a.steps, b.steps, a.length) == 0;
}

static Path extended(Path path, size_t step) {
  path.steps[path.length++] = (uint8_t)step;
  return path;
}

static Path holder_of(Path path) {
  path.length--;
  return path;
}

static bool has_ctor(const Ctors *ctors, Ctor ctor) {
  for (size_t i = 0; i < ctors->count; i++)
    if (ctors->items[i] == ctor)
      return true;
  return false;
}

static void add_ctor(Engine *engine, Ctors *ctors, Ctor ctor) {
  if (!has_ctor(ctors, ctor))
    ARENA_PUSH(&engine->arena, *ctors, ctor);
}

/* These three add the constructors that can stand somewhere, and return false if any can. */

static bool sort_admits(Engine *engine, SortId id, Ctors *ctors) {
  const Sort *sort = signature_sort(engine->signature, id);
  if (sort->collection || signature_sort(engine->signature, sort->top)->collection ||
      sort->top == id)
    return false;
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    if (production->builds != production->id)
      add_ctor(engine, ctors, production->builds);
    else if (!production->meta && !production->sugar)
      return false;
  }
  return true;
}

static bool meta_admits(Engine *engine, const Clause *clause, Term meta, Ctors *ctors) {
  for (size_t i = 0; i < clause->goals.count; i++) {
    Term goal = clause->goals.items[i].term;
    if (term_ctor(goal) == PRIM_SORT && term_arg(goal, 0) == meta)
      return sort_admits(engine, (SortId)term_small_value(term_arg(goal, 1)), ctors);
  }
  return false;
}

/* At `path` in a call like `call`. */
static bool judgement_admits(Engine *engine, Term call, Path path, Ctors *ctors) {
  const Judgement *judgement = engine_judgement(engine, call);
  for (size_t i = 0; i < judgement->clauses.count; i++) {
    const Clause *clause = judgement->clauses.items[i];
    Term head = clause->head;
    Term asked = call;
    size_t step = 0;
    for (; step < path.length && term_ctor(head) == term_ctor(asked) &&
           term_arity(head) == term_arity(asked);
         step++) {
      head = term_arg(head, path.steps[step]);
      asked = term_arg(asked, path.steps[step]);
    }
    if (!term_is_node(head) &&
        (step < path.length || !term_is_meta(head) || !meta_admits(engine, clause, head, ctors)))
      return false;
    if (term_is_node(head) && step == path.length)
      add_ctor(engine, ctors, term_ctor(head));
  }
  return !judgement->incomplete;
}

/* A premise `t1 --> t1'` rules out every t1 that no rule of --> matches, before it is tried. */
static bool premise_admits(Engine *engine, Term call, Term pattern, Path path, Term meta,
                           Ctors *ctors) {
  if (pattern == meta) {
    ctors->count = 0;
    return judgement_admits(engine, call, path, ctors);
  }
  for (size_t i = 0; path.length < 2 && i < term_arity(pattern); i++)
    if (premise_admits(engine, call, term_arg(pattern, i), extended(path, i), meta, ctors))
      return true;
  return false;
}

static bool clause_admits(Engine *engine, const Clause *clause, Term meta, Ctors *ctors) {
  if (meta_admits(engine, clause, meta, ctors))
    return true;
  for (size_t i = 0; i < clause->goals.count; i++) {
    const Goal *goal = &clause->goals.items[i];
    if (goal->kind == GOAL_CALL &&
        premise_admits(engine, goal->term, goal->term, (Path){0}, meta, ctors))
      return true;
  }
  return false;
}

Term index_equated_pattern(const Clause *clause, Term meta) {
  for (size_t i = 0; i < clause->goals.count; i++) {
    Term goal = clause->goals.items[i].term;
    for (size_t side = 0;
         side < 2 && (term_ctor(goal) == PRIM_EQUAL || term_ctor(goal) == PRIM_REBIND); side++)
      if (term_arg(goal, side) == meta && term_is_node(term_arg(goal, 1 - side)))
        return term_arg(goal, 1 - side);
  }
  return meta;
}

static void collect_demands(Engine *engine, Member *member, Term pattern, Path path) {
  const Clause *clause = member->alternative->clause;
  Demand demand = {.path = path};
  if (term_is_meta(pattern))
    pattern = index_equated_pattern(clause, pattern);
  if (term_is_node(pattern))
    add_ctor(engine, &demand.ctors, term_ctor(pattern));
  else if (!term_is_meta(pattern) || !member->looks_ahead ||
           !clause_admits(engine, clause, pattern, &demand.ctors))
    return;
  ARENA_PUSH(&engine->arena, member->demands, demand);
  /* Tuples of different lengths share a constructor, so a path into one might not exist. */
  for (size_t i = 0;
       path.length < PATH_LENGTH && term_ctor(pattern) != CTOR_TUPLE && i < term_arity(pattern);
       i++)
    collect_demands(engine, member, term_arg(pattern, i), extended(path, i));
}

static const Demand *demand_at(const Member *member, Path path) {
  for (size_t i = 0; i < member->demands.count; i++)
    if (same_path(member->demands.items[i].path, path))
      return &member->demands.items[i];
  return NULL;
}

/* 0 if it was not. */
static uint32_t level_tested(const Branch *branch, Path path) {
  for (const IndexNode *node = branch->parent; node; node = node->branch->parent)
    if (same_path(node->branch->path, path))
      return node->level;
  return 0;
}

/* Whether all the members want one constructor there and ask nothing of its parts. Their own code
 * tests it, so the tree need not. */
static bool tells_nothing(const Branch *branch, Path path) {
  const Demand *first = demand_at(branch->members.items[0], path);
  for (size_t i = 0; i < branch->members.count; i++) {
    const Member *member = branch->members.items[i];
    const Demand *demand = demand_at(member, path);
    if (!first || !demand || demand->ctors.count != 1 ||
        demand->ctors.items[0] != first->ctors.items[0])
      return false;
    if (demand + 1 < member->demands.items + member->demands.count &&
        demand[1].path.length > path.length)
      return false;
  }
  return true;
}

/* The untested path that most members care about. A part is tested only after the node that holds
 * it, which every member that asks about the part has then matched. */
static Path choose_path(const Branch *branch) {
  Path best = {0};
  size_t best_votes = 0;
  for (size_t i = 0; branch->members.count > 1 && i < branch->members.count; i++) {
    const Member *member = branch->members.items[i];
    for (size_t j = 0; j < member->demands.count && best_votes < branch->members.count - i; j++) {
      Path path = member->demands.items[j].path;
      if (level_tested(branch, path) ||
          (path.length > 1 && !level_tested(branch, holder_of(path))) ||
          tells_nothing(branch, path))
        continue;
      size_t votes = 0;
      for (size_t k = i; k < branch->members.count; k++)
        votes += demand_at(branch->members.items[k], path) != NULL;
      if (votes > best_votes) {
        best = path;
        best_votes = votes;
      }
    }
  }
  return best;
}

static const Candidate *list_candidates(Engine *engine, const Branch *branch) {
  size_t count = branch->members.count;
  Candidate *candidates = ARENA_ARRAY(&engine->arena, Candidate, count);
  for (size_t i = 0; i < count; i++) {
    Alternative *alternative = branch->members.items[i]->alternative;

    candidates[i].next = i + 1 < count ? &candidates[i + 1] : NULL;
    for (size_t j = i + 1; j < count && !candidates[i].rival; j++)
      if (!exclusion_by_guards(engine, branch->procedure->mode, alternative,
                               branch->members.items[j]->alternative))
        candidates[i].rival = &candidates[j];
    bool rivalled = candidates[i].rival != NULL;
    ClauseCode *compiled = &alternative->compiled[branch->flavour][rivalled];
    if (!compiled->code)
      *compiled = compile_clause(engine, branch->procedure, alternative, branch->flavour, rivalled);
    candidates[i].code = compiled->code;
    candidates[i].guards_end = compiled->guards_end;
  }
  return count ? candidates : NULL;
}

static IndexNode *make_node(Engine *engine, Branch *branch) {
  uint32_t level = branch->parent ? branch->parent->level + 1 : 1;
  Path path = branch->path = level <= INDEX_LEVELS ? choose_path(branch) : (Path){0};
  Ctor least = UINT16_MAX;
  Ctor most = 0;
  for (size_t i = 0; path.length && i < branch->members.count; i++) {
    const Demand *demand = demand_at(branch->members.items[i], path);
    for (size_t j = 0; demand && j < demand->ctors.count; j++) {
      least = demand->ctors.items[j] < least ? demand->ctors.items[j] : least;
      most = demand->ctors.items[j] > most ? demand->ctors.items[j] : most;
    }
  }
  uint16_t range = most >= least ? (uint16_t)(most - least + 1) : 0;
  IndexNode *node =
      arena_alloc(&engine->arena, 1, sizeof(IndexNode) + (range + 1) * sizeof(IndexNode *));
  if (path.length) {
    node->level = level;
    node->holder = level_tested(branch, holder_of(path));
    node->step = path.steps[path.length - 1];
  }
  node->least = least;
  node->range = range;
  node->branch = branch;
  memset(node->shortcut_ctors, 0xff, sizeof node->shortcut_ctors);
  node->first = path.length ? NULL : list_candidates(engine, branch);
  node->code = node->first ? node->first->code : NULL;
  return node;
}

static IndexNode *grow(Engine *engine, IndexNode *node, size_t child) {
  const Branch *above = node->branch;
  Branch *branch = ARENA_NEW(&engine->arena, Branch);
  *branch = (Branch){.procedure = above->procedure, .flavour = above->flavour, .parent = node};
  for (size_t i = 0; i < above->members.count; i++) {
    const Demand *demand = demand_at(above->members.items[i], above->path);
    if (!demand || (child < node->range && has_ctor(&demand->ctors, (Ctor)(node->least + child))))
      ARENA_PUSH(&engine->arena, branch->members, above->members.items[i]);
  }
  return node->children[child] = make_node(engine, branch);
}

IndexNode *index_child(Engine *engine, IndexNode *node, Ctor ctor) {
  size_t offset = (size_t)ctor - node->least;
  size_t place = offset < node->range ? offset : node->range;
  IndexNode *child = node->children[place] ? node->children[place] : grow(engine, node, place);
  size_t *count = &node->branch->shortcuts;
  if (*count < INDEX_SHORTCUTS) {
    node->shortcut_ctors[*count] = ctor;
    node->shortcuts[(*count)++] = child;
  }
  return child;
}

IndexNode *index_root(Engine *engine, Procedure *procedure, Flavour flavour) {
  Branch *branch = ARENA_NEW(&engine->arena, Branch);
  *branch = (Branch){.procedure = procedure, .flavour = flavour};
  /* Rules that loop come last, so that a direct derivation is found first. */
  for (int loops = 0; loops < 2; loops++)
    for (size_t i = 0; i < procedure->count; i++) {
      if (procedure->alternatives[i].loops != loops)
        continue;
      Member *member = ARENA_NEW(&engine->arena, Member);
      member->alternative = &procedure->alternatives[i];
      member->looks_ahead = flavour != FLAVOUR_TRACED;
      Term head = member->alternative->clause->head;
      for (size_t arg = 0; procedure->count > 1 && arg < term_arity(head); arg++)
        if (procedure->mode.ground & mode_bit(arg))
          collect_demands(engine, member, term_arg(head, arg), extended((Path){0}, arg));
      ARENA_PUSH(&engine->arena, branch->members, member);
    }
  return procedure->index[flavour] = make_node(engine, branch);
}
