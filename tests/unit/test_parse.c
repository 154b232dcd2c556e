#include "tests/support/syntax.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

#define READS(mode, sort, text, tree) assert_string_equal(syntax_read(s, mode, sort, text), tree)
#define QUERY(sort, text, tree) READS(PARSE_QUERY, sort, text, tree)
#define RULE(sort, text, tree) READS(PARSE_RULE, sort, text, tree)
#define PROGRAM(sort, text, tree) READS(PARSE_PROGRAM, sort, text, tree)
#define REFUSED(mode, sort, text) assert_false(syntax_parse(s, mode, sort, text).term)

static int load(void **state) {
  *state = syntax_new(syntax_language, "");
  return 0;
}

static int unload(void **state) {
  syntax_free(*state);
  return 0;
}

static Syntax *reload(void **state, const char *ott, const char *directives) {
  syntax_free(*state);
  return *state = syntax_new(ott, directives);
}

static void conventions_order_the_operators(void **state) {
  Syntax *s = *state;
  QUERY("t", "a b c", "app(app(a b) c)");
  QUERY("t", "a + b * c d - e", "sub(add(a mul(b app(c d))) e)");
  QUERY("t", "a ; b ; c := d + e ; f", "seq(a seq(b seq(set(c add(d e)) f)))");
  QUERY("t", "fst a b", "app(fst(a) b)");
  QUERY("t", "a b.c @ X d", "app(tapp(app(a proj(b c)) X) d)");
  QUERY("t", "- a b * c", "mul(neg(app(a b)) c)");
  QUERY("t", "a b as X -> Y", "as(app(a b) arrow(X Y))");
  QUERY("T", "A * B + List C -> D -> E", "arrow(sum(product(A B) List(C)) arrow(D E))");
  QUERY("t", "begin a ; b ; \\x:X. c ; d end", "block([a b lam(x X seq(c d))])");
  QUERY("t", "[x |-> a] b c", "app(subst(x a b) c)");
}

static void a_binder_reaches_as_far_as_it_can(void **state) {
  Syntax *s = *state;
  QUERY("t", "\\x:X. a b ; c", "lam(x X seq(app(a b) c))");
  QUERY("t", "a * \\x:X. b + c", "mul(a lam(x X add(b c)))");
  QUERY("t", "f let x = a in b c", "app(f let(x a app(b c)))");
  QUERY("T", "A -> forall X. X -> A", "arrow(A all(X arrow(X A)))");
  QUERY("t", "if a then if b then c else d", "when(a if(b c d))");
  QUERY("t", "case a of x => case b of y => c | z => d e",
        "case(a [<x case(b [<y c> <z app(d e)>])>])");
}

static void tokens_split_as_the_grammar_allows(void **state) {
  Syntax *s = *state;
  QUERY("formula", ",x:X|-\\y:X.y:X->X", "typing(bind(nil x X) lam(y X y) arrow(X X))");
  QUERY("formula", "a-->-b", "step(a neg(b))");
  QUERY("t", "a -1", "sub(a 1)");
  QUERY("t", "a * -1", "mul(a -1)");
  QUERY("t", "123456789012345678901234567890", "123456789012345678901234567890");
  QUERY("t", "unity fst_ iffy'", "app(app(unity fst_) iffy')");
  QUERY("t", "λα₁:∀X.X→X.α₁\n\n", "lam(α₁ all(X arrow(X X)) α₁)");
  QUERY("t", "(a)ᵘ¹", "app(a u1)");
  REFUSED(PARSE_QUERY, "t", "?ᵘ");
  QUERY("t", "t1 T", "app(t1 T)");
  QUERY("T", "((A -> B)) -> C", "arrow(arrow(A B) C)");
}

static void only_keywords_of_the_text_are_reserved(void **state) {
  Syntax *s = *state;
  QUERY("formula", "done is --> is", "step(app(done is) is)");
  QUERY("formula", "\\is:X. is is done", "done(lam(is X is))");
  REFUSED(PARSE_QUERY, "t", "\\then:X. then");
  QUERY("T", "then", "then");
  REFUSED(PARSE_QUERY, "formula", "|- unit : then");
  parser_note_program(s->system->parser, signature_find_sort(s->system->signature, "T")->id);
  QUERY("formula", "|- unit : then", "typing(nil unit then)");
  REFUSED(PARSE_QUERY, "formula", "|- unit : forall");
}

static const char *sort_of(Syntax *s, size_t symbol) {
  return signature_sort(s->system->signature, s->symbols.symbols.items[symbol].sort)->name;
}

static void an_unknown_takes_the_widest_sort(void **state) {
  Syntax *s = *state;
  QUERY("formula", "?G |- ?a ?a : ?T", "typing(?G app(?a ?a) ?T)");
  assert_int_equal(s->symbols.symbols.count, 3);
  assert_string_equal(sort_of(s, 1), "t");
  Term t = syntax_parse(s, PARSE_QUERY, "t", "?x (\\?x:?T. ?x)").term;
  assert_string_equal(sort_of(s, 0), "var");
  assert_int_equal(term_arity(term_arg(t, 0)), 1);
  QUERY("t", "{?fields}", "record(?fields)");
  assert_non_null(s->symbols.symbols.items[0].list);
  QUERY("t", "$p", "$p");
  assert_int_equal(s->symbols.symbols.items[0].kind, SYMBOL_PARAMETER);
  QUERY("t", "?a as ?a", "q:1:7: `?a` stands for T here, but for t elsewhere");
  REFUSED(PARSE_PROGRAM, "t", "?a");
}

static void differing_readings_are_shown(void **state) {
  Syntax *s = *state;
  QUERY("t", "a <+> b <+> c",
        "q:1:1: ambiguous: this can be read as `(a <+> b) <+> c` or as `a <+> (b <+> c)`");
  QUERY("t", "a b <+> c ; d", "seq(odd(app(a b) c) d)");
  QUERY("t", ":odd: a <+> b", "odd(a b)");
  assert_true(syntax_parse(s, PARSE_RULE, "t", "t1 == t2 == t3").ambiguous);
  assert_int_equal(s->diags.warnings, 1);
  assert_false(syntax_parse(s, PARSE_RULE, "t", "t1 t2 t3").ambiguous);
}

static void errors_say_what_was_expected(void **state) {
  Syntax *s = *state;
  QUERY("t", "let x a", "q:1:7: unexpected `a`; expected `=`");
  QUERY("t", "\\x:  ", "q:1:4: unexpected end of text; expected T");
  assert_non_null(strstr(syntax_read(s, PARSE_QUERY, "t", "if a thne b else c"),
                         "did you mean `then` for `thne`?"));
  RULE("t", "{ l1 = t1 , .. , lk = tj }",
       "q:1:3: the two ends of this dot form must differ in exactly one index");
}

static void rules_have_symbols_and_list_forms(void **state) {
  Syntax *s = *state;
  RULE("judgement", "G,x:T|-t1':T_2", "typing(bind(G x T) t1' T_2)");
  RULE("t", "w (tk-1)", "app(w paren(tk-1))");
  assert_string_equal(sort_of(s, 0), "w");
  assert_int_equal(s->symbols.symbols.items[1].suffix.items[0].minus, 1);
  RULE("t", "{l0=t0', .., lk-1=tk-1', l=t}.lj", "proj(record([{<l# t#'> # 0 k-1} <l t>]) lj)");
  assert_int_equal(s->symbols.symbols.count, 5);
  RULE("t", "(</ti//i IN 1..k/>)", "tuple([{ti i 1 k}])");
  RULE("formula", "t1-->t1' .. tk-->tk'",
       "formula_dots([{formula_judgement(step(t# t#')) # 1 k}])");
  RULE("t", "((t1_1,..,t1_j),..,(tk_1,..,tk_j))", "tuple([{tuple([{t#_## ## 1 j}]) # 1 k}])");
  RULE("t", "foo 12", "app(foo 12)");
  RULE("t", ":concrete: t1", "t1");
  assert_int_equal(s->symbols.symbols.count, 0);
  REFUSED(PARSE_RULE, "judgement", "t is done");
  REFUSED(PARSE_RULE, "T", "(T)");
  RULE("t", "t1't2", "t1't2");
  REFUSED(PARSE_RULE, "t", "{ foo = t }");
  REFUSED(PARSE_RULE, "t", ":add: t1 t2");
}

static void nodes_have_places(void **state) {
  Syntax *s = *state;
  Term t = syntax_parse(s, PARSE_QUERY, "t", "a +  (fst ?b c) ").term;
  Span span = places_find(&s->places, term_arg(t, 1));
  assert_string_equal(span_text(&s->arena, span), "fst ?b c");
}

static void the_parsing_block_and_declarations_come_first(void **state) {
  Syntax *s = reload(state,
                     "metavar x ::=\ngrammar\ne :: '' ::=\n | x :: :: var\n | - e :: :: neg\n"
                     " | e1 + e2 :: :: add\n | e1 * e2 :: :: mul\n | e1 < e2 :: :: less\n"
                     " | e1 -> e2 :: :: to\n"
                     "parsing\n mul <= add\n add right add\n neg <= mul\n",
                     "precedence none less\nprecedence left to\n");
  QUERY("e", "a * b + c + d", "mul(a add(b add(c d)))");
  QUERY("e", "a -> b -> c < d", "less(to(to(a b) c) d)");
  REFUSED(PARSE_RULE, "e", "e * - e");
  REFUSED(PARSE_QUERY, "e", "a < b < c");
}

static void cycles_and_empty_productions_are_harmless(void **state) {
  Syntax *s = reload(state,
                     "metavar x ::=\nindexvar n ::=\ngrammar\n"
                     "G :: '' ::=\n | x ! :: :: one\n | G1 , .. , Gn :: :: many\n"
                     "a :: '' ::=\n | b :: :: ab\n | stop :: :: stop\n"
                     "b :: '' ::=\n | a :: :: ba\n | o b o' dot :: :: hidden\n"
                     "o :: '' ::=\n | :: :: none\n | some :: :: some\n",
                     "");
  assert_false(syntax_parse(s, PARSE_RULE, "G", "G1, G2, G3, G4").ambiguous);
  assert_int_equal(
      term_list_length(term_arg(syntax_parse(s, PARSE_QUERY, "G", "a!, b!, c!").term, 0)), 3);
  QUERY("b", "stop", "ba(stop)");
  QUERY("a", "stop dot some dot", "ab(hidden(none hidden(none ba(stop) none) some))");
  QUERY("o", " ", "none");
}

static void conventions_hold_across_sorts(void **state) {
  Syntax *s = reload(state,
                     "metavar x ::=\nindexvar n ::=\ngrammar\n"
                     "A :: '' ::=\n | bot :: :: bot\n | 1 :: :: one\n | D1 + D2 :: :: sum\n | D1 * "
                     ".... * Dn :: :: tuple\n"
                     " | A1 -> A2 :: :: to\n | A m :: :: at\n"
                     "D :: 'D_' ::=\n | 1 :: :: one\n | D1 + D2 :: :: sum\n | A1 -> A2 :: :: to\n"
                     "m :: '' ::=\n | x :: :: var\n | \\ x . m :: :: lam\n | m1 m2 :: :: app\n"
                     " | m ! m' :: :: put\n | m ! ok :: :: done\n | ok :: :: ok\n"
                     "p :: '' ::=\n | x :: :: pvar\n | p := m :: :: set\n"
                     "subrules\n D <:: A\n",
                     "");
  QUERY("A", "1 + 1 + 1 -> bot", "to(sum(sum(one one) one) bot)");
  QUERY("D", "1 + 1 -> 1", "to(sum(one one) one)");
  QUERY("A", "bot a \\x. b c", "at(at(bot a) lam(x app(b c)))");
  QUERY("m", "a ! ok", "done(a)");
  QUERY("p", "?v := ?v", "set(?v ?v)");
  assert_string_equal(sort_of(s, 0), "x");
}

static void a_terminal_is_a_case_of_an_index(void **state) {
  Syntax *s = reload(
      state,
      "metavar n ::= {{ lex numeral }}\nindexvar i ::=\ngrammar\n"
      "t :: '' ::=\n | 0 :: :: zero\n | n :: :: num\n | t . 1 :: :: first\n | t . i :: :: nth\n",
      "");
  QUERY("t", "0.2", "nth(zero 2)");
  QUERY("t", ":nth: 1.1", "nth(1 1)");
  QUERY("t", "0.1", "nth(zero 1)");
}

static void grouping_yields_to_the_grammar(void **state) {
  Syntax *s =
      reload(state,
             "metavar x ::=\nindexvar n ::=\ngrammar\n"
             "e :: '' ::=\n | x :: :: var\n | ( e1 , .. , en ) :: :: tuple\n | e1 e2 :: :: app\n"
             " | call x ( e1 , .. , en ) :: :: call\n | call x :: :: bare\n | b in e :: :: let\n"
             "b :: '' ::=\n | let x = e :: :: is\n",
             "");
  QUERY("e", "(a)", "a");
  QUERY("e", "call f (a)", "call(f [a])");
  const char *nested = "let x = let y = a in b in c";
  assert_string_equal(syntax_print(s, syntax_parse(s, PARSE_QUERY, "e", nested).term, "e"), nested);
}

static void operators_of_a_nonterminal_are_ranked(void **state) {
  Syntax *s = reload(
      state,
      "metavar x ::=\ngrammar\n"
      "e :: '' ::=\n | x :: :: var\n | e1 e2 :: :: app\n | e1 op e2 :: :: bin\n | - e :: :: neg\n"
      "op :: '' ::=\n | - :: :: sub\n | * :: :: mul\n | < :: :: lt\n | @ :: :: at\n",
      "precedence right at\n");
  QUERY("e", "f a - f b * c < d", "bin(bin(app(f a) sub bin(app(f b) mul c)) lt d)");
  QUERY("e", "a @ b @ c", "bin(a at bin(b at c))");
  RULE("e", "e1 e2 op e3", "bin(app(e1 e2) op e3)");
  Term t = syntax_parse(s, PARSE_QUERY, "e", "((a - b) * c) - (d * (f e))").term;
  assert_string_equal(syntax_print(s, t, "e"), "(a - b) * c - d * f e");
}

static void programs_have_their_own_tokens(void **state) {
  Syntax *s = reload(
      state,
      "metavar x ::=\nmetavar str ::=\nmetavar n ::=\ngrammar\n"
      "e :: '' ::=\n | x :: :: var\n | str :: :: text\n | n :: :: num\n"
      " | e1 + e2 :: :: add\n | zero :: M :: zero\n | hidden e :: :: hidden\n"
      " | size e :: M :: size\n | twice e :: S :: twice\n | < x > :: :: one\n | < e > :: :: any\n",
      "lexical str \"\"[^\"]*\"\"\nnumeric n\nlexical n \"0x[0-9A-F]+\"\n"
      "comment \"//\"\ncomment \"(*\" \"*)\" nested skipping str\n"
      "spelling \"+\" \"plus\"\ninternal hidden\nprefer one over any\n"
      "sugar `twice e` = `e + e`\n");
  PROGRAM("e", "0x1F (* (* *) \"*)\" *) plus \"a // b\" // c\n", "add(31 \"a // b\")");
  PROGRAM("e", "zero + hidden", "add(zero hidden)");
  assert_true(term_arity(syntax_parse(s, PARSE_PROGRAM, "e", "zero").term));
  assert_false(term_arity(syntax_parse(s, PARSE_QUERY, "e", "zero").term));
  assert_true(syntax_parse(s, PARSE_QUERY, "e", "twice a").plain);
  assert_false(syntax_parse(s, PARSE_QUERY, "e", "size a").plain);
  PROGRAM("e", "twice 2", "add(2 2)");
  PROGRAM("e", "<a>", "one(a)");
  s->printer.exact = true;
  assert_string_equal(
      syntax_print(s, syntax_parse(s, PARSE_QUERY, "e", ":any: <a> + <b>").term, "e"),
      ":any: <a> + <b>");
  PROGRAM("e", "a (* b", "q:1:3: this comment is never closed");
}

static size_t depth_along(Term t, size_t arg) {
  size_t depth = 0;
  assert_true(t);
  for (; term_arity(t) > arg; t = term_arg(t, arg))
    depth++;
  return depth;
}

static Term parse_repeated(Syntax *s, const char *open, const char *middle, const char *close,
                           size_t times) {
  Buffer text = {0};
  buffer_repeat(&text, open, times);
  buffer_puts(&text, middle);
  buffer_repeat(&text, close, times);
  Term t = syntax_parse(s, PARSE_QUERY, "t", buffer_text(&text)).term;
  buffer_free(&text);
  return t;
}

/* At these sizes anything worse than linear, or any recursion, would not finish. */
static void long_and_deep_text_parses(void **state) {
  Syntax *s = *state;
  assert_int_equal(depth_along(parse_repeated(s, "f (", "a", ")", 300000), 1), 300000);
  assert_int_equal(depth_along(parse_repeated(s, "x := x - 1 ; ", "a", "", 50000), 1), 50000);
  assert_int_equal(depth_along(parse_repeated(s, "let x = a in ", "a", "", 50000), 2), 50000);
  assert_int_equal(depth_along(parse_repeated(s, "", "unit", " - a b", 50000), 0), 50000);
  assert_int_equal(depth_along(parse_repeated(s, "", "unit", " -1", 50000), 0), 50000);
  Buffer block = {0};
  buffer_puts(&block, "begin ");
  buffer_repeat(&block, "x := x + 1 ; ", 20000);
  buffer_puts(&block, "x end");
  Term t = parse_repeated(s, "", buffer_text(&block), "", 0);
  assert_int_equal(term_list_length(term_arg(t, 0)), 20001);
  buffer_free(&block);
  assert_false(parse_repeated(s, "a <+> ", "a", "", 2000));
  assert_false(parse_repeated(s, "a + a ; ", ")", "", 20000));
  assert_string_equal(s->diags.list.items[0].place, "q:1:160001");
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, load, unload)

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(conventions_order_the_operators),
      TEST(a_binder_reaches_as_far_as_it_can),
      TEST(tokens_split_as_the_grammar_allows),
      TEST(only_keywords_of_the_text_are_reserved),
      TEST(an_unknown_takes_the_widest_sort),
      TEST(differing_readings_are_shown),
      TEST(errors_say_what_was_expected),
      TEST(rules_have_symbols_and_list_forms),
      TEST(nodes_have_places),
      TEST(the_parsing_block_and_declarations_come_first),
      TEST(cycles_and_empty_productions_are_harmless),
      TEST(conventions_hold_across_sorts),
      TEST(a_terminal_is_a_case_of_an_index),
      TEST(grouping_yields_to_the_grammar),
      TEST(operators_of_a_nonterminal_are_ranked),
      TEST(programs_have_their_own_tokens),
      TEST(long_and_deep_text_parses),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
