#!/usr/bin/env bash
. "$(dirname "$0")/lib/tap.bash"
BENCH=$ROOT/tests/bench
fib() { echo "empty |- (rec f n . if n < 2 then n else (f (n - 1)) + (f (n - 2))) $1 => ?v"; }

begin 'a tree that can be read is drawn whole'
hence derive "$BENCH/fib.ott" -q "$(fib 10)"
out_line '?v = 55'
assert 'one Ev_app for each of the 177 calls' test "$(grep -c '\[Ev_app\]' "$OUT")" = 177
err_is ''

begin 'a tree too large to read is cut, and a remark says so'
hence derive "$BENCH/fib.ott" -q "$(fib 17)"
status_is 0
out_line '?v = 1597'
out_matches '^ +\.\.\.$'
assert 'it is short' test "$(wc -l <"$OUT")" -lt 2000
err_has 'too large to show'

begin '--format outline draws it all the same'
hence derive "$BENCH/fib.ott" -q "$(fib 17)" --format outline
assert 'one Ev_app for each of the 5,167 calls' test "$(grep -c '\[Ev_app\]' "$OUT")" = 5167
err_is ''

begin 'a proof larger than the memory allowed is checked in pieces'
hence derive "$BENCH/fib.ott" -q "$(fib 24)" --memory 100M --depth 2
status_is 0
out_line '?v = 46368'
assert 'the conclusion and its three premises' test "$(grep -c '\[Ev_' "$OUT")" = 4
hence derive "$BENCH/fib.ott" -q "$(fib 24)" --memory 100M --format none --check
out_is '?v = 46368'
hence derive "$BENCH/fib.ott" -q "$(fib 24)" --memory 100M --format xml
status_is 3

begin '--check passes every step of a long run through the kernel'
hence run "$BENCH/loop.ott" --format none --check \
  -q '[ while !i < 3000 do (i := !i + 1) | empty, i = 0 ] --> [ ?e | ?s ]'
status_is 0
out_has 'i = 3000'

finish
