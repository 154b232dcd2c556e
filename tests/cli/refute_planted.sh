#!/usr/bin/env bash
# Each system of tests/planted is sound. Each line of its .faults file has a name, the property that
# the fault breaks, and a sed script that plants it.
# shellcheck source=tests/cli/lib/tap.bash
. "$(dirname "$0")/lib/tap.bash"

for faults in "$ROOT"/tests/planted/*.faults; do
  stem=${faults%.faults} system=$(basename "$faults" .faults)
  begin "$system survives"
  hence refute "$stem.hence" --cases 1500
  status_is 0
  while read -r name property script; do
    begin "$system: $name"
    sed -- "$script" "$stem.ott" >"$system.ott"
    sed -- "$script" "$stem.hence" >"$system.hence"
    hence refute "$system.hence" "$property" --cases 100000
    status_is 1
    out_matches "^$property: refuted"
  done <"$faults"
done

finish
