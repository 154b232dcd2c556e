/* Bind specs: the text between (+ and +). */
#include "checker/system/ott/scan.h"

#include <string.h>

/* An auxiliary function applied to a sort, which must define it. */
typedef struct Application {
  Name function;
  SortId sort;
  Span span;
} Application;

typedef struct BindReader {
  Arena *arena;
  Diags *diags;
  Production *production;
  Span rest, token; /* the token is empty at the end */
  VEC(Application) applications;
} BindReader;

static void advance(BindReader *reader) {
  static const char *const pairs[] = {"</", "//", "/>"};
  Span *rest = &reader->rest;
  const char *text = rest->source->text;
  for (*rest = span_trim(*rest); span_starts_with(*rest, "%"); *rest = span_trim(*rest))
    while (rest->start < rest->end && text[rest->start] != '\n')
      rest->start++;
  uint32_t end = rest->start;
  while (end < rest->end &&
         (scan_is_name_character(text[end]) || (end > rest->start && text[end] == '-')))
    end++;
  if (end == rest->start && end < rest->end) {
    end += text[end] == '.' ? (uint32_t)strspn(text + end, ".") : 1;
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
      end += span_starts_with(*rest, pairs[i]);
  }
  reader->token = (Span){rest->source, rest->start, end};
  rest->start = end;
}

static bool span_is(Span span, const char *text) {
  return span.end - span.start == strlen(text) && span_starts_with(span, text);
}

static bool accept(BindReader *reader, const char *text) {
  bool found = span_is(reader->token, text);
  if (found)
    advance(reader);
  return found;
}

static bool expect(BindReader *reader, const char *text) {
  if (accept(reader, text))
    return true;
  diag_error(reader->diags, reader->token, "expected `%s` in this bind spec", text);
  return false;
}

static bool read_word(BindReader *reader, Span *word) {
  *word = reader->token;
  if (word->start == word->end || !scan_is_name_character(word->source->text[word->start])) {
    diag_error(reader->diags, *word, "expected a name in this bind spec");
    return false;
  }
  advance(reader);
  return true;
}

static Name span_name(Span span) {
  return name_intern(span.source->text + span.start, span.end - span.start);
}

static bool is_written_in(Span word, const char *written) {
  for (size_t length; *written; written += length + (written[length] != 0)) {
    length = strcspn(written, " ");
    if (length == word.end - word.start &&
        memcmp(written, word.source->text + word.start, length) == 0)
      return true;
  }
  return false;
}

static const Element *find_single(const BindReader *reader, Span word, NameSource *source) {
  const Production *production = reader->production;
  for (size_t i = 0; i < production->elements.count; i++) {
    const Element *element = &production->elements.items[i];
    if (element->kind == ELEMENT_SORT && span_is(word, element->text)) {
      *source = (NameSource){element->arg, -1, 0};
      return element;
    }
  }
  diag_error(reader->diags, word, "production %s has no `%s` outside a list", production->name,
             name_text(span_name(word)));
  return NULL;
}

/* `dots` and `last` have no source in a comprehension. */
static const Element *find_listed(const BindReader *reader, Span first, Span dots, Span last,
                                  NameSource *source) {
  const Production *production = reader->production;
  for (size_t i = 0; i < production->elements.count; i++) {
    const Element *list = &production->elements.items[i], *found = NULL;
    size_t parts = 0;
    for (size_t j = 0; j < list->unit.count; j++) {
      const Element *part = &list->unit.items[j];
      parts += part->kind == ELEMENT_SORT;
      if (part->kind == ELEMENT_SORT && span_is(first, part->text))
        found = part;
    }
    if (found && (!dots.source ||
                  (is_written_in(dots, list->written) && is_written_in(last, list->written)))) {
      *source = (NameSource){list->arg, parts > 1 ? found->arg : -1, 0};
      return found;
    }
  }
  diag_error(reader->diags, ((Span){first.source, first.start, dots.source ? last.end : first.end}),
             "production %s has no such list; write it with the same bounds and dots",
             production->name);
  return NULL;
}

/* operand ::= x | x1 .. xn | </ xi // bounds /> */
static const Element *read_operand(BindReader *reader, NameSource *source) {
  Span first, last;
  bool comprehension = accept(reader, "</");
  if (!read_word(reader, &first))
    return NULL;
  if (comprehension) {
    while (reader->token.start < reader->token.end && !span_is(reader->token, "/>"))
      advance(reader);
    return expect(reader, "/>") ? find_listed(reader, first, (Span){0}, (Span){0}, source) : NULL;
  }
  Span dots = reader->token;
  if (!span_starts_with(dots, ".."))
    return find_single(reader, first, source);
  advance(reader);
  return read_word(reader, &last) ? find_listed(reader, first, dots, last, source) : NULL;
}

/* atom ::= {} | operand | function ( operand ) | function </ … /> */
static bool read_atom(BindReader *reader, NameSources *names) {
  if (accept(reader, "{"))
    return expect(reader, "}");
  Span function = reader->token, after = span_trim(reader->rest);
  bool applied = span_starts_with(after, "(") || span_starts_with(after, "</");
  if (applied && !read_word(reader, &function))
    return false;
  bool bracketed = applied && accept(reader, "(");
  NameSource source;
  const Element *element = read_operand(reader, &source);
  if (!element || (bracketed && !expect(reader, ")")))
    return false;
  if (applied) {
    source.function = span_name(function);
    VEC_PUSH(reader->applications, (Application){source.function, element->sort, function});
  }
  ARENA_PUSH(reader->arena, *names, source);
  return true;
}

/* names ::= atom union … union atom */
static bool read_names(BindReader *reader, NameSources *names) {
  bool good = read_atom(reader, names);
  while (good && accept(reader, "union"))
    good = read_atom(reader, names);
  return good;
}

/* Ott reads the conditions on names(…) and distinctnames(…), and gives them no meaning. */
static bool skip_name_set(BindReader *reader) {
  NameSources ignored = {0};
  return expect(reader, "(") && read_names(reader, &ignored) && expect(reader, ")");
}

/* spec ::= bind names in t | function = names | names(…) (= | #) names(…) | distinctnames(…) */
static bool read_spec(BindReader *reader) {
  Span word;
  if (accept(reader, "distinctnames"))
    return skip_name_set(reader);
  if (span_starts_with(span_trim(reader->rest), "(") && accept(reader, "names"))
    return skip_name_set(reader) && (accept(reader, "#") || expect(reader, "=")) &&
           expect(reader, "names") && skip_name_set(reader);
  if (accept(reader, "bind")) {
    Bind bind = {0};
    NameSource scope;
    if (!read_names(reader, &bind.names) || !expect(reader, "in") || !read_word(reader, &word) ||
        !find_single(reader, word, &scope))
      return false;
    bind.scope = scope.arg;
    ARENA_PUSH(reader->arena, reader->production->binds, bind);
    return true;
  }
  Auxiliary auxiliary = {0};
  if (!read_word(reader, &word) || !expect(reader, "=") || !read_names(reader, &auxiliary.names))
    return false;
  auxiliary.function = span_name(word);
  ARENA_PUSH(reader->arena, reader->production->auxiliaries, auxiliary);
  return true;
}

static void read_specs(BindReader *reader, Production *production, Span text) {
  reader->production = production;
  reader->rest = text;
  advance(reader);
  while (reader->token.start < reader->token.end && read_spec(reader)) {
  }
}

static void read_production(BindReader *reader, const DraftProduction *production) {
  for (size_t i = 0; i < production->binds.count && !system_gave_up(reader->diags); i++)
    read_specs(reader, production->built, production->binds.items[i]);
}

static bool defines(const Sort *sort, Name function) {
  for (size_t i = 0; i < sort->productions.count; i++) {
    const Production *production = sort->productions.items[i];
    for (size_t j = 0; j < production->auxiliaries.count; j++)
      if (production->auxiliaries.items[j].function == function)
        return true;
  }
  return false;
}

static void check_applications(const BindReader *reader, const Signature *signature) {
  for (size_t i = 0; i < reader->applications.count && !system_gave_up(reader->diags); i++) {
    const Application *use = &reader->applications.items[i];
    const Sort *sort = signature_sort(signature, use->sort);
    if (!defines(sort, use->function) &&
        !defines(signature_sort(signature, sort->top), use->function))
      diag_error(reader->diags, use->span, "no production of `%s` defines the function `%s`",
                 sort->name, name_text(use->function));
  }
}

void ott_build_binds(const Draft *draft, Signature *signature) {
  BindReader reader = {.arena = draft->arena, .diags = draft->diags};
  size_t errors = draft->diags->errors;
  for (size_t i = 0; i < draft->sorts.count; i++)
    for (size_t j = 0; j < draft->sorts.items[i]->productions.count; j++)
      read_production(&reader, draft->sorts.items[i]->productions.items[j]);
  if (errors == draft->diags->errors)
    check_applications(&reader, signature);
  VEC_FREE(reader.applications);
}

void ott_add_binds(Signature *signature, Production *production, Span text, Diags *diags) {
  BindReader reader = {.arena = signature->arena, .diags = diags};
  read_specs(&reader, production, text);
  check_applications(&reader, signature);
  VEC_FREE(reader.applications);
}
