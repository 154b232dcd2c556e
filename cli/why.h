/* Why a trial did not say yes. */
#ifndef HENCE_CLI_WHY_H
#define HENCE_CLI_WHY_H

#include "semantics/trial.h"

/* Appends the explanation, in lines for standard error; nothing if there is none to give. `hence
 * test` searches the same text for what a case `says`. `full` is --explain. */
void why(Trial *trial, const RenderOptions *options, bool full, Buffer *out);

/* For a query that is not derivable: renders the path to the failure as a derivation. False if
 * there is none to draw. */
bool why_draw(Trial *trial, const RenderOptions *options, RenderResult result, Buffer *out);

#endif
