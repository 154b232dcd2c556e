/* Hands arbitrary bytes to one of the readers, and what it accepts to the stages after it. Nothing
 * is expected of the result: a fault shows as a crash, a sanitizer's report or a hang.
 *
 * The first line of an input, as `% NAME`, chooses the system that a query or derivation is for, or
 * the folder that a .hence file stands in. Sources are found through $HENCE_SOURCE. */
#ifndef HENCE_TESTS_FEED_H
#define HENCE_TESTS_FEED_H

#include <stdbool.h>
#include <stddef.h>

/* Whether the input was accepted. One that is refused without an error aborts. */
typedef bool Feeder(const char *bytes, size_t length);

/* "ott", "hence", "query", "suite" or "derivation"; NULL for any other name. */
Feeder *feeder_named(const char *name);

#endif
