#!/usr/bin/env bash
. "$(dirname "$0")/lib/tap.bash"
cp "$ROOT"/tests/specs/machine.{ott,hence} .

begin 'the answer lines come first, then the tree'
hence derive machine.ott -q '1 + 2 => ?v'
status_is 0
assert 'the first line is the answer' test "$(head -n 1 "$OUT")" = '?v = 3'
out_has B_Add
err_is ''

begin '--format none prints the answer lines alone'
hence derive machine.ott -q '< 1 + 2 , nil > --> < ?e , ?s >' --format none
status_is 0
out_is $'?e = 3\n?s = nil'

begin 'a query comes from a file, or from standard input'
echo '1 + 2 => ?v' >sum.query
hence derive machine.ott -f sum.query --format=none
out_is '?v = 3'
hence derive --format none -f - machine.ott <sum.query
out_is '?v = 3'

begin "a program is handed to the system's query"
echo '4 or 5' >choice.e
hence derive machine.hence choice.e --format none
status_is 0
out_is '?n = 4'

begin 'not derivable is status 1, with nothing on standard output'
hence derive machine.ott -q '1 + 2 => 4'
status_is 1
out_is ''
err_has 'not derivable'

begin '--all finds every answer'
hence derive machine.ott -q '1 or (2 or 3) gives ?n' --all --format none
status_is 0
assert 'three answers' test "$(grep . "$OUT" | sort | tr '\n' ' ')" = '?n = 1 ?n = 2 ?n = 3 '
err_has '3 answers, and there are no others'

begin '--answers stops early'
hence derive machine.ott -q '?s stack' --answers 3 --format none
status_is 0
out_line '?s = 0; 0; nil'
assert 'three answers' test "$(grep -c '^?s' "$OUT")" = 3

begin 'endless answers are undecided'
hence derive machine.ott -q '?s stack' --all --timeout 2
status_is 3
out_line '?s = nil'
err_has 'there may be more'

begin 'what remains is shown, with a model'
hence derive machine.ott -q 'count 5 gives ?n' --format none
status_is 0
out_matches '5 > \?n|\?n < 5'
out_matches '\?n = -?[0-9]'

begin '--dump-smt writes the obligations'
hence derive machine.ott -q '1 + 2 => ?v' --format none --dump-smt smt
status_is 0
assert 'a file with check-sat' grep -rq check-sat smt
hence derive machine.ott -q '1 + 2 => ?v' --dump-smt machine.ott/smt
status_is 2
err_has 'cannot write in machine.ott/smt'

begin 'an endless search is undecided, and says what ran out'
hence derive machine.ott -q 'nil endless' --timeout 0.2
status_is 3
err_has undecided
hence derive machine.ott -q 'nil endless' --memory 4M
status_is 3
err_has memory

begin 'a missing meaning is undecided, with the line to add'
hence derive machine.ott -q 'top gives 7'
status_is 3
err_matches '(define|means) .*`lucky n`'

begin 'a misspelt query has its place'
hence derive machine.ott -q '1 + 2 => => 3'
status_is 2
err_matches ':1:10: error:'
err_has '^'

begin 'missing files are bad input'
hence derive absent.ott -q '1 => ?v'
status_is 2
err_has absent.ott
hence derive machine.ott -f absent.query
status_is 2
err_has absent.query

begin 'exactly one query is needed'
hence derive machine.ott
status_is 2
hence derive machine.ott -q '1 => ?v' -f sum.query
status_is 2
err_has 'only one of'

sed 's/^e2 => n2$/e2 => => n2/' machine.ott >broken.ott
line=$(grep -n '=> => n2' broken.ott | cut -d: -f1)

begin 'a bad rule that might apply makes the answer undecided, not no'
hence derive broken.ott -q '1 + 2 => ?v'
status_is 3
err_matches "^broken.ott:$line:[0-9]+: error:"

begin 'an answer in spite of a bad rule of its judgement is status 1'
hence derive broken.ott -q '1 => ?v' --format none
status_is 1
out_is '?v = 1'
err_has "broken.ott:$line:"

begin 'a bad rule out of reach is a warning'
hence derive broken.ott -q '1 gives ?n' --format none
status_is 0
err_has 'warning: 1 bad rule'

begin 'branches that cannot be decided do not starve the others'
hence derive "$ROOT/tests/specs/pages.hence" -q 'empty |- ?t : Int' --answers 3 --format none
status_is 0
out_line '?t = ?1 + ?2'

finish
