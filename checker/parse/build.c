#include "checker/parse/build.h"

#include "checker/parse/dots.h"
#include "checker/parse/precedence.h"
#include "checker/parse/suffix.h"
#include "checker/term/arith.h"

#include <string.h>

void builder_init(Builder *builder, const Grammar *grammar, const ParseRequest *request) {
  *builder = (Builder){.grammar = grammar, .request = request};
  for (size_t i = 0; request->symbols && i < request->symbols->symbols.count; i++) {
    const Symbol *symbol = &request->symbols->symbols.items[i];
    if (symbol->kind != SYMBOL_META)
      wordmap_put(&builder->hole_sorts, name_of(symbol->text), symbol->sort + 1U);
  }
}

void builder_free(Builder *builder) {
  VEC_FREE(builder->symbols.symbols);
  VEC_FREE(builder->symbols.forms);
  wordmap_free(&builder->numbers);
  wordmap_free(&builder->empties);
  wordmap_free(&builder->hole_sorts);
  wordmap_free(&builder->name_sorts);
  wordmap_free(&builder->bound_sorts);
}

static uint64_t symbol_key(Name name, SortId sort) {
  return (uint64_t)name << 16 | sort;
}

Term build_symbol(Builder *builder, Symbol symbol) {
  uint64_t key = symbol_key(name_of(symbol.text), symbol.sort);
  uint64_t number = wordmap_get(&builder->numbers, key);
  if (!number) {
    if (!symbol.root)
      suffix_split(builder->grammar->lexicon, builder->request->arena, &symbol);
    VEC_PUSH(builder->symbols.symbols, symbol);
    wordmap_put(&builder->numbers, key, number = builder->symbols.symbols.count);
  }
  Span *first = &builder->symbols.symbols.items[number - 1].span;
  if (symbol.span.start < first->start)
    *first = symbol.span;
  return term_meta(number - 1);
}

static bool same_text(const char *a, const char *b) {
  return a == b || (a && b && strcmp(a, b) == 0);
}

static size_t find_form(const Symbols *symbols, const ListForm *form) {
  size_t i = 0;
  for (; i < symbols->forms.count; i++) {
    const ListForm *other = &symbols->forms.items[i];
    if (same_text(form->index, other->index) && same_text(form->lower, other->lower) &&
        same_text(form->upper, other->upper) && form->upper_minus == other->upper_minus &&
        form->dots == other->dots)
      break;
  }
  return i;
}

Term build_splice(Builder *builder, Term item, ListForm form) {
  size_t number = find_form(&builder->symbols, &form);
  if (number == builder->symbols.forms.count)
    VEC_PUSH(builder->symbols.forms, form);
  builder->fancy = true;
  Term splice = TERM_MAKE(builder->request->arena, CTOR_SPLICE, item, term_small((int64_t)number));
  term_node(splice)->flags = 0; /* so that walks over symbols find its form */
  return splice;
}

static Term build_leaf_symbol(Builder *builder, const Rewrite *rewrite, Span span) {
  const char *text = span.source->text + span.start;
  Symbol symbol = {.sort = rewrite->sort, .span = span};
  symbol.text = name_text(name_intern(text, span.end - span.start));
  if (rewrite->make == MAKE_HOLE) {
    symbol.kind = *text == '?' ? SYMBOL_UNKNOWN : SYMBOL_PARAMETER;
    symbol.root = symbol.text + 1;
    symbol.list = grammar_nonterminal(builder->grammar, rewrite->left)->element;
  }
  return build_symbol(builder, symbol);
}

/* A name that is all raised, as the ᵘ of a hole, is the name u. */
static Term build_name(SortId sort, const char *text, size_t length) {
  if (!(*text & 0x80) || superscript_run(text, length, NULL) != length)
    return term_name(sort, name_intern(text, length));
  Buffer plain = {0};
  superscript_run(text, length, &plain);
  Name name = name_intern(plain.data, plain.length);
  buffer_free(&plain);
  return term_name(sort, name);
}

/* What a metavar's pattern matches and is no number stays a name. */
static Term build_number(Arena *arena, SortId sort, const char *text, size_t length) {
  int base = length <= 2 || text[0] != '0' ? 10
             : (text[1] | 32) == 'x'       ? 16
             : (text[1] | 32) == 'b'       ? 2
             : (text[1] | 32) == 'o'       ? 8
                                           : 10;
  size_t skip = base == 10 ? 0 : 2;
  Term number = arith_parse(arena, text + skip, length - skip, base);
  return number ? number : term_name(sort, name_intern(text, length));
}

static Term build_node(Builder *builder, const Production *production, const Term *args,
                       Span span) {
  const ParseRequest *request = builder->request;
  const Production *built = production;
  if (production->builds && production->builds != production->id)
    built = signature_production(builder->grammar->signature, production->builds);
  Role role = built->role;
  bool as_written = request->mode == PARSE_RULE;
  if (role == ROLE_IDENTITY && !as_written && production->arity == 1)
    return args[0];
  builder->fancy |= role != ROLE_CONSTRUCTOR && role != ROLE_JUDGEMENT;
  Term node = role == ROLE_SUGAR && !as_written && built->expansion
                  ? term_instantiate(request->arena, built->expansion, args)
                  : term_make(request->arena, built->id, production->arity, args);
  if (request->places && term_is_node(node))
    VEC_PUSH(*request->places, (Place){node, span});
  return node;
}

Term build_list(Arena *arena, const Term *args, size_t count) {
  Term list = count == 2 ? term_cons(arena, args[1], term_nil()) : term_nil();
  for (Term rest = count ? args[0] : list; term_ctor(rest) == CTOR_CONS; rest = term_arg(rest, 1))
    list = term_cons(arena, term_arg(rest, 0), list);
  return list;
}

static Term build_range(Builder *builder, Term item, size_t at) {
  const ParseRequest *request = builder->request;
  ListForm form = {0};
  suffix_range(builder->grammar->lexicon, request->text.source->text + at, request->text.end - at,
               &form);
  return build_splice(builder, item, form);
}

/* Recurses no deeper than the grammar nests its empty productions. */
static Term build_empty(Builder *builder, Sym sym, uint32_t at) {
  Term empty = wordmap_get(&builder->empties, sym);
  if (!empty) {
    empty = build_rewrite(builder, grammar_nonterminal(builder->grammar, sym)->empty, NULL, at, at);
    wordmap_put(&builder->empties, sym, empty);
  }
  return empty;
}

Term build_rewrite(Builder *builder, const Rewrite *rewrite, const Term *values, uint32_t start,
                   uint32_t end) {
  Arena *arena = builder->request->arena;
  Span span = {builder->request->text.source, start, end};
  const char *text = span.source->text + start;
  Term args[TERM_MAX_ARITY];
  size_t count = rewrite->part_count;
  args[0] = args[1] = args[2] = 0;
  for (size_t i = 0; i < count; i++) {
    const Part *part = &rewrite->parts[i];
    args[i] = values && part->at >= 0 ? values[part->at] : build_empty(builder, part->sym, start);
  }
  switch (rewrite->make) {
  case MAKE_NODE:
    return build_node(builder, rewrite->production, args, span);
  case MAKE_SYMBOL:
  case MAKE_HOLE:
    return build_leaf_symbol(builder, rewrite, span);
  case MAKE_NAME:
    return build_name(rewrite->sort, text, end - start);
  case MAKE_NUMBER:
    return build_number(arena, rewrite->sort, text, end - start);
  case MAKE_TUPLE:
    return count == 1 ? args[0] : term_make(arena, CTOR_TUPLE, count, args);
  case MAKE_ITEMS:
    return count == 2 ? term_cons(arena, args[1], args[0]) : term_cons(arena, args[0], term_nil());
  case MAKE_SINGLE:
    return term_cons(arena, args[0], term_nil());
  case MAKE_LIST:
    return build_list(arena, args, count);
  case MAKE_DOTS:
    return dots_build(builder, args[0], (uint32_t)term_small_value(args[1]), args[2], span);
  case MAKE_RANGE:
    return build_range(builder, args[0], (size_t)term_small_value(args[1]));
  default:
    return args[0];
  }
}

/* Committing. */

typedef VEC(Term *) Slots;

/* Where the metavariables and the splices stand, left to right, each once. */
static void find_slots(Term *root, Slots *slots) {
  WordMap seen = {0};
  Slots work = {0};
  VEC_PUSH(work, root);
  while (work.count) {
    Term *slot = VEC_POP(work), t = *slot;
    if (term_is_ground(t) || (term_is_node(t) && wordmap_get(&seen, t)))
      continue;
    if (term_is_meta(t) || term_ctor(t) == CTOR_SPLICE)
      VEC_PUSH(*slots, slot);
    if (term_is_node(t))
      wordmap_put(&seen, t, 1);
    for (size_t i = term_arity(t); i--;)
      VEC_PUSH(work, &term_node(t)->args[i]);
  }
  VEC_FREE(work);
  wordmap_free(&seen);
}

static SortId top_of(const Signature *signature, SortId sort) {
  return sort && signature_sort(signature, sort)->top ? signature_sort(signature, sort)->top : sort;
}

static const char *sort_name(const Signature *signature, SortId sort) {
  return sort ? signature_sort(signature, sort)->name : "a list";
}

/* The widest sort that can stand for both; `b` if there is none. */
static SortId widest_within(const Grammar *grammar, SortId a, SortId b) {
  SortId widest = 0;
  for (size_t id = 1; id < grammar->signature->sorts.count; id++)
    if (precedence_injects(grammar, a, (uint32_t)id) &&
        precedence_injects(grammar, b, (uint32_t)id) &&
        (!widest || precedence_injects(grammar, (uint32_t)id, widest)))
      widest = (SortId)id;
  return widest ? widest : b;
}

/* In `\?x. ?x` the second is first read as a term; it must be the narrower sort, a variable. */
static Commit reconcile(Builder *builder, const Symbol *symbol, SortId earlier) {
  const Signature *signature = builder->grammar->signature;
  SortId sort = symbol->sort;
  if (top_of(signature, sort) == top_of(signature, earlier))
    return COMMIT_DONE;
  SortId narrower =
      sort && earlier ? widest_within(builder->grammar, sort, earlier) : sort | earlier;
  Name name = name_of(symbol->text);
  uint64_t known = wordmap_get(&builder->hole_sorts, name);
  if (!known) {
    wordmap_put(&builder->hole_sorts, name, narrower + 1U);
    return COMMIT_AGAIN;
  }
  builder->fault =
      arena_printf(builder->request->arena, "`%s` stands for %s here, but for %s elsewhere",
                   symbol->text, sort_name(signature, sort), sort_name(signature, earlier));
  builder->fault_span = symbol->span;
  return COMMIT_CLASH;
}

static Commit check_holes(Builder *builder, const Slots *slots) {
  const Symbols *table = builder->request->symbols;
  WordMap sorts = {0};
  for (size_t i = 0; i < table->symbols.count; i++)
    wordmap_put(&sorts, name_of(table->symbols.items[i].text), table->symbols.items[i].sort + 1U);
  bool again = false, clash = false;
  for (size_t i = 0; i < slots->count; i++) {
    if (!term_is_meta(*slots->items[i]))
      continue;
    const Symbol *symbol = &builder->symbols.symbols.items[term_meta_index(*slots->items[i])];
    if (symbol->kind == SYMBOL_META)
      continue;
    uint64_t earlier = wordmap_get(&sorts, name_of(symbol->text));
    Commit outcome = earlier ? reconcile(builder, symbol, (SortId)(earlier - 1)) : COMMIT_DONE;
    if (!earlier)
      wordmap_put(&sorts, name_of(symbol->text), symbol->sort + 1U);
    again |= outcome == COMMIT_AGAIN;
    clash |= outcome == COMMIT_CLASH;
  }
  wordmap_free(&sorts);
  return again ? COMMIT_AGAIN : clash ? COMMIT_CLASH : COMMIT_DONE;
}

static void commit_form(Builder *builder, Term splice) {
  Symbols *table = builder->request->symbols;
  const ListForm *form = &builder->symbols.forms.items[term_small_value(term_arg(splice, 1))];
  size_t number = find_form(table, form);
  if (number == table->forms.count)
    ARENA_PUSH(builder->request->arena, table->forms, *form);
  term_node(splice)->args[1] = term_small((int64_t)number);
}

static Term commit_symbol(Builder *builder, WordMap *numbers, const Symbol *symbol) {
  Symbols *table = builder->request->symbols;
  Name name = name_of(symbol->text);
  uint64_t number = wordmap_get(numbers, name);
  if (!number) {
    ARENA_PUSH(builder->request->arena, table->symbols, *symbol);
    wordmap_put(numbers, name, number = table->symbols.count);
  }
  Symbol *entry = &table->symbols.items[number - 1];
  if (symbol->sort && entry->sort &&
      signature_within(builder->grammar->signature, symbol->sort, entry->sort))
    entry->sort = symbol->sort;
  return term_meta(number - 1);
}

static bool has_holes(const Symbols *symbols) {
  for (size_t i = 0; i < symbols->symbols.count; i++)
    if (symbols->symbols.items[i].kind != SYMBOL_META)
      return true;
  return false;
}

Commit build_check(Builder *builder, Term term) {
  if (!builder->request->symbols || !has_holes(&builder->symbols))
    return COMMIT_DONE;
  Slots slots = {0};
  find_slots(&term, &slots);
  Commit outcome = check_holes(builder, &slots);
  VEC_FREE(slots);
  return outcome;
}

Term build_commit(Builder *builder, Term term) {
  const Symbols *table = builder->request->symbols;
  if (!table)
    return term;
  Slots slots = {0};
  find_slots(&term, &slots);
  WordMap numbers = {0};
  for (size_t i = 0; i < table->symbols.count; i++)
    wordmap_put(&numbers, name_of(table->symbols.items[i].text), i + 1);
  /* No one else has seen these nodes, so they can change in place, and keep their places. */
  for (size_t i = 0; i < slots.count; i++) {
    Term *slot = slots.items[i];
    if (term_is_meta(*slot))
      *slot =
          commit_symbol(builder, &numbers, &builder->symbols.symbols.items[term_meta_index(*slot)]);
    else
      commit_form(builder, *slot);
  }
  wordmap_free(&numbers);
  VEC_FREE(slots);
  return term;
}

bool build_is_plain(const Builder *builder, Term term) {
  if (!builder->fancy)
    return true;
  Terms work = {0};
  WordMap seen = {0};
  bool plain = true;
  VEC_PUSH(work, term);
  while (plain && work.count) {
    Term t = VEC_POP(work);
    const Production *production = signature_production(builder->grammar->signature, term_ctor(t));
    plain = production ? production->role == ROLE_CONSTRUCTOR || production->role == ROLE_JUDGEMENT
                       : term_ctor(t) != CTOR_SPLICE;
    /* Sugar can repeat an argument, so the term may be far larger as a tree. */
    if (term_arity(t) < 2 || !wordmap_get(&seen, t))
      for (size_t i = 0; i < term_arity(t); i++)
        VEC_PUSH(work, term_arg(t, i));
    if (term_arity(t) >= 2)
      wordmap_put(&seen, t, 1);
  }
  VEC_FREE(work);
  wordmap_free(&seen);
  return plain;
}
