#include "checker/system/lower/interpret.h"

#include "checker/term/arith.h"

#include <string.h>

#define COMPLAIN(interpreter, span, ...) \
  ((interpreter)->diags ? diag_error((interpreter)->diags, span, __VA_ARGS__) : (void)0, (Term)0)

Term symbols_find(const Symbols *symbols, const char *text) {
  for (size_t i = 0; symbols && i < symbols->symbols.count; i++)
    if (strcmp(symbols->symbols.items[i].text, text) == 0)
      return term_meta(i);
  return 0;
}

static Term parse_as(Interpreter *interpreter, Span text, SortId sort, Diags *diags) {
  Diags ignored = {0};
  ParseRequest request = {.mode = PARSE_RULE,
                          .sort = sort,
                          .text = text,
                          .arena = &interpreter->system->arena,
                          .symbols = interpreter->symbols};
  Term term = parser_parse(interpreter->system->parser, &request, diags ? diags : &ignored).term;
  diags_free(&ignored);
  return term;
}

/* Text that is not of the expected sort may yet be of one that converts to it. */
Term interpret_phrase(Interpreter *interpreter, Span text, SortId sort) {
  if (!text.source || !interpreter->symbols)
    return 0;
  Diags first = {0};
  Term term = parse_as(interpreter, text, sort, &first);
  if (!term && sort && sort != interpreter->system->signature->formula)
    term = parse_as(interpreter, text, 0, NULL);
  if (interpreter->diags && (term ? first.warnings : first.errors) && (!term || !first.errors))
    term = parse_as(interpreter, text, sort, interpreter->diags);
  diags_free(&first);
  if (term)
    ARENA_PUSH(&interpreter->system->arena, interpreter->phrases, term);
  return term;
}

static Term add_symbol(Interpreter *interpreter, SymbolKind kind, const char *text, SortId sort,
                       Span span) {
  Symbol symbol = {.kind = kind, .text = text, .root = text, .sort = sort, .span = span};
  ARENA_PUSH(&interpreter->system->arena, interpreter->symbols->symbols, symbol);
  return term_meta(interpreter->symbols->symbols.count - 1);
}

static Term metavariable(Interpreter *interpreter, const Expression *word) {
  Term meta = symbols_find(interpreter->symbols, word->text);
  System *system = interpreter->system;
  Symbol symbol;
  if (!meta && word->span.source &&
      parser_read_symbol(system->parser, word->span, &system->arena, &symbol)) {
    meta = term_meta(interpreter->symbols->symbols.count);
    ARENA_PUSH(&system->arena, interpreter->symbols->symbols, symbol);
  }
  if (!meta)
    meta = add_symbol(interpreter, SYMBOL_META, word->text, 0, word->span);
  if (!interpreter->symbols->symbols.items[term_meta_index(meta)].sort)
    ARENA_PUSH(&interpreter->system->arena, interpreter->unsorted, meta);
  return meta;
}

Term interpret_dots(Interpreter *interpreter, const Expression *dots) {
  Arena *arena = &interpreter->system->arena;
  if (!interpreter->symbols)
    return 0;
  const char *text = "";
  for (size_t i = 0; i < dots->operands.count; i++)
    text = arena_printf(arena, "%s%s%s", text, dots->operands.items[i]->text,
                        i + 1 < dots->operands.count ? ":" : "..");
  Term placeholder = symbols_find(interpreter->symbols, text);
  if (!placeholder) {
    placeholder = add_symbol(interpreter, SYMBOL_META, text, 0, dots->span);
    ARENA_PUSH(arena, interpreter->lists, (PendingList){dots, placeholder});
  }
  return placeholder;
}

/* Whether the word is the symbol as the form's first item writes it, or as its index does. */
static bool is_first_item(const Symbol *symbol, const ListForm *form, const char *word) {
  size_t length = strlen(symbol->root);
  bool indexed = false;
  if (strncmp(word, symbol->root, length) != 0)
    return false;
  word += length;
  for (size_t i = 0; i < symbol->suffix.count; i++) {
    const char *text = symbol->suffix.items[i].text;
    if (symbol->suffix.items[i].kind == SUFFIX_INDEX && strcmp(text, form->index) == 0) {
      indexed = true;
      if (form->lower && strncmp(word, form->lower, strlen(form->lower)) == 0)
        text = form->lower;
    }
    if (strncmp(word, text, strlen(text)) != 0)
      return false;
    word += strlen(text);
  }
  return indexed && !*word;
}

static Term list_from_splice(const Interpreter *interpreter, Term splice, const Expression *dots) {
  const Symbols *symbols = interpreter->symbols;
  const ListForm *form = &symbols->forms.items[term_small_value(term_arg(splice, 1))];
  Arena *arena = &interpreter->system->arena;
  Terms leaves = {0};
  Term parts[STOCK_MANY];
  size_t count = 0;
  term_leaves(term_arg(splice, 0), &leaves);
  for (size_t w = 0; w == count && w < dots->operands.count && w < STOCK_MANY; w++)
    for (size_t i = 0; w == count && i < leaves.count; i++)
      if (is_first_item(&symbols->symbols.items[term_meta_index(leaves.items[i])], form,
                        dots->operands.items[w]->text))
        parts[count++] = leaves.items[i];
  VEC_FREE(leaves);
  if (count < dots->operands.count || !count)
    return 0;
  Term item = count == 1 ? parts[0] : term_make(arena, CTOR_TUPLE, count, parts);
  return term_cons(arena, TERM_MAKE(arena, CTOR_SPLICE, item, term_arg(splice, 1)), term_nil());
}

static Term find_list(const Interpreter *interpreter, Term phrase, const Expression *dots) {
  Terms work = {0};
  Term found = 0;
  VEC_PUSH(work, phrase);
  while (work.count && !found) {
    Term t = VEC_POP(work);
    if (term_ctor(t) == CTOR_SPLICE)
      found = list_from_splice(interpreter, t, dots);
    for (size_t i = 0; i < term_arity(t); i++)
      VEC_PUSH(work, term_arg(t, i));
  }
  VEC_FREE(work);
  return found;
}

Term interpret_finish(Interpreter *interpreter, Term t) {
  if (!t || !interpreter->lists.count)
    return t;
  Arena *arena = &interpreter->system->arena;
  Term *values = ARENA_ARRAY(arena, Term, interpreter->symbols->symbols.count);
  for (size_t i = 0; i < interpreter->lists.count; i++) {
    const PendingList *pending = &interpreter->lists.items[i];
    Term list = 0;
    for (size_t p = 0; !list && p < interpreter->phrases.count; p++)
      list = find_list(interpreter, interpreter->phrases.items[p], pending->dots);
    if (!list)
      return COMPLAIN(interpreter, pending->dots->span,
                      "no phrase of this line has a list form that starts with `%s`",
                      pending->dots->operands.items[0]->text);
    values[term_meta_index(pending->placeholder)] = list;
  }
  return term_instantiate(arena, t, values);
}

static Term parameter(Interpreter *interpreter, const Expression *expression) {
  const Meanings *meanings = interpreter->system->meanings;
  for (size_t i = 0; i < meanings->parameters.count; i++)
    if (strcmp(meanings->parameters.items[i].name, expression->text) == 0)
      return STOCK_MAKE(&interpreter->system->arena, STOCK_PARAMETER, term_small((int64_t)i));
  return COMPLAIN(interpreter, expression->span,
                  "there is no parameter `$%s`; a `program` or `parameter` line declares one",
                  expression->text);
}

static bool keeps_sort(Stock stock, size_t operand) {
  switch (stock) {
  case STOCK_IF:
    return operand > 0;
  case STOCK_UNION:
  case STOCK_JOIN:
  case STOCK_OVERRIDE:
  case STOCK_APPEND:
  case STOCK_INTERSECT:
    return true;
  case STOCK_CONS:
    return operand == 1;
  default:
    return operand == 0 &&
           (stock == STOCK_ADD || stock == STOCK_UPDATE || stock == STOCK_REMOVE ||
            stock == STOCK_MINUS || stock == STOCK_SUBST || stock == STOCK_SUBSTS ||
            stock == STOCK_RESOLVE || stock == STOCK_SIMPLIFY || stock == STOCK_REVERSE);
  }
}

static SortId sort_of(const Interpreter *interpreter, Term t) {
  const Signature *signature = interpreter->system->signature;
  SortId sort = 0;
  if (!t)
    return 0;
  if (term_is_meta(t) && interpreter->symbols && !interpreter->bindings)
    sort = interpreter->symbols->symbols.items[term_meta_index(t)].sort;
  else if (term_ctor(t) >= CTOR_FIRST_PRODUCTION)
    sort = signature_production(signature, term_ctor(t))->sort;
  else if (stock_of(t) == STOCK_PARAMETER)
    sort =
        interpreter->system->meanings->parameters.items[term_small_value(stock_operand(t, 0))].sort;
  for (size_t i = 0; !sort && stock_of(t) && i < stock_count(t); i++)
    if (keeps_sort(stock_of(t), i))
      sort = sort_of(interpreter, stock_operand(t, i));
  return sort ? signature_sort(signature, sort)->top : 0;
}

/* The sort of one part of the collection's entries, if it has entries of one form. */
static SortId part_sort(const Interpreter *interpreter, Term collection, size_t part,
                        size_t parts) {
  const Shape *shape = shape_of_sort(interpreter->system, sort_of(interpreter, collection));
  while (shape->kind == SHAPE_WRAPPER)
    shape = shape->item;
  const Shape *item = shape->item;
  if (item && item->kind == SHAPE_TUPLE)
    return part < item->count && (parts == item->count || !parts) ? item->parts[part]->sort : 0;
  return item && parts == 1 ? item->sort : 0;
}

/* `operands` has those already read. */
static SortId expected_sort(const Interpreter *interpreter, Stock stock, size_t i, size_t count,
                            const Term *operands, SortId result) {
  if ((stock >= STOCK_AND && stock <= STOCK_IMPLIES) || (stock == STOCK_IF && i == 0) ||
      (i == 2 && (stock == STOCK_FORALL || stock == STOCK_EXISTS || stock == STOCK_FILTER)))
    return interpreter->system->signature->formula;
  bool alike = stock == STOCK_EQ || stock == STOCK_NE || stock == STOCK_SUBSET ||
               stock == STOCK_DISJOINT || stock == STOCK_PERMUTATION;
  for (size_t other = 0; other < count; other++)
    if ((alike || (keeps_sort(stock, i) && keeps_sort(stock, other))) &&
        sort_of(interpreter, operands[other]))
      return sort_of(interpreter, operands[other]);
  if (keeps_sort(stock, i))
    return result;
  if ((stock == STOCK_BINDS || stock == STOCK_MEMBER || stock == STOCK_CONS) && i + 1 < count)
    return part_sort(interpreter, operands[count - 1], i, count - 1);
  if (stock == STOCK_ADD || stock == STOCK_UPDATE)
    return part_sort(interpreter, operands[0], i - 1, count - 1);
  if (i == 0 && (stock == STOCK_FORALL || stock == STOCK_EXISTS || stock == STOCK_FILTER ||
                 stock == STOCK_EACH))
    return part_sort(interpreter, operands[1], 0, 1);
  if (i == 0 && (stock == STOCK_HASKEY || stock == STOCK_ABSENT))
    return part_sort(interpreter, operands[1], 0, 0);
  return i == 1 && (stock == STOCK_LOOKUP || stock == STOCK_REMOVE)
             ? part_sort(interpreter, operands[0], 0, 0)
             : 0;
}

static Term unknown_function(Interpreter *interpreter, const Expression *call) {
  const char *names[STOCK_END];
  for (Stock stock = STOCK_NONE; stock < STOCK_END; stock++)
    names[stock] = stock_describe(stock)->name;
  const char *meant = text_suggest(call->text, names, STOCK_END);
  if (meant)
    return COMPLAIN(interpreter, call->span, "there is no stock meaning `%s`; did you mean `%s`?",
                    call->text, meant);
  return COMPLAIN(interpreter, call->span,
                  "there is no stock meaning `%s`; a phrase of the system stands in backquotes",
                  call->text);
}

static Term operand_term(Interpreter *interpreter, Stock stock, const Expression *call, size_t i,
                         SortId sort) {
  const Expression *operand = call->operands.items[i];
  const Sort *named = i == 1 && (stock == STOCK_IS || stock == STOCK_FV) && !interpreter->bindings
                          ? signature_find_sort(interpreter->system->signature, operand->text)
                          : NULL;
  return named ? sort_marker(named->id) : interpret(interpreter, operand, sort);
}

/* Phrases are read last, since the other operands may tell their sorts. */
static Term stock_call(Interpreter *interpreter, Stock stock, const Expression *call, SortId sort) {
  const StockInfo *info = stock_describe(stock);
  size_t count = call->operands.count;
  if (count < info->least || count > info->most)
    return COMPLAIN(interpreter, call->span, "`%s` takes %s%d operand%s", call->text,
                    info->least == info->most ? ""
                    : count < info->least     ? "at least "
                                              : "at most ",
                    count < info->least ? info->least : info->most, info->most == 1 ? "" : "s");
  Term operands[STOCK_MANY] = {0};
  for (size_t pass = 0; pass < 2; pass++) {
    for (size_t i = 0; i < count; i++) {
      if ((call->operands.items[i]->kind == EXPRESSION_PHRASE) != pass)
        continue;
      operands[i] = operand_term(interpreter, stock, call, i,
                                 expected_sort(interpreter, stock, i, count, operands, sort));
      if (!operands[i])
        return 0;
    }
  }
  return stock_make(&interpreter->system->arena, stock, count, operands);
}

static Term call(Interpreter *interpreter, const Expression *expression, SortId sort) {
  bool word = expression->operands.count == 0;
  for (const Binding *binding = interpreter->bindings; binding && word; binding = binding->next)
    if (strcmp(binding->word, expression->text) == 0)
      return binding->term;
  Stock stock = stock_find(expression->text);
  if (word && interpreter->symbols &&
      (!stock || stock_describe(stock)->least ||
       symbols_find(interpreter->symbols, expression->text)))
    return metavariable(interpreter, expression);
  return stock ? stock_call(interpreter, stock, expression, sort)
               : unknown_function(interpreter, expression);
}

static Term sequence(Interpreter *interpreter, const Expression *expression, SortId sort) {
  Arena *arena = &interpreter->system->arena;
  size_t count = expression->operands.count;
  bool list = expression->kind == EXPRESSION_LIST;
  if (!list && count > STOCK_MANY)
    return COMPLAIN(interpreter, expression->span, "a tuple has at most %d parts", STOCK_MANY);
  const Shape *shape = shape_of_sort(interpreter->system, sort);
  SortId item = list && shape->item && shape->kind != SHAPE_WRAPPER ? shape->item->sort : 0;
  Term *items = ARENA_ARRAY(arena, Term, count + 1);
  for (size_t i = 0; i < count; i++) {
    items[i] = interpret(interpreter, expression->operands.items[i], item);
    if (!items[i])
      return 0;
  }
  return list ? term_list(arena, items, count) : term_make(arena, CTOR_TUPLE, count, items);
}

Term interpret(Interpreter *interpreter, const Expression *expression, SortId sort) {
  Arena *arena = &interpreter->system->arena;
  switch (expression->kind) {
  case EXPRESSION_NUMBER:
    return arith_parse(arena, expression->text, strlen(expression->text), 10);
  case EXPRESSION_STRING:
    return STOCK_MAKE(arena, STOCK_TEXT, term_small(name_of(expression->text)));
  case EXPRESSION_PHRASE:
    return interpret_phrase(interpreter, expression->span, sort);
  case EXPRESSION_PARAMETER:
    return parameter(interpreter, expression);
  case EXPRESSION_DOTS:
    return interpret_dots(interpreter, expression);
  case EXPRESSION_CALL:
    return call(interpreter, expression, sort);
  default:
    return sequence(interpreter, expression, sort);
  }
}

Term interpret_template(System *system, const char *text, size_t count, const Term *terms) {
  static const char *const words[] = {"a", "b", "c", "d", "e", "f", "g", "h"};
  Binding bindings[COUNT_OF(words)];
  Interpreter interpreter = {.system = system};
  for (size_t i = 0; i < count && i < COUNT_OF(words); i++) {
    bindings[i] = (Binding){words[i], terms[i], interpreter.bindings};
    interpreter.bindings = &bindings[i];
  }
  Arena scratch = {0};
  const Expression *expression = expression_parse(&scratch, text, (Span){0}, false);
  Term term = expression ? interpret(&interpreter, expression, 0) : 0;
  arena_free(&scratch);
  return term;
}
