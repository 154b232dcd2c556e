/* Why a trial did not say yes. */
#ifndef HENCE_CLI_WHY_H
#define HENCE_CLI_WHY_H

#include "semantics/trial.h"

/* Appends the explanation, in lines for standard error; nothing if there is none to give. `hence
 * test` searches the same text for what a case `says`. `full` is --explain. */
void why(Trial *trial, const RenderOptions *options, bool full, Buffer *out);

#endif
