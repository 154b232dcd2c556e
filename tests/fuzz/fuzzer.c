/* The libFuzzer targets. $HENCE_FUZZ names the reader. */
#include "tests/support/feed.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static Feeder *feeder;
  const char *name = feeder ? NULL : getenv("HENCE_FUZZ");
  if (name)
    feeder = feeder_named(name);
  if (!feeder) {
    (void)fputs("set HENCE_FUZZ to ott, hence, query, suite or derivation\n", stderr);
    exit(2);
  }
  feeder((const char *)data, size);
  return 0;
}
