#!/usr/bin/env bash
# Follows docs/tutorial.md: saves its files, runs its commands, and compares what they print.
# shellcheck source=tests/cli/lib/tap.bash
. "$(dirname "$0")/lib/tap.bash"

mkdir bin
ln -s "$HENCE" bin/hence
PATH=$PWD/bin:$PATH

# prints TEXT: the output is that text, in which a line `…` stands for any lines.
prints() {
  local pattern='' line
  while IFS= read -r line; do
    if [ "$line" = … ]; then pattern+='*'; else pattern+=$(printf '%q' "$line")"\$'\\n'"; fi
  done <<<"${1%$'\n'}"
  eval "[[ \$(<\"\$OUT\")\$'\\n' == $pattern ]]"
}

try_command() {
  [ -n "$command" ] || return 0
  begin "$command"
  capture bash -c "{ $command; } 2>&1" </dev/null
  assert "the output is: $expected" prints "$expected"
  command='' expected=''
}

block='' file='' command='' expected=''
while IFS= read -r line; do
  if [ -z "$block" ]; then
    if [[ $line =~ \`([a-z]+\.[a-z]+)\`[.,] ]]; then file=${BASH_REMATCH[1]}; fi
    if [[ $line == '```'* ]]; then block=${line#'```'}; fi
  elif [ "$line" = '```' ]; then
    try_command
    block=''
  elif [ "$block" != console ]; then
    printf '%s\n' "$line" >>"$file"
  elif [[ $line == '$ '* ]]; then
    try_command
    command=${line#'$ '}
  else
    expected+=$line$'\n'
  fi
done <"$ROOT/docs/tutorial.md"

finish
