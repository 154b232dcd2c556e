/* What a hunt found, as text. */
#ifndef HENCE_SEMANTICS_REFUTE_REPORT_H
#define HENCE_SEMANTICS_REFUTE_REPORT_H

#include "checker/render/render.h"
#include "semantics/refute/refute.h"

void hunt_report(const Hunt *hunt, const RenderOptions *options, Buffer *out);

#endif
