#include "checker/parse/drive.h"

#include <string.h>

/* The reductions that one pass may try in the graph, and how many more for each byte of text. */
enum { BASE_EFFORT = 3000000, EFFORT_PER_BYTE = 12 };

typedef struct Entry {
  State *state;
  const Rewrite *rewrite, *shape;
  uint32_t start, end;
  Ctor counts_as;
} Entry;

typedef struct Link {
  struct Head *from, *to; /* `to` is further down the stack */
  Stretch *stretch;
  Ctor counts_as;
  struct Link *next;         /* of the same `from` */
  struct Link *next_arrival; /* of the same `to`, from the same position */
} Link;

typedef struct Head {
  State *state;
  uint32_t position;
  uint32_t arrivals_position;
  Link *links, *arrivals;
  size_t depth; /* 1 + its place, if it stands for an entry of the plain stack */
  bool tangled; /* known to have several ways down */
} Head;
typedef VEC(Head *) Heads;

typedef struct Driver {
  Automaton *table;
  Lexer *lexer;
  Builder *builder;
  const Grammar *grammar;
  Pass pass;
  VEC(Entry) stack;
  Terms values; /* in step with the stack */
  uint32_t position;

  Arena graph;
  Heads level, later; /* the heads at `position`, and beyond it */
  VEC(Link *) work;   /* links whose reductions are still to be tried */
  VEC(Stretch *) path;
  Bits *wanted;
  Stretch *whole;
  int64_t effort;
} Driver;

static inline void push(Driver *driver, Entry entry, Term value) {
  VEC_PUSH(driver->stack, entry);
  VEC_PUSH(driver->values, value);
}

/* Whether the rewrite, reduced at the bottom of the stack, gives a root other than the one asked.
 */
static bool is_wrong_root(Driver *driver, const Rewrite *rewrite) {
  const ParseRequest *request = driver->builder->request;
  if (!request->production || rewrite->left != request->sort ||
      driver->position < request->text.end ||
      (rewrite->make == MAKE_NODE && rewrite->production->id == request->production))
    return false;
  return driver->pass.wrong_root = true;
}

/* The plain stack. */

static Outcome stuck_in(Driver *driver, const State *state) {
  driver->pass.position = driver->position;
  driver->pass.states.count = 0;
  VEC_PUSH(driver->pass.states, state);
  return OUTCOME_STUCK;
}

static inline Outcome reduce_plainly(Driver *driver, const Rewrite *rewrite) {
  size_t base = driver->stack.count - rewrite->length;
  Entry *first = &driver->stack.items[base];
  uint32_t end = VEC_LAST(driver->stack).end;
  Term term =
      build_rewrite(driver->builder, rewrite, driver->values.items + base, first->start, end);
  if (!term)
    return OUTCOME_FAULT;
  if (rewrite->make == MAKE_START) {
    driver->pass.term = term;
    driver->pass.sort = rewrite->sort;
    return OUTCOME_PARSED;
  }
  Ctor counts_as = grammar_counts_as(driver->grammar, rewrite, first->counts_as);
  State *below = first[-1].state;
  State *next = below->gotos && !counts_as ? below->gotos[rewrite->id] : NULL;
  if (!next)
    next = automaton_goto(driver->table, below, rewrite, counts_as);
  if (!next || (base == 1 && is_wrong_root(driver, rewrite)))
    return stuck_in(driver, VEC_LAST(driver->stack).state);
  const Rewrite *shape = rewrite_is_unit(rewrite) ? first->shape : rewrite;
  *first = (Entry){next, rewrite, shape, first->start, end, counts_as};
  driver->values.items[base] = term;
  driver->stack.count = driver->values.count = base + 1;
  return OUTCOME_GOING;
}

/* Returns OUTCOME_GOING at a conflict. */
static Outcome run_plainly(Driver *driver) {
  Lexer *lexer = driver->lexer;
  for (;;) {
    State *state = VEC_LAST(driver->stack).state, *shifted = state;
    lex_tokens(lexer, driver->position, state->accepts);
    if (lexer->tokens.count != 1)
      return lexer->tokens.count ? OUTCOME_GOING : stuck_in(driver, state);
    Token token = lexer->tokens.items[0];
    for (size_t units = 0;; state = VEC_LAST(driver->stack).state) {
      Move move = state->moves ? state->moves[token.id] : (Move){NULL, NULL};
      if (!move.shift && !move.reduce)
        move = automaton_move(driver->table, state, token.id);
      if (move.shift) {
        push(driver, (Entry){.state = move.shift, .start = driver->position, .end = token.end},
             term_small(driver->position));
        break;
      }
      if (!move.reduce)
        return bits_has(state->accepts, token.id) ? OUTCOME_GOING : stuck_in(driver, state);
      units = move.reduce->length == 1 ? units + 1 : 0;
      if (units > driver->grammar->nonterminals.count)
        return stuck_in(driver, shifted);
      Outcome outcome = reduce_plainly(driver, move.reduce);
      if (outcome != OUTCOME_GOING)
        return outcome;
    }
    driver->position = lex_skip(lexer, token.end);
  }
}

/* The graph. No rewrite is empty, so every link leads to an earlier position, where nothing changes
 * any more: each link's reductions need trying just once. */

static Head *new_head(Driver *driver, State *state, uint32_t position) {
  Head *head = ARENA_NEW(&driver->graph, Head);
  head->state = state;
  head->position = position;
  return head;
}

static Stretch *new_stretch(Driver *driver, Summary summary) {
  Stretch *stretch = ARENA_NEW(&driver->graph, Stretch);
  stretch->is = summary;
  stretch->progress = summary.term ? STRETCH_DONE : STRETCH_NEW;
  return stretch;
}

static Link *new_link(Driver *driver, Head *from, Head *to, Stretch *stretch, Ctor counts_as) {
  Link *link = ARENA_NEW(&driver->graph, Link);
  *link = (Link){from, to, stretch, counts_as, from->links, NULL};
  return from->links = link;
}

static void link_entry(Driver *driver, Head *head, size_t place) {
  const Entry *entry = &driver->stack.items[place];
  Head *below = new_head(driver, entry[-1].state, entry->start);
  below->depth = place;
  Summary summary = {driver->values.items[place], entry->rewrite, entry->shape, entry->start,
                     entry->end};
  new_link(driver, head, below, new_stretch(driver, summary), entry->counts_as);
}

/* The plain stack joins the graph only as far down as reductions reach. */
static Link *links_of(Driver *driver, Head *head) {
  if (!head->links && head->depth > 1)
    link_entry(driver, head, head->depth - 1);
  return head->links;
}

static Head *head_among(Driver *driver, Heads *heads, State *state, uint32_t position) {
  for (size_t i = 0; i < heads->count; i++)
    if (heads->items[i]->state == state && heads->items[i]->position == position)
      return heads->items[i];
  VEC_PUSH(*heads, new_head(driver, state, position));
  return VEC_LAST(*heads);
}

static bool any_token_in(const Lexer *lexer, const Bits *set) {
  for (size_t i = 0; i < lexer->tokens.count; i++)
    if (bits_has(set, lexer->tokens.items[i].id))
      return true;
  return false;
}

/* The stretch that the rewrite over `path` is a reading of; NULL if it leads nowhere. */
static Stretch *stretch_for(Driver *driver, const Rewrite *rewrite, Head *below, Ctor first) {
  Summary summary = {.start = driver->path.items[0]->is.start,
                     .end = driver->path.items[rewrite->length - 1]->is.end};
  if (rewrite->make == MAKE_START)
    return driver->whole = driver->whole ? driver->whole : new_stretch(driver, summary);
  Ctor counts_as = grammar_counts_as(driver->grammar, rewrite, first);
  State *state = automaton_goto(driver->table, below->state, rewrite, counts_as);
  if (!state || !any_token_in(driver->lexer, state->accepts) ||
      (below->depth == 1 && is_wrong_root(driver, rewrite)))
    return NULL;
  if (below->arrivals_position != driver->position)
    below->arrivals = NULL;
  below->arrivals_position = driver->position;
  for (Link *link = below->arrivals; link; link = link->next_arrival)
    if (link->from->state == state && link->counts_as == counts_as)
      return link->stretch;
  Head *head = head_among(driver, &driver->level, state, driver->position);
  Link *link = new_link(driver, head, below, new_stretch(driver, summary), counts_as);
  link->next_arrival = below->arrivals;
  below->arrivals = link;
  VEC_PUSH(driver->work, link);
  return link->stretch;
}

/* Follows every path for the symbols before `index`; as deep as the rewrite is long. */
static void reduce_along(Driver *driver, const Rewrite *rewrite, size_t index, const Link *link) {
  driver->path.items[index] = link->stretch;
  if (index) {
    for (const Link *next = links_of(driver, link->to); next && driver->effort > 0;
         next = next->next)
      reduce_along(driver, rewrite, index - 1, next);
    return;
  }
  driver->effort--;
  Stretch *stretch = stretch_for(driver, rewrite, link->to, link->counts_as);
  if (!stretch)
    return;
  size_t size = rewrite->length * sizeof(Stretch *);
  Reading *reading = arena_take(&driver->graph, sizeof(Reading) + size);
  reading->rewrite = rewrite;
  reading->next = stretch->readings;
  memcpy(reading->children, driver->path.items, size);
  stretch->readings = reading;
}

static void reduce_level(Driver *driver) {
  driver->work.count = 0;
  for (size_t i = 0; i < driver->level.count; i++)
    for (Link *link = driver->level.items[i]->links; link; link = link->next)
      VEC_PUSH(driver->work, link);
  while (driver->work.count && driver->effort > 0) {
    const Link *link = VEC_POP(driver->work);
    const State *state = link->from->state;
    for (size_t i = 0; i < state->reduction_count; i++) {
      const Reduction *reduction = &state->reductions[i];
      if (!any_token_in(driver->lexer, reduction->tokens))
        continue;
      VEC_RESERVE(driver->path, reduction->rewrite->length);
      reduce_along(driver, reduction->rewrite, reduction->rewrite->length - 1, link);
    }
  }
}

static void shift_level(Driver *driver) {
  for (size_t t = 0; t < driver->lexer->tokens.count; t++) {
    Token token = driver->lexer->tokens.items[t];
    uint32_t next = lex_skip(driver->lexer, token.end);
    Stretch *stretch = new_stretch(driver, (Summary){.term = term_small(driver->position),
                                                     .start = driver->position,
                                                     .end = token.end});
    stretch->cost = token.cost;
    for (size_t i = 0; i < driver->level.count; i++) {
      Head *head = driver->level.items[i];
      State *state = automaton_shift(driver->table, head->state, token.id);
      if (state)
        new_link(driver, head_among(driver, &driver->later, state, next), head, stretch, 0);
    }
  }
}

/* Moves the nearest of the later heads to the level. */
static void next_level(Driver *driver) {
  Heads *later = &driver->later;
  driver->position = UINT32_MAX;
  for (size_t i = 0; i < later->count; i++)
    if (later->items[i]->position < driver->position)
      driver->position = later->items[i]->position;
  size_t kept = 0;
  driver->level.count = 0;
  for (size_t i = 0; i < later->count; i++) {
    if (later->items[i]->position == driver->position)
      VEC_PUSH(driver->level, later->items[i]);
    else
      later->items[kept++] = later->items[i];
  }
  later->count = kept;
}

static void scan_level(Driver *driver) {
  size_t words = driver->grammar->token_words;
  memset(driver->wanted, 0, words * sizeof(Bits));
  driver->pass.position = driver->position;
  driver->pass.states.count = 0;
  for (size_t i = 0; i < driver->level.count; i++) {
    bits_join(driver->wanted, driver->level.items[i]->state->accepts, words);
    VEC_PUSH(driver->pass.states, driver->level.items[i]->state);
  }
  lex_tokens(driver->lexer, driver->position, driver->wanted);
}

static bool choose(Driver *driver, Stretch *stretch) {
  Chooser chooser = {driver->builder, driver->lexer, &driver->graph};
  forest_choose(&chooser, stretch);
  if (stretch->ambiguity && !driver->pass.ambiguous) {
    driver->pass.ambiguous = true;
    driver->pass.ambiguity = *stretch->ambiguity;
  }
  return stretch->is.term != 0;
}

static bool is_single_stack(Head *top) {
  Head *head = top;
  while (!head->depth && !head->tangled && !head->links->next)
    head = head->links->to;
  if (head->depth)
    return true;
  for (; top != head; top = top->links->to)
    top->tangled = true;
  return false;
}

/* Every parse now goes through this stack, so its readings can be chosen for good. */
static Outcome return_to_plain(Driver *driver, Head *head) {
  driver->work.count = 0;
  for (; !head->depth; head = head->links->to)
    VEC_PUSH(driver->work, head->links);
  driver->stack.count = driver->values.count = head->depth;
  while (driver->work.count) {
    const Link *link = VEC_POP(driver->work);
    if (!choose(driver, link->stretch))
      return OUTCOME_FAULT;
    const Summary *is = &link->stretch->is;
    push(driver,
         (Entry){link->from->state, is->rewrite, is->shape, is->start, is->end, link->counts_as},
         is->term);
  }
  return OUTCOME_GOING;
}

static Outcome accept(Driver *driver) {
  if (!choose(driver, driver->whole))
    return OUTCOME_FAULT;
  driver->pass.term = driver->whole->is.term;
  driver->pass.sort = driver->whole->is.rewrite->sort;
  return OUTCOME_PARSED;
}

/* Returns OUTCOME_GOING when the plain stack can take over again. */
static Outcome run_graph(Driver *driver) {
  arena_rewind(&driver->graph, 0);
  Head *top = new_head(driver, VEC_LAST(driver->stack).state, driver->position);
  if (driver->stack.count > 1)
    link_entry(driver, top, driver->stack.count - 1);
  else
    top->depth = 1;
  driver->level.count = 0;
  VEC_PUSH(driver->level, top);
  for (;;) {
    scan_level(driver);
    reduce_level(driver);
    if (driver->effort <= 0)
      return OUTCOME_TANGLED;
    if (driver->whole)
      return accept(driver);
    shift_level(driver);
    if (!driver->later.count)
      return OUTCOME_STUCK;
    next_level(driver);
    if (driver->level.count == 1 && !driver->later.count && is_single_stack(driver->level.items[0]))
      return return_to_plain(driver, driver->level.items[0]);
  }
}

static Outcome parse_nothing(Driver *driver, const State *start) {
  const Grammar *grammar = driver->grammar;
  const Rewrite *empty =
      grammar_nonterminal(grammar, grammar->first_start + driver->builder->request->sort)->empty;
  if (!empty)
    return stuck_in(driver, start);
  driver->pass.term =
      build_rewrite(driver->builder, empty, NULL, driver->position, driver->position);
  driver->pass.sort = empty->sort;
  return OUTCOME_PARSED;
}

Pass drive(Automaton *table, Lexer *lexer, Builder *builder) {
  const ParseRequest *request = builder->request;
  Driver driver = {.table = table, .lexer = lexer, .builder = builder, .grammar = builder->grammar};
  driver.effort =
      BASE_EFFORT + EFFORT_PER_BYTE * (int64_t)(request->text.end - request->text.start);
  driver.wanted = memory_alloc(driver.grammar->token_words, sizeof(Bits));
  driver.pass.position = driver.position = lex_skip(lexer, request->text.start);
  State *start = automaton_start(table, request->sort);
  push(&driver, (Entry){.state = start}, 0);
  Outcome outcome = !start                          ? OUTCOME_STUCK
                    : driver.position >= lexer->end ? parse_nothing(&driver, start)
                                                    : OUTCOME_GOING;
  while (outcome == OUTCOME_GOING) {
    outcome = run_plainly(&driver);
    if (outcome == OUTCOME_GOING)
      outcome = run_graph(&driver);
  }
  driver.pass.outcome = outcome;
  VEC_FREE(driver.stack);
  VEC_FREE(driver.values);
  VEC_FREE(driver.level);
  VEC_FREE(driver.later);
  VEC_FREE(driver.work);
  VEC_FREE(driver.path);
  memory_free(driver.wanted);
  arena_free(&driver.graph);
  return driver.pass;
}
