#!/usr/bin/env bash
# The commands of the errata pages run, and each of the summary's tells the two variants apart.
# shellcheck source=tests/cli/lib/tap.bash
. "$(dirname "$0")/lib/tap.bash"

# Those on a line of their own, or in a cell of a table.
commands() {
  sed -nE 's/\\\|/|/g; s/^(    )?(hence (derive|run) .*)/\2/p; s/^\|.* `(hence (derive|run) [^`]*)` \|.*/\1/p' "$1"
}

# Leaves the status, the answers and how a run ended in $RESULT.
perform() {
  capture bash -c "cd \"\$1\" && \"\$0\" ${1#hence } --format none" "$HENCE" "$ROOT" </dev/null
  assert "a verdict from: $1" test "$STATUS" -le 1 -o "$STATUS" = 3
  RESULT="$STATUS $(<"$OUT") $(grep -oE '^[a-z]+ after' "$ERR")"
}

while read -r command; do
  begin "${command:0:100}"
  perform "$command"
  published=$RESULT
  perform "${command/\/published/}"
  assert 'the repair changes the result' test "$published" != "$RESULT"
done < <(commands "$ROOT/docs/errata.md")

for page in "$ROOT"/docs/errata/*.md; do
  while read -r command; do
    begin "${command:0:100}"
    perform "$command"
  done < <(commands "$page")
done

finish
