#include "semantics/diff.h"

#include "checker/system/directive.h"
#include "checker/term/arith.h"

#include <assert.h>
#include <string.h>

typedef VEC(const char *) Texts;

/* Spells a rule in a way that is the same for all its layouts and renamings, in any system. */
typedef struct Speller {
  const Signature *signature;
  const Rule *rule;
  size_t *numbers; /* by symbol, from 1 in the order met; 0 until then */
  size_t count;
  bool numbering; /* whether symbols met now get their numbers */
  Buffer text;
} Speller;

static void spell_elements(const Signature *signature, const Element *elements, size_t count,
                           Buffer *out) {
  for (const Element *element = elements; element < elements + count; element++) {
    if (element->kind == ELEMENT_TERMINAL) {
      buffer_printf(out, " %s", element->text);
    } else if (element->kind == ELEMENT_SORT) {
      buffer_printf(out, " %s", signature ? signature_sort(signature, element->sort)->name : "_");
    } else {
      spell_elements(signature, element->unit.items, element->unit.count, out);
      buffer_printf(out, " %s ..", element->separator ? element->separator : "");
    }
  }
}

/* A symbol's sort matters only if it is a subrule; otherwise its place fixes it. */
static void spell_symbol(Speller *speller, size_t index) {
  const Symbol *symbol = &speller->rule->symbols.symbols.items[index];
  const Sort *sort = signature_sort(speller->signature, symbol->sort);
  if (!speller->numbers[index] && speller->numbering)
    speller->numbers[index] = ++speller->count;
  buffer_printf(&speller->text, " %s#%zu", sort->top == sort->id ? "" : sort->name,
                speller->numbers[index]);
  for (size_t i = 0; i < symbol->suffix.count; i++)
    if (symbol->suffix.items[i].kind == SUFFIX_INDEX)
      buffer_printf(&speller->text, "@%d", symbol->suffix.items[i].minus);
}

static const char *digits_of(const char *bound) {
  return bound && *bound >= '0' && *bound <= '9' ? bound : "";
}

/* Recurses as deep as a rule's phrase nests, which the parser limits. */
static void spell(Speller *speller, Term t) {
  const Production *production = signature_production(speller->signature, term_ctor(t));
  size_t arity = term_arity(t);
  if (term_is_meta(t)) {
    spell_symbol(speller, term_meta_index(t));
  } else if (term_is_name(t)) {
    buffer_printf(&speller->text, " '%s'", name_text(term_name_value(t)));
  } else if (term_is_integer(t)) {
    buffer_putc(&speller->text, ' ');
    arith_print(t, &speller->text);
  } else if (production && production->role == ROLE_IDENTITY) {
    spell(speller, term_arg(t, 0));
  } else {
    buffer_printf(&speller->text, "(%d", production ? 0 : term_ctor(t));
    if (production)
      spell_elements(NULL, production->elements.items, production->elements.count, &speller->text);
    if (term_ctor(t) == CTOR_SPLICE) {
      const ListForm *form =
          &speller->rule->symbols.forms.items[term_small_value(term_arg(t, --arity))];
      buffer_printf(&speller->text, " %s..%s-%d", digits_of(form->lower), digits_of(form->upper),
                    form->upper_minus);
    }
    for (size_t i = 0; i < arity; i++)
      spell(speller, term_arg(t, i));
    buffer_putc(&speller->text, ')');
  }
}

static const char *spell_phrase(Speller *speller, Arena *arena, const Phrase *phrase, bool number) {
  if (!phrase->term)
    return span_squeezed(arena, phrase->span);
  speller->numbering = number;
  buffer_truncate(&speller->text, 0);
  spell(speller, phrase->term);
  return arena_strdup(arena, buffer_text(&speller->text));
}

/* The premises come in an order of their own: always the greatest of those that are left, which is
 * one that mentions a symbol already numbered if any like it does. */
static const char *spell_rule(Arena *arena, const System *system, const Rule *rule) {
  Speller speller = {.signature = system->signature, .rule = rule};
  speller.numbers = ARENA_ARRAY(arena, size_t, rule->symbols.symbols.count + 1);
  bool *done = ARENA_ARRAY(arena, bool, rule->premises.count + 1);
  const char *text = spell_phrase(&speller, arena, &rule->conclusion, true);
  for (size_t round = 0; round < rule->premises.count; round++) {
    const char *greatest = NULL;
    size_t chosen = 0;
    for (size_t i = 0; i < rule->premises.count; i++) {
      const char *draft =
          done[i] ? NULL : spell_phrase(&speller, arena, &rule->premises.items[i], false);
      if (draft && (!greatest || strcmp(draft, greatest) > 0)) {
        greatest = draft;
        chosen = i;
      }
    }
    done[chosen] = true;
    text = arena_printf(arena, "%s\n%s", text,
                        spell_phrase(&speller, arena, &rule->premises.items[chosen], true));
  }
  buffer_free(&speller.text);
  return text;
}

static const char **spell_rules(Diff *diff, int side) {
  const System *system = diff->systems[side];
  const char **texts = ARENA_ARRAY(&diff->arena, const char *, system->rules.count + 1);
  for (size_t i = 0; i < system->rules.count; i++)
    texts[i] = spell_rule(&diff->arena, system, system->rules.items[i]);
  return texts;
}

/* A new rule succeeds the old one with its name and text, or else its text, or else its name. */
static void pair_rules(Diff *diff) {
  const System *old = diff->systems[OLD], *new = diff->systems[NEW];
  const char **before = spell_rules(diff, OLD), **after = spell_rules(diff, NEW);
  const Rule **predecessors = ARENA_ARRAY(&diff->arena, const Rule *, new->rules.count + 1);
  diff->successors = ARENA_ARRAY(&diff->arena, const Rule *, old->rules.count + 1);
  for (int pass = 0; pass < 3; pass++) {
    for (size_t n = 0; n < new->rules.count; n++) {
      for (size_t o = 0; o < old->rules.count && !predecessors[n]; o++) {
        if (diff->successors[o] || (pass < 2 && strcmp(before[o], after[n]) != 0) ||
            (pass != 1 && strcmp(old->rules.items[o]->name, new->rules.items[n]->name) != 0))
          continue;
        predecessors[n] = old->rules.items[o];
        diff->successors[o] = new->rules.items[n];
      }
    }
  }
  for (size_t o = 0; o < old->rules.count; o++) {
    const Rule *from = old->rules.items[o], *to = diff->successors[o];
    bool edited = to && strcmp(before[o], after[to->index]) != 0;
    ChangeKind kind = !to ? CHANGE_REMOVED : edited ? CHANGE_EDITED : CHANGE_RENAMED;
    if (kind != CHANGE_RENAMED || strcmp(from->name, to->name) != 0)
      ARENA_PUSH(&diff->arena, diff->changes, (RuleChange){kind, {from, to}});
  }
  for (size_t n = 0; n < new->rules.count; n++)
    if (!predecessors[n])
      ARENA_PUSH(&diff->arena, diff->changes,
                 (RuleChange){CHANGE_ADDED, {NULL, new->rules.items[n]}});
}

static bool contains(const Texts *texts, const char *text) {
  for (size_t i = 0; i < texts->count; i++)
    if (!strcmp(texts->items[i], text))
      return true;
  return false;
}

static Texts premises_of(Arena *arena, const Rule *rule) {
  Texts texts = {0};
  for (size_t i = 0; rule && i < rule->premises.count; i++)
    ARENA_PUSH(arena, texts, span_squeezed(arena, rule->premises.items[i].span));
  return texts;
}

static void write_lines(const Texts *old, const Texts *new, Buffer *out) {
  for (size_t i = 0; i < old->count; i++)
    buffer_printf(out, "  %c %s\n", contains(new, old->items[i]) ? ' ' : '-', old->items[i]);
  for (size_t i = 0; i < new->count; i++)
    if (!contains(old, new->items[i]))
      buffer_printf(out, "  + %s\n", new->items[i]);
}

static void write_change(Arena *arena, const RuleChange *change, Buffer *out) {
  static const char *const words[] = {"added", "removed", "changed", "renamed"};
  const Rule *latest = change->rules[change->rules[NEW] ? NEW : OLD];
  assert(latest && (change->rules[OLD] || change->kind == CHANGE_ADDED));
  if (change->kind == CHANGE_RENAMED) {
    buffer_printf(out, "renamed %s to %s\n", change->rules[OLD]->name, latest->name);
    return;
  }
  Texts premises[SIDES], conclusions[SIDES] = {{0}};
  for (int side = 0; side < SIDES; side++) {
    const Rule *rule = change->rules[side];
    premises[side] = premises_of(arena, rule);
    if (rule)
      ARENA_PUSH(arena, conclusions[side], span_squeezed(arena, rule->conclusion.span));
  }
  buffer_printf(out, "%s %s\n", words[change->kind], latest->name);
  write_lines(&premises[OLD], &premises[NEW], out);
  buffer_puts(out, "    ----\n");
  write_lines(&conclusions[OLD], &conclusions[NEW], out);
}

static Texts productions_of(Arena *arena, const System *system) {
  const Signature *signature = system->signature;
  Texts texts = {0};
  Buffer text = {0};
  for (size_t id = CTOR_FIRST_PRODUCTION; id < signature->productions.count; id++) {
    const Production *production = signature->productions.items[id];
    if (!production->sort || production->sort == signature->terminals)
      continue;
    buffer_truncate(&text, 0);
    buffer_printf(&text, "%s ::=", signature_sort(signature, production->sort)->name);
    spell_elements(signature, production->elements.items, production->elements.count, &text);
    for (size_t i = 0; i < production->binds.count; i++)
      buffer_printf(&text, "  (binds in argument %d)", production->binds.items[i].scope + 1);
    ARENA_PUSH(arena, texts, arena_strdup(arena, buffer_text(&text)));
  }
  buffer_free(&text);
  return texts;
}

/* The .hence lines and `funs` that bear on what a query means. */
static Texts meanings_of(Arena *arena, const System *system) {
  static const char *const keywords[] = {"define", "means", "sugar",     "arithmetic", "list",
                                         "set",    "map",   "multiset",  "value",      "bigstep",
                                         "derive", "run",   "parameter", "program"};
  Texts texts = {0};
  for (size_t i = 0; i < system->directives.count; i++) {
    const Directive *line = &system->directives.items[i];
    for (size_t k = 0; k < COUNT_OF(keywords); k++) {
      const char *text = directive_is(line, keywords[k]) ? line->keyword : NULL;
      for (size_t w = 0; text && w < line->words.count; w++) {
        const char *quote = line->words.items[w].kind == WORD_PHRASE ? "`" : "";
        text = arena_printf(arena, "%s %s%s%s", text, quote,
                            span_squeezed(arena, line->words.items[w].span), quote);
      }
      if (text)
        ARENA_PUSH(arena, texts, text);
    }
  }
  for (size_t i = 0; i < system->functions.count; i++)
    ARENA_PUSH(arena, texts,
               arena_printf(arena, "%s === %s",
                            span_squeezed(arena, system->functions.items[i].left),
                            span_squeezed(arena, system->functions.items[i].right)));
  return texts;
}

static void compare_texts(Diff *diff, const char *what, Texts (*list)(Arena *, const System *),
                          Buffer *out) {
  Texts texts[SIDES] = {list(&diff->arena, diff->systems[OLD]),
                        list(&diff->arena, diff->systems[NEW])};
  size_t before = diff->edits;
  for (int side = 0; side < SIDES; side++) {
    for (size_t i = 0; i < texts[side].count; i++) {
      if (contains(&texts[!side], texts[side].items[i]))
        continue;
      if (diff->edits++ == before)
        buffer_printf(out, "changed %s\n", what);
      buffer_printf(out, "  %c %s\n", side == OLD ? '-' : '+', texts[side].items[i]);
    }
  }
}

void diff_rules(Diff *diff, Buffer *out) {
  pair_rules(diff);
  for (size_t i = 0; i < diff->changes.count; i++) {
    write_change(&diff->arena, &diff->changes.items[i], out);
    diff->edits += diff->changes.items[i].kind != CHANGE_RENAMED;
  }
  compare_texts(diff, "the grammar", productions_of, out);
  compare_texts(diff, "the meanings", meanings_of, out);
}

void diff_free(Diff *diff) {
  arena_free(&diff->arena);
}
