/* Repeating a step judgement until no rule applies. */
#ifndef HENCE_SEMANTICS_RUN_H
#define HENCE_SEMANTICS_RUN_H

#include "semantics/trial.h"

/* Follows the first step that each state has. Memory does not grow with the number of steps. */
void trial_run(Trial *trial);
/* Follows every step, to at most `most_steps` states, and writes the graph for Graphviz. The trial
 * is stuck if any state is; otherwise it is undecided if there is a cycle or more to explore. */
void trial_graph(Trial *trial, bool unicode, Buffer *out);

/* The reason that `run none` gives, or NULL if the system has no such line in force. */
const char *run_refusal(const System *system);
/* Reports mistakes in the `value` and `show` lines. */
void run_check_lines(System *system, Diags *diags);

#endif
