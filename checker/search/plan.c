#include "checker/search/plan.h"

/* A set of metavariables. Those of an unusually large query share bits, which only blurs the plan.
 */
enum { SET_WORDS = 4 };
typedef struct Set {
  uint64_t words[SET_WORDS];
} Set;

static void set_add(Set *set, size_t meta) {
  set->words[meta / 64 % SET_WORDS] |= mode_bit(meta % 64);
}

static bool set_has(const Set *set, size_t meta) {
  return (set->words[meta / 64 % SET_WORDS] & mode_bit(meta % 64)) != 0;
}

static void set_join(Set *set, const Set *more) {
  for (size_t i = 0; i < SET_WORDS; i++)
    set->words[i] |= more->words[i];
}

static bool set_within(const Set *part, const Set *whole) {
  for (size_t i = 0; i < SET_WORDS; i++)
    if (part->words[i] & ~whole->words[i])
      return false;
  return true;
}

static bool set_meets(const Set *a, const Set *b) {
  for (size_t i = 0; i < SET_WORDS; i++)
    if (a->words[i] & b->words[i])
      return true;
  return false;
}

static bool set_empty(const Set *set) {
  return !set_meets(set, set);
}

typedef struct Pending {
  const Goal *goal;
  Set *args, all;
  enum { TO_RUN, POSTED, SETTLED } state; /* POSTED has run, but may be waiting for its inputs */
} Pending;

typedef struct Planner {
  Engine *engine;
  Arena scratch;
  Terms leaves;
  const Clause *clause;
  Pending *pending;
  Set valued;  /* these have a value, perhaps with unknowns */
  Set known;   /* and these are expected to be ground */
  Set inputs;  /* these are inputs, or parts of inputs */
  Set smaller; /* these are proper parts */
  Set deep;    /* and these lie two or more constructors down */
  bool takes_apart;
  bool unmoded; /* its own procedure is known to leave unknowns */
  Plan plan;
  size_t placed;
} Planner;

/* How good a goal is to run next; the earliest of the best is taken. */
typedef enum Rank {
  RANK_TEST,       /* decides at once, or only passes information on */
  RANK_READY,      /* computes its outputs from its inputs */
  RANK_INVENTS,    /* a new name, which nothing ready has supplied */
  RANK_HOPEFUL,    /* a primitive whose inputs exist, and may turn out to be ground */
  RANK_DIRECTED,   /* a call with something known, which may leave unknowns */
  RANK_ENUMERATES, /* a primitive with finitely many answers */
  RANK_TABLED,
  RANK_TABLED_OPEN,
  RANK_MISSING, /* has no meaning: better to say so than to search blindly for what it would give */
  RANK_PARTIAL, /* a call with nothing ground */
  RANK_BLIND,
  RANK_WAITS
} Rank;

static Set metas_of(Planner *planner, Term pattern) {
  Set set = {0};
  planner->leaves.count = 0;
  term_leaves(pattern, &planner->leaves);
  for (size_t i = 0; i < planner->leaves.count; i++)
    if (term_is_meta(planner->leaves.items[i]))
      set_add(&set, term_meta_index(planner->leaves.items[i]));
  return set;
}

static uint64_t args_within(const Pending *pending, const Set *set) {
  uint64_t args = 0;
  for (size_t i = 0; i < term_arity(pending->goal->term); i++)
    if (set_within(&pending->args[i], set))
      args |= mode_bit(i);
  return args;
}

static bool some_mode_fits(const uint8_t *modes, size_t count, uint64_t args) {
  for (size_t i = 0; i < count && modes[i]; i++)
    if (!(modes[i] & ~args))
      return true;
  return false;
}

/* A map entry counts once its key does. */
static uint64_t keyed_args(Planner *planner, const Pending *pending, const Set *set) {
  Term term = pending->goal->term;
  uint64_t args = args_within(pending, set);
  if (!primitive_describe(term_ctor(term))->keyed ||
      term_arg(term, term_arity(term) - 1) != term_small(COLLECTION_MAP))
    return args;
  size_t place = term_ctor(term) == PRIM_LOOKUP ? 0 : 2;
  Term entry = term_arg(term, place);
  if (term_arity(entry) == 0)
    return args;
  Set key = metas_of(planner, term_arg(entry, 0));
  return set_within(&key, set) ? args | mode_bit(place) : args;
}

static bool is_equation(Term term) {
  return term_ctor(term) == PRIM_EQUAL || term_ctor(term) == PRIM_REBIND;
}

static bool computes(Planner *planner, const Pending *pending, const Set *set) {
  Term term = pending->goal->term;
  if (is_equation(term))
    return (args_within(pending, set) & 3) != 0;
  const Primitive *primitive = primitive_describe(term_ctor(term));
  uint64_t args = keyed_args(planner, pending, set);
  /* Adding an entry whose value is still to come tells nothing about that value. */
  bool builds = term_ctor(term) != PRIM_LOOKUP && primitive->keyed && !(args & 1);
  return set_within(&pending->all, set) ||
         some_mode_fits(primitive->computes, COUNT_OF(primitive->computes),
                        builds ? args_within(pending, set) : args);
}

static Rank rank_primitive(Planner *planner, const Pending *pending) {
  Term term = pending->goal->term;
  const Primitive *primitive = primitive_describe(term_ctor(term));
  if (term_ctor(term) == PRIM_MISSING)
    return RANK_MISSING;
  if (set_within(&pending->all, &planner->known) ||
      (is_equation(term) && computes(planner, pending, &planner->valued)))
    return RANK_TEST;
  if (computes(planner, pending, &planner->known))
    return RANK_READY;
  uint64_t known = keyed_args(planner, pending, &planner->known);
  uint64_t valued = args_within(pending, &planner->valued);
  bool enumerates = some_mode_fits(primitive->enumerates, COUNT_OF(primitive->enumerates), known);
  if (primitive->splits && !enumerates &&
      ((valued & 1) || (valued | 1) == mode_bit(primitive->arity) - 1))
    return RANK_TEST;
  if (primitive->invents && !(primitive->invents & ~valued) && !(valued & 1))
    return RANK_INVENTS;
  if (enumerates)
    return RANK_ENUMERATES;
  bool hopeful = set_within(&pending->all, &planner->valued) ||
                 some_mode_fits(primitive->computes, COUNT_OF(primitive->computes),
                                keyed_args(planner, pending, &planner->valued));
  if (hopeful)
    return RANK_HOPEFUL;
  return some_mode_fits(primitive->enumerates, COUNT_OF(primitive->enumerates), valued)
             ? RANK_PARTIAL
             : RANK_WAITS;
}

/* A pattern such as `T1 -> T2` is matched after the call if the callee computes that argument, and
 * otherwise handed to it as a guide. */
static Procedure *choose_callee(Planner *planner, const Pending *pending) {
  Term term = pending->goal->term;
  Mode eager = {args_within(pending, &planner->known), 0};
  Mode guided = eager;
  for (size_t i = 0; i < term_arity(term); i++) {
    Set open = pending->args[i];
    for (size_t w = 0; w < SET_WORDS; w++)
      open.words[w] &= ~planner->known.words[w];
    if (set_empty(&open) || set_meets(&open, &planner->valued))
      continue;
    eager.outputs |= mode_bit(i);
    bool shared = false;
    for (size_t j = 0; j < term_arity(term); j++)
      shared |= j != i && set_meets(&open, &pending->args[j]);
    if (term_is_meta(term_arg(term, i)) && !shared)
      guided.outputs |= mode_bit(i);
  }
  const Judgement *judgement = engine_judgement(planner->engine, term);
  if (eager.ground && eager.outputs != guided.outputs) {
    Procedure *callee = engine_procedure(planner->engine, judgement, eager);
    if (callee->moded && !callee->meets_table && !callee->guesses)
      return callee;
  }
  return engine_procedure(planner->engine, judgement, guided);
}

/* The arguments from which the author says that the others follow; 0 if that is not said. */
static uint64_t stated_inputs(const Judgement *judgement) {
  if (judgement->moded)
    return judgement->inputs;
  return judgement->function ? mode_bit(judgement->form->arity - 1u) - 1 : 0;
}

static bool is_fed(const Judgement *judgement, uint64_t known) {
  return (judgement->moded || judgement->function) && !(stated_inputs(judgement) & ~known);
}

/* An input with unknowns in it is still an input, and a function whose result is known may be worth
 * running backwards. */
static bool is_starved(const Planner *planner, const Pending *pending, const Judgement *judgement) {
  uint64_t known = args_within(pending, &planner->known);
  return (stated_inputs(judgement) & ~args_within(pending, &planner->valued)) &&
         (judgement->moded || !(known & mode_bit(judgement->form->arity - 1u)));
}

static bool is_smaller(const Planner *planner, Term arg) {
  return term_is_meta(arg) && set_has(&planner->smaller, term_meta_index(arg));
}

static bool descends(const Planner *planner, const Pending *pending, uint64_t known) {
  for (size_t i = 0; i < term_arity(pending->goal->term); i++)
    if ((known & mode_bit(i)) && is_smaller(planner, term_arg(pending->goal->term, i)))
      return true;
  return false;
}

static Rank rank_call(Planner *planner, const Pending *pending) {
  const Judgement *judgement = engine_judgement(planner->engine, pending->goal->term);
  uint64_t known = args_within(pending, &planner->known);
  if (is_fed(judgement, known))
    return RANK_READY;
  if (is_starved(planner, pending, judgement))
    return RANK_BLIND;
  if (!known && !set_empty(&pending->all))
    return set_meets(&pending->all, &planner->valued) ? RANK_PARTIAL : RANK_BLIND;
  const Procedure *callee = choose_callee(planner, pending);
  if (callee->starves && !set_within(&pending->all, &planner->known))
    return RANK_BLIND;
  /* A looping goal keeps its place if it runs forwards, from its first arguments to its last: as
   * `t -->* t'` does, and the premises about the term itself in a system with subsumption. */
  bool forwards =
      !(known & (known + 1)) && 2 * (size_t)__builtin_popcountll(known) >= judgement->form->arity;
  bool own =
      planner->clause->head && term_ctor(planner->clause->head) == term_ctor(pending->goal->term);
  /* Where modes tell nothing, the premises about the parts of a term run as they are written. So
   * they do if handed something unfinished, such as a context that an earlier one completes. */
  bool unfinished = args_within(pending, &planner->valued) != known;
  if (own && (planner->unmoded || unfinished) && !callee->tabled &&
      descends(planner, pending, known))
    return RANK_DIRECTED;
  if (callee->tabled && forwards && (own || callee->moded))
    return RANK_DIRECTED;
  if (callee->tabled)
    return callee->moded || set_within(&pending->all, &planner->known) ? RANK_TABLED
                                                                       : RANK_TABLED_OPEN;
  if (set_within(&pending->all, &planner->known) || (callee->moded && !callee->guesses))
    return RANK_READY;
  return callee->guesses ? RANK_TABLED_OPEN : RANK_DIRECTED;
}

static Rank rank(Planner *planner, const Pending *pending) {
  switch (pending->goal->kind) {
  case GOAL_PRIMITIVE:
    return rank_primitive(planner, pending);
  case GOAL_CALL:
    return rank_call(planner, pending);
  case GOAL_NOT:
    break;
  }
  if (set_within(&pending->all, &planner->known))
    return RANK_READY;
  return set_within(&pending->all, &planner->valued) ? RANK_ENUMERATES : RANK_WAITS;
}

static void take_apart(Planner *planner, Term pattern, bool proper) {
  Set metas = metas_of(planner, pattern);
  set_join(&planner->inputs, &metas);
  if (proper || !term_is_meta(pattern))
    set_join(&planner->smaller, &metas);
  planner->takes_apart |= proper || !term_is_meta(pattern);
}

/* Equations and collection patterns take inputs apart just as the conclusion's own pattern does. */
static void follow_parts(Planner *planner, const Pending *pending) {
  Term term = pending->goal->term;
  Ctor ctor = term_ctor(term);
  bool joins = ctor == PRIM_ADD || ctor == PRIM_JOIN || ctor == PRIM_COLLECT;
  bool selects = ctor == PRIM_LOOKUP || ctor == PRIM_ENTRIES;
  for (size_t whole = 0; whole < 2 && (joins || selects || is_equation(term)); whole++) {
    Term source = term_arg(term, whole);
    if ((joins && whole != 0) || (selects && whole != 1) || !term_is_meta(source) ||
        !set_has(&planner->inputs, term_meta_index(source)))
      continue;
    bool proper = joins || selects || set_has(&planner->smaller, term_meta_index(source));
    for (size_t i = 0; i < (joins ? term_arity(term) - 1 : 2); i++)
      if (i != whole && !set_within(&pending->args[i], &planner->inputs))
        take_apart(planner, term_arg(term, i), proper);
  }
}

/* As `<e1, s>` is, when the input was `<e1 + e2, s>`. */
static bool is_smaller_configuration(const Planner *planner, Term arg) {
  bool deeper = false;
  for (size_t i = 0; i < term_arity(arg); i++) {
    Term part = term_arg(arg, i);
    if (!term_is_meta(part))
      return false;
    deeper |= set_has(&planner->deep, term_meta_index(part));
  }
  return deeper;
}

static void describe_call(Planner *planner, const Pending *pending, Move *move) {
  Term term = pending->goal->term;
  move->callee = choose_callee(planner, pending);
  Mode mode = move->callee->mode;
  bool part = false;
  bool from_inputs = true;
  for (size_t i = 0; i < term_arity(term); i++) {
    if (mode.outputs & mode_bit(i))
      continue;
    Term arg = term_arg(term, i);
    bool smaller = is_smaller(planner, arg);
    move->shrinks |= smaller && (mode.ground & mode_bit(i));
    part |= smaller;
    part |= is_smaller_configuration(planner, arg);
    Set passed = pending->args[i];
    for (size_t w = 0; w < SET_WORDS; w++)
      passed.words[w] &= planner->valued.words[w];
    from_inputs &= set_within(&passed, &planner->inputs);
  }
  move->idles = !part && (from_inputs || !planner->takes_apart);
}

/* A primitive that was posted early gives its results once its inputs are known. */
static void propagate(Planner *planner) {
  for (bool changed = true; changed;) {
    changed = false;
    for (size_t i = 0; i < planner->clause->goals.count; i++) {
      Pending *pending = &planner->pending[i];
      if (pending->state == POSTED && computes(planner, pending, &planner->known)) {
        set_join(&planner->known, &pending->all);
        pending->state = SETTLED;
        changed = true;
      }
    }
  }
}

static void place(Planner *planner, size_t index, Rank how) {
  Pending *pending = &planner->pending[index];
  Move *move = &planner->plan.moves[planner->placed++];
  *move = (Move){.goal = index};
  pending->state = SETTLED;
  if (pending->goal->kind == GOAL_CALL) {
    describe_call(planner, pending, move);
    const Judgement *judgement = move->callee->judgement;
    uint64_t known = args_within(pending, &planner->known);
    if (!is_fed(judgement, known) && !set_within(&pending->all, &planner->known)) {
      planner->plan.moded &= move->callee->moded;
      planner->plan.guesses |= move->callee->guesses;
      planner->plan.starves |= move->callee->starves || is_starved(planner, pending, judgement);
    }
    set_join(&planner->known, &pending->all);
  } else if (pending->goal->kind == GOAL_PRIMITIVE) {
    follow_parts(planner, pending);
    if (how == RANK_READY || how == RANK_INVENTS || how == RANK_ENUMERATES || how == RANK_MISSING)
      set_join(&planner->known, &pending->all);
    else
      pending->state = POSTED;
  }
  set_join(&planner->valued, &pending->all);
  propagate(planner);
}

static void place_guards(Planner *planner) {
  for (size_t i = 0; i < planner->clause->goals.count; i++) {
    const Pending *pending = &planner->pending[i];
    Term term = pending->goal->term;
    if (pending->goal->kind == GOAL_PRIMITIVE && term_ctor(term) != PRIM_MISSING &&
        set_within(&pending->all, &planner->known))
      place(planner, i, RANK_TEST);
  }
  planner->plan.guards = planner->placed;
}

static void place_rest(Planner *planner) {
  size_t count = planner->clause->goals.count;
  while (planner->placed < count) {
    size_t best = count;
    Rank best_rank = RANK_WAITS;
    for (size_t i = 0; i < count; i++) {
      const Pending *pending = &planner->pending[i];
      /* Ranking a call plans its callee, so none is ranked that could not win. */
      if (pending->state != TO_RUN ||
          (best_rank <= RANK_READY && pending->goal->kind != GOAL_PRIMITIVE))
        continue;
      Rank own = rank(planner, pending);
      if (best == count || own < best_rank) {
        best = i;
        best_rank = own;
      }
    }
    place(planner, best, best_rank);
  }
}

static Planner start(Engine *engine, Arena *arena, const Clause *clause) {
  Planner planner = {.engine = engine, .clause = clause};
  planner.plan = (Plan){.moves = ARENA_ARRAY(arena, Move, clause->goals.count), .moded = true};
  planner.pending = ARENA_ARRAY(&planner.scratch, Pending, clause->goals.count);
  for (size_t i = 0; i < clause->goals.count; i++) {
    Pending *pending = &planner.pending[i];
    pending->goal = &clause->goals.items[i];
    Term term = pending->goal->term;
    pending->args = ARENA_ARRAY(&planner.scratch, Set, term_arity(term));
    /* The last argument of PRIM_REBIND is advice, neither needed nor produced. */
    for (size_t j = 0; j < term_arity(term) - (term_ctor(term) == PRIM_REBIND); j++) {
      pending->args[j] = metas_of(&planner, term_arg(term, j));
      set_join(&pending->all, &pending->args[j]);
    }
  }
  return planner;
}

static Plan finish(Planner *planner) {
  arena_free(&planner->scratch);
  VEC_FREE(planner->leaves);
  return planner->plan;
}

static void receive(Planner *planner, Term pattern, bool ground) {
  Set metas = metas_of(planner, pattern);
  set_join(&planner->valued, &metas);
  if (ground)
    set_join(&planner->known, &metas);
  take_apart(planner, pattern, false);
  for (size_t i = 0; i < term_arity(pattern); i++) {
    if (term_is_meta(term_arg(pattern, i)))
      continue;
    Set inner = metas_of(planner, term_arg(pattern, i));
    set_join(&planner->deep, &inner);
  }
}

Plan plan_clause(Engine *engine, Arena *arena, const Clause *clause, Mode mode) {
  Planner planner = start(engine, arena, clause);
  size_t arity = clause->head ? term_arity(clause->head) : 0;
  planner.unmoded = clause->head &&
                    !engine_procedure(engine, engine_judgement(engine, clause->head), mode)->moded;
  for (size_t i = 0; i < arity; i++)
    if (!(mode.outputs & mode_bit(i)))
      receive(&planner, term_arg(clause->head, i), (mode.ground & mode_bit(i)) != 0);
  place_guards(&planner);
  place_rest(&planner);
  Set head = clause->head ? metas_of(&planner, clause->head) : (Set){0};
  planner.plan.moded &= set_within(&head, &planner.known);
  return finish(&planner);
}

Plan plan_query(Engine *engine, Arena *arena, const Clause *clause, const Term *given) {
  Planner planner = start(engine, arena, clause);
  for (size_t i = 0; given && i < clause->metas.count; i++) {
    if (given[i])
      set_add(&planner.valued, i);
    if (given[i] && term_is_ground(given[i]))
      set_add(&planner.known, i);
  }
  place_rest(&planner);
  return finish(&planner);
}
