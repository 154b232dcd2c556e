#!/usr/bin/env bash
# The theorems of the bundled systems fail as published and survive as repaired. $REFUTE_CASES sets
# the number of cases that each must survive.
# shellcheck source=tests/cli/lib/tap.bash
. "$(dirname "$0")/lib/tap.bash"

# refuted SYSTEM PROPERTY PATTERN
refuted() {
  begin "$1/published: $2"
  hence refute "$1/published" "$2" --cases 20000
  status_is 1
  out_matches "$3"
}
refuted fomega progress '^  t = \\\{'
refuted fomega effect_safety "^  p' = E"
refuted destination evaluates '^  t = .*alloc'
refuted flow selection '^  selector = empty s\.t\.'
refuted flow conservation '^  Sg = .*Gem is asset \[1\]'
refuted hazel theorem2 "^  tau' = alpha"

for system in fomega destination flow hazel; do
  begin "$system survives"
  hence refute "$system" --cases "${REFUTE_CASES:-100}"
  status_is 0
done

finish
