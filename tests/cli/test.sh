#!/usr/bin/env bash
. "$(dirname "$0")/lib/tap.bash"
cp "$ROOT"/tests/specs/machine.{ott,hence} .

cat >mixed.suite <<'END'
% Sums.
system machine.ott

case right
  derive 1 + 2 => ?v
  ?v = 3

% This one is out of date.
case wrong answer
  derive 2 + 2 => ?v
  % the sum
  ?v = 5
  uses B_Add

case wrong verdict <#1>
  derive 1 + 1 => 3
END

begin 'failures show expected against actual'
hence test mixed.suite
status_is 1
out_line 'mixed.suite:9: FAIL: wrong answer'
out_line '  expected: ?v = 5'
out_line '  actual:   ?v = 4'
out_line '  expected: yes'
out_line '  actual:   no'
out_line '1 passed, 2 failed'

# fails LINE...: the case with those lines does not pass.
fails() {
  printf 'system machine.hence\ncase c\n' >one.suite
  printf '  %s\n' "$@" >>one.suite
  hence test one.suite
  assert "a failure of: $*" grep -qx '0 passed, 1 failed' "$OUT"
}

begin 'each kind of expectation can fail'
fails 'derive 1 or 2 gives ?n' all '?n = 1'
fails 'derive 1 or 2 gives ?n' all '?n = 1' or '?n = 2' or '?n = 3'
fails 'derive 1 => ?v' '?w = 1'
fails 'derive 1 => ?v' '?v = ?open'
fails 'derive lam a . b => ?v' '?v = lam a . c'
fails 'derive lam a . b => ?v' '?v = lam b . b'
fails 'derive < 1 + 2 , ?s > --> ?c' '?s = ?a' '?c = < 3 , ?b >'
fails 'derive 1 => ?v' 'uses B_Add'
fails 'derive 1 => 2' 'expect no' 'says something else'
fails 'derive top gives 1' 'expect no'
fails 'derive 1 => => 1' 'expect no'
fails 'run < 1 + 2 , nil > --> ?c' 'steps 2'
fails 'run < 1 + 2 , nil > --> ?c' 'expect value cluttered'
fails 'run-program top' 'expect stuck'

begin '--tap'
hence test --tap mixed.suite
status_is 1
assert 'the plan comes first' test "$(head -n 1 "$OUT")" = '1..3'
out_line 'ok 1 - right'
out_line 'not ok 3 - wrong verdict <\#1>'
assert 'nothing but TAP' not grep -qvE '^(1\.\.|ok |not ok |# )' "$OUT"

begin '--junit'
hence test mixed.suite --junit report.xml
file_has report.xml '<testsuites tests="3" failures="2"'
file_has report.xml 'name="wrong verdict &lt;#1&gt;"'
! have xmllint || assert 'well formed' xmllint --noout report.xml

begin '--jobs reports the same, in the same order'
hence test --tap mixed.suite "$ROOT/tests/suites/running.suite"
cp "$OUT" serial
hence test --tap mixed.suite "$ROOT/tests/suites/running.suite" --jobs 3
out_is "$(<serial)"

begin 'the shards are disjoint and make up the whole'
hence test --tap mixed.suite --shard 1/2
assert 'cases 1 and 3' test "$(grep -o ' - [a-z ]*' "$OUT" | tr -d '\n')" = ' - right - wrong verdict '
hence test --tap mixed.suite --shard 2/2
assert 'case 2' test "$(grep -o ' - [a-z ]*' "$OUT" | tr -d '\n')" = ' - wrong answer'
hence test mixed.suite --shard 3/2
status_is 2

begin '--update rewrites the expectations and nothing else'
cp mixed.suite updated.suite
hence test updated.suite --update
status_is 0
out_line '1 passed, 0 failed, 2 updated'
assert 'the file' test "$(<updated.suite)" = "$(sed 's/?v = 5/?v = 4/' mixed.suite)"$'\n  expect no'
hence test updated.suite
status_is 0

begin '--update keeps CRLF'
sed 's/$/\r/' mixed.suite >dos.suite
hence test dos.suite --update
assert 'the file' test "$(<dos.suite)" = "$(sed 's/$/\r/' updated.suite)"

begin '--update labels what differs between systems, and accepts no error'
cat >two.suite <<'END'
system a = machine.ott
system b = machine.hence
case zero
  run 0 / nil ~> ?e / ?s
  ?e = 0
case typo
  derive 1 => => 1
END
hence test two.suite --update
status_is 1
file_has two.suite $'  ?e = 0\n  b: expect stuck\n  b: ?e = 0\ncase typo\n  derive 1 => => 1'

cat >order.ott <<'END'
metavar num, n ::= {{ lex numeral }}
grammar
formula :: formula_ ::=
  | judgement :: :: judgement
  | n1 < n2   :: :: less {{ coq ([[n1]] < [[n2]]) }}
defns
Order :: '' ::=
defn
min n1 n2 is n3 :: :: min :: Min_ by

n1 < n2
--------------- :: Left
min n1 n2 is n1

n2 < n1
--------------- :: Right
min n1 n2 is n2
END
printf 'system order.ott\ncase left\n  derive min 1 2 is 1\n' >order.suite

begin '--coverage names the rules that no case uses'
hence test order.suite --coverage
status_is 0
out_line 'covered 1 of 2 rules'
out_line '  not covered: Min_Right'

begin '--mutate lists the edits that go unnoticed'
hence test order.suite --mutate
out_line 'order.ott:11: not noticed: Min_Left without the premise `n1 < n2`'
out_has 'not noticed: Min_Left with <= for <'
out_lacks 'Min_Left with `n1` and `n2` swapped'
out_line 'noticed 1 of 6 mutants (16%)'

begin 'a property notices what the cases do not'
printf 'ott order.ott\nproperty least `min n1 n2 is n3` implies not `n1 < n3` and not `n2 < n3`\n' >order.hence
sed 's/order.ott/order.hence/' order.suite >property.suite
hence test property.suite --mutate
out_lacks 'without the premise'
out_has 'noticed 4 of 6 mutants (66%), 3 of them by properties'

begin 'a thorough suite notices every mutant'
for query in '1 2 is 2' '2 1 is 2' '1 1 is 1'; do
  printf 'case not %s\n  derive min %s\n  expect no\n' "$query" "$query" >>order.suite
done
printf 'case right\n  derive min 2 1 is 1\n' >>order.suite
hence test order.suite --mutate --jobs 2
out_line 'noticed 6 of 6 mutants (100%)'

begin 'swapping the operands of a union is no mutant'
cat >bags.ott <<'END'
metavar name, x ::= {{ lex alphanum }}
grammar
B :: B_ ::=
  | none    :: :: none
  | x       :: :: one
  | B1 + B2 :: :: both
defns
Bags :: '' ::=
defn
B fine :: :: fine :: Fine_ by

--------- :: None
none fine

B1 fine
B2 fine
------------ :: Both
B1 + B2 fine
END
for kind in multiset list; do
  printf 'ott bags.ott\n%s B empty B_none single B_one union B_both\n' $kind >$kind.hence
  printf 'system %s.hence\ncase none\n  derive none fine\n' $kind >$kind.suite
done
hence test multiset.suite --mutate
out_has 'of 2 mutants'
hence test list.suite --mutate
out_has 'of 3 mutants'

begin '--watch runs again when a rule changes'
appears() { for _ in $(seq 300); do grep -q "$1" watch.log && return; sleep 0.1; done; false; }
"$HENCE" test order.suite --watch >watch.log 2>&1 &
watcher=$!
assert 'a first round' appears watching
sed -i 's/^n2 < n1$/n1 < n1/' order.ott
assert 'a second round' appears '4 passed, 1 failed'
kill -INT "$watcher"
wait "$watcher"

begin 'every mistake in a suite has its place'
cat >bad.suite <<'END'
system machine.ott
case a
  derive 1 => ?v
  expcet no
case b
  expect no
case c
  other: derive 1 => ?v
case d
  derive 1 => ?v
  timeout soon
END
hence test bad.suite
status_is 2
err_matches "^bad.suite:4:3: error: .*did you mean 'expect'"
err_has 'bad.suite:5:1: error: this case has no query'
err_has 'bad.suite:8:3: error: expected the label'
err_has 'bad.suite:11:11: error: expected a number of seconds'

begin 'nothing to test is bad input'
mkdir empty
hence test empty
status_is 2
hence test absent.suite
status_is 2
printf 'system absent.ott\ncase a\n  derive x\n' >lost.suite
hence test lost.suite
status_is 2
err_has 'lost.suite:1:8: note'

begin 'a file that is no suite gets one error'
hence test order.ott
status_is 2
assert 'one error' test "$(grep -c error: "$ERR")" = 1

begin 'a bundled name stands for its suites'
hence test destination --shard 1/50
status_is 0
out_matches '^[1-9][0-9]* passed, 0 failed'

begin 'bad rules fail the suite'
sed -i 's/^n1 < n2$/n1 < < n2/' order.ott
hence test order.suite
status_is 1
err_has 'order.ott:11:'

finish
