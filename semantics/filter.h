/* Expanding the `[[ … ]]` of a LaTeX file: terms as Ott's filter does, and queries into their trees
 * and answers, so that a paper's examples are checked whenever it is built. */
#ifndef HENCE_SEMANTICS_FILTER_H
#define HENCE_SEMANTICS_FILTER_H

#include "checker/render/render.h"

/* Worse is greater. */
typedef enum FilterOutcome {
  FILTER_DONE,
  FILTER_UNDECIDED,
  FILTER_WRONG, /* an example is not as the paper says */
  FILTER_BAD_INPUT
} FilterOutcome;

/* Reports every mistake. `out` is of use only if there were none. */
FilterOutcome filter_latex(System *system, const RenderOptions *render, SearchOptions options,
                           const Source *source, Buffer *out, Diags *diags);

#endif
