/* A run of suites: their systems, each loaded once, and each case on each of its systems. */
#ifndef HENCE_SEMANTICS_CAMPAIGN_H
#define HENCE_SEMANTICS_CAMPAIGN_H

#include "semantics/example.h"

typedef struct Subject {
  const char *key; /* the same for every way to name the system */
  const char *name;
  System *system; /* NULL if it did not load */
  Engine *engine;
  bool *covered; /* by Rule.index: whether a case that passed used it */
} Subject;

typedef struct Check {
  const Suite *suite;
  const SuiteCase *example;
  const char *label;
  Subject *subject;

  bool done, passed;
  Ending ending;
  double seconds;
  const char *report;   /* expected against actual */
  const char *accepted; /* expectations that it would meet; empty after an error */
  const bool *used;     /* by Rule.index; NULL if it used none */
} Check;

/* Set the first group of fields and zero the rest. */
typedef struct Campaign {
  const char *bundled;
  SearchOptions options;
  Explainer *explain;
  size_t shard, shards; /* keeps every check whose number is `shard` modulo `shards`, unless 0 */
  size_t processes;     /* as in Work */

  VEC(Subject *) subjects;
  VEC(Check) checks;
  Paths files;        /* everything that it depends on, whether or not it could be read */
  size_t seen;        /* checks, in all shards */
  size_t rule_errors; /* those of systems that loaded, but with bad rules */
  Arena arena;
} Campaign;

/* Reads a suite, or those in a folder, and loads the systems that its checks need. Mistakes in
 * either become errors in `diags`. */
void campaign_add(Campaign *campaign, const char *path, Diags *diags);
/* Sees each check, in order, once it is done. False ends the campaign. */
typedef bool CheckListener(void *context, const Check *check);
/* False, with errno set, if no process could be started. */
bool campaign_run(Campaign *campaign, CheckListener *listener, void *context);
/* The check, ready for example_conduct. */
void campaign_prepare(const Campaign *campaign, const Check *check, Example *example);
void campaign_free(Campaign *campaign);

/* junit.c */

/* The checks that are done, as JUnit's XML. */
void campaign_junit(const Campaign *campaign, Buffer *out);

#endif
