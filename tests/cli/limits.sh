#!/usr/bin/env bash
# Running out of memory, time, disk and readers. usage.sh has the first cases of the last two.
. "$(dirname "$0")/lib/tap.bash"

cp "$ROOT"/tests/specs/{deep,machine}.ott .
mkdir out
printf 'system deep.ott\ncase zero\n  derive z number\n' >good.suite
printf 'system deep.ott\ncase zero\n  derive z number\n  expect no\n' >wrong.suite
printf 'system deep.ott\ncase endless\n  derive z unbounded\n' >endless.suite
"$HENCE" derive deep.ott -q 's z number' --format xml -o stored.xml
sed 's/^t is t$/t is s t/' deep.ott >edited.ott

commands=('check deep.ott' 'render deep.ott' 'verify deep.ott -f stored.xml' 'test good.suite'
  'test good.suite --tap' 'diff deep.ott edited.ott --cases 1' 'refute fomega --cases 1'
  "derive flow $ROOT/rules/flow/examples/ledger.flow"
  "run flow $ROOT/rules/flow/examples/ledger.flow --trace" --help)

begin 'every command reports a full disk'
for command in "${commands[@]}"; do
  read -ra words <<<"$command"
  capture bash -c '"$@" >/dev/full' - "$HENCE" "${words[@]}"
  status_is 2
  err_has 'No space left'
done

begin 'no command minds a closed pipe'
mkfifo pipe
for command in "${commands[@]}"; do
  read -ra words <<<"$command"
  capture bash -c 'exec 3<>pipe >pipe 3<&-; exec "$@"' - "$HENCE" "${words[@]}"
  assert 'no signal or error' test "$STATUS" -lt 128 -a "$STATUS" != 2
  err_lacks 'cannot write'
done

# Its messages go through a pipe, which the limit does not touch.
without_room() { capture bash -c 'set -o pipefail; (ulimit -f 0; exec "$@") 2>&1 | cat' - "$HENCE" "$@"; }

begin 'no file is left half written'
without_room render deep.ott -o out/rules
status_is 2
without_room test good.suite --junit out/report.xml
status_is 2
without_room derive flow -q '?n ∈ ! and ?n + 1 = ?k' --dump-smt out
status_is 2
out_has 'cannot write'
assert 'no file' test -z "$(ls -A out)"

begin 'a suite that cannot be updated stays as it was'
cp wrong.suite out/wrong.suite
cp deep.ott out
without_room test out/wrong.suite --update
status_is 2
assert 'the old suite' cmp -s wrong.suite out/wrong.suite
assert 'nothing else' test "$(cd out && echo *)" = 'deep.ott wrong.suite'
rm out/*

begin '--memory caps a search'
hence derive deep.ott -q 'z unbounded' --memory 20M --timeout 100 -o out/answer
status_is 3
err_has '--memory'
assert 'no file' test -z "$(ls -A out)"

begin '--memory caps a run whose state grows'
hence run machine.ott -q '< grow , nil > --> ?c' --memory 20M --steps 1000000000 --timeout 100 --format none
status_is 3
err_has '--memory'

begin '--timeout ends a hopeless search'
hence derive deep.ott -q 'z unbounded' --timeout 0.05
status_is 3
err_has '--timeout'

# AddressSanitizer reserves more addresses than any such limit allows.
starved() { capture bash -c 'ulimit -v 200000; exec "$@"' - "$HENCE" "$@"; }
begin 'the memory of the machine runs out'
if (ulimit -v 200000 && "$HENCE" --version) >/dev/null 2>&1; then
  starved derive deep.ott -q 'z unbounded' --timeout 100 -o out/answer
  status_is 3
  err_has memory
  starved run machine.ott -q '< grow , nil > --> ?c' --steps 1000000000 --timeout 100 -o out/answer
  status_is 3
  err_has memory
  starved test endless.suite --timeout 100
  assert 'a failure' test "$STATUS" = 1 -o "$STATUS" = 3
  assert 'the cause' grep -q memory "$OUT" "$ERR"
  assert 'no file' test -z "$(ls -A out)"
else
  skip 'the program does not start under a limit'
fi

# The program opens its input after it has set up its signals, and only then does the writer go on.
interrupt() {
  mkfifo "$1"
  "$HENCE" "${@:3}" >"$OUT" 2>"$ERR" &
  echo "$2" >"$1"
  sleep 0.2
  kill -INT $!
  wait $!
  STATUS=$?
}

begin 'Ctrl-C ends a search'
interrupt query 'z unbounded' derive deep.ott -f query -o out/answer
status_is 3
err_has interrupted
assert 'no file' test -z "$(ls -A out)"

begin 'Ctrl-C ends a suite, whose report is still whole'
interrupt piped.suite "$(<endless.suite)" test piped.suite --junit out/report.xml
status_is 3
out_has interrupted
assert 'a whole report' grep -qE '</testsuites>|<testsuites.*/>' out/report.xml

finish
