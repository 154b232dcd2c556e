#!/usr/bin/env bash
# Linear contexts are split lazily: trying the subsets of these would never end.
# shellcheck disable=SC2317 # the shapes are called by name
# shellcheck source=tests/cli/lib/tap.bash
. "$(dirname "$0")/lib/tap.bash"

SYSTEM=$ROOT/rules/destination/repaired.hence
COUNT=200

# Sequences its arguments, nested to the right, to the left, or evenly.
right() { local IFS=';' && echo "$*"; }
left() {
  local term=$1
  for name in "${@:2}"; do term="($term ; $name)"; done
  echo "$term"
}
even() {
  if [ $# = 1 ]; then echo "$1"; else echo "($(even "${@:1:$#/2}") ; $(even "${@:$#/2+1}"))"; fi
}

mapfile -t names < <(seq -f 'x%g' "$COUNT")
context=$(printf '%s : bot, ' "${names[@]}")
check() { hence derive "$SYSTEM" -q "empty ; empty |_| {${context%, }} |- $1 : ?A"; }

for shape in right left even; do
  begin "$COUNT linear variables, each used once, nested $shape"
  check "$("$shape" "${names[@]}")"
  status_is 0
  out_line '?A = bot'

  begin "one of them is dropped, nested $shape"
  check "$("$shape" "${names[@]:1}")"
  status_is 1

  begin "one of them is used twice, nested $shape"
  check "$("$shape" "${names[@]}" x100)"
  status_is 1
done

begin 'an inner alloc that reuses a name gets a cell of its own'
hence run "$SYSTEM" -q 'empty | alloc_1 d. d <|^1 (alloc_1 d. d <|^1 *) =>> ?S | ?v'
status_is 0
out_line '?v = *'
out_has 'd1:1'

finish
