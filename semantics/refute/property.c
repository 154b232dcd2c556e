#include "semantics/refute/property.h"

#include "checker/system/directive.h"
#include "checker/system/lower/lower.h"
#include "checker/term/primitive.h"
#include "semantics/run_plan.h"

#include <string.h>

typedef struct Reader {
  System *system;
  Arena *arena;
  Diags *diags;
  const Directive *line;
  size_t at;
  Property *property;
  VEC(const Word *) universals, existentials;
} Reader;

static bool accept(Reader *reader, const char *word) {
  bool found = directive_word_is(reader->line, reader->at, word);
  reader->at += found;
  return found;
}

static bool expect(Reader *reader, const char *word, const char *what) {
  if (accept(reader, word))
    return true;
  directive_expected(reader->line, reader->at, what, reader->diags);
  return false;
}

/* The next word of a list of symbols, which ends at a phrase or a keyword. */
static const Word *next_symbol(Reader *reader) {
  const Directive *line = reader->line;
  if (reader->at >= line->words.count || line->words.items[reader->at].kind != WORD_BARE ||
      directive_word_is(line, reader->at, "implies") ||
      directive_word_is(line, reader->at, "with") || directive_word_is(line, reader->at, "not"))
    return NULL;
  return &line->words.items[reader->at++];
}

/* 0, with an error, unless an earlier formula has the symbol. */
static Term read_known_symbol(Reader *reader) {
  const Word *word =
      directive_expect(reader->line, reader->at++, WORD_BARE, "a symbol", reader->diags);
  const Symbols *symbols = &reader->property->symbols;
  for (size_t i = 0; word && i < symbols->symbols.count; i++)
    if (strcmp(symbols->symbols.items[i].text, word->text) == 0)
      return term_meta(i);
  if (word)
    diag_error(reader->diags, word->span, "no earlier formula of this property mentions `%s`",
               word->text);
  return 0;
}

static bool read_equation(Reader *reader, Literal literal, Literals *literals) {
  Term left = read_known_symbol(reader),
       right = left && accept(reader, "=") ? read_known_symbol(reader) : 0;
  if (!right)
    return false;
  literal.equation = true;
  literal.written = TERM_MAKE(reader->arena, CTOR_TUPLE, left, right);
  ARENA_PUSH(reader->arena, *literals, literal);
  return true;
}

/* literal ::= [not] (`formula` | symbol = symbol) */
static bool read_literal(Reader *reader, Literals *literals) {
  Literal literal = {.negated = accept(reader, "not")};
  if (directive_word_is(reader->line, reader->at + 1, "="))
    return read_equation(reader, literal, literals);
  const Word *word = directive_expect(reader->line, reader->at++, WORD_PHRASE,
                                      "a formula in backquotes", reader->diags);
  if (!word)
    return false;
  ParseRequest request = {.mode = PARSE_RULE,
                          .sort = reader->system->signature->formula,
                          .text = word->span,
                          .arena = reader->arena,
                          .symbols = &reader->property->symbols,
                          .context =
                              arena_printf(reader->arena, "property %s", reader->property->name)};
  literal.written = parser_parse(reader->system->parser, &request, reader->diags).term;
  ARENA_PUSH(reader->arena, *literals, literal);
  return literal.written != 0;
}

static bool read_conjunction(Reader *reader, Literals *literals) {
  bool good = read_literal(reader, literals);
  while (good && accept(reader, "and"))
    good = read_literal(reader, literals);
  return good;
}

/* alternative ::= [there is symbol… with] literal and … */
static bool read_alternative(Reader *reader) {
  if (accept(reader, "there")) {
    if (!expect(reader, "is", "`is`"))
      return false;
    for (const Word *word; (word = next_symbol(reader));)
      ARENA_PUSH(reader->arena, reader->existentials, word);
    if (!expect(reader, "with", "`with`"))
      return false;
  }
  ARENA_PUSH(reader->arena, reader->property->conclusion, (Alternative){0});
  return read_conjunction(reader, &VEC_LAST(reader->property->conclusion).literals);
}

/* property NAME [for symbol…] [literal and …] implies alternative or … */
static bool read_line(Reader *reader) {
  if (accept(reader, "for"))
    for (const Word *word; (word = next_symbol(reader));)
      ARENA_PUSH(reader->arena, reader->universals, word);
  if (!directive_word_is(reader->line, reader->at, "implies") &&
      !read_conjunction(reader, &reader->property->premises))
    return false;
  bool good = expect(reader, "implies", "`and` or `implies`") && read_alternative(reader);
  while (good && accept(reader, "or"))
    good = read_alternative(reader);
  return good && directive_ends(reader->line, reader->at, reader->diags);
}

static void mark_symbols(Term t, bool *marks) {
  Terms leaves = {0};
  term_leaves(t, &leaves);
  for (size_t i = 0; i < leaves.count; i++)
    marks[term_meta_index(leaves.items[i])] = true;
  VEC_FREE(leaves);
}

static bool *new_marks(Arena *arena, const Property *property) {
  return ARENA_ARRAY(arena, bool, property->symbols.symbols.count + 1);
}

static size_t count_indices(const Symbol *symbol) {
  size_t count = 0;
  for (size_t i = 0; i < symbol->suffix.count; i++)
    count += symbol->suffix.items[i].kind == SUFFIX_INDEX;
  return count;
}

/* A dot form's `t#` goes by the name `ti`, as it does in a clause. */
static const char *spell(Arena *arena, const Symbol *symbol) {
  char *text = arena_strdup(arena, symbol->text), *to = text;
  for (const char *from = symbol->text; *from; from++)
    if (*from != '#' || from[1] != '#')
      *to++ = *from == '#' ? 'i' : *from;
  *to = 0;
  return text;
}

/* Lowering gives the list `t1 .. tn` a metavariable of its own. It changes places with the
 * symbol's, so that the clauses of one property can hand it on. */
static Clause *expose_lists(const Reader *reader, Clause *clause) {
  size_t symbols = reader->property->variables.count;
  Term *moves = ARENA_ARRAY(reader->arena, Term, clause->metas.count + 1);
  for (size_t i = 0; i < symbols; i++) {
    for (size_t j = symbols; j < clause->metas.count && !moves[i]; j++) {
      ClauseMeta meta = clause->metas.items[j];
      if (moves[j] || !meta.list || !meta.text ||
          strcmp(meta.text, reader->property->variables.items[i].text) != 0)
        continue;
      clause->metas.items[j] = (ClauseMeta){0};
      clause->metas.items[i] = meta;
      moves[i] = term_meta(j);
      moves[j] = term_meta(i);
    }
  }
  for (size_t i = 0; i < clause->goals.count; i++) {
    Goal *goal = &clause->goals.items[i];
    goal->term = term_instantiate(reader->arena, goal->term, moves);
    goal->shown = goal->shown ? term_instantiate(reader->arena, goal->shown, moves) : 0;
  }
  return clause;
}

static const Clause *lower_positive(const Reader *reader, const Literal *literals, size_t count,
                                    bool all) {
  Parsed *formulas = ARENA_ARRAY(reader->arena, Parsed, count + 1);
  size_t kept = 0;
  for (size_t i = 0; i < count; i++)
    if (all || (!literals[i].negated && !literals[i].equation))
      formulas[kept++] =
          (Parsed){.term = literals[i].written, .sort = reader->system->signature->formula};
  Clause *clause = kept ? lower_formulas(reader->system, reader->arena, formulas, kept,
                                         &reader->property->symbols, NULL, reader->diags)
                        : NULL;
  return clause ? expose_lists(reader, clause) : NULL;
}

static const Clause *lower_equation(const Reader *reader, Term sides) {
  Clause *clause = ARENA_NEW(reader->arena, Clause);
  for (size_t i = 0; i < reader->property->variables.count; i++)
    ARENA_PUSH(reader->arena, clause->metas,
               (ClauseMeta){.text = reader->property->variables.items[i].text});
  ARENA_PUSH(reader->arena, clause->goals,
             (Goal){.kind = GOAL_PRIMITIVE,
                    .term = term_make(reader->arena, PRIM_EQUAL, 2, term_node(sides)->args)});
  return clause;
}

static void lower_literals(const Reader *reader, Literals *literals) {
  Property *property = reader->property;
  for (size_t i = 0; i < literals->count; i++) {
    Literal *literal = &literals->items[i];
    bool *mentions = new_marks(reader->arena, property);
    mark_symbols(literal->written, mentions);
    literal->mentions = mentions;
    literal->clause = literal->equation ? lower_equation(reader, literal->written)
                                        : lower_positive(reader, literal, 1, true);
    for (size_t j = 0; literal->clause && j < property->variables.count; j++) {
      const Symbol *symbol = &property->symbols.symbols.items[j];
      mentions[j] &= symbol->kind == SYMBOL_META;
      if (!mentions[j] || !count_indices(symbol) || !property->symbols.forms.count ||
          literal->equation)
        continue;
      const Shape *shape = shape_of_sort(reader->system, symbol->sort);
      for (size_t k = count_indices(symbol); k > 0; k--)
        shape = shape_collection(reader->arena, SHAPE_LIST, shape);
      property->variables.items[j].shape = shape;
      if (!literal->clause->metas.items[j].list)
        diag_error(reader->diags, symbol->span,
                   "in a property with lists, `%s` may stand only inside a list form",
                   property->variables.items[j].text);
    }
  }
}

static Quantified *find_variable(const Reader *reader, const Word *word) {
  for (size_t i = 0; i < reader->property->variables.count; i++)
    if (strcmp(reader->property->variables.items[i].text, word->text) == 0)
      return &reader->property->variables.items[i];
  diag_error(reader->diags, word->span, "no formula of this property mentions `%s`", word->text);
  return NULL;
}

static const Production *judgement_form(const Signature *signature, Term *t) {
  while (term_ctor(*t) >= CTOR_FIRST_PRODUCTION) {
    const Production *production = signature_production(signature, term_ctor(*t));
    if (production->role != ROLE_IDENTITY)
      return production->role == ROLE_JUDGEMENT ? production : NULL;
    *t = term_arg(*t, 0);
  }
  return NULL;
}

bool property_computes(const Property *property, size_t premise, size_t symbol) {
  for (size_t i = 0; i < premise; i++)
    if (!property->premises.items[i].negated && property->premises.items[i].mentions[symbol])
      return false;
  return property->premises.items[premise].mentions[symbol] &&
         !property->variables.items[symbol].generated;
}

const Judgement *literal_judgement(const Signature *signature, const Literal *literal) {
  Term t = literal->written;
  const Production *form = literal->negated ? NULL : judgement_form(signature, &t);
  return form && form->judgement->kind == JUDGEMENT_WRITTEN ? form->judgement : NULL;
}

/* Whether the formula can only check values, as `n1 < n2` and `x != y` do. */
static bool is_test(const Literal *literal) {
  for (size_t i = 0; literal->clause && i < literal->clause->goals.count; i++) {
    Ctor ctor = term_ctor(literal->clause->goals.items[i].term);
    if (ctor != PRIM_HOLDS && ctor != PRIM_DIFFER && ctor != PRIM_SORT)
      return false;
  }
  return true;
}

/* A premise is run backwards if it has an input that no earlier premise gives. A side condition
 * that is a test, or shares nothing with them, has only inputs. */
static void plan_premise(const Signature *signature, Arena *arena, Property *property,
                         size_t index) {
  const Literal *premise = &property->premises.items[index];
  bool *inputs = new_marks(arena, property), *subjects = new_marks(arena, property), linked = false;
  Term t = premise->written;
  const Production *form = judgement_form(signature, &t);
  for (size_t arg = 0; form && arg < form->arity; arg++) {
    Direction direction = property->directions[form->judgement->index];
    if (!(direction.outputs >> arg & 1))
      mark_symbols(term_arg(t, arg), inputs);
    if (arg == direction.subject)
      mark_symbols(term_arg(t, arg), subjects);
  }
  for (size_t i = 0; i < property->variables.count; i++)
    linked |= premise->mentions[i] && property->variables.items[i].universal;
  for (size_t i = 0; i < property->variables.count; i++) {
    Quantified *variable = &property->variables.items[i];
    if (!premise->mentions[i] || variable->universal)
      continue;
    variable->universal = true;
    variable->generated = form ? inputs[i] : !linked || is_test(premise);
    variable->subject = subjects[i];
    if (variable->generated)
      property->generating = index + 1;
  }
}

static void quantify(const Reader *reader) {
  Property *property = reader->property;
  for (size_t i = 0; i < reader->universals.count; i++) {
    Quantified *variable = find_variable(reader, reader->universals.items[i]);
    if (variable)
      variable->universal = variable->generated = true;
  }
  for (size_t i = 0; i < property->premises.count; i++)
    if (!property->premises.items[i].negated)
      plan_premise(reader->system->signature, reader->arena, property, i);
  for (size_t i = 0; i < reader->existentials.count; i++) {
    const Quantified *variable = find_variable(reader, reader->existentials.items[i]);
    if (variable && variable->universal)
      diag_error(reader->diags, reader->existentials.items[i]->span,
                 "`%s` already has its value from the premises", variable->text);
  }
}

static void declare_variables(System *system, Arena *arena, Property *property) {
  for (size_t i = 0; i < property->symbols.symbols.count; i++) {
    const Symbol *symbol = &property->symbols.symbols.items[i];
    ARENA_PUSH(
        arena, property->variables,
        (Quantified){.text = spell(arena, symbol), .shape = shape_of_sort(system, symbol->sort)});
  }
}

static Property *read_property(Reader *reader, const Direction *directions) {
  const Word *name = directive_expect(reader->line, reader->at++, WORD_BARE,
                                      "a name for the property", reader->diags);
  if (!name)
    return NULL;
  size_t errors = reader->diags->errors;
  Property *property = reader->property = ARENA_NEW(reader->arena, Property);
  *property = (Property){.name = name->text, .span = name->span, .directions = directions};
  if (!read_line(reader))
    return NULL;
  declare_variables(reader->system, reader->arena, property);
  lower_literals(reader, &property->premises);
  for (size_t i = 0; i < property->conclusion.count; i++) {
    Alternative *alternative = &property->conclusion.items[i];
    lower_literals(reader, &alternative->literals);
    if (errors == reader->diags->errors)
      alternative->positive =
          lower_positive(reader, alternative->literals.items, alternative->literals.count, false);
  }
  quantify(reader);
  return errors == reader->diags->errors ? property : NULL;
}

/* A later line replaces an earlier one of the same name. */
Properties properties_read(System *system, Arena *arena, Diags *diags) {
  Properties properties = {0};
  const Direction *directions =
      directive_last(system, "property") ? lint_directions(system, arena) : NULL;
  for (size_t i = 0; i < system->directives.count && !system_gave_up(diags); i++) {
    Reader reader = {
        .system = system, .arena = arena, .diags = diags, .line = &system->directives.items[i]};
    Property *property =
        directive_is(reader.line, "property") ? read_property(&reader, directions) : NULL;
    size_t slot = 0;
    while (property && slot < properties.count &&
           strcmp(properties.items[slot]->name, property->name) != 0)
      slot++;
    if (property && slot == properties.count)
      ARENA_PUSH(arena, properties, property);
    else if (property)
      properties.items[slot] = property;
  }
  return properties;
}

Property *property_of_judgement(System *system, Arena *arena, const Direction *directions,
                                const Judgement *judgement) {
  const Production *form = judgement->form;
  Property *property = ARENA_NEW(arena, Property);
  *property = (Property){.name = form->name, .span = form->span, .directions = directions};
  bool *mentions = ARENA_ARRAY(arena, bool, form->arity + 1U);
  for (size_t i = 0; i < form->arity; i++) {
    const Element *element = production_argument(form, i);
    ARENA_PUSH(arena, property->symbols.symbols,
               (Symbol){.text = element->text, .sort = element->sort});
    ARENA_PUSH(arena, property->variables,
               (Quantified){.text = element->text, .shape = shape_of_argument(system, form, i)});
    mentions[i] = true;
  }
  const Clause *clause = run_call_clause(arena, judgement);
  ARENA_PUSH(
      arena, property->premises,
      (Literal){.clause = clause, .written = clause->goals.items[0].term, .mentions = mentions});
  plan_premise(system->signature, arena, property, 0);
  return property;
}

/* Appends the items of a list form, one for each item of its lists. False if one has no value. */
static bool expand_splice(const Property *property, Arena *arena, Term item, const Term *values,
                          Terms *items) {
  size_t count = property->variables.count;
  bool *marks = new_marks(arena, property), known = true, listed = false;
  Term *rests = memcpy(ARENA_ARRAY(arena, Term, count + 1), values, count * sizeof(Term));
  Term *firsts = memcpy(ARENA_ARRAY(arena, Term, count + 1), values, count * sizeof(Term));
  mark_symbols(item, marks);
  for (size_t i = 0; i < count; i++) {
    const Shape *shape = property->variables.items[i].shape;
    marks[i] &= shape->kind == SHAPE_LIST && !shape->sort;
    known &= !marks[i] || (values[i] && term_is_ground(values[i]));
    listed |= marks[i];
  }
  for (bool more = known && listed; more;) {
    for (size_t i = 0; i < count && more; i++) {
      more = !marks[i] || term_ctor(rests[i]) == CTOR_CONS;
      if (marks[i] && more) {
        firsts[i] = term_arg(rests[i], 0);
        rests[i] = term_arg(rests[i], 1);
      }
    }
    if (more)
      VEC_PUSH(*items, term_instantiate(arena, item, firsts));
  }
  return known && listed;
}

/* The recursion follows a phrase that has been lowered, which limits its depth. */
static Term instantiate(const Property *property, Arena *arena, Term t, const Term *values) {
  if (!term_arity(t))
    return term_instantiate(arena, t, values);
  Terms parts = {0};
  bool list = term_ctor(t) == CTOR_CONS;
  for (size_t i = 0; !list && i < term_arity(t); i++)
    VEC_PUSH(parts, instantiate(property, arena, term_arg(t, i), values));
  for (Term rest = t; list && term_ctor(rest) == CTOR_CONS; rest = term_arg(rest, 1)) {
    Term item = term_arg(rest, 0);
    if (term_ctor(item) != CTOR_SPLICE)
      VEC_PUSH(parts, instantiate(property, arena, item, values));
    else if (!expand_splice(property, arena, term_arg(item, 0), values, &parts))
      VEC_PUSH(parts, item);
  }
  Term result = list ? term_list(arena, parts.items, parts.count)
                     : term_make(arena, term_ctor(t), parts.count, parts.items);
  VEC_FREE(parts);
  return result;
}

Term property_instance(const Property *property, Arena *arena, const Literal *literal,
                       const Term *values) {
  return instantiate(property, arena, literal->written, values);
}
