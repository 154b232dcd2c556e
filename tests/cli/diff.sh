#!/usr/bin/env bash
. "$(dirname "$0")/lib/tap.bash"
cp "$ROOT/tests/specs/machine.ott" old.ott

compare() { hence diff --cases 30 "$@"; }

begin 'a system does not differ from itself'
compare old.ott old.ott
status_is 0
out_line 'rules: 0 added, 0 removed, 0 changed'

begin 'layout, the names of metavariables and the order of premises are no change'
sed -e '/^e1 => n1$/d' -e 's/^e2 => n2$/(e2) => n2\ne7   =>   n1/' \
  -e 's/^e1 + e2 => n3$/e7 + e2 => n3/' old.ott >same.ott
compare old.ott same.ott
status_is 0
out_lacks B_Add

begin 'a new name for a rule is reported, but is no difference'
sed 's/:: Spun$/:: Back/' old.ott >named.ott
compare old.ott named.ott
status_is 0
out_line 'renamed S_Spun to S_Back'

begin 'a subrule in place of its sort is a change'
sed 's/^< e1 or e2 , s > --> < e1 , s >$/< v or e2 , s > --> < v , s >/' old.ott >strict.ott
compare old.ott strict.ott
status_is 1
out_line 'changed S_First'

sed -e 's/^e1 + e2 => n3$/e1 + e2 => n2/' -e '/:: Grow$/,+1d' old.ott >new.ott
printf '\n----------- :: Any\nnil endless\n' >>new.ott

begin 'rules added, removed and changed'
compare old.ott new.ott
status_is 1
out_line 'added N_Any'
out_line 'removed S_Grow'
out_line 'changed B_Add'
out_line '  - e1 + e2 => n3'
out_line '  + e1 + e2 => n2'
out_line 'rules: 1 added, 1 removed, 1 changed'

cat >sums.suite <<'END'
system old.ott
case a sum
  derive 1 + 2 => ?v
case a number
  derive 1 => ?v
case a choice
  derive 1 or 1 gives ?n
END

begin 'the suites beside the systems show what changed, and why'
compare old.ott new.ott
out_has $'sums.suite:2: a sum\n  old: yes\n       ?v = 3\n  new: yes\n       ?v = 2\n  because of B_Add'
out_lacks 'a number'
out_line 'cases: 1 of 3 changed their result, 0 their derivation'

begin 'a generated query shows a difference that no case does'
mkdir apart
sed 's/^n1 > n$/n > n1/' old.ott >apart/flipped.ott
hence diff apart/flipped.ott apart/../old.ott --cases 300
status_is 1
out_line '  because of G_Count'
query=$(sed -n 's/^generated: //p' "$OUT" | head -n 1)
assert 'it is small' test "${#query}" -lt 30
hence derive old.ott -q "$query" --format none
before="$STATUS $(<"$OUT")"
hence derive apart/flipped.ott -q "$query" --format none
assert 'the systems disagree on it' test "$before" != "$STATUS $(<"$OUT")"

begin 'a change of derivation alone is reported'
sed '/^e1 gives n$/,+2d' old.ott >second.ott
compare old.ott second.ott sums.suite
out_has 'sums.suite:6: a choice'
out_line '  because of G_First'
out_line 'cases: 0 of 3 changed their result, 1 their derivation'

begin 'a change of meaning is a difference'
printf 'ott old.ott\ndefine `lucky n` if `n > 6`\n' >lucky.hence
compare old.ott lucky.hence
status_is 1
out_line '  + define `lucky n` if `n > 6`'

begin '--git compares with a revision'
if have git; then
  mkdir -p repository/rules temporary
  cp old.ott repository/rules/m.ott
  echo 'ott rules/m.ott' >repository/m.hence
  git -C repository init -q
  git -C repository add .
  git -C repository -c user.name=test -c user.email=test@example.org commit -qm first
  compare --git HEAD repository/m.hence
  status_is 0
  cp new.ott repository/rules/m.ott
  TMPDIR=$PWD/temporary compare --git HEAD repository/m.hence
  status_is 1
  out_line 'changed B_Add'
  assert 'no copy is left' rmdir temporary
  compare --git absent repository/rules/m.ott
  status_is 2
  err_has "no revision 'absent'"
else
  skip 'no git'
fi

begin 'two systems are needed'
compare old.ott
status_is 2
compare old.ott absent.ott
status_is 2

finish
