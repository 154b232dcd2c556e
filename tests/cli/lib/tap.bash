# shellcheck shell=bash
# Helpers for command-line tests, which print TAP. A test script starts with
#
#   . "$(dirname "$0")/lib/tap.bash"
#
# and then runs in an empty folder of its own, with $HENCE the program and $ROOT the source tree:
#
#   begin 'a bad query is refused'
#   hence derive "$ROOT/tests/specs/stlc.ott" -q 'nonsense'
#   status_is 2
#   err_has 'error:'
#
# A test lasts until the next `begin`, and fails if any of its assertions does, or if it has none.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../../.." && pwd)
HENCE=$(realpath "${HENCE:-$ROOT/build/hence}")
WORK=$(mktemp -d)
OUT=$WORK/.stdout
ERR=$WORK/.stderr
export LC_ALL=C.UTF-8
unset COLUMNS NO_COLOR
cd "$WORK" || exit 99

tap_count=0 tap_failures=0 tap_name='' tap_faults='' tap_assertions=0 tap_skip='' tap_command=''
tap_finished=''

tap_close() {
  [ -n "$tap_name" ] || return 0
  tap_count=$((tap_count + 1))
  [ "$tap_assertions" -gt 0 ] || [ -n "$tap_skip" ] || fail 'the test asserts nothing'
  if [ -n "$tap_faults" ]; then
    tap_failures=$((tap_failures + 1))
    echo "not ok $tap_count - $tap_name"
    printf '%s' "$tap_faults" | sed 's/^/# /'
  else
    echo "ok $tap_count - $tap_name${tap_skip:+ # SKIP $tap_skip}"
  fi
  tap_name='' tap_faults='' tap_assertions=0 tap_skip=''
}

tap_exit() {
  [ -n "$tap_finished" ] || echo 'Bail out! the script ended before "finish"'
  cd / && rm -rf "$WORK"
}
trap tap_exit EXIT

# begin NAME
begin() { tap_close; tap_name=$1; }
# finish: the last line of every script.
finish() { tap_close; echo "1..$tap_count"; tap_finished=1; exit $((tap_failures > 0)); }
# skip REASON: in place of the assertions of this test.
skip() { tap_skip=$1; }
# skip_all REASON: before the first test.
skip_all() { echo "1..0 # SKIP $1"; tap_finished=1; exit 0; }
# have PROGRAM
have() { command -v "$1" >/dev/null; }
# fail MESSAGE
fail() { tap_faults+="$1"$'\n'; }

# capture COMMAND...: leaves its output in the files $OUT and $ERR, and its status in $STATUS.
capture() {
  tap_command=$*
  timeout "${TEST_TIMEOUT:-120}" "$@" >"$OUT" 2>"$ERR"
  STATUS=$?
  if grep -qE 'Sanitizer|runtime error:' "$ERR"; then fail "$(head -n 30 "$ERR")"; fi
}
hence() { capture "$HENCE" "$@"; }

# assert DESCRIPTION COMMAND...: the command succeeds.
assert() {
  tap_assertions=$((tap_assertions + 1))
  "${@:2}" && return 0
  fail "expected: $1"
  [ -z "$tap_command" ] || fail "after: ${tap_command:0:300}
status: $STATUS
stdout: $(head -n 20 "$OUT" | cut -c 1-300)
stderr: $(head -n 20 "$ERR" | cut -c 1-300)"
}
not() { ! "$@"; }
tap_contains() { [[ $(<"$1") == *"$2"* ]]; }

status_is() { assert "status $1" test "$STATUS" = "$1"; }
out_is() { assert "stdout is: $1" test "$(<"$OUT")" = "$1"; }
err_is() { assert "stderr is: $1" test "$(<"$ERR")" = "$1"; }
out_has() { assert "stdout has: $1" tap_contains "$OUT" "$1"; }
err_has() { assert "stderr has: $1" tap_contains "$ERR" "$1"; }
out_lacks() { assert "stdout lacks: $1" not tap_contains "$OUT" "$1"; }
err_lacks() { assert "stderr lacks: $1" not tap_contains "$ERR" "$1"; }
out_line() { assert "stdout has the line: $1" grep -qxF -- "$1" "$OUT"; }
out_matches() { assert "stdout matches: $1" grep -qE -- "$1" "$OUT"; }
err_matches() { assert "stderr matches: $1" grep -qE -- "$1" "$ERR"; }
file_has() { assert "$1 has: $2" tap_contains "$1" "$2"; }
