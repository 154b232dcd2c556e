/* A Coq function of an `embed` section that recurses, or takes terms apart, becomes a helper
 * relation on its arguments and its result. */
#include "checker/system/lower/interpret.h"
#include "checker/system/lower/translate.h"
#include "checker/system/words.h"

static bool is_predicate(const CoqFunction *function) {
  return function->result ? words_have("Prop bool", function->result)
                          : expression_mentions(function->body, "True") ||
                                expression_mentions(function->body, "False");
}

Term fixpoints_call(Interpreter *interpreter, const char *name, size_t count, const Term *args) {
  Arena scratch = {0};
  CoqFunction function;
  Term operands[STOCK_MANY] = {term_small(name_of(name))}, call = 0;
  if (count && count < STOCK_MANY && embeds_find(interpreter->system, &scratch, name, &function) &&
      function.count == count) {
    for (size_t i = 0; i < count; i++)
      operands[i + 1] = args[i];
    call = stock_make(&interpreter->system->arena,
                      is_predicate(&function) ? STOCK_TEST : STOCK_CALL, count + 1, operands);
  }
  arena_free(&scratch);
  return call;
}

/* The shape that a Coq type stands for; `otherwise`, without its subrule, if Hence does not know
 * it. */
static const Shape *shape_of_type(System *system, const char *type, const Shape *otherwise) {
  const Sort *sort = type ? signature_find_sort(system->signature, type) : NULL;
  if (!sort && words_have("nat Z N", type))
    return &shape_number;
  if (!sort && otherwise)
    sort = signature_sort(system->signature, otherwise->sort);
  return sort ? shape_of_sort(system, sort->top) : &shape_any;
}

/* `shapes` has those of the arguments, and then that of the result unless it is a predicate. */
static void define_relation(System *system, Judgement *relation, const CoqFunction *function,
                            const Shape *const *shapes) {
  Unit unit;
  unit_begin(&unit, system, &system->arena, NULL);
  Binding bindings[STOCK_MANY];
  Term head[STOCK_MANY + 1];
  Interpreter interpreter = {.system = system, .unit = &unit, .unfolded = 1};
  for (size_t i = 0; i < function->count; i++) {
    head[i] = unit_fresh(&unit, shapes[i]).term;
    bindings[i] = (Binding){function->parameters[i], head[i], interpreter.bindings};
    interpreter.bindings = &bindings[i];
  }
  Term body = homs_interpret(&interpreter, function->body);
  if (body && is_predicate(function))
    translate_formula(&unit, body, false);
  else if (body)
    head[function->count] = translate_value(&unit, body, shapes[function->count]).term;
  if (body && !unit.error) {
    unit_define(&unit, relation, relation->form->arity, head);
    return;
  }
  relation->incomplete = true;
  unit_end(&unit);
}

Value fixpoints_translate(Unit *unit, Term call, const Shape *hint) {
  System *system = unit->system;
  const char *name = name_text((Name)term_small_value(stock_operand(call, 0)));
  CoqFunction function;
  embeds_find(system, &unit->scratch, name, &function);
  const Shape *shapes[STOCK_MANY + 1];
  Term args[STOCK_MANY + 1];
  size_t count = function.count;
  for (size_t i = 0; i < count; i++) {
    Term source = stock_operand(call, i + 1);
    shapes[i] = shape_of_type(system, function.types[i], translate_guess(unit, source));
    args[i] = translate_value(unit, source, shapes[i]).term;
  }
  Value result = unit_fresh(unit, shapes[count] = shape_of_type(system, function.result, hint));
  args[count] = result.term;
  count += stock_of(call) == STOCK_CALL;
  const char *key = arena_printf(&unit->scratch, "Coq's %s", name);
  Judgement *relation = relation_find(system, key);
  if (!relation) {
    relation = relation_share(system, key, count);
    define_relation(system, relation, &function, shapes);
  }
  if (relation->incomplete)
    return unit_fail(unit, "the Coq function `%s` uses more than Hence reads", name);
  unit_emit(unit, GOAL_CALL, term_make(unit->arena, relation->form->id, count, args));
  return result;
}
