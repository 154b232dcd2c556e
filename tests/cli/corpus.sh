#!/usr/bin/env bash
# Ott's own test files, which are not part of this project: $HENCE_CORPUS, or ../shared/ott-corpus.
CORPUS=${HENCE_CORPUS:+$(realpath "$HENCE_CORPUS")}
# shellcheck source=tests/cli/lib/tap.bash
. "$(dirname "$0")/lib/tap.bash"

CORPUS=${CORPUS:-$ROOT/../shared/ott-corpus}
[ -f "$CORPUS/expected.tsv" ] || skip_all "no Ott corpus: set HENCE_CORPUS to run these"

while IFS=$'\t' read -r names merge good_rules bad_rules good_clauses bad_clauses; do
  arguments=()
  for name in $names; do arguments+=("$CORPUS/$name"); done
  [ "$merge" = - ] || arguments+=("$merge")
  begin "Ott's counts for ${names//examples\/tapl\//}"
  hence check "${arguments[@]}"
  status_is $((bad_rules > 0))
  out_is "Definition rules:        $good_rules good    $bad_rules bad
Definition rule clauses: $good_clauses good    $bad_clauses bad"
done <"$CORPUS/expected.tsv"

for file in "$CORPUS"/refused/*.ott; do
  begin "${file##*/} is refused, with a place"
  hence check "$file"
  status_is 2
  err_matches "${file##*/}:[0-9]+:[0-9]+: error: "
done

for file in "$CORPUS"/newer/*.ott; do
  begin "${file##*/} loads in spite of its newer homs"
  hence check "$file"
  status_is 0
done

finish
