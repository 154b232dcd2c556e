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

tapl=(--merge --format none)
for name in common common_typing common_labels common_index arrow_typing bool bool_typing nat \
  nat_typing let sum variant product tuple record fix; do
  tapl+=("$CORPUS/examples/tapl/$name.ott")
done
# program TERM TYPE VALUE
program() {
  begin "TAPL: $1"
  hence derive "${tapl[@]}" -q "empty |- $1 : ?T"
  out_is "?T = $2"
  hence run "${tapl[@]}" -q "$1 --> ?t"
  out_is "?t = $3"
}
program 'let x = succ 0 in iszero x' Bool false
program '(fix (\f:Nat->Bool. \n:Nat. if iszero n then true else f (pred n))) (succ 0)' Bool true
program 'case inl 0 of inl x => succ x | inr y => 0' Nat 'succ 0'
program '{0, iszero 0, 0}.2' Bool true
program '{0, iszero 0}.2' Bool true
program '(\p:Nat * Bool. p.1) {succ (succ 0), true}' Nat 'succ (succ 0)'
program '(\p:{Nat, Bool}. p.2) {0, true}' Bool true
program '{a = 0, b = iszero 0}.b' Bool true
program 'case <b = true> as <a:Nat, b:Bool> of <a=x> => iszero x | <b=y> => y' Bool true

begin 'regexp.ott decides membership'
hence derive "$CORPUS/tests/regexp.ott" -q 'a b a b in L((a b)*)'
status_is 0
hence derive "$CORPUS/tests/regexp.ott" -q 'b a in L(a* b*)'
status_is 1

finish
