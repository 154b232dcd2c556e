#include "checker/system/scopes.h"

#include "checker/system/words.h"

static const char binder_words[] =
    "\\ \\\\ /\\ λ Λ ∀ ∃ μ Π Σ ν lambda lam fun fn function forall all exists pi sigma mu nu fix "
    "rec let letrec unpack for foreach";

/* Where the element has names of that sort. False if it has none. */
static bool find_names(const Element *element, SortId variable, NameSource *source) {
  *source = (NameSource){element->arg, -1, 0};
  size_t parts = 0;
  bool found = element->kind == ELEMENT_SORT && element->sort == variable;
  for (size_t i = 0; i < element->unit.count; i++)
    parts += element->unit.items[i].kind != ELEMENT_TERMINAL;
  for (size_t i = 0; i < element->unit.count && !found; i++) {
    const Element *part = &element->unit.items[i];
    found = part->kind == ELEMENT_SORT && part->sort == variable;
    source->part = parts > 1 ? part->arg : -1;
  }
  return found;
}

/* Whether some bind spec of the production is about argument `arg`. */
static bool is_specified(const Production *production, size_t arg) {
  for (size_t i = 0; i < production->binds.count + production->auxiliaries.count; i++) {
    const NameSources *names =
        i < production->binds.count
            ? &production->binds.items[i].names
            : &production->auxiliaries.items[i - production->binds.count].names;
    for (size_t k = 0; k < names->count; k++)
      if (names->items[k].arg == arg)
        return true;
  }
  return false;
}

/* Whether a term of the sort can be a variable, through at most `depth` productions. */
static bool has_variables(const Signature *signature, SortId id, SortId variable, int depth) {
  const Sort *sort = signature_sort(signature, signature_sort(signature, id)->top);
  for (size_t i = 0; depth && i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    const Element *only = production->elements.count == 1 ? production->elements.items : NULL;
    if (only && only->kind == ELEMENT_SORT && !production->meta &&
        (only->sort == variable || has_variables(signature, only->sort, variable, depth - 1)))
      return true;
  }
  return false;
}

typedef struct Site {
  const Signature *signature;
  const Production *production;
  SortId variable;
} Site;

/* The next argument after element `at` that could be a scope, or the number of elements. */
static size_t next_body(const Site *site, size_t at) {
  const Production *production = site->production;
  while (++at < production->elements.count) {
    const Element *element = &production->elements.items[at];
    if (element->kind == ELEMENT_SORT &&
        (element->sort == production->sort ||
         has_variables(site->signature, element->sort, site->variable, 2)))
      break;
  }
  return at < production->elements.count ? at : production->elements.count;
}

static size_t next_word(const Production *production, size_t at, const char *words) {
  while (++at < production->elements.count &&
         !words_have_terminal(words, &production->elements.items[at])) {
  }
  return at;
}

static uint64_t body_after(const Site *site, size_t at) {
  const Production *production = site->production;
  at = next_body(site, at);
  return at < production->elements.count && production->elements.items[at].arg < 64
             ? (uint64_t)1 << production->elements.items[at].arg
             : 0;
}

/* `let [rec] f x = e1 in e2`: x is bound in e1, and f in e2 or in both. */
static uint64_t scopes_in_let(const Site *site, size_t at, size_t equals, size_t in) {
  const Production *production = site->production;
  const Element *elements = production->elements.items;
  bool parameter = false;
  for (size_t i = 0; i + 1 <= at; i++)
    parameter |=
        elements[i].sort == site->variable && !words_have_terminal(", : :: ; *", &elements[i + 1]);
  if (parameter)
    return body_after(site, equals);
  return body_after(site, in) |
         (words_meet("rec letrec", production) ? body_after(site, equals) : 0);
}

/* `s , x -> v` and `[ x -> v ]` are entries of a store, unlike the arm `C x -> e`. */
static bool looks_like_entry(const Site *site, size_t at) {
  const Production *production = site->production;
  const Element *first = production->elements.items;
  return !has_variables(site->signature, production->sort, site->variable, 2) &&
         (at == 0 || first->sort == production->sort || words_meet("[ { ,", production));
}

/* In a process `x ( y ) . P` the channel is no binder, nor is what `x < y > . P` sends. */
static bool looks_like_channel(const Production *production, size_t at, size_t opener) {
  return words_have_terminal(".", &production->elements.items[opener]) &&
         (words_meet("< ! ⟨ out send", production) || (at == 0 && opener > 1) ||
          words_have_terminal("( ?", &production->elements.items[at + 1]));
}

static bool is_context(const System *system, SortId sort) {
  for (size_t i = 0; i < system->contexts.count; i++)
    if (system->contexts.items[i].context == sort)
      return true;
  return false;
}

uint64_t scopes_guess(const System *system, const Production *production, size_t at,
                      SortId variable) {
  const Signature *signature = system->signature;
  const Element *elements = production->elements.items;
  size_t count = production->elements.count;
  NameSource source;
  if (!find_names(&elements[at], variable, &source) || is_specified(production, source.arg) ||
      production->meta || production->sugar || production->builds != production->id ||
      production->sort == signature->formula || production->sort == signature->judgement ||
      is_context(system, production->sort))
    return 0;
  Site site = {signature, production, variable};
  bool keyword = false;
  for (size_t i = 0; i < at; i++)
    keyword |= words_have_terminal(binder_words, &elements[i]);
  size_t equals = next_word(production, at, "= := be <-");
  size_t opener = next_word(production, at, at ? ". in => -> → ⇒" : ". => ⇒");
  if (words_have_terminal("for foreach", elements))
    return body_after(&site, next_word(production, at, "do . { :"));
  if (opener >= count)
    return keyword ? body_after(&site, equals < count ? equals : at) : 0;
  if (equals < opener && words_have_terminal("in", &elements[opener]))
    return scopes_in_let(&site, at, equals, opener);
  bool binds =
      keyword || !(looks_like_entry(&site, at) || looks_like_channel(production, at, opener));
  return binds ? body_after(&site, opener) : 0;
}

/* Whether nothing says how the variable is bound, though a meta production substitutes for it. */
static bool lacks_bind_specs(const System *system, SortId variable) {
  const Signature *signature = system->signature;
  bool substituted = false;
  for (size_t i = 0; i < system->substitutions.count; i++)
    if (system->substitutions.items[i].variable == variable)
      return false;
  for (size_t id = CTOR_FIRST_PRODUCTION; id < signature->productions.count; id++) {
    const Production *production = signature->productions.items[id];
    bool derived = production->meta || production->sugar || production->sort == signature->formula;
    bool specified = production->binds.count || production->auxiliaries.count;
    for (size_t i = 0; (derived || specified) && i < production->elements.count; i++) {
      const Element *element = &production->elements.items[i];
      NameSource source;
      if (!find_names(element, variable, &source))
        continue;
      if (is_specified(production, source.arg))
        return false;
      substituted |= derived && production->arity >= (element->kind == ELEMENT_LIST ? 2 : 3) &&
                     (production->sort == signature->formula
                          ? words_meet("/ subst", production)
                          : words_meet("/ subst substitute", production) ||
                                (has_variables(signature, production->sort, variable, 2) &&
                                 words_meet("[ { < [|", production)));
    }
  }
  return substituted;
}

static void add_binds(Signature *signature, Production *production, const Element *names,
                      NameSource source, uint64_t scopes, Diags *diags) {
  for (uint8_t arg = 0; arg < production->arity && arg < 64; arg++) {
    if (!(scopes >> arg & 1))
      continue;
    Bind bind = {.scope = arg};
    ARENA_PUSH(signature->arena, bind.names, source);
    ARENA_PUSH(signature->arena, production->binds, bind);
    diag_note(diags, production->span, "assumed that %s binds `%s` in `%s`, from its notation",
              production->name, names->kind == ELEMENT_LIST ? names->written : names->text,
              production_argument(production, arg)->text);
  }
}

void scopes_assume(System *system, Diags *diags) {
  Signature *signature = system->signature;
  bool *named = memory_alloc(signature->sorts.count, sizeof *named);
  for (size_t id = CTOR_FIRST_PRODUCTION; id < signature->productions.count; id++) {
    const Production *production = signature->productions.items[id];
    if (production->elements.count > 2 &&
        words_have_terminal(binder_words, production->elements.items))
      named[production->elements.items[1].sort] = named[production->elements.items[2].sort] = true;
  }
  for (size_t number = 1; number < signature->sorts.count; number++) {
    const Sort *sort = signature->sorts.items[number];
    SortId variable = sort->id;
    bool candidate = sort->kind == SORT_METAVAR ? !sort->numeric : named[variable];
    if (!candidate || !lacks_bind_specs(system, variable))
      continue;
    for (size_t id = CTOR_FIRST_PRODUCTION; id < signature->productions.count; id++) {
      Production *production = signature->productions.items[id];
      for (size_t i = 0; i < production->elements.count; i++) {
        NameSource source;
        if (find_names(&production->elements.items[i], variable, &source))
          add_binds(signature, production, &production->elements.items[i], source,
                    scopes_guess(system, production, i, variable), diags);
      }
    }
  }
  memory_free(named);
}
