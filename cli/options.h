/* The commands and options, each declared once. Fields, parsing, checks and --help expand from
 * these lists. */
#ifndef HENCE_CLI_OPTIONS_H
#define HENCE_CLI_OPTIONS_H

#include "checker/base/buffer.h"

#include <stdbool.h>
#include <stdint.h>

/* clang-format off */
#define COMMANDS(X) /* constant, name, operands, summary */ \
  X(CHECK, check, "SYSTEM", "load and lint the rules") \
  X(DERIVE, derive, "SYSTEM (-q QUERY | -f FILE | PROGRAM)", "find a derivation") \
  X(RUN, run, "SYSTEM (-q QUERY | -f FILE | PROGRAM)", "repeat a step until no rule applies") \
  X(VERIFY, verify, "SYSTEM -f DERIVATION", "check a stored or typed-in derivation") \
  X(TEST, test, "PATH...", "run suites of examples") \
  X(DIFF, diff, "(OLD NEW | --git REV SYSTEM) [SUITE...]", "say what a rule edit changed") \
  X(REFUTE, refute, "SYSTEM [PROPERTY]", "hunt for a counterexample to a theorem") \
  X(RENDER, render, "SYSTEM", "typeset the grammar and the rules") \
  X(REPL, repl, "SYSTEM", "ask queries and step terms interactively")

#define FOR_QUERIES (FOR(DERIVE) | FOR(RUN))
#define FOR_TREES (FOR_QUERIES | FOR(VERIFY))
#define FOR_PAGES (FOR_TREES | FOR(RENDER) | FOR(REPL))
#define FOR_SEARCHES (FOR_PAGES | FOR(TEST) | FOR(DIFF) | FOR(REFUTE))
#define FOR_SYSTEMS (~FOR(TEST))

/* A FLAG is false, TEXT is NULL and the others are 0 when not given. A COUNT is at least 1. */
#define OPTIONS(X) /* kind, field, name, letter, argument, commands, help */ \
  X(TEXT, query, "query", 'q', "TEXT", FOR_QUERIES, "the query, with ?name for an unknown") \
  X(TEXT, file, "file", 'f', "FILE", FOR_TREES, "read the query or derivation from FILE; - is standard input") \
  X(FLAG, merge, "merge", 0, "", FOR_SYSTEMS, "merge the .ott files, as Ott's -merge does") \
  X(FLAG, list_rules, "list-rules", 0, "", FOR(CHECK), "print only the names of the rules") \
  X(FLAG, all, "all", 0, "", FOR(DERIVE), "find every answer") \
  X(COUNT, answers, "answers", 0, "N", FOR(DERIVE), "find up to N answers") \
  X(FLAG, explain, "explain", 0, "", FOR_QUERIES | FOR(REPL), "on failure, show the whole partial tree") \
  X(FLAG, trace, "trace", 0, "", FOR(RUN), "show each step, with its rules") \
  X(FLAG, graph, "graph", 0, "", FOR(RUN), "print the graph of all reductions, for Graphviz") \
  X(NUMBER, steps, "steps", 0, "N", FOR(RUN), "stop after N steps, or N states of a graph") \
  X(TEXT, format, "format", 0, "NAME", FOR_PAGES, "text, none, outline, latex, html, svg, xml or json") \
  X(FLAG, check, "check", 0, "", FOR_QUERIES, "with --format none, still pass the proof through the kernel") \
  X(TEXT, output, "output", 'o', "FILE", FOR_PAGES, "write to FILE, whole or not at all; its extension implies a format") \
  X(TEXT, style, "style", 0, "NAME", FOR_PAGES, "LaTeX trees in mathpartir, bussproofs or ebproof") \
  X(FLAG, standalone, "standalone", 0, "", FOR_PAGES, "a whole LaTeX document") \
  X(TEXT, width, "width", 0, "WIDTH", FOR_PAGES, "fit trees to this many columns, or to a length such as 12cm") \
  X(COUNT, depth, "depth", 0, "N", FOR_PAGES, "cut trees below this depth") \
  X(TEXT, hide, "hide", 0, "NAMES", FOR_PAGES, "leave these judgements out of trees; commas separate them") \
  X(FLAG, unicode, "unicode", 0, "", FOR_SEARCHES, "print terminals in their Unicode spellings") \
  X(TEXT, filter, "filter", 0, "FILE", FOR(RENDER), "expand the [[ ... ]] of a LaTeX file") \
  X(FLAG, tap, "tap", 0, "", FOR(TEST), "report in TAP") \
  X(TEXT, junit, "junit", 0, "FILE", FOR(TEST), "also write a JUnit report") \
  X(FLAG, update, "update", 0, "", FOR(TEST), "rewrite failing cases to expect what they now give") \
  X(COUNT, jobs, "jobs", 'j', "N", FOR(TEST), "use N processes") \
  X(TEXT, shard, "shard", 0, "K/N", FOR(TEST), "run the Kth of N equal shares of the cases") \
  X(FLAG, watch, "watch", 0, "", FOR(TEST), "run again whenever a suite or its rules change") \
  X(FLAG, coverage, "coverage", 0, "", FOR(TEST), "name the rules that no case uses") \
  X(FLAG, mutate, "mutate", 0, "", FOR(TEST), "list the wrong edits to rules that no test notices") \
  X(TEXT, git, "git", 0, "REV", FOR(DIFF), "compare SYSTEM with what it was at that revision") \
  X(NUMBER, seed, "seed", 0, "N", FOR(REFUTE) | FOR(DIFF), "the seed of the random cases") \
  X(COUNT, cases, "cases", 0, "N", FOR(REFUTE) | FOR(DIFF), "the number of generated cases to try") \
  X(SECONDS, timeout, "timeout", 0, "SECONDS", FOR_SEARCHES, "give up, undecided, after this long") \
  X(BYTES, memory, "memory", 0, "SIZE", FOR_SEARCHES, "give up, undecided, past this much memory: 500M, 2G") \
  X(TEXT, dump_smt, "dump-smt", 0, "DIR", FOR_TREES, "write the solver's obligations there, as SMT-LIB") \
  X(FLAG, help, "help", 'h', "", ~0U, "print this help")
/* clang-format on */

typedef enum Command {
#define X(constant, ...) COMMAND_##constant,
  COMMANDS(X)
#undef X
      COMMAND_COUNT
} Command;
#define FOR(constant) (1U << COMMAND_##constant)

/* A number that may be 0. */
typedef struct OptionalNumber {
  bool given;
  uint64_t value;
} OptionalNumber;

#define OPTION_TYPE_FLAG bool
#define OPTION_TYPE_TEXT const char *
#define OPTION_TYPE_COUNT uint64_t
#define OPTION_TYPE_NUMBER OptionalNumber
#define OPTION_TYPE_SECONDS double
#define OPTION_TYPE_BYTES uint64_t

typedef struct Options {
  Command command;
  const char *const *operands; /* cli_load_system takes the system's from the front */
  size_t operand_count;
#define X(kind, field, ...) OPTION_TYPE_##kind field;
  OPTIONS(X)
#undef X
} Options;

const char *command_name(Command command);
/* Reads the arguments after the command's name, and reorders them. False after a usage error. */
bool options_parse(Options *options, int count, char **arguments);
/* The lines of --help for the options that the command takes. */
void options_describe(Command command, Buffer *out);

#endif
