#!/usr/bin/env bash
# Deep terms and derivations, through every command and format. The stack is made so small that a
# call for each level would overflow it. $DEPTH, which may be a million, sets the levels.
. "$(dirname "$0")/lib/tap.bash"

depth=${DEPTH:-16000}
cp "$ROOT/tests/specs/deep.ott" .
repeat() { yes "$1" | head -n "$depth" | tr -d '\n'; }
nest() { echo "$(repeat 's (')$1$(repeat ')')"; }
cramped() { capture bash -c 'ulimit -s 512; exec "$@"' - "$HENCE" "$@"; }
levels_are() { assert "$1 levels" test "$(grep -o 's ' "$OUT" | wc -l)" = "$1"; }

echo "$(nest z) is ?t" >term.query
echo "$(nest z) number" >tree.query

begin 'a deep term is read and printed'
cramped derive deep.ott -f term.query --format none
status_is 0
levels_are "$depth"

for format in text latex html svg xml; do
  begin "a deep term and a deep derivation in $format"
  cramped derive deep.ott -f term.query --format $format -o "term.$format"
  status_is 0
  assert 'the rule' grep -q Same "term.$format"
  cramped derive deep.ott -f tree.query --format $format -o "tree.$format"
  status_is 0
  assert 'the rule' grep -q Next "tree.$format"
done

begin 'a deep term in an outline and in JSON'
for format in outline json; do
  cramped derive deep.ott -f term.query --format $format -o "term.$format"
  status_is 0
  assert 'the rule' grep -q Same "term.$format"
done

begin 'they are verified'
for file in term.outline term.xml tree.xml; do
  cramped verify deep.ott -f $file --format none
  status_is 0
done
err_has "$((depth + 1)) steps checked"

begin 'a failure at the bottom is explained'
echo "$(nest 'open z') number" >wrong.query
cramped derive deep.ott -f wrong.query --explain
status_is 1
err_has "wrong.query:1:$((3 * depth + 1)):"

begin 'a step is taken at the bottom'
echo "$(nest 'open z') --> ?t" >run.query
cramped run deep.ott -f run.query --format none
status_is 0
levels_are "$depth"
for option in --trace --graph; do
  cramped run deep.ott -f run.query $option
  status_is 0
  out_has Under
done

begin 'parentheses that are never closed'
echo "$(repeat 's (') z number" >open.query
cramped derive deep.ott -f open.query
status_is 2
err_has 'open.query:1:'

begin 'a suite, and a comparison by it'
printf 'system deep.ott\ncase deep\n  derive %s is ?t\n  ?t = %s\n' "$(nest z)" "$(nest z)" >deep.suite
cramped test deep.suite
status_is 0
sed 's/^t is t$/t is s t/' deep.ott >edited.ott
cramped diff deep.ott edited.ott deep.suite --cases 1
status_is 1
out_has Same

begin 'a rule that deep is refused'
printf '\n---- :: Deep\n%s unbounded\n' "$(nest z)" | cat deep.ott - >rule.ott
hence check rule.ott
err_has "more than 1000 deep"

finish
