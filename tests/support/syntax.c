#include "tests/support/syntax.h"

#include "checker/term/arith.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *write_file(Arena *arena, const char *folder, const char *name,
                              const char *text) {
  const char *path = arena_printf(arena, "%s/%s", folder, name);
  FILE *file = fopen(path, "w");
  if (!file || fputs(text, file) < 0 || fclose(file) != 0)
    abort();
  return path;
}

Syntax *syntax_new(const char *ott, const char *directives) {
  Syntax *syntax = memory_alloc(1, sizeof *syntax);
  Arena *arena = &syntax->arena;
  char *folder =
      arena_printf(arena, "%s/syntax-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
  if (!mkdtemp(folder))
    abort();
  const char *grammar = write_file(arena, folder, "a.ott", ott);
  const char *path =
      write_file(arena, folder, "a.hence", arena_printf(arena, "ott a.ott\n%s", directives));
  syntax->system = system_load(&(SystemRequest){.names = &path, .count = 1}, &syntax->diags);
  unlink(grammar);
  unlink(path);
  rmdir(folder);
  if (!syntax->system || syntax->diags.errors) {
    Buffer text = {0};
    diags_format(&syntax->diags, false, &text);
    fputs(buffer_text(&text), stderr);
    abort();
  }
  syntax->printer = (Printer){.parser = syntax->system->parser,
                              .signature = syntax->system->signature,
                              .symbols = &syntax->symbols};
  return syntax;
}

void syntax_free(Syntax *syntax) {
  printer_free(&syntax->printer);
  system_free(syntax->system);
  diags_free(&syntax->diags);
  VEC_FREE(syntax->places);
  arena_free(&syntax->arena);
  free(syntax);
}

static SortId sort_id(const Syntax *syntax, const char *root) {
  return root ? signature_find_sort(syntax->system->signature, root)->id : 0;
}

Parsed syntax_parse(Syntax *syntax, ParseMode mode, const char *sort, const char *text) {
  diags_free(&syntax->diags);
  syntax->symbols = (Symbols){0};
  syntax->places.count = 0;
  const Source *source = source_from_bytes(&syntax->arena, "q", text, strlen(text), &syntax->diags);
  ParseRequest request = {.mode = mode,
                          .sort = sort_id(syntax, sort),
                          .text = source_whole(source),
                          .arena = &syntax->arena,
                          .symbols = &syntax->symbols,
                          .places = &syntax->places};
  return parser_parse(syntax->system->parser, &request, &syntax->diags);
}

static void show(const Syntax *syntax, Term t, Buffer *out);

static void show_splice(const Syntax *syntax, Term t, Buffer *out) {
  const ListForm *form = &syntax->symbols.forms.items[term_small_value(term_arg(t, 1))];
  buffer_putc(out, '{');
  show(syntax, term_arg(t, 0), out);
  buffer_printf(out, " %s %s %s%s}", form->index, form->lower ? form->lower : "_",
                form->upper ? form->upper : "_", form->upper_minus ? "-1" : "");
}

static void show_node(const Syntax *syntax, Term t, Buffer *out) {
  const Production *production = signature_production(syntax->system->signature, term_ctor(t));
  if (production && production->elements.count == 1 && production->arity == 1 &&
      !term_arity(term_arg(t, 0)) && production->elements.items[0].kind == ELEMENT_SORT &&
      term_ctor(term_arg(t, 0)) < CTOR_FIRST_PRODUCTION) {
    show(syntax, term_arg(t, 0), out);
    return;
  }
  buffer_puts(out, production ? production->name : "");
  for (size_t i = 0; i < term_arity(t); i++) {
    buffer_puts(out, i ? " " : production ? "(" : "<");
    show(syntax, term_arg(t, i), out);
  }
  buffer_puts(out, !production ? ">" : term_arity(t) ? ")" : "");
}

static void show(const Syntax *syntax, Term t, Buffer *out) {
  if (term_is_name(t)) {
    buffer_puts(out, name_text(term_name_value(t)));
  } else if (term_is_meta(t)) {
    buffer_puts(out, syntax->symbols.symbols.items[term_meta_index(t)].text);
  } else if (term_is_integer(t)) {
    arith_print(t, out);
  } else if (term_ctor(t) == CTOR_SPLICE) {
    show_splice(syntax, t, out);
  } else if (term_ctor(t) == CTOR_CONS || term_ctor(t) == CTOR_NIL) {
    buffer_putc(out, '[');
    for (; term_ctor(t) == CTOR_CONS; t = term_arg(t, 1)) {
      show(syntax, term_arg(t, 0), out);
      buffer_puts(out, term_ctor(term_arg(t, 1)) == CTOR_CONS ? " " : "");
    }
    buffer_putc(out, ']');
  } else {
    show_node(syntax, t, out);
  }
}

static const char *keep(Syntax *syntax, Buffer *text) {
  const char *kept = arena_strdup(&syntax->arena, buffer_text(text));
  buffer_free(text);
  return kept;
}

const char *syntax_read(Syntax *syntax, ParseMode mode, const char *sort, const char *text) {
  Term t = syntax_parse(syntax, mode, sort, text).term;
  Buffer out = {0};
  if (t)
    show(syntax, t, &out);
  else
    buffer_printf(&out, "%s: %s", syntax->diags.list.items[0].place,
                  syntax->diags.list.items[0].message);
  return keep(syntax, &out);
}

const char *syntax_print(Syntax *syntax, Term t, const char *sort) {
  Buffer out = {0};
  print_term(&syntax->printer, t, sort_id(syntax, sort), &out);
  return keep(syntax, &out);
}

/* A language with most of the notations that papers use, and no declared precedence. */
const char syntax_language[] =
    "metavar var, x, f ::= {{ lex alphanum0 }}\n"
    "metavar tyvar, X ::= {{ lex Alphanum }}\n"
    "metavar label, l ::=\n"
    "metavar int, n ::= {{ lex numeral }}\n"
    "indexvar i, j, k ::=\n"
    "grammar\n"
    "T :: '' ::=\n"
    "  | X :: :: tvar\n"
    "  | Unit :: :: Unit\n"
    "  | T1 -> T2 :: :: arrow\n"
    "  | T1 * T2 :: :: product\n"
    "  | T1 + T2 :: :: sum\n"
    "  | List T :: :: List\n"
    "  | forall X . T :: :: all (+ bind X in T +)\n"
    "t :: '' ::=\n"
    "  | x :: :: v\n"
    "  | n :: :: num\n"
    "  | unit :: :: unit\n"
    "  | \\ x : T . t :: :: lam (+ bind x in t +)\n"
    "  | t1 t2 :: :: app\n"
    "  | t @ T :: :: tapp\n"
    "  | fst t :: :: fst\n"
    "  | t . l :: :: proj\n"
    "  | t as T :: :: as\n"
    "  | - t :: :: neg\n"
    "  | t1 + t2 :: :: add\n"
    "  | t1 - t2 :: :: sub\n"
    "  | t1 * t2 :: :: mul\n"
    "  | t1 == t2 :: :: eq\n"
    "  | t1 <+> t2 :: :: odd\n"
    "  | t1 ; t2 :: :: seq\n"
    "  | x := t :: :: set\n"
    "  | if t1 then t2 :: :: when\n"
    "  | if t1 then t2 else t3 :: :: if\n"
    "  | let x = t1 in t2 :: :: let (+ bind x in t2 +)\n"
    "  | case t of x1 => t1 '|' ... '|' xk => tk :: :: case\n"
    "  | { l1 = t1 , .. , lk = tk } :: :: record\n"
    "  | ( t1 , .... , tk ) :: :: tuple\n"
    "  | begin t1 ; .. ; tk end :: :: block\n"
    "  | ( t ) :: S :: paren {{ ichlo [[t]] }}\n"
    "  | [ x |-> t1 ] t2 :: M :: subst {{ ichlo (subst_t [[t1]] [[x]] [[t2]]) }}\n"
    "w :: 'w_' ::=\n"
    "  | unit :: :: unit\n"
    "  | \\ x : T . t :: :: lam\n"
    "G :: '' ::=\n"
    "  | :: :: nil\n"
    "  | G , x : T :: :: bind\n"
    "formula :: formula_ ::=\n"
    "  | judgement :: :: judgement\n"
    "  | x1 <> x2 :: :: differ {{ coq ([[x1]] <> [[x2]]) }}\n"
    "  | formula1 .. formulak :: :: dots\n"
    "subrules\n  w <:: t\n"
    "substitutions\n  single t x :: subst\n"
    "defns\nJ :: '' ::=\n"
    "defn\nG |- t : T :: :: typing :: '' by\n\n"
    "defn\nt --> t' :: :: step :: '' by\n\n"
    "defn\nw is done :: :: done :: '' by\n";
