#include "checker/system/lint/lint.h"

#include "checker/system/lower/lower.h"

void lint_system(const System *system, Diags *diags) {
  lower_report_meanings(system, diags);
}
