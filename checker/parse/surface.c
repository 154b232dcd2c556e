#include "checker/parse/surface.h"

#include "checker/parse/builtin.h"
#include "checker/parse/precedence.h"
#include "checker/parse/ruler.h"
#include "checker/parse/spell.h"

#include "checker/term/binder.h"

#include <inttypes.h>
#include <string.h>

/* What stands on either side of a subterm, as far as it could take part of the subterm away. */
typedef struct Neighbours {
  const Rewrite *left, *right; /* those that contest its first and its last operand */
  TokenId next;                /* the terminal after it */
  TokenId separator;           /* one that parts it from others like it */
  Sym applied;                 /* it starts the operand of a juxtaposition with this */
  bool crowded;                /* another term of its sort stands next to it */
  bool followed;               /* it ends an item, and the next follows with no separator */
  const Rewrite *parent;
  uint16_t position;
  uint8_t level; /* the least that a builtin operator may have here */
} Neighbours;

typedef struct Job {
  Term *slot; /* holds the term, and gets its surface */
  SortId sort;
  const Element *list;
  Neighbours around;
  size_t room; /* the columns that it may take; 0 if it is written in full */
} Job;

typedef struct Surface {
  const Notations *notations;
  const Grammar *grammar;
  Arena *arena;
  VEC(Job) jobs;
  Ruler ruler;
  WordMap *abbreviations;
  size_t width; /* of what the current job has written itself */
} Surface;

static void defer(Surface *surface, Term *slot, const Element *place, Neighbours around) {
  bool list = place && place->kind == ELEMENT_LIST;
  VEC_PUSH(surface->jobs,
           (Job){slot, place && !list ? place->sort : 0, list ? place : NULL, around, 0});
}

/* A copy whose arguments may be replaced. */
static Term *open_node(Surface *surface, Term *slot, Ctor ctor, size_t arity, const Term *args) {
  *slot = term_make(surface->arena, ctor, arity, args);
  term_node(*slot)->flags = 0;
  return term_node(*slot)->args;
}

static Term *copy_node(Surface *surface, Term *slot) {
  return open_node(surface, slot, term_ctor(*slot), term_arity(*slot), term_node(*slot)->args);
}

static Term *group(Surface *surface, Term *slot, SortId sort) {
  const Production *own = surface->notations->sorts[sort].parentheses;
  Term inner = *slot;
  surface->width += 2;
  return open_node(surface, slot, own ? own->id : CTOR_GROUP, 1, &inner);
}

static TokenId terminal_of(const Surface *surface, const Element *e) {
  return e->kind == ELEMENT_TERMINAL ? lexicon_terminal(surface->grammar->lexicon, e->text) : 0;
}

static bool has_infix(const Rewrite *rewrite, TokenId token) {
  return token && rewrite->length > 2 && !sym_is_token(rewrite->syms[0]) &&
         rewrite->syms[1] == token;
}

static bool overlap(const Grammar *grammar, Sym a, Sym b) {
  return !sym_is_token(a) && !sym_is_token(b) &&
         (precedence_injects(grammar, a, b) || precedence_injects(grammar, b, a));
}

static bool is_open(const Grammar *grammar, Sym sym) {
  if (sym_is_token(sym))
    return false;
  const Sort *sort = signature_sort(grammar->signature, grammar_nonterminal(grammar, sym)->sort);
  return !sort || sort->kind == SORT_NONTERMINAL;
}

static bool starts_with_word(const Grammar *grammar, const Rewrite *rewrite) {
  const char *text = lexicon_text(grammar->lexicon, grammar_token(grammar, rewrite->syms[0]));
  return text && ascii_letter(*text);
}

/* Parentheses that only a reader needs: `succ (succ 0)`, `f (\x. x)`, `(\x. x : T) y` and `if a
 * then (b; c) else d`. */
static bool reads_badly(const Grammar *grammar, const Rewrite *rewrite, const Neighbours *around) {
  Level own = precedence_convention(rewrite).last;
  const Rewrite *parent = around->parent;
  if (around->right && around->right->length == 2 && !sym_is_token(around->right->syms[1]) &&
      around->right->left == rewrite->left && own == LEVEL_BINDER)
    return true;
  if (!parent || parent->make != MAKE_NODE)
    return false;
  if (precedence_convention(parent).statement &&
      precedence_convention(rewrite).first == LEVEL_SEQUENCE)
    return true;
  if (around->applied && parent->length == 2 && around->position == 1 && own == LEVEL_BINDER)
    return true;
  return parent->length == 2 && around->position == 1 && parent->left == rewrite->left &&
         starts_with_word(grammar, parent) && starts_with_word(grammar, rewrite) &&
         own == LEVEL_APPLICATION && precedence_convention(parent).last == LEVEL_APPLICATION;
}

static bool needs_group(const Surface *surface, const Rewrite *rewrite, const Neighbours *around) {
  const Grammar *grammar = surface->grammar;
  const Production *production = rewrite->production;
  if (around->parent && bits_has(grammar->restricted, production->id) &&
      grammar_bars(grammar, around->parent, around->position, production->id))
    return true;
  if (!rewrite->length)
    return false;
  if (around->applied && sym_is_token(rewrite->syms[0]) &&
      !production_is_parentheses(grammar->signature, production) &&
      precedence_continues(grammar, around->applied, rewrite->syms[0]))
    return true;
  const Production *shadow =
      around->parent && around->position && around->parent->make == MAKE_NODE
          ? precedence_shadow(grammar, around->parent, around->position, rewrite)
          : NULL;
  if (shadow && shadow->role == ROLE_CONSTRUCTOR && !shadow->meta &&
      !production_is_parentheses(grammar->signature, production))
    return true;
  if (rewrite->length == 1)
    return false;
  if (reads_badly(grammar, rewrite, around))
    return true;
  /* A list at its end would take the next item of the list around it. */
  const Element *last = &VEC_LAST(production->elements);
  if (last->kind == ELEMENT_LIST && rewrite->make == MAKE_NODE &&
      (last->separator ? around->next == around->separator &&
                             around->next == lexicon_terminal(grammar->lexicon, last->separator)
                       : around->crowded || around->followed))
    return true;
  if ((around->left && precedence_contest(grammar, around->left, rewrite) &
                           (CONTEST_RIGHT_INSIDE | CONTEST_OPEN)) ||
      (around->right &&
       precedence_contest(grammar, rewrite, around->right) & (CONTEST_LEFT_INSIDE | CONTEST_OPEN)))
    return true;
  const Bits *dangling = precedence_dangling(grammar, rewrite);
  if ((dangling && bits_has(dangling, around->next)) || has_infix(rewrite, around->separator))
    return true;
  bool open =
      is_open(grammar, rewrite->syms[0]) || is_open(grammar, rewrite->syms[rewrite->length - 1]);
  return (around->level && open) ||
         (around->crowded && open && surface->notations->sorts[production->sort].applies);
}

/* A terminal between two operands of one sort could be taken for an operator of that sort. */
static TokenId separator_at(const Grammar *grammar, const Rewrite *rewrite, size_t i) {
  const Sym *syms = rewrite->syms;
  bool infix = precedence_operator(rewrite) >= 0 &&
               overlap(grammar, syms[0], rewrite->left | SYM_NONTERMINAL);
  if (i + 2 < rewrite->length && sym_is_token(syms[i + 1]) &&
      overlap(grammar, syms[i], syms[i + 2]) && !(infix && i == 0))
    return syms[i + 1];
  if (i >= 2 && sym_is_token(syms[i - 1]) && overlap(grammar, syms[i], syms[i - 2]) &&
      !(infix && i == 2))
    return syms[i - 1];
  return 0;
}

static Neighbours neighbours_at(const Grammar *grammar, const Rewrite *rewrite, size_t i,
                                const Neighbours *outer) {
  const Sym *syms = rewrite->syms;
  bool first = i == 0, last = i + 1 == rewrite->length;
  if (first && last && !bits_has(grammar->restricted, rewrite->production->id))
    return *outer;
  Neighbours around = {.parent = rewrite, .position = (uint16_t)i};
  if (first) {
    around.left = outer->left;
    around.applied = outer->applied;
  } else if (precedence_guards(rewrite, i)) {
    around.left = rewrite;
  }
  if (last) {
    around.right = outer->right;
    around.followed = outer->followed;
    around.next = outer->next;
  } else {
    around.right = first && precedence_operator(rewrite) >= 0 ? rewrite : NULL;
    around.next = sym_is_token(syms[i + 1]) ? syms[i + 1] : 0;
  }
  around.separator = separator_at(grammar, rewrite, i);
  if (!around.separator && (first || last))
    around.separator = outer->separator;
  bool before = !first && overlap(grammar, syms[i - 1], syms[i]);
  if (before)
    around.applied = syms[i - 1];
  bool contested =
      rewrite->length == 2 && overlap(grammar, syms[0], rewrite->left | SYM_NONTERMINAL);
  around.crowded =
      first && last ? outer->crowded
                    : !contested && (before || (!last && overlap(grammar, syms[i], syms[i + 1])));
  return around;
}

/* A production that is only a list is an infix operator once it has two items. */
static const Rewrite *list_operator(const Grammar *grammar, const Rewrite *rewrite, Term node) {
  if (!rewrite_is_unit(rewrite) || rewrite->production->elements.items[0].kind != ELEMENT_LIST ||
      term_ctor(term_arg(node, 0)) != CTOR_CONS ||
      term_ctor(term_arg(term_arg(node, 0), 1)) == CTOR_NIL)
    return NULL;
  const Rewrites *rewrites = &grammar_nonterminal(grammar, rewrite->syms[0])->rewrites;
  for (size_t i = 0; i < rewrites->count; i++)
    if (rewrites->items[i]->make == MAKE_LIST && rewrites->items[i]->length > 1)
      return rewrites->items[i];
  return NULL;
}

static void write_production(Surface *surface, Job job, const Rewrite *rewrite) {
  const Production *production = rewrite->production;
  const Rewrite *infix = list_operator(surface->grammar, rewrite, *job.slot);
  if (needs_group(surface, rewrite, &job.around) ||
      (infix && needs_group(surface, infix, &job.around))) {
    job.slot = group(surface, job.slot, production->sort);
    job.around = (Neighbours){0};
  }
  if (!production->arity)
    return;
  surface->width += notation_of(surface->notations, production->id)->width;
  Term *args = copy_node(surface, job.slot);
  for (size_t i = 0; i < production->elements.count; i++) {
    const Element *e = &production->elements.items[i];
    if (e->kind == ELEMENT_TERMINAL)
      continue;
    Neighbours around = neighbours_at(surface->grammar, rewrite, i, &job.around);
    if (infix) {
      around.left = around.left ? around.left : infix;
      around.right = around.right ? around.right : infix;
      around.parent = infix;
    } else if (e->kind == ELEMENT_LIST && around.parent != rewrite) {
      around.parent = NULL;
    }
    const bool *tight = notation_of(surface->notations, production->id)->tight;
    Ctor ctor = term_ctor(args[e->arg]);
    if ((ctor == CTOR_NIL || ctor == CTOR_EMPTY) && e->kind == ELEMENT_SORT && tight[i] &&
        tight[i + 1]) {
      Term nothing = spell_nothing(surface->grammar->signature, surface->arena, e->sort);
      args[e->arg] = nothing ? nothing : args[e->arg];
    }
    defer(surface, &args[e->arg], e, around);
  }
}

static void write_item(Surface *surface, Term *slot, const Element *list, Neighbours around) {
  if (term_ctor(*slot) == CTOR_SPLICE)
    slot = copy_node(surface, slot);
  size_t count = list ? list->unit.count : 0, parts = 0;
  for (size_t i = 0; i < count; i++)
    parts += list->unit.items[i].kind != ELEMENT_TERMINAL;
  if (!list || (parts != 1 && (term_ctor(*slot) != CTOR_TUPLE || term_arity(*slot) != parts))) {
    defer(surface, slot, NULL, around);
    return;
  }
  Term *args = parts == 1 ? slot : copy_node(surface, slot);
  for (size_t i = 0; i < count; i++) {
    const Element *e = &list->unit.items[i];
    if (e->kind == ELEMENT_TERMINAL) {
      surface->width += strlen(e->text) + 1;
      continue;
    }
    Neighbours part = count == 1 ? around : (Neighbours){0};
    if (i + 1 < count) {
      part.next = terminal_of(surface, e + 1);
    } else {
      part.right = around.right;
      part.followed = around.followed;
      part.next = around.next;
    }
    part.separator = i == 0 || i + 1 == count ? around.separator : 0;
    defer(surface, &args[parts == 1 ? 0 : e->arg], e, part);
  }
}

/* A rewrite of the list at that position, which knows what may not be an item. */
static const Rewrite *items_of(const Grammar *grammar, const Rewrite *parent, size_t position) {
  if (!parent || parent->make != MAKE_NODE || sym_is_token(parent->syms[position]))
    return NULL;
  const Rewrites *wholes = &grammar_nonterminal(grammar, parent->syms[position])->rewrites;
  for (size_t i = 0; i < wholes->count; i++)
    if (wholes->items[i]->make == MAKE_LIST)
      return grammar_nonterminal(grammar, wholes->items[i]->syms[0])->rewrites.items[0];
  return NULL;
}

static void write_list(Surface *surface, Job job) {
  const Element *list = job.list;
  TokenId separator =
      list && list->separator ? lexicon_terminal(surface->grammar->lexicon, list->separator) : 0;
  const Rewrite *infix =
      job.around.parent && job.around.parent->make == MAKE_LIST ? job.around.parent : NULL;
  const Rewrite *items =
      infix ? infix : items_of(surface->grammar, job.around.parent, job.around.position);
  Term *slot = job.slot;
  size_t most = job.room ? ruler_items(&surface->ruler, *slot, job.room) : SIZE_MAX;
  for (size_t i = 0; term_ctor(*slot) == CTOR_CONS; i++) {
    if (i == most) {
      *slot = spell_elision(surface->arena);
      return;
    }
    Term *cell = copy_node(surface, slot);
    surface->width += separator != 0;
    bool last = term_ctor(cell[1]) == CTOR_NIL;
    Neighbours around = {.left = i ? infix : job.around.left,
                         .right = last ? job.around.right : infix,
                         .next = last ? job.around.next : separator,
                         .separator = separator,
                         .crowded = list && !separator,
                         .followed = last ? job.around.followed : list && !separator,
                         .parent = items,
                         .position = 1};
    if (around.crowded && list->unit.count == 1 && list->unit.items[0].kind == ELEMENT_SORT &&
        surface->notations->sorts[list->unit.items[0].sort].applies)
      around.applied = list->unit.items[0].sort | SYM_NONTERMINAL;
    write_item(surface, &cell[0], list, around);
    slot = &cell[1];
  }
}

static void write_builtin(Surface *surface, Job job) {
  Term t = *job.slot;
  Builtin builtin = builtin_of(t);
  bool operand =
      job.around.parent && builtin.level < BUILTIN_CLOSED && (job.around.left || job.around.right);
  if (builtin.level < job.around.level || operand)
    job.slot = group(surface, job.slot, 0);
  Term *args = copy_node(surface, job.slot);
  for (size_t i = 0; i < term_arity(t); i++) {
    defer(surface, &args[i], NULL, (Neighbours){.level = i < 2 ? (uint8_t)builtin.needs[i] : 0});
    SortId sort = builtin_argument_sort(t, i);
    VEC_LAST(surface->jobs).sort = sort < surface->grammar->signature->sorts.count ? sort : 0;
  }
}

static bool is_negative(Term t) {
  int64_t count = 0;
  if (term_ctor(t) == CTOR_BIGINT)
    term_bigint_limbs(t, &count);
  return term_is_small(t) ? term_small_value(t) < 0 : count < 0;
}

static void write_leaf(Surface *surface, Job job) {
  Term t = *job.slot;

  if (!job.around.applied || !is_negative(t))
    return;
  TokenId minus = lexicon_terminal(surface->grammar->lexicon, "-");
  if (minus && precedence_continues(surface->grammar, job.around.applied, minus))
    group(surface, job.slot, 0);
}

/* In a subrule's place, the parser will use the subrule's own production. */
static const Rewrite *rewrite_in(const Surface *surface, SortId place, const Rewrite *rewrite) {
  const Sort *sort =
      place == rewrite->left ? NULL : signature_sort(surface->grammar->signature, place);
  for (size_t i = 0; sort && i < sort->productions.count; i++)
    if (sort->productions.items[i]->builds == rewrite->production->id)
      return notation_of(surface->notations, sort->productions.items[i]->id)->rewrite;
  return rewrite;
}

/* For `e1 op e2`, the copy that has the node's operator. */
static const Rewrite *ranked(const Grammar *grammar, const Rewrite *rewrite, Term t) {
  for (size_t i = 0; i < grammar->ranked.count; i++) {
    const Rewrite *copy = grammar->ranked.items[i];
    if (copy->production == rewrite->production &&
        grammar_nonterminal(grammar, copy->syms[1])->infix->builds == term_ctor(term_arg(t, 1)))
      return copy;
  }
  return rewrite;
}

static void run_job(Surface *surface, Job job) {
  Term t = term_deref(*job.slot);
  if (!job.list)
    t = spell_collection(surface->grammar->signature, surface->arena, t, job.sort,
                         job.room ? ruler_items(&surface->ruler, t, job.room) : SIZE_MAX);
  *job.slot = t = spell_sugar(surface->notations, surface->arena, t);
  const Notation *notation = notation_of(surface->notations, term_ctor(t));
  if (notation && term_arity(t) == notation->rewrite->production->arity)
    write_production(surface, job,
                     ranked(surface->grammar, rewrite_in(surface, job.sort, notation->rewrite), t));
  else if (term_ctor(t) == CTOR_CONS)
    write_list(surface, job);
  else if (term_ctor(t) == CTOR_TREE)
    write_list(surface, (Job){.slot = copy_node(surface, job.slot)});
  else if (term_arity(t))
    write_builtin(surface, job);
  else
    write_leaf(surface, job);
}

/* Abridging. */

enum { SHORT_TERM = 8, SHORT_ENVIRONMENT = 16, AMPLE_ROOM = 1000 };

/* The table also counts the terms of each sort, under the sort alone. */
static uint64_t abbreviation_number(Surface *surface, const Job *job) {
  WordMap *numbers = surface->abbreviations;
  uint64_t hash = binder_hash(surface->grammar->signature, term_deref(*job->slot));
  uint64_t key = (hash + 1) << 16 | job->sort;
  if (!wordmap_get(numbers, key)) {
    wordmap_put(numbers, job->sort, wordmap_get(numbers, job->sort) + 1);
    wordmap_put(numbers, key, wordmap_get(numbers, job->sort));
  }
  return wordmap_get(numbers, key);
}

static void abbreviate(Surface *surface, const Job *job) {
  const Sort *sort = signature_sort(surface->grammar->signature, job->sort);
  if (sort && sort->elided &&
      ruler_width(&surface->ruler, *job->slot, SHORT_ENVIRONMENT) > SHORT_ENVIRONMENT)
    *job->slot = term_name(job->sort, name_of(arena_printf(surface->arena, "%s%" PRIu64, sort->name,
                                                           abbreviation_number(surface, job))));
}

/* Gives the jobs from `first` on their room: those that need less than an equal share have all they
 * need, and the others share the rest, or are elided if that is too little. */
static void share_room(Surface *surface, size_t first, size_t room) {
  Job *jobs = surface->jobs.items + first;
  size_t count = surface->jobs.count - first, wanting = count;
  /* Measuring every link of a long chain would take quadratic time. */
  if (count == 1 && room > AMPLE_ROOM) {
    jobs[0].room = room;
    return;
  }
  for (size_t i = 0; i < count; i++)
    jobs[i].room = ruler_width(&surface->ruler, *jobs[i].slot, room + SHORT_TERM) + 1;
  for (size_t before = 0; wanting && wanting != before;) {
    before = wanting;
    size_t share = room / wanting;
    for (size_t i = 0; i < count; i++) {
      size_t width = jobs[i].room - 1;
      if (!jobs[i].room ||
          (width > share && width > SHORT_TERM && term_arity(term_deref(*jobs[i].slot))))
        continue;
      room -= width < room ? width : room;
      jobs[i].room = 0;
      wanting--;
    }
  }
  for (size_t i = 0; i < count; i++) {
    if (jobs[i].room && wanting)
      jobs[i].room = room / wanting + 1;
    if (jobs[i].room && jobs[i].room <= SHORT_TERM)
      *jobs[i].slot = spell_elision(surface->arena);
  }
}

Term surface_of(const Notations *notations, Arena *arena, Term t, SortId sort, const Element *list,
                size_t limit, WordMap *abbreviations) {
  Surface surface = {notations, notations->grammar, arena, .ruler = {notations, arena, {0}},
                     .abbreviations = abbreviations};
  VEC_PUSH(surface.jobs, (Job){.slot = &t, .sort = sort, .list = list, .room = limit});
  while (surface.jobs.count) {
    Job job = VEC_POP(surface.jobs);
    size_t first = surface.jobs.count;
    surface.width = 0;
    run_job(&surface, job);

    for (size_t i = first; limit && i < surface.jobs.count; i++)
      abbreviate(&surface, &surface.jobs.items[i]);
    /* Even a node with no text takes a column, so that the walk ends. */
    size_t used = surface.width ? surface.width : 1;
    if (job.room && surface.jobs.count > first)
      share_room(&surface, first, job.room > used ? job.room - used : 0);
  }
  VEC_FREE(surface.jobs);
  VEC_FREE(surface.ruler.work);
  return t;
}
