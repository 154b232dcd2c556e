#!/usr/bin/env bash
# Options, help, output files, signals and colour.
. "$(dirname "$0")/lib/tap.bash"
cp "$ROOT/tests/specs/machine.ott" .
sum=(derive machine.ott -q '1 + 2 => ?v')
long=(run machine.ott -q '< count 20000 , nil > --> ?c' --trace)
commands=(check derive run verify test diff refute render repl)

begin '--version and --help'
hence --version
status_is 0
out_matches '^hence [0-9]+\.[0-9]+\.[0-9]+$'
hence --help
status_is 0
for command in "${commands[@]}"; do out_matches "^  $command "; done
hence
status_is 2
err_has Usage:

begin 'each command has help with examples, and each option is in the manuals'
for command in "${commands[@]}"; do
  hence "$command" --help
  status_is 0
  out_matches "^  hence $command "
  for option in $(sed -n 's/^  \(-., \|    \)\(--[a-z-]*\).*/\2/p' "$OUT"); do
    file_has "$ROOT/cli/hence.1" "${option//-/\\-}"
    file_has "$ROOT/docs/commands.md" "$option"
  done
done

begin 'the examples that need no file work as printed'
for command in derive run; do
  hence "$command" --help
  while read -r example; do
    eval "$example"
    status_is 0
  done < <(grep -E "^  hence $command [a-z]+ -q" "$OUT")
done

begin 'a format follows from -o, --style or --standalone, unless one is named'
hence "${sum[@]}" -o tree.svg
file_has tree.svg '<svg'
hence "${sum[@]}" -o tree.tex --format none
assert 'the answer alone' test "$(<tree.tex)" = '?v = 3'
hence "${sum[@]}" --style ebproof
out_has '\begin{prooftree}'
hence render machine.ott -o rules.html
file_has rules.html '<!DOCTYPE html>'

begin 'the man page has no mistakes'
if have groff; then
  capture groff -man -Tutf8 -ww -z "$ROOT/cli/hence.1"
  err_is ''
else
  skip 'no groff'
fi

begin 'completion offers commands, options and formats'
. "$ROOT/cli/completion/hence"
offers() {
  COMP_WORDS=("$HENCE" "${@:2}") COMP_CWORD=$(($# - 1))
  _hence "$HENCE" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
  assert "'${*:2}' completes to $1, not ${COMPREPLY[*]}" test "${COMPREPLY[*]}" = "$1"
}
offers 'derive diff' d
offers --trace run machine.ott --tr
offers latex derive --format la
offers machine.ott check mach

# refused MESSAGE ARGUMENT...
refused() {
  hence "${@:2}"
  status_is 2
  err_has "$1"
  out_is ''
}

begin 'mistakes in usage'
refused "did you mean 'derive'" derve
refused 'did you mean --timeout' "${sum[@]}" --timeuot 1
refused "'derive' does not take --trace" "${sum[@]}" --trace
refused 'needs its SECONDS' "${sum[@]}" --timeout
refused "not '-1'" "${sum[@]}" --timeout -1
refused "not 'nan'" "${sum[@]}" --timeout nan
refused "not '5Q'" "${sum[@]}" --memory 5Q
refused "not '0'" "${sum[@]}" --answers 0
refused "not 'pdf'" "${sum[@]}" --format pdf
refused 'number of columns' "${sum[@]}" --width 12cm
refused 'takes no value' "${sum[@]}" --all=yes
refused 'name a system' derive -q x

begin '-o writes the file and nothing else, keeping its permissions'
mkdir out
echo old >out/answer
chmod 640 out/answer
hence "${sum[@]}" --format none -o out/answer
status_is 0
out_is ''
assert 'the answer' test "$(<out/answer)" = '?v = 3'
assert 'the mode' test "$(stat -c %a out/answer)" = 640

begin 'a failed query leaves the file alone'
hence derive machine.ott -q '1 => 2' -o out/answer
status_is 1
file_has out/answer '?v = 3'

begin 'a file that cannot be written whole is not written'
capture bash -c 'ulimit -f 8; exec "$@"' - "$HENCE" "${long[@]}" -o out/answer
status_is 2
err_has 'cannot write out/answer'
assert 'the old file alone' test "$(ls out) $(<out/answer)" = 'answer ?v = 3'
hence "${sum[@]}" -o absent/answer
status_is 2

begin 'a full disk is an error'
capture bash -c '"$@" >/dev/full' - "$HENCE" "${sum[@]}"
status_is 2
err_has 'No space left'

begin 'a closed pipe ends quietly'
capture bash -c 'set -o pipefail; "$@" | head -n 1' - "$HENCE" "${long[@]}"
status_is 0
out_is '?c = <0, nil>'
err_lacks error

begin 'Ctrl-C is undecided, and writes no file'
mkfifo query
"$HENCE" run machine.ott -f query -o out/interrupted 2>"$ERR" &
echo '< count 1000000000000 , nil > --> ?c' >query
sleep 0.3
kill -INT $!
wait $!
STATUS=$?
status_is 3
err_has interrupted
assert 'no file' test "$(ls out)" = answer

begin 'colour is for terminals, without NO_COLOR'
hence derive machine.ott -q '1 => =>'
err_lacks $'\033['
if have script; then
  command="'$HENCE' derive machine.ott -q '1 => =>'"
  TERM=xterm capture script -qec "$command" /dev/null </dev/null
  out_has $'\033['
  TERM=xterm NO_COLOR=1 capture script -qec "$command" /dev/null </dev/null
  out_has 'error:'
  out_lacks $'\033['
fi

finish
