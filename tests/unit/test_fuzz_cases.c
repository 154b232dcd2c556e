/* Replays the inputs in tests/fuzz/cases. One whose name starts with `good` must be accepted, and
 * any other refused. */
#include "checker/base/buffer.h"
#include "tests/support/feed.h"

#include <glob.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

static void replay(Feeder *feeder, const char *path) {
  static char bytes[1 << 16];
  FILE *file = fopen(path, "rb");
  assert_non_null(file);
  size_t length = fread(bytes, 1, sizeof bytes, file);
  assert_true(feof(file));
  assert_int_equal(fclose(file), 0);
  bool good = strncmp(strrchr(path, '/'), "/good", strlen("/good")) == 0;
  if (feeder(bytes, length) != good)
    fail_msg("%s was %s", path, good ? "refused" : "accepted");
}

static void test_target(void **state) {
  const char *target = *state, *root = getenv("HENCE_SOURCE");
  Buffer pattern = {0};
  buffer_printf(&pattern, "%s/tests/fuzz/cases/%s/*", root ? root : ".", target);
  glob_t found;
  assert_int_equal(glob(pattern.data, 0, NULL, &found), 0);
  for (size_t i = 0; i < found.gl_pathc; i++)
    replay(feeder_named(target), found.gl_pathv[i]);
  globfree(&found);
  buffer_free(&pattern);
}

#define TARGET(word) \
  { .name = word, .test_func = test_target, .initial_state = word }

int main(void) {
  const struct CMUnitTest tests[] = {TARGET("ott"), TARGET("hence"), TARGET("query"),
                                     TARGET("suite"), TARGET("derivation")};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
