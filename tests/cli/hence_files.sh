#!/usr/bin/env bash
# .hence files: layers of rules, the lines that adjust syntax, and their errors.
# shellcheck source=tests/cli/lib/tap.bash
. "$(dirname "$0")/lib/tap.bash"

mkdir -p rules/sums
export HENCE_RULES=$PWD/rules
cat >rules/sums/sums.ott <<'END'
metavar k ::=
metavar x ::=
grammar
e :: 'e_' ::=
  | k :: :: constant
  | $ x :: :: var
  | e1 + e2 :: :: add
  | e1 * e2 :: :: mul
defns J :: '' ::=
defn e picks e' :: :: picks :: 'P_' by

---- :: add
e1 + e2 picks e1

---- :: mul
e1 * e2 picks e1
END
cat >rules/sums/repairs.ott <<'END'
defns J :: '' ::=
defn e picks e' :: :: picks :: 'P_' by

---- :: constant
k picks k

---- :: add
e1 + e2 picks e2
END
cat >rules/sums/published.hence <<'END'
% A comment.
ott sums.ott   % another
numeric k
spelling "*" "×" "\"
precedence left `e + e'`
precedence left
    e_mul
END
printf '%s\n' 'extends published.hence' 'repairs repairs.ott' >rules/sums/repaired.hence

# picks SYSTEM TERM RESULT
picks() {
  hence derive "$1" --format none -q "$2 picks ?e"
  out_is "?e = $3"
}
# lists SYSTEM RULE...
lists() {
  hence check --list-rules "$1"
  out_is "$(printf '%s\n' "${@:2}")"
}

begin 'a repair takes the place of the rule with its name'
lists sums/published P_add P_mul
lists sums P_add P_mul P_constant
picks sums/published '1 + 2' 1
picks sums '1 + 2' 2

begin 'plain Ott files join their defns only under --merge, and keep every rule'
hence check rules/sums/sums.ott rules/sums/repairs.ott
status_is 2
err_has 'repairs.ott:2:23: error: `picks` is declared twice; --merge joins such declarations'
hence check --merge rules/sums/repairs.ott rules/sums/sums.ott
status_is 0
out_line 'Definition rules:        4 good    0 bad'

begin 'Ott accepts the repairs after the original'
if have ott; then
  capture ott -merge true -signal_parse_errors true rules/sums/sums.ott rules/sums/repairs.ott
  status_is 0
else
  skip 'ott is not installed'
fi

begin 'precedence and spellings'
picks sums '1 × 2 + 3 \ 4' '3 * 4'
picks sums/published '1 + 2 + 3' '1 + 2'

begin 'an extension overrides precedence'
printf '%s\n' 'extends sums/published' 'precedence right e_add' >a.hence
picks a.hence '1 + 2 + 3' 1
picks a.hence '1 + 2 * 3' '1 + 2'

begin 'a dropped rule can come back'
printf '%s\n' 'extends sums/published' 'reconstructed P_mul' 'drop P_add' '  P_mul' >a.hence
lists a.hence
printf '%s\n' 'extends a.hence' 'ott rules/sums/repairs.ott' >b.hence
lists b.hence P_add P_constant

begin 'include, and a file that is named twice'
echo 'drop P_mul' >part.hence
printf '%s\n' 'ott rules/sums/sums.ott rules/../rules/sums/sums.ott' 'include part.hence' >a.hence
lists a.hence P_add

begin 'lexical classes and comments'
printf '%s\n' 'extends sums' 'lexical x "[a-z]+!"' 'comment "(*" "*)" nested' 'comment "//"' \
  'program e' 'derive `$program picks ?e`' >a.hence
echo '1 + (* a (* b *) *) $ go! // c' >program
hence derive a.hence program --format none
out_matches '^\?e = \$ ?go!$'

begin 'an internal production cannot be typed'
printf '%s\n' 'extends sums' 'internal e_mul' >a.hence
hence derive a.hence -q '1 * 2 picks ?e'
status_is 2

# refused LINE COLUMN MESSAGE
refused() {
  begin "$3"
  printf '%s\n' 'extends sums' "$1" >a.hence
  hence check a.hence
  status_is 2
  err_has "a.hence:2:$2: error: $3"
}
refused 'precedense left e_add' 1 'unknown keyword `precedense`; did you mean `precedence`?'
refused '`e1 + e2`' 2 'expected a keyword; a line that continues another is indented'
refused 'precedence left `e1 + e2' 17 'this backquote is not closed'
refused 'spelling "+" "⊕' 14 'this string is not closed'
refused 'precedence up e_add' 12 'expected `left`, `right` or `none`'
err_has 'the line reads: precedence left|right|none PRODUCTION...'
refused 'precedence left add' 17 'there is no production `add`; did you mean `e_add`?'
refused 'precedence left `e - e`' 18 'no production has the right-hand side `e - e`'
refused 'prefer e_add e_mul' 14 'expected `over`'
refused 'spelling "+"' 13 'expected another spelling, in quotes'
refused 'drop P_ad' 6 'there is no rule `P_ad`; did you mean `P_add`?'
refused 'side pick' 6 'there is no judgement `pick`; did you mean `picks`?'
refused 'bigstep `e + e`' 10 'this is the production e_add, not a judgement'
refused 'mode picks in' 14 "expected \`in\` or \`out\` for \`e'\`"
refused 'mode `e picks e` in out out' 25 'expected the end of the line'
refused 'numeric e' 9 '`e` is a nonterminal, where a metavariable is needed'
refused 'lexical x "[a-"' 12 'bad regular expression'
refused 'lexical x "(a{100}){100}"' 12 'a regular expression may have at most 1000 characters and as many repetitions'
refused 'value pick `k`' 7 'there is no judgement `pick`'
refused 'ott nowhere.ott' 5 'cannot read nowhere.ott'
refused 'extends a.hence' 9 'a.hence extends or includes itself'
refused 'extends products' 9 '`products` is not an .ott file, a .hence file or a bundled system'
err_has 'the bundled systems are sums;'

begin 'a .hence file needs rules'
echo '% nothing' >a.hence
hence check a.hence
status_is 2
err_has 'a.hence names no Ott file'

begin 'the depth of extension is limited'
for i in $(seq 40); do echo "extends $((i + 1)).hence" >"$i.hence"; done
hence check 1.hence
status_is 2
err_has 'at most 32 deep'

finish
