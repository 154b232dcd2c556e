/* Reads the XML that checker/render/derivation.rng describes, as a stream. A document type is
 * refused before it is read, so no entity is ever declared, and the network is never used. */
#include "checker/term/arith.h"
#include "checker/term/collection.h"
#include "semantics/verify/claims.h"
#include "semantics/verify/sorted.h"

#include <libxml/parser.h>
#include <libxml/parserInternals.h>
#include <string.h>

enum { MOST_ERRORS = 20 };

typedef struct Reader {
  Claims *claims;
  const Signature *signature;
  const Source *source;
  Diags *diags;
  xmlParserCtxt *parser;
  size_t errors, depth;
  WordMap terms, steps; /* by the Name of the id */
  WordMap productions;  /* by Name */
  WordMap
      losses; /* the Name of a term's id, to that of a production in it which the system lacks */
  WordMap unknowns;
  Sorter sorter;
  /* The element being read. Attributes are in fives: name, prefix, URI, value, end of value. */
  Span span;
  const char *element;
  const xmlChar **attributes;
  int attribute_count;
  Name lost; /* 0, or such a production in what the element uses */
  Arena scratch;
} Reader;

/* Stands for a term that was refused or is lost, so that what uses it is not reported too. */
static const Term BROKEN = 7;

static Term refuse(Reader *reader, const char *format, ...) __attribute__((format(printf, 2, 3)));
static Term refuse(Reader *reader, const char *format, ...) {
  Buffer message = {0};
  va_list arguments;
  va_start(arguments, format);
  buffer_vprintf(&message, format, arguments);
  va_end(arguments);
  if (reader->errors++ < MOST_ERRORS)
    diag_error(reader->diags, reader->span, "%s", buffer_text(&message));
  buffer_free(&message);
  return BROKEN;
}

/* From the last `<` to where the parser is. */
static void locate(Reader *reader) {
  long consumed = xmlByteConsumed(reader->parser);
  size_t end = consumed < 0 || (size_t)consumed > reader->source->length ? reader->source->length
                                                                         : (size_t)consumed;
  const char *text = reader->source->text, *start = memrchr(text, '<', end);
  reader->span = (Span){reader->source, start ? (uint32_t)(start - text) : 0, (uint32_t)end};
}

static char *attribute(Reader *reader, const char *name, bool required) {
  for (int i = 0; i < reader->attribute_count; i++) {
    const char *const *parts = (const char *const *)reader->attributes + 5 * i;
    if (strcmp(parts[0], name) != 0)
      continue;
    char *value = arena_strndup(&reader->scratch, parts[3], (size_t)(parts[4] - parts[3]));
    /* While it substitutes no entities, libxml2 leaves an ampersand as `&#38;`. */
    char *to = value;
    for (const char *from = value; *from; from += strncmp(from, "&#38;", 5) ? 1 : 5)
      *to++ = *from;
    *to = 0;
    return value;
  }
  if (required)
    refuse(reader, "<%s> needs the attribute `%s`", reader->element, name);
  return NULL;
}

static uint64_t look_up(Reader *reader, const WordMap *map, const char *id) {
  uint64_t found = id ? wordmap_get(map, name_of(id)) : 0;
  if (id && !found)
    refuse(reader, "no %s `%s` has been defined", map == &reader->terms ? "term" : "step", id);
  if (found == BROKEN && wordmap_get(&reader->losses, name_of(id)))
    reader->lost = (Name)wordmap_get(&reader->losses, name_of(id));
  return found;
}

static void define(Reader *reader, WordMap *map, uint64_t value) {
  const char *id = attribute(reader, "id", true);
  if (id && wordmap_get(map, name_of(id)))
    refuse(reader, "`%s` is defined twice", id);
  else if (id)
    wordmap_put(map, name_of(id), value);
  if (id && value == BROKEN && reader->lost)
    wordmap_put(&reader->losses, name_of(id), reader->lost);
}

static Term term_attribute(Reader *reader, const char *name) {
  Term t = look_up(reader, &reader->terms, attribute(reader, name, true));
  return t ? t : BROKEN;
}

/* `arity` is SIZE_MAX for any. */
static bool read_parts(Reader *reader, size_t arity, Terms *parts) {
  char *list = attribute(reader, "of", false), *rest;
  bool good = true;
  for (char *id = list ? strtok_r(list, " ", &rest) : NULL; id; id = strtok_r(NULL, " ", &rest)) {
    Term part = look_up(reader, &reader->terms, id);
    good &= part && part != BROKEN;
    ARENA_PUSH(&reader->scratch, *parts, part);
  }
  if (arity == SIZE_MAX && parts->count <= TERM_MAX_ARITY)
    return good;
  if (parts->count != arity)
    refuse(reader, "this <%s> has %zu parts, and must have %zu", reader->element, parts->count,
           arity == SIZE_MAX ? TERM_MAX_ARITY : arity);
  return good && parts->count == arity;
}

static Term read_node(Reader *reader) {
  const char *name = attribute(reader, "production", true);
  const Production *production =
      name ? (const Production *)(uintptr_t)wordmap_get(&reader->productions, name_of(name)) : NULL;
  if (!production) {
    reader->lost = name ? name_of(name) : 0;
    return BROKEN;
  }
  Terms parts = {0};
  if (!read_parts(reader, production->arity, &parts))
    return BROKEN;
  for (size_t i = 0; i < parts.count; i++) {
    const Element *element = production_argument(production, i);
    if (!sorter_fits(&reader->sorter, element, parts.items[i]))
      return refuse(reader, "part %zu of `%s` must be a `%s`", i + 1, name,
                    element->kind == ELEMENT_LIST ? element->written : element->text);
  }
  return term_make(&reader->claims->arena, production->builds, parts.count, parts.items);
}

/* The tree is built anew, since its shape depends on the grammar and the file might be wrong. */
static Term read_collection(Reader *reader) {
  Terms parts = {0};
  if (!read_parts(reader, 4, &parts))
    return BROKEN;
  Term key = parts.items[TREE_KEY], entry = parts.items[TREE_ENTRY];
  if (!term_is_ground(key) || !collection_is(parts.items[TREE_LEFT]) ||
      !collection_is(parts.items[TREE_RIGHT]))
    return refuse(reader,
                  "a <collection> is of a key without unknowns, an entry and two collections");
  Arena *arena = &reader->claims->arena;
  Term tree = collection_join(reader->signature, arena, parts.items[TREE_LEFT],
                              parts.items[TREE_RIGHT], COLLECTION_MAP);
  if (!tree || collection_find(reader->signature, tree, key))
    return refuse(reader, "this <collection> has a key twice");
  return collection_put(reader->signature, arena, tree, key, entry);
}

static Term read_name(Reader *reader) {
  const char *root = attribute(reader, "sort", false), *text = attribute(reader, "text", true);
  if (!text)
    return BROKEN;
  const Sort *sort = root ? signature_find_sort(reader->signature, root) : NULL;
  if (root && (!sort || sort->kind == SORT_NONTERMINAL))
    return refuse(reader, "%s has no metavar `%s`", reader->claims->system->name, root);
  return *text ? term_name(sort ? sort->id : 0, name_of(text))
               : refuse(reader, "a name must not be empty");
}

static bool is(const Reader *reader, const char *element) {
  return !strcmp(reader->element, element);
}

/* 0 if the element is no term. */
static Term read_term(Reader *reader) {
  Arena *arena = &reader->claims->arena;
  Terms parts = {0};
  if (is(reader, "node"))
    return read_node(reader);
  if (is(reader, "name"))
    return read_name(reader);
  if (is(reader, "collection"))
    return read_collection(reader);
  if (is(reader, "nil") || is(reader, "empty"))
    return is(reader, "nil") ? term_nil() : term_empty();
  if (is(reader, "cons") || is(reader, "tuple"))
    return read_parts(reader, is(reader, "cons") ? 2 : SIZE_MAX, &parts)
               ? term_make(arena, is(reader, "cons") ? CTOR_CONS : CTOR_TUPLE, parts.count,
                           parts.items)
               : BROKEN;
  if (is(reader, "unknown")) {
    const char *name = attribute(reader, "name", true);
    if (name && (*name != '?' || !name[1]))
      return refuse(reader, "the name of an unknown is `?` and a word");
    return name ? claims_unknown(reader->claims, &reader->unknowns, name, 0) : BROKEN;
  }
  if (!is(reader, "integer"))
    return 0;
  const char *digits = attribute(reader, "value", true);
  Term value = digits ? arith_parse(arena, digits, strlen(digits), 10) : BROKEN;
  return value ? value : refuse(reader, "`%s` is no integer", digits);
}

static void read_claim(Reader *reader) {
  Claims *claims = reader->claims;
  Claim *claim = claims_add(claims, reader->span);
  claim->formula = term_attribute(reader, "formula");
  if (claim->formula != BROKEN && !sorter_is_formula(&reader->sorter, claim->formula))
    refuse(reader, "this is no judgement or side condition");
  if (reader->lost) {
    claim->lost = name_text(reader->lost);
    claim->formula = term_new_variable(&claims->arena);
  }
  const char *rule = attribute(reader, "rule", false),
             *partial = attribute(reader, "partial", false);
  claim->rule = rule ? arena_strdup(&claims->arena, rule) : NULL;
  claim->rule_span = reader->span;
  claim->partial = partial && !strcmp(partial, "true");
  char *list = attribute(reader, "premises", false), *rest;
  for (char *id = list ? strtok_r(list, " ", &rest) : NULL; id; id = strtok_r(NULL, " ", &rest))
    ARENA_PUSH(&claims->arena, claim->premises,
               (Claim *)(uintptr_t)look_up(reader, &reader->steps, id));
  define(reader, &reader->steps, (uintptr_t)claim);
}

static void read_parameter(Reader *reader) {
  const char *name = attribute(reader, "name", true);
  Term value = term_attribute(reader, "value");
  size_t number;
  Element place = {.kind = ELEMENT_SORT};
  /* A parameter that the system has lost can no longer matter. */
  if (!name || (value == BROKEN && !reader->lost) ||
      !claims_find_parameter(reader->claims, name, &number, &place.sort))
    return;
  if (!reader->lost && term_is_ground(value) &&
      (!place.sort || sorter_fits(&reader->sorter, &place, value)))
    reader->claims->parameters[number] = value;
  else
    refuse(reader, "this is no value for `$%s`", name);
}

static void read_root(Reader *reader) {
  const char *version = is(reader, "hence") ? attribute(reader, "version", true) : NULL;
  if (!is(reader, "hence"))
    refuse(reader, "expected <hence>, not <%s>", reader->element);
  else if (version && strcmp(version, "1") != 0)
    refuse(reader, "this file has version %s of the format, and only version 1 is known", version);
  if (reader->errors)
    xmlStopParser(reader->parser);
}

static void read_element(Reader *reader) {
  reader->lost = 0;
  Term t = read_term(reader);
  if (t)
    define(reader, &reader->terms, t);
  else if (is(reader, "step") || is(reader, "condition") || is(reader, "assumed") ||
           is(reader, "failed"))
    read_claim(reader);
  else if (is(reader, "parameter"))
    read_parameter(reader);
  else if (is(reader, "answer") || is(reader, "state")) {
    uint64_t root = look_up(reader, &reader->steps, attribute(reader, "root", false));
    if (root)
      ARENA_PUSH(&reader->claims->arena, reader->claims->roots, (Claim *)(uintptr_t)root);
  } else
    refuse(reader, "<%s> has no place here", reader->element);
}

static void on_start(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri,
                     int namespace_count, const xmlChar **namespaces, int attribute_count,
                     int defaulted, const xmlChar **attributes) {
  (void)prefix, (void)uri, (void)namespace_count, (void)namespaces, (void)defaulted;
  Reader *reader = context;
  reader->element = (const char *)name;
  reader->attributes = attributes;
  reader->attribute_count = attribute_count;
  locate(reader);
  if (++reader->depth == 1)
    read_root(reader);
  else if (reader->depth == 2)
    read_element(reader);
  else if (reader->depth > 3 || !(is(reader, "binding") || is(reader, "constraint"))) {
    refuse(reader, "<%s> has no place here", reader->element);
    xmlStopParser(reader->parser);
  }
  arena_rewind(&reader->scratch, 0);
}

static void on_end(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri) {
  (void)name, (void)prefix, (void)uri;
  ((Reader *)context)->depth--;
}

static void on_doctype(void *context, const xmlChar *name, const xmlChar *public_id,
                       const xmlChar *system_id) {
  (void)name, (void)public_id, (void)system_id;
  Reader *reader = context;
  locate(reader);
  refuse(reader, "a derivation file has no document type declaration");
  xmlStopParser(reader->parser);
}

static void on_error(void *context, const xmlError *error) {
  Reader *reader = context;
  if (error->level == XML_ERR_WARNING || reader->errors)
    return;
  locate(reader);
  const char *message = error->message ? error->message : "";
  refuse(reader, "bad XML: %.*s", (int)strcspn(message, "\n"), message);
}

bool claims_read_xml(Claims *claims, const Source *source, Diags *diags) {
  const Signature *signature = claims->system->signature;
  Reader reader = {.claims = claims,
                   .signature = signature,
                   .source = source,
                   .diags = diags,
                   .sorter = {.signature = signature}};
  for (size_t i = signature->productions.count; i-- > CTOR_FIRST_PRODUCTION;)
    if (signature->productions.items[i]->sort)
      wordmap_put(&reader.productions, name_of(signature->productions.items[i]->name),
                  (uintptr_t)signature->productions.items[i]);
  reader.parser = xmlCreateMemoryParserCtxt(source->text, (int)source->length);
  if (!reader.parser)
    memory_exhausted();
  /* The source is UTF-8 by now, whatever its declaration says. */
  xmlCtxtUseOptions(reader.parser, XML_PARSE_NONET | XML_PARSE_HUGE | XML_PARSE_IGNORE_ENC);
  *reader.parser->sax = (xmlSAXHandler){.initialized = XML_SAX2_MAGIC,
                                        .startElementNs = on_start,
                                        .endElementNs = on_end,
                                        .internalSubset = on_doctype,
                                        .serror = (xmlStructuredErrorFunc)on_error};
  reader.parser->userData = &reader;
  if (xmlParseDocument(reader.parser) && !reader.errors)
    refuse(&reader, "bad XML");
  xmlFreeParserCtxt(reader.parser);
  wordmap_free(&reader.terms);
  wordmap_free(&reader.steps);
  wordmap_free(&reader.productions);
  wordmap_free(&reader.losses);
  wordmap_free(&reader.unknowns);
  sorter_free(&reader.sorter);
  arena_free(&reader.scratch);
  return !reader.errors;
}
