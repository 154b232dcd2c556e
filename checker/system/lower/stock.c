#include "checker/system/lower/stock.h"

#include <inttypes.h>
#include <string.h>

static const StockInfo operators[] = {{"", 0, 0},
#define X(id, name, least, most) {name, least, most},
                                      STOCK_OPERATORS(X)
#undef X
};

const StockInfo *stock_describe(Stock stock) {
  return &operators[stock];
}

Stock stock_find(const char *name) {
  for (Stock stock = STOCK_NONE + 1; stock < STOCK_END; stock++)
    if (*operators[stock].name == *name && strcmp(operators[stock].name, name) == 0)
      return stock;
  return STOCK_NONE;
}

static Term simplify_negation(Arena *arena, Term inner) {
  switch (stock_of(inner)) {
  case STOCK_HASKEY:
    return STOCK_MAKE(arena, STOCK_ABSENT, stock_operand(inner, 0), stock_operand(inner, 1));
  case STOCK_ABSENT:
    return STOCK_MAKE(arena, STOCK_HASKEY, stock_operand(inner, 0), stock_operand(inner, 1));
  case STOCK_FREE:
    return STOCK_MAKE(arena, STOCK_FRESH, stock_operand(inner, 0), stock_operand(inner, 1));
  case STOCK_OR:
    return STOCK_MAKE(arena, STOCK_AND, STOCK_MAKE(arena, STOCK_NOT, stock_operand(inner, 0)),
                      STOCK_MAKE(arena, STOCK_NOT, stock_operand(inner, 1)));
  default:
    return 0;
  }
}

static bool is_name_set(Term t) {
  Stock stock = stock_of(t);
  return stock == STOCK_DOM || stock == STOCK_FV ||
         (stock == STOCK_UNION &&
          (is_name_set(stock_operand(t, 0)) || is_name_set(stock_operand(t, 1))));
}

/* Membership of a set of names needs no set. */
static Term simplify_member(Arena *arena, Term name, Term set) {
  if (!is_name_set(set))
    return 0;
  if (stock_of(set) != STOCK_UNION)
    return STOCK_MAKE(arena, stock_of(set) == STOCK_DOM ? STOCK_HASKEY : STOCK_FREE, name,
                      stock_operand(set, 0));
  return STOCK_MAKE(arena, STOCK_OR, STOCK_MAKE(arena, STOCK_MEMBER, name, stock_operand(set, 0)),
                    STOCK_MAKE(arena, STOCK_MEMBER, name, stock_operand(set, 1)));
}

static Term simplify(Arena *arena, Stock stock, const Term *operands) {
  switch (stock) {
  case STOCK_NOT:
    return simplify_negation(arena, operands[0]);
  case STOCK_MEMBER:
  case STOCK_HASKEY:
    return simplify_member(arena, operands[0], operands[1]);
  case STOCK_ABSENT: {
    Term member = simplify_member(arena, operands[0], operands[1]);
    return member ? STOCK_MAKE(arena, STOCK_NOT, member) : 0;
  }
  case STOCK_EQ:
    if (!stock_is_condition(stock_of(operands[0])))
      return 0;
    if (stock_of(operands[1]) == STOCK_FALSE)
      return STOCK_MAKE(arena, STOCK_NOT, operands[0]);
    return stock_of(operands[1]) == STOCK_TRUE ? operands[0] : 0;
  case STOCK_AND:
    return stock_of(operands[1]) == STOCK_TRUE ? operands[0] : 0;
  case STOCK_PREPEND:
    if (stock_of(operands[0]) != STOCK_SINGLE)
      return 0;
    return STOCK_MAKE(arena, STOCK_CONS, stock_operand(operands[0], 0), operands[1]);
  default:
    return 0;
  }
}

Term stock_make(Arena *arena, Stock stock, size_t count, const Term *operands) {
  Term simpler = count ? simplify(arena, stock, operands) : 0;
  if (simpler)
    return simpler;
  Term args[STOCK_MANY + 1] = {term_small((int64_t)stock)};
  for (size_t i = 0; i < count; i++)
    args[i + 1] = operands[i];
  return term_make(arena, CTOR_STOCK, count + 1, args);
}

Term stock_quote(Arena *arena, Value value) {
  return STOCK_MAKE(arena, STOCK_QUOTE, value.term, term_small((int64_t)(uintptr_t)value.shape));
}

Value stock_unquote(Term quote) {
  return (Value){stock_operand(quote, 0),
                 (const Shape *)(uintptr_t)term_small_value(stock_operand(quote, 1))};
}

static void write_element(const Element *element, Buffer *out) {
  buffer_puts(out, element->kind == ELEMENT_LIST ? element->written : element->text);
}

void production_write(const Production *production, Buffer *out) {
  for (size_t i = 0; i < production->elements.count; i++) {
    if (i)
      buffer_putc(out, ' ');
    write_element(&production->elements.items[i], out);
  }
}

/* `l1:T1..` names a list by its first item. */
static void print_argument(const Element *element, Buffer *out) {
  if (element->kind != ELEMENT_LIST) {
    buffer_puts(out, element->text);
    return;
  }
  size_t parts = 0;
  for (size_t i = 0; i < element->unit.count; i++)
    if (element->unit.items[i].kind == ELEMENT_SORT)
      buffer_printf(out, "%s%s", parts++ ? ":" : "", element->unit.items[i].text);
  buffer_puts(out, "..");
  const char *last = strrchr(element->written, ' ');
  if (element->unit.count == 1 && last && strcmp(last, " />") != 0)
    buffer_puts(out, last + 1);
}

static bool is_infix(Stock stock) {
  return stock == STOCK_AND || stock == STOCK_OR || stock == STOCK_IMPLIES ||
         (stock >= STOCK_EQ && stock <= STOCK_GE) || (stock >= STOCK_PLUS && stock <= STOCK_REM);
}

static void print_operands(const Signature *signature, const Production *production, Term t,
                           size_t first, Buffer *out) {
  for (size_t i = first; i < term_arity(t); i++) {
    buffer_puts(out, i == first ? "(" : ", ");
    stock_print(signature, production, term_arg(t, i), out);
  }
  if (term_arity(t) > first)
    buffer_putc(out, ')');
}

static void print_infix(const Signature *signature, const Production *production, Term t,
                        Buffer *out) {
  for (size_t i = 0; i < 2; i++) {
    Stock inner = stock_of(stock_operand(t, i));
    bool looser = inner == STOCK_IF ||
                  (is_infix(inner) && stock_is_condition(inner) == stock_is_condition(stock_of(t)));
    if (i)
      buffer_printf(out, " %s ", operators[stock_of(t)].name);
    buffer_puts(out, looser ? "(" : "");
    stock_print(signature, production, stock_operand(t, i), out);
    buffer_puts(out, looser ? ")" : "");
  }
}

/* The sort that `is` and `fv` may take is stored as a name without text. */
void stock_print(const Signature *signature, const Production *production, Term t, Buffer *out) {
  Stock stock = stock_of(t);
  if (term_is_meta(t) && term_meta_index(t) < production->arity) {
    print_argument(production_argument(production, term_meta_index(t)), out);
  } else if (term_is_small(t)) {
    buffer_printf(out, "%" PRId64, term_small_value(t));
  } else if (term_is_name(t)) {
    buffer_puts(out, term_name_value(t) ? name_text(term_name_value(t))
                                        : signature_sort(signature, term_name_sort(t))->name);
  } else if (!term_is_node(t)) {
    buffer_putc(out, '_');
  } else if (is_infix(stock)) {
    print_infix(signature, production, t, out);
  } else if (stock == STOCK_CALL || stock == STOCK_TEST) {
    buffer_puts(out, name_text((Name)term_small_value(stock_operand(t, 0))));
    print_operands(signature, production, t, 2, out);
  } else if (stock == STOCK_IF) {
    for (size_t i = 0; i < 3; i++) {
      buffer_puts(out, (const char *[]){"if ", " then ", " else "}[i]);
      stock_print(signature, production, stock_operand(t, i), out);
    }
  } else if (stock) {
    buffer_puts(out, operators[stock].name);
    print_operands(signature, production, t, 1, out);
  } else if (term_ctor(t) == CTOR_NIL || term_ctor(t) == CTOR_CONS) {
    buffer_putc(out, '[');
    for (Term rest = t; term_ctor(rest) == CTOR_CONS; rest = term_arg(rest, 1)) {
      buffer_puts(out, rest == t ? "" : ", ");
      stock_print(signature, production, term_arg(rest, 0), out);
    }
    buffer_putc(out, ']');
  } else {
    const Production *constructor = signature_production(signature, term_ctor(t));
    buffer_puts(out, constructor ? constructor->name : "");
    print_operands(signature, production, t, 0, out);
  }
}
