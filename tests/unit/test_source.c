#include "checker/base/diag.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

static void check(const char *bytes, size_t length, const char *text, const char *error) {
  Arena arena = {0};
  Diags diags = {0};
  const Source *source = source_from_bytes(&arena, "input", bytes, length, &diags);
  if (text) {
    assert_non_null(source);
    assert_string_equal(source->text, text);
    assert_int_equal(source->length, strlen(text));
  } else {
    assert_null(source);
    assert_non_null(strstr(diags.list.items[0].message, error));
  }
  diags_free(&diags);
  arena_free(&arena);
}
#define READS(bytes, text) check(bytes, sizeof(bytes) - 1, text, NULL)
#define REFUSED(bytes, error) check(bytes, sizeof(bytes) - 1, NULL, error)

static void line_ends(void **state) {
  (void)state;
  READS("", "");
  READS("a\tb\n", "a\tb\n");
  READS("a\r\nb\rc\r\r\n\x1A", "a\nb\nc\n\n");
  READS("a\u2028b\fc", "a\nb c");
}

static void encodings(void **state) {
  (void)state;
  READS("\xEF\xBB\xBFλx", "λx");
  READS("\xFF\xFE\xBB\x03x\0", "λx");
  READS("\xFE\xFF\x03\xBB\0x", "λx");
  READS("\xBB\x03x\0.\0x\0", "λx.x");
  READS("\x03\xBB\0x\0.\0x", "λx.x");
  READS("\xFF\xFE\x35\xD8\x39\xDD", "𝔹");
  READS("\xFF\xFE\0\0x\0\0\0", "x");
  READS("caf\xE9 \xAC \x93q\x94", "café ¬ “q”");
  READS("λ % G\xF6\x64\x65l", "λ % Gödel");
}

static void pasted_text(void **state) {
  (void)state;
  READS("e\u0301 =\u0338", "é ≠");
  READS("a\u00A0b\u2009c\u200Bd\u00ADe", "a b cde");
  READS("\uFB01x", "fix");
  READS("a\x1B[0m", "a\uFFFD[0m");
  READS("x₁² ℕ 𝑥", "x₁² ℕ 𝑥");
}

static void unusual_byte_anywhere(void **state) {
  (void)state;
  char bytes[600], text[601] = {0};
  for (size_t at = 0; at < sizeof bytes; at++) {
    memset(bytes, 'a', sizeof bytes);
    memset(text, 'a', sizeof bytes);
    bytes[at] = '\r';
    text[at] = '\n';
    check(bytes, sizeof bytes, text, NULL);
  }
}

static void refusals(void **state) {
  (void)state;
  REFUSED("one\ntw\0o and more", "a NUL byte at line 2, column 3");
  REFUSED("\xFF\xFEx\0y", "cut short or damaged");
  REFUSED("\xFF\xFE\x35\xD8x\0", "cut short or damaged");
  check("", (size_t)SOURCE_MAX_BYTES + 1, NULL, "larger than the limit of 256 MB");
}

static void positions_and_widths(void **state) {
  (void)state;
  Source source = {"input", "a\nλλx", 7};
  size_t line, column;
  span_position((Span){&source, 6, 7}, &line, &column);
  assert_int_equal(line, 2);
  assert_int_equal(column, 3);
  assert_int_equal(text_width("λ型x\u0304", strlen("λ型x\u0304")), 4);
}

static void suggestions(void **state) {
  (void)state;
  const char *const words[] = {"grammar", "defns", "t"};
  assert_string_equal(text_suggest("grammer", words, 3), "grammar");
  assert_string_equal(text_suggest("defsn", words, 3), "defns");
  assert_string_equal(text_suggest("T", words, 3), "t");
  assert_null(text_suggest("u", words, 3));
  assert_null(text_suggest("parsing", words, 3));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(line_ends),   cmocka_unit_test(encodings),
      cmocka_unit_test(pasted_text), cmocka_unit_test(unusual_byte_anywhere),
      cmocka_unit_test(refusals),    cmocka_unit_test(positions_and_widths),
      cmocka_unit_test(suggestions)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
