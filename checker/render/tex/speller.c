#include "checker/render/tex/escape.h"
#include "checker/render/tex/spelling.h"
#include "checker/term/arith.h"

#include <string.h>

/* What is nested deeper, or spelt longer, is elided. */
enum {
  MOST_DEPTH = 400,
  MOST_BYTES = 1 << 20,
  STATE_LIMIT = 2000,
  TERM_LIMIT = 20000,
  LONGEST_ROOT = 7
};

/* A subterm is worth a name if it has this many uses and is wider than this part of the page. */
static const struct {
  size_t uses;
  double share;
} worth_naming[] = {{2, 0.36}, {3, 0.2}, {5, 0.11}};

void speller_open(Speller *speller, const System *system) {
  *speller = (Speller){.system = system, .printer = answer_printer(system, NULL)};
  macros_load(&speller->macros, system);
  speller->typesetter.macros = &speller->macros;
  const Signature *signature = system->signature;
  const Sort *sort = signature->terminals ? signature_sort(signature, signature->terminals) : NULL;
  for (size_t i = 0; sort && i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    if (production->elements.count == 1 && production->elements.items[0].text)
      wordmap_put(&speller->terminals, name_of(production->elements.items[0].text),
                  (uintptr_t)production);
  }
}

static void forget(Speller *speller) {
  Naming *naming = &speller->naming;
  wordmap_free(&naming->hashes);
  wordmap_free(&naming->uses);
  wordmap_free(&naming->given);
  wordmap_free(&naming->taken);
  wordmap_free(&naming->last);
  VEC_FREE(naming->list);
  *naming = (Naming){0};
  printer_free(&speller->printer);
}

void speller_begin(Speller *speller, const RenderAnswer *answer) {
  forget(speller);
  speller->printer = answer_printer(speller->system, answer);
}

void speller_close(Speller *speller) {
  forget(speller);
  wordmap_free(&speller->terminals);
  typesetter_free(&speller->typesetter);
  macros_free(&speller->macros);
  arena_free(&speller->arena);
}

static const char *keep(Speller *speller, Buffer *buffer) {
  const char *text =
      arena_strdup(&speller->arena, buffer->length > MOST_BYTES ? "\\cdots " : buffer_text(buffer));
  buffer_free(buffer);
  return text;
}

double speller_width(Speller *speller, const char *tex) {
  return typeset(&speller->typesetter, tex, strlen(tex));
}

static const Production *production_of(const Speller *speller, Term t) {
  const Production *production = signature_production(speller->system->signature, term_ctor(t));
  return production && production->sort ? production : NULL;
}

/* Goals that wait, and helper relations, are in no grammar. */
static bool has_no_syntax(const Speller *speller, Term t) {
  return term_ctor(t) >= CTOR_NOT && !production_of(speller, t);
}

Term speller_surface(Speller *speller, Term t, SortId sort, size_t limit) {
  speller->printer.limit = limit;
  t = term_deref(t);
  return has_no_syntax(speller, t) ? t : print_surface(&speller->printer, &speller->arena, t, sort);
}

static uint64_t mix(uint64_t hash, uint64_t value) {
  hash = (hash ^ (hash >> 29) ^ value) * 0x9e3779b97f4a7c15U;
  return (hash ^ hash >> 32) | 1;
}

static bool is_parenthesis(const Speller *speller, Term t) {
  const Production *production = production_of(speller, t);
  return term_arity(t) == 1 &&
         (term_ctor(t) == CTOR_GROUP ||
          (production && production->role == ROLE_IDENTITY && production->elements.count == 3));
}

/* A subterm not met before adds a use to each of its parts, and so does every judgement. */
static uint64_t hash_term(Speller *speller, Term t) {
  while (is_parenthesis(speller, t))
    t = term_arg(t, 0);
  Naming *naming = &speller->naming;
  if (term_is_name(t))
    wordmap_put(&naming->taken, term_name_value(t), 1);
  if (!term_is_node(t) || term_ctor(t) == CTOR_BIGINT || speller->depth >= MOST_DEPTH)
    return mix(mix(0, t >> 32), t << 32);
  Term node = t;
  if (wordmap_get(&naming->hashes, node))
    return wordmap_get(&naming->hashes, node);
  VEC(uint64_t) parts = {0};
  uint64_t hash = mix(0, (uint64_t)term_ctor(t) << 8);
  speller->depth++;
  for (; term_ctor(t) == CTOR_CONS; t = term_arg(t, 1)) {
    uint64_t part = hash_term(speller, term_arg(t, 0));
    VEC_PUSH(parts, part);
  }
  for (size_t i = 0; i < term_arity(t); i++) {
    uint64_t part = hash_term(speller, term_arg(t, i));
    VEC_PUSH(parts, part);
  }
  speller->depth--;
  for (size_t i = 0; i < parts.count; i++)
    hash = mix(hash, parts.items[i]);
  for (size_t i = 0; !wordmap_get(&naming->uses, hash) && i < parts.count; i++)
    wordmap_put(&naming->uses, parts.items[i], wordmap_get(&naming->uses, parts.items[i]) + 1);
  VEC_FREE(parts);
  wordmap_put(&naming->hashes, node, hash);
  return hash;
}

void speller_count(Speller *speller, Term surface) {
  hash_term(speller, surface);
}

/* The root that reads best as a name: the first with a tex hom, or else the shortest, or
 * just its initial. */
static const char *naming_root(Arena *arena, const Sort *sort) {
  const char *best = sort->name;
  for (size_t i = 0; i < sort->roots.count; i++) {
    const Root *root = &sort->roots.items[i];
    if (homs_find(&root->homs, "tex"))
      return root->text;
    if (strlen(root->text) < strlen(best))
      best = root->text;
  }
  return strlen(best) > LONGEST_ROOT ? arena_strndup(arena, best, utf8_length(best)) : best;
}

const char *speller_abbreviate(Speller *speller, const Spelt *spelt) {
  Naming *naming = &speller->naming;
  size_t known = wordmap_get(&naming->given, spelt->hash);
  if (known)
    return naming->list.items[known - 1].name;
  const Sort *sort = spelt->sort ? signature_sort(speller->system->signature, spelt->sort) : NULL;
  const char *root = sort ? naming_root(&speller->arena, sort) : "𝒜";
  size_t number = wordmap_get(&naming->last, name_of(root)) + 1;
  while (wordmap_get(&naming->taken, name_of(arena_printf(&speller->arena, "%s%zu", root, number))))
    number++;
  wordmap_put(&naming->last, name_of(root), number);
  Buffer name = {0};
  buffer_putc(&name, '{');
  spell_root(sort, root, &name);
  buffer_printf(&name, "}_{%zu}", number);
  const char *kept = keep(speller, &name);
  VEC_PUSH(naming->list, (Abbreviation){kept, spelt->tex});
  wordmap_put(&naming->given, spelt->hash, naming->list.count);
  return kept;
}

static bool deserves_name(Speller *speller, const Spelt *spelt) {
  const Naming *naming = &speller->naming;
  double width = speller_width(speller, spelt->tex);
  size_t uses = spelt->sort ? wordmap_get(&naming->uses, spelt->hash) : 0;
  for (size_t i = 0; i < COUNT_OF(worth_naming); i++)
    if (uses >= worth_naming[i].uses && width > worth_naming[i].share * naming->width)
      return true;
  return width > naming->most;
}

static Spelt spell(Speller *speller, Term t, const Production *within, const Element *element);

static void spell_item(Speller *speller, Term item, const Production *within, const Element *list,
                       Buffer *out) {
  size_t count = 0;
  for (size_t i = 0; list && i < list->unit.count; i++)
    count += list->unit.items[i].kind != ELEMENT_TERMINAL;
  if (!count || (count > 1 && (term_ctor(item) != CTOR_TUPLE || term_arity(item) != count))) {
    buffer_printf(out, TEX_OPEN "%s" TEX_CLOSE, spell(speller, item, NULL, NULL).tex);
    return;
  }
  Spelt *parts = ARENA_ARRAY(&speller->arena, Spelt, count);
  for (size_t i = 0; i < list->unit.count; i++) {
    const Element *part = &list->unit.items[i];
    if (part->kind != ELEMENT_TERMINAL)
      parts[part->arg] = spell(speller, count > 1 ? term_arg(item, part->arg) : item, within, part);
  }
  buffer_puts(out, TEX_OPEN);
  spell_elements(speller, within, list->unit.items, list->unit.count, parts, out);
  buffer_puts(out, TEX_CLOSE);
}

static void spell_separator(Speller *speller, const Element *list, Buffer *out) {
  const char *separator = list ? list->separator : ",";
  bool word = !separator || starts_with_letter(separator);
  buffer_puts(out, word && separator ? "\\;" : "");
  if (separator)
    spell_terminal(speller, NULL, separator, out);
  buffer_puts(out, word ? "\\;" TEX_BREAK : TEX_BREAK);
}

/* `t1 , .. , tn`, or a comprehension, which has a bar over it. */
static void spell_splice(Speller *speller, Term splice, const Production *within,
                         const Element *list, Buffer *out) {
  const ListForm *form = &speller->symbols->forms.items[term_small_value(term_arg(splice, 1))];
  const char *upper = form->upper_minus
                          ? arena_printf(&speller->arena, "%s-%d", form->upper, form->upper_minus)
                          : form->upper;
  if (*form->index != '#') {
    buffer_puts(out, "\\overline{");
    spell_item(speller, term_arg(splice, 0), within, list, out);
    buffer_puts(out, "}^{\\,");
    tex_plain(form->lower
                  ? arena_printf(&speller->arena, "%s ∈ %s..%s", form->index, form->lower, upper)
              : upper ? arena_printf(&speller->arena, "%s < %s", form->index, upper)
                      : form->index,
              out);
    buffer_putc(out, '}');
    return;
  }
  const char **index = &speller->indices[form->index[1] == '#'], *outer = *index;
  *index = form->lower;
  spell_item(speller, term_arg(splice, 0), within, list, out);
  spell_separator(speller, list, out);
  buffer_puts(out, "\\ldots ");
  spell_separator(speller, list, out);
  *index = upper;
  spell_item(speller, term_arg(splice, 0), within, list, out);
  *index = outer;
}

static void spell_list(Speller *speller, Term t, const Production *within, const Element *list,
                       Buffer *out) {
  for (bool first = true; term_ctor(t) != CTOR_NIL; first = false) {
    bool more = term_ctor(t) == CTOR_CONS;
    Term item = more ? term_arg(t, 0) : t;
    if (!first)
      spell_separator(speller, list, out);
    if (term_ctor(item) == CTOR_SPLICE && speller->symbols)
      spell_splice(speller, item, within, list, out);
    else
      spell_item(speller, item, within, more ? list : NULL, out);
    t = more ? term_arg(t, 1) : term_nil();
  }
}

static void spell_leaf(Speller *speller, Term t, Buffer *out) {
  if (term_is_integer(t)) {
    buffer_putc(out, '{');
    arith_print(t, out);
    buffer_putc(out, '}');
  } else if (term_is_name(t))
    spell_name(speller, t, out);
  else if (term_is_meta(t) && speller->symbols)
    spell_symbol(speller, &speller->symbols->symbols.items[term_meta_index(t)], out);
  else if (term_is_variable(t)) {
    const char *name = print_variable_name(&speller->printer, t);
    spell_word(speller, name, strlen(name), out);
  } else {
    Buffer plain = {0};
    print_term(&speller->printer, t, 0, &plain);
    tex_plain(buffer_text(&plain), out);
    buffer_free(&plain);
  }
}

static bool is_among(const Element *element, const char *marks) {
  return element->kind == ELEMENT_TERMINAL && strpbrk(element->text, marks);
}

/* A place of a formula that holds an empty list would be a gap, unless brackets show it. */
static void fill_gaps(const Speller *speller, const Production *production, Spelt *parts) {
  if (!production->judgement && production->sort != speller->system->signature->formula)
    return;
  const Element *elements = production->elements.items;
  for (size_t i = 0, count = production->elements.count; i < count; i++) {
    if (elements[i].kind == ELEMENT_TERMINAL || count == 1 ||
        (i && i + 1 < count && is_among(&elements[i - 1], "([{<") &&
         is_among(&elements[i + 1], ")]}>")))
      continue;
    Spelt *part = &parts[elements[i].arg];
    if (!part->tex[strspn(part->tex, " {}" TEX_BREAK TEX_OPEN TEX_CLOSE)])
      part->tex = "{\\cdot}";
  }
}

static Spelt spell_node(Speller *speller, Term t) {
  const Production *production = production_of(speller, t);
  size_t arity = term_arity(t);
  Spelt *parts = ARENA_ARRAY(&speller->arena, Spelt, arity + 1);
  for (size_t i = 0; i < arity; i++)
    parts[i] = spell(speller, term_arg(t, i), production,
                     production ? production_argument(production, i) : NULL);
  bool parenthesis = is_parenthesis(speller, t);
  if (parenthesis && parts[0].atomic)
    return parts[0];
  Buffer out = {0};
  bool set = term_ctor(t) == CTOR_TREE;
  if (production) {
    fill_gaps(speller, production, parts);
    spell_production(speller, production, parts, &out);
  } else if (set)
    buffer_printf(&out, "\\{" TEX_OPEN "%s" TEX_CLOSE "\\}", parts[0].tex);
  for (size_t i = 0; !production && !set && i < arity; i++)
    buffer_printf(&out, "%s" TEX_OPEN "%s" TEX_CLOSE "%s", i ? "," TEX_BREAK : "(", parts[i].tex,
                  i + 1 == arity ? ")" : "");
  /* TeX takes a `!` to close something, and would put no space before it. */
  if (buffer_text(&out)[strspn(buffer_text(&out), " ")] == '!') {
    const char *tex = keep(speller, &out);
    out = (Buffer){0};
    buffer_printf(&out, "{}%s", tex);
  }
  const Signature *signature = speller->system->signature;
  bool nameable = production && !parenthesis && arity && !production->judgement &&
                  production->sort != signature->formula;
  return (Spelt){.tex = keep(speller, &out), .sort = nameable ? production->sort : 0};
}

/* `element` is the place that the term has in `within`, if that is known. */
static Spelt spell(Speller *speller, Term t, const Production *within, const Element *element) {
  Ctor ctor = term_ctor(t);
  if (speller->depth >= MOST_DEPTH || (ctor == CTOR_GROUP && !term_arity(t)))
    return (Spelt){.tex = "\\cdots ", .hash = 1};
  uint64_t hash = speller->naming.width ? hash_term(speller, t) : 0;
  size_t named = hash && speller->depth ? wordmap_get(&speller->naming.given, hash) : 0;
  if (named)
    return (Spelt){speller->naming.list.items[named - 1].name, hash, 0, true};
  Spelt spelt = {0};
  Buffer out = {0};
  speller->depth++;
  if (ctor == CTOR_NIL || ctor == CTOR_CONS || ctor == CTOR_SPLICE) {
    spell_list(speller, t, within, element && element->kind == ELEMENT_LIST ? element : NULL, &out);
    spelt.tex = keep(speller, &out);
  } else if (production_of(speller, t) || ctor == CTOR_GROUP || ctor == CTOR_TUPLE ||
             (ctor == CTOR_TREE && term_arity(t) == 1))
    spelt = spell_node(speller, t);
  else {
    spell_leaf(speller, t, &out);
    spelt.tex = keep(speller, &out);
  }
  speller->depth--;
  if (!speller->naming.width || spelt.atomic)
    return spelt;
  spelt.hash = hash;
  if (speller->depth && (spelt.sort || ctor == CTOR_CONS) && deserves_name(speller, &spelt))
    spelt = (Spelt){speller_abbreviate(speller, &spelt), spelt.hash, 0, true};
  return spelt;
}

const char *speller_spell(Speller *speller, Term surface) {
  return spell(speller, surface, NULL, NULL).tex;
}

const char *speller_phrase(Speller *speller, Term t, const Symbols *symbols) {
  speller->symbols = speller->printer.symbols = symbols;
  const char *tex = spell(speller, t, NULL, NULL).tex;
  speller->symbols = speller->printer.symbols = NULL;
  return tex;
}

const char *speller_word(Speller *speller, const char *word) {
  Buffer out = {0};
  spell_word(speller, word, strlen(word), &out);
  return keep(speller, &out);
}

const char *speller_terminal(Speller *speller, const char *text) {
  const Signature *signature = speller->system->signature;
  for (size_t i = CTOR_FIRST_PRODUCTION; i < signature->productions.count; i++) {
    const Production *production = signature->productions.items[i];
    for (size_t j = 0; j < production->elements.count; j++) {
      const Element *element = &production->elements.items[j];
      if (element->kind != ELEMENT_TERMINAL || strcmp(element->text, text) != 0)
        continue;
      Buffer out = {0};
      if (production->elements.count == 1 && production->sort != signature->terminals)
        spell_production(speller, production, NULL, &out);
      else
        spell_terminal(speller, production, text, &out);
      return keep(speller, &out);
    }
  }
  return NULL;
}

const char *speller_roots(Speller *speller, const Sort *sort, const char *separator) {
  Buffer out = {0}, root = {0};
  for (size_t i = 0; i < sort->roots.count; i++) {
    buffer_truncate(&root, 0);
    buffer_putc(&root, '{');
    spell_root(sort, sort->roots.items[i].text, &root);
    buffer_putc(&root, '}');
    if (!strstr(buffer_text(&out), buffer_text(&root)))
      buffer_printf(&out, "%s%s", i ? separator : "", buffer_text(&root));
  }
  buffer_free(&root);
  return keep(speller, &out);
}

const char *speller_state(Speller *speller, const RenderBinding *state, size_t count) {
  Buffer out = {0};
  for (size_t i = 0; i < count; i++) {
    Term surface = speller_surface(speller, state[i].value, state[i].sort, STATE_LIMIT);
    buffer_printf(&out, "%s" TEX_OPEN "%s" TEX_CLOSE, i ? "\\;;\\;" TEX_BREAK : "",
                  speller_spell(speller, surface));
  }
  return keep(speller, &out);
}

static const char *spell_value(Speller *speller, Term value, SortId sort) {
  return speller_spell(speller, speller_surface(speller, value, sort, TERM_LIMIT));
}

static const char *equation(Speller *speller, const char *left, const char *right) {
  return arena_printf(&speller->arena, "%s = " TEX_OPEN "%s" TEX_CLOSE, left, right);
}

TexLines speller_bindings(Speller *speller, const RenderAnswer *answer) {
  TexLines lines = {0};
  for (size_t i = 0; i < answer->count; i++) {
    const RenderBinding *binding = &answer->bindings[i];
    ARENA_PUSH(&speller->arena, lines,
               equation(speller, speller_word(speller, binding->name),
                        spell_value(speller, binding->value, binding->sort)));
  }
  return lines;
}

TexLines speller_where(Speller *speller, Term constraints) {
  TexLines lines = {0};
  Terms goals = list_items(constraints);
  for (size_t i = 0; i < goals.count; i++)
    ARENA_PUSH(&speller->arena, lines, spell_value(speller, goals.items[i], 0));
  for (size_t i = 0; i < speller->naming.list.count; i++) {
    Abbreviation abbreviation = speller->naming.list.items[i];
    ARENA_PUSH(&speller->arena, lines, equation(speller, abbreviation.name, abbreviation.value));
  }
  VEC_FREE(goals);
  return lines;
}

/* A list as its production writes it, word by word. */
static const char *spell_written(Speller *speller, const Production *within, const Element *list) {
  Buffer out = {0};
  if (!strstr(list->written, "</")) {
    for (const char *at = list->written; *(at += strspn(at, " \t\n"));) {
      size_t length = strcspn(at, " \t\n");
      if (length > 1 && strspn(at, ".") == length)
        buffer_puts(&out, "\\ldots ");
      else
        spell_quotation(speller, NULL, NULL, (Slice){at, at + length}, &out);
      buffer_puts(&out, "\\," TEX_BREAK);
      at += length;
    }
    return keep(speller, &out);
  }
  Spelt *parts = ARENA_ARRAY(&speller->arena, Spelt, list->unit.count + 1);
  for (size_t i = 0; i < list->unit.count; i++) {
    const Element *part = &list->unit.items[i];
    if (part->kind != ELEMENT_TERMINAL)
      parts[part->arg].tex = part->text ? speller_word(speller, part->text) : "\\ldots ";
  }
  buffer_puts(&out, "\\overline{");
  spell_elements(speller, within, list->unit.items, list->unit.count, parts, &out);
  buffer_putc(&out, '}');
  return keep(speller, &out);
}

const char *speller_production(Speller *speller, const Production *production) {
  Spelt *parts = ARENA_ARRAY(&speller->arena, Spelt, production->arity + 1);
  for (size_t i = 0; i < production->elements.count; i++) {
    const Element *element = &production->elements.items[i];
    if (element->kind == ELEMENT_SORT)
      parts[element->arg].tex = speller_word(speller, element->text);
    else if (element->kind == ELEMENT_LIST)
      parts[element->arg].tex = spell_written(speller, production, element);
  }
  Buffer out = {0};
  spell_production(speller, production, parts, &out);
  return keep(speller, &out);
}

Listed speller_productions(Speller *speller, const Sort *sort) {
  Listed listed = {0};
  WordMap seen = {0};
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    const char *tex = speller_production(speller, production);
    if (!production->sugar || !wordmap_get(&seen, name_of(tex)))
      ARENA_PUSH(&speller->arena, listed, (Listing){production, tex});
    wordmap_put(&seen, name_of(tex), 1);
  }
  wordmap_free(&seen);
  return listed;
}

const char *speller_rule_name(Speller *speller, const Rule *rule) {
  Buffer out = {0};
  buffer_printf(&out, "\\hence%s{", rule_mark(rule) ? rule_mark(rule) : "name");
  tex_text(rule->name, &out);
  buffer_putc(&out, '}');
  return keep(speller, &out);
}
