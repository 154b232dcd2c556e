#include "checker/parse/print.h"

#include "checker/parse/builtin.h"
#include "checker/parse/parser.h"
#include "checker/parse/spell.h"
#include "checker/parse/surface.h"
#include "checker/term/arith.h"
#include "checker/term/primitive.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DEEPEST_DOTS = 8 };

typedef enum TaskKind {
  TASK_TERM,
  TASK_ELEMENTS, /* of a production or a unit, from `at` on */
  TASK_ITEMS,    /* the rest of a list; `at` is 1 after its first item */
  TASK_FORMAT,   /* the rest of a builtin's format */
  TASK_TEXT,     /* `at` is 1 if no space comes before it */
  TASK_BIND      /* spell the dot form index with `at` hashes as `text` */
} TaskKind;

typedef struct Task {
  TaskKind kind;
  uint32_t at, count;
  Term term;
  const Element *elements; /* for TASK_TERM and TASK_ITEMS, the list or NULL */
  const bool *tight;
  union {
    const char *text;
    bool *const *tight_units;
  };
} Task;

typedef struct Writer {
  Printer *printer;
  const Notations *notations;
  Arena *arena;
  Buffer *out;
  size_t start, last; /* where the output and its last token start */
  bool tight;         /* the next token follows without a space, if that is safe */
  const char *indices[DEEPEST_DOTS + 1];
  VEC(Task) tasks;
} Writer;

static void put(Writer *writer, const char *text) {
  Buffer *out = writer->out;
  if (!*text)
    return;
  if (out->length > writer->start &&
      (!writer->tight || notation_fuses(writer->notations, out->data + writer->last,
                                        out->length - writer->last, text)))
    buffer_putc(out, ' ');
  writer->last = out->length;
  writer->tight = false;
  buffer_puts(out, text);
}

static void put_terminal(Writer *writer, const char *text) {
  const Signature *signature = writer->printer->signature;
  for (size_t i = 0; writer->printer->unicode && i < signature->spellings.count; i++)
    if (strcmp(signature->spellings.items[i].terminal, text) == 0) {
      text = signature->spellings.items[i].text;
      break;
    }
  /* Superscripts and subscripts hug what they belong to: `h^1`, `h¹`, `alloc_{D}`. */
  writer->tight |=
      (text[0] == '^' && ascii_alnum(text[1])) ||
      (text[0] & 0x80 && wide_name_character(text, false) && !wide_name_character(text, true));
  put(writer, text);
  size_t length = strlen(text);
  writer->tight |= length > 1 && text[length - 1] == '_';
}

static void later_text(Writer *writer, const char *text, bool tight) {
  VEC_PUSH(writer->tasks, (Task){TASK_TEXT, .at = tight, .text = text});
}

static void later_term(Writer *writer, Term t, const Element *list, const bool *tight) {
  VEC_PUSH(writer->tasks, (Task){TASK_TERM, .term = t, .elements = list, .tight = tight});
}

const char *print_variable_name(Printer *printer, Term variable) {
  Name name = (Name)wordmap_get(&printer->variables, variable);
  if (!name) {
    /* A query may have taken a name such as `?1` for itself. */
    for (size_t i = 0; !printer->numbered && i < printer->variables.capacity; i++) {
      const WordEntry *entry = &printer->variables.entries[i];
      size_t number =
          entry->key && entry->value ? strtoul(name_text((Name)entry->value) + 1, NULL, 10) : 0;
      printer->highest = number > printer->highest ? number : printer->highest;
    }
    printer->numbered = true;
    char text[32];
    snprintf(text, sizeof text, "?%zu", ++printer->highest);
    name = name_of(text);
    wordmap_put(&printer->variables, variable, name);
  }
  return name_text(name);
}

static size_t hashes(const char *index) {
  size_t count = strspn(index, "#");
  return count <= DEEPEST_DOTS ? count : 0;
}

static void put_symbol(Writer *writer, size_t index) {
  const Symbols *symbols = writer->printer->symbols;
  if (!symbols || index >= symbols->symbols.count) {
    put(writer, arena_printf(writer->arena, "_%zu", index));
    return;
  }
  const Symbol *symbol = &symbols->symbols.items[index];
  bool dotted = strchr(symbol->text, '#') && symbol->suffix.count;
  put(writer, dotted ? symbol->root : symbol->text);
  for (size_t i = 0; dotted && i < symbol->suffix.count; i++) {
    const Suffix *piece = &symbol->suffix.items[i];
    const char *bound = writer->indices[hashes(piece->text)];
    buffer_puts(writer->out, bound ? bound : piece->text);
    if (piece->minus)
      buffer_printf(writer->out, "-%d", piece->minus);
  }
}

static void later_item(Writer *writer, Term item, const Element *list, const bool *tight) {
  size_t parts = 0;
  for (size_t i = 0; list && i < list->unit.count; i++)
    parts += list->unit.items[i].kind != ELEMENT_TERMINAL;
  if (parts == 1)
    item = TERM_MAKE(writer->arena, CTOR_TUPLE, item);
  if (list && term_ctor(item) == CTOR_TUPLE && term_arity(item) == parts)
    VEC_PUSH(
        writer->tasks,
        (Task){
            TASK_ELEMENTS, 0, (uint32_t)list->unit.count, item, list->unit.items, tight, {NULL}});
  else
    later_term(writer, item, NULL, NULL);
}

static bool hugs(const char *separator) {
  return strcmp(separator, ",") == 0 || strcmp(separator, ";") == 0;
}

static void later_separator(Writer *writer, const Element *list) {
  const char *separator = list ? list->separator : ",";
  if (separator)
    later_text(writer, separator, hugs(separator));
}

static void later_binding(Writer *writer, size_t level, const char *text) {
  VEC_PUSH(writer->tasks, (Task){TASK_BIND, .at = (uint32_t)level, .text = text});
}

static void later_splice(Writer *writer, Term splice, const Element *list, const bool *tight) {
  const Symbols *symbols = writer->printer->symbols;
  size_t number = (size_t)term_small_value(term_arg(splice, 1));
  ListForm form = symbols && number < symbols->forms.count ? symbols->forms.items[number]
                                                           : (ListForm){.index = "i"};
  const char *upper = !form.upper_minus
                          ? form.upper
                          : arena_printf(writer->arena, "%s-%d", form.upper, form.upper_minus);
  const char *dots = &"...."[form.dots ? 4 - form.dots : 2];
  size_t level = hashes(form.index);
  if (level) {
    later_binding(writer, level, writer->indices[level]);
    later_item(writer, term_arg(splice, 0), list, tight);
    later_binding(writer, level, upper);
    later_separator(writer, list);
    later_text(writer, dots, false);
    later_separator(writer, list);
    later_item(writer, term_arg(splice, 0), list, tight);
    later_binding(writer, level, form.lower);
    return;
  }
  const char *bounds = form.lower
                           ? arena_printf(writer->arena, " IN %s %s %s", form.lower, dots, upper)
                       : upper ? arena_printf(writer->arena, " IN %s", upper)
                               : "";
  later_text(writer, arena_printf(writer->arena, "// %s%s />", form.index, bounds), false);
  later_item(writer, term_arg(splice, 0), list, tight);
  later_text(writer, "</", false);
}

static void write_items(Writer *writer, Task task) {
  Term t = task.term;
  if (term_ctor(t) == CTOR_NIL)
    return;
  if (term_ctor(t) != CTOR_CONS) {
    later_term(writer, t, NULL, NULL);
    if (task.at && !spell_is_elision(t))
      later_text(writer, "..", false);
  } else {
    VEC_PUSH(writer->tasks,
             (Task){TASK_ITEMS, 1, 0, term_arg(t, 1), task.elements, task.tight, {NULL}});
    (term_ctor(term_arg(t, 0)) == CTOR_SPLICE ? later_splice : later_item)(
        writer, term_arg(t, 0), task.elements, task.tight);
  }
  if (task.at)
    later_separator(writer, task.elements);
}

static void write_elements(Writer *writer, Task task) {
  while (task.at < task.count) {
    size_t i = task.at++;
    const Element *e = &task.elements[i];
    writer->tight |= task.tight && task.tight[i];
    if (e->kind == ELEMENT_TERMINAL) {
      put_terminal(writer, e->text);
      /* `forall X` has a space, but not `∀X`. */
      writer->tight |= writer->printer->unicode && i == 0 && task.count > 1 &&
                       ascii_letter(*e->text) &&
                       notation_is_sign(buffer_text(writer->out) + writer->last);
      continue;
    }
    if (task.at < task.count)
      VEC_PUSH(writer->tasks, task);
    later_term(writer, term_arg(task.term, e->arg), e->kind == ELEMENT_LIST ? e : NULL,
               task.tight_units ? task.tight_units[i] : NULL);
    return;
  }
}

static const char *numbered_name(const Signature *signature, char kind, Term number) {
  size_t i = term_is_small(number) ? (size_t)term_small_value(number) : SIZE_MAX;
  if (kind == 'S' && i && i < signature->sorts.count)
    return signature->sorts.items[i]->name;
  if (kind == 'T' && i < signature->tables.count)
    return signature->tables.items[i].name;
  if (kind == 'P' && i < signature->productions.count && signature->productions.items[i])
    return signature->productions.items[i]->name;
  return "_";
}

/* A format has its own spaces. */
static void write_format(Writer *writer, Task task) {
  const char *at = task.text;
  while (*at) {
    writer->tight |= task.at && *at != ' ';
    at += *at == ' ';
    task.at = 1;
    if (*at != '%') {
      size_t length = strcspn(at, " %");
      put(writer, arena_strndup(writer->arena, at, length));
      at += length;
    } else if (!ascii_digit(at[1])) {
      put(writer, numbered_name(writer->printer->signature, at[1],
                                term_arg(task.term, (size_t)(at[2] - '0'))));
      at += 3;
    } else {
      task.text = at + 2;
      VEC_PUSH(writer->tasks, task);
      size_t arg = (size_t)(at[1] - '0');
      if (arg < term_arity(task.term))
        later_term(writer, term_arg(task.term, arg), NULL, NULL);
      return;
    }
  }
}

static void write_bracketed(Writer *writer, const char *open, Term list, const char *close) {
  put(writer, open);
  writer->tight = true;
  later_text(writer, close, true);
  VEC_PUSH(writer->tasks, (Task){TASK_ITEMS, .term = list});
}

static void write_other(Writer *writer, Term t) {
  Ctor ctor = term_ctor(t);
  const Production *helper = signature_production(writer->printer->signature, ctor);
  Builtin builtin = builtin_of(t);
  if (builtin.format) {
    VEC_PUSH(writer->tasks, (Task){TASK_FORMAT, .term = t, .text = builtin.format});
  } else if (spell_is_elision(t)) {
    put(writer, "…");
  } else if (ctor == CTOR_TREE) {
    write_bracketed(writer, "{", term_arg(t, 0), "}");
  } else if (ctor == CTOR_SPLICE) {
    later_splice(writer, t, NULL, NULL);
  } else {
    put(writer, helper ? helper->name : primitive_is(ctor) ? primitive_describe(ctor)->name : "");
    writer->tight |= helper || primitive_is(ctor);
    write_bracketed(writer, "(", term_list(writer->arena, term_node(t)->args, term_arity(t)), ")");
  }
}

/* An annotation reaches as far as it can, so what ends in an operand is closed off. */
static void annotate(Writer *writer, const Rewrite *rewrite) {
  const Production *production = rewrite->production;
  if (!writer->notations->grammar->ranks[production->id] ||
      production->sort == writer->printer->signature->judgement)
    return;
  if (rewrite->length > 1 && !sym_is_token(rewrite->syms[rewrite->length - 1])) {
    put(writer, "(");
    writer->tight = true;
    later_text(writer, ")", true);
  }
  put(writer, arena_printf(writer->arena, ":%s:", production->name));
}

static void write_term(Writer *writer, Task task) {
  Term t = term_deref(task.term);
  const Notation *notation = notation_of(writer->notations, term_ctor(t));
  if (notation && term_arity(t) == notation->rewrite->production->arity) {
    const Production *production = notation->rewrite->production;
    if (writer->printer->exact)
      annotate(writer, notation->rewrite);
    write_elements(writer, (Task){TASK_ELEMENTS, 0, (uint32_t)production->elements.count, t,
                                  production->elements.items, notation->tight,
                                  .tight_units = notation->tight_units});
  } else if (term_is_name(t)) {
    put(writer, name_text(term_name_value(t)));
  } else if (term_is_integer(t)) {
    Buffer digits = {0};
    arith_print(t, &digits);
    put(writer, buffer_text(&digits));
    buffer_free(&digits);
  } else if (term_is_meta(t)) {
    put_symbol(writer, term_meta_index(t));
  } else if (term_is_variable(t)) {
    put(writer, print_variable_name(writer->printer, t));
  } else if (term_ctor(t) != CTOR_CONS && term_ctor(t) != CTOR_NIL) {
    write_other(writer, t);
  } else if (task.elements || task.at) {
    write_items(writer,
                (Task){TASK_ITEMS, .term = t, .elements = task.elements, .tight = task.tight});
  } else {
    write_bracketed(writer, "[", t, "]");
  }
}

static void run_task(Writer *writer, Task task) {
  switch (task.kind) {
  case TASK_TERM:
    write_term(writer, task);
    break;
  case TASK_ELEMENTS:
    write_elements(writer, task);
    break;
  case TASK_ITEMS:
    write_items(writer, task);
    break;
  case TASK_FORMAT:
    write_format(writer, task);
    break;
  case TASK_TEXT:
    writer->tight |= task.at;
    put_terminal(writer, task.text);
    break;
  case TASK_BIND:
    writer->indices[task.at] = task.text;
    break;
  }
}

static void print_root(Printer *printer, Term t, SortId sort, const Element *list, Buffer *out) {
  if (!t)
    return;
  Arena arena = {0};
  Writer writer = {printer, parser_notations(printer->parser), &arena, out, .start = out->length};
  t = surface_of(writer.notations, &arena, t, sort, list, printer->limit, &printer->abbreviations);
  /* A list at the root is written bare, as it would be in its place. */
  VEC_PUSH(writer.tasks, (Task){TASK_TERM, .at = 1, .term = t, .elements = list});
  while (writer.tasks.count)
    run_task(&writer, VEC_POP(writer.tasks));
  VEC_FREE(writer.tasks);
  arena_free(&arena);
}

void print_term(Printer *printer, Term t, SortId sort, Buffer *out) {
  print_root(printer, t, sort, NULL, out);
}

void print_list(Printer *printer, Term t, const Element *list, Buffer *out) {
  print_root(printer, t, 0, list, out);
}

Term print_surface(Printer *printer, Arena *arena, Term t, SortId sort) {
  return surface_of(parser_notations(printer->parser), arena, t, sort, NULL, printer->limit,
                    &printer->abbreviations);
}

void printer_free(Printer *printer) {
  wordmap_free(&printer->variables);
  wordmap_free(&printer->abbreviations);
  printer->numbered = false;
  printer->highest = 0;
}
