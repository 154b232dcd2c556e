#!/usr/bin/env bash
. "$(dirname "$0")/lib/tap.bash"
build=$(dirname "$HENCE")
[ -f "$build/config.status" ] || skip_all 'the program was not built by configure'

begin 'the program finds the bundled systems in its build tree, from any folder'
hence check flow/published --list-rules
status_is 0

begin 'make install lays out the program, the systems and the manuals'
capture env -u MAKEFLAGS make -C "$build" install DESTDIR="$PWD/stage"
status_is 0
program=$(find stage -path '*/bin/hence')
mv "${program%/bin/hence}" moved
for file in share/hence/rules/flow/repaired.hence share/hence/derivation.rng share/man/man1/hence.1 \
  share/bash-completion/completions/hence share/doc/hence/docs/commands.md; do
  assert "$file is installed" test -f "moved/$file"
done

begin 'an installation can be moved, and reached through a link'
ln -s moved/bin/hence link
HENCE=$PWD/link
hence --version
out_line "Bundled systems: $(pwd -P)/moved/share/hence/rules"
hence check flow
status_is 0

begin 'HENCE_RULES names another folder'
mkdir -p own/toy
cp "$ROOT/tests/specs/machine.ott" own/toy
echo 'ott machine.ott' >own/toy/repaired.hence
HENCE_RULES=own hence derive toy -q '1 + 2 => ?v' --format none
out_is '?v = 3'

finish
