#!/usr/bin/env bash
# hence verify: what may be typed, what is said of wrong steps, and stored files.
. "$(dirname "$0")/lib/tap.bash"

PAGES=$ROOT/tests/specs/pages.hence
# typed [OPTION...]: verifies standard input.
typed() { cat >d.txt; hence verify "$PAGES" -f d.txt "$@"; }

begin 'rule names and side conditions may be left out, and come back in the tree'
typed --format outline <<'EOF'
% A comment.
empty |- \x:Int. x : Int -> Int
  empty, x:Int |- x : Int
EOF
status_is 0
out_is '[T_Lam] empty |- \x:Int. x : Int -> Int
  [T_Var] empty, x:Int |- x : Int
    x:Int in empty, x:Int'
err_is 'valid: 2 steps checked'

begin 'a name may stand before or after, as a paper spells it, and premises in any order'
typed <<'EOF'
empty |- (\x:Int. x) 1 : Int   by t-app
  empty |- 1 : Int   (T_Int)
  [T_Lam] empty |- \x:Int. x
      > : Int -> Int
    empty, x:Int |- x : Int :: T_Var
EOF
status_is 0

begin '... is filled in, beside premises that are written, and unknowns get their values'
typed --format none <<'EOF'
$G = empty, f:Int -> Text
$G |- <f 1, 2> : ?T
  $G |- f 1 : Text
    $G |- 1 : Int
    ...
  ...
EOF
status_is 0
out_is '?T = <Text, Int>'

begin '... does not stand for what has no derivation'
typed <<'EOF'
empty |- y + 1 : Int
  ...
EOF
status_is 1
err_has 'T_Add needs `empty |- y : Int`, which has no derivation'

begin 'a premise may rename the variable that the conclusion binds'
typed <<'EOF'
empty |- \x:Int. x : Int -> Int
  empty, y:Int |- y : Int
EOF
status_is 0

begin 'a subtree may be named and used twice, but not in itself'
typed <<'EOF'
empty |- 1 + 1 : Int
  @one
  @one
@one =
  empty |- 1 : Int
EOF
status_is 0
typed <<'EOF'
1 tower
  @a
@a =
  1 tower
    @a
EOF
status_is 1
err_has 'd.txt:4:3: error: this is used to derive itself'

begin 'trees may be typed with bars, as in an Ott file'
typed <<'EOF'
x:Int in empty, x:Int
----------------------- :: T_Var      ------------------------
empty, x:Int |- x : Int               empty, x:Int |- 1 : Int
-------------------------------------------------------------- T_Add
                 empty, x:Int |- x + 1 : Int
EOF
status_is 0
err_is 'valid: 3 steps checked'

begin 'a name is a name, even where it also reads as an argument, and may lack its prefix'
cat >d.txt <<'EOF'
Γ₀ ⊢ (λ(x:A) ⇒ x) : [[]] A ⊸[] A   by Abs
  Γ₀, x:A ⊢ x : [[]] A    T_Var
  Γ₀ ⊢ A : *   (Var)   % the kind of A
EOF
hence verify fomega -f d.txt --format outline
status_is 0
out_has '[K_Var] Gamma0 |- A : *'
sed -i 's/   T_Var/by T_Vra/' d.txt
hence verify fomega -f d.txt
err_has 'no rule `T_Vra`; did you mean `T_Var`?'

begin 'bars may stand at different heights, and ⋮ over a formula'
typed --format outline <<'EOF'
                                   ----------------     (Int)
                                   empty |- 1 : Int   empty |- 2 : Int
          ⋮                        ----------------------------------- Add
empty |- \x:Int. x : Int -> Int    empty |- 1 + 2 : Int
-------------------------------------------------------- App
empty |- (\x:Int. x) (1 + 2) : Int
EOF
status_is 0
out_line '    [T_Var] empty, x:Int |- x : Int'
out_line '    [T_Int] empty |- 2 : Int'

begin 'a wrong leaf gets the nearest rule, or is told to ask for its premises'
typed <<'EOF'
empty |- <1, 2> : <Int, Int>
EOF
err_has 'it is derivable: write its premises, or `...`'
echo '< push 1 , nil > --> < 1 , nil >' >d.txt
hence verify "$ROOT/tests/specs/machine.ott" -f d.txt
err_has 'the nearest is S_Push'

begin 'every wrong step is reported, with what the rule requires and what is written'
typed <<'EOF'
[T_App] empty |- (\x:Int. x) 1 : Text
  [T_Lamb] empty |- \x:Int. x : Int -> Int
    [T_Var] empty, x:Int |- x : Int
      x:Text in empty, x:Int
  [T_Text] empty |- 1 : Int
EOF
status_is 1
out_is ''
err_has 'd.txt:2:12: error: premise 1 of T_App does not match
  the rule requires:  empty |- \x:Int. x : T1 -> Text
  the derivation has: empty |- \x:Int. x : Int -> Int'
err_has 'd.txt:1:9: note: in this step'
err_matches '^d.txt:2:4: error: .* has no rule `T_Lamb`; did you mean `T_Lam`\?'
err_has 'd.txt:4:7: error: this side condition of T_Var does not match'
err_has 'd.txt:5:12: error: T_Text does not have this conclusion'
err_has 'the step is an instance of T_Int'
err_has 'not valid: 4 of 4 steps wrong'

begin 'a wrong step is drawn with its premises, so that every wrong step shows'
cat >d.txt <<'EOF'
empty |- 1 + y : Text  by T_Add
  empty |- 1 : Int
  empty |- y : Int
EOF
hence verify "$PAGES" -f d.txt --format latex
assert 'two frames' test "$(grep -c '^[^%]*{.hencefailed{' "$OUT")" = 2
out_has '\hencenote{not valid}'
hence verify "$PAGES" -f d.txt --format svg
assert 'two frames' test "$(grep -c "stroke='#b00'" "$OUT")" = 2
hence verify "$PAGES" -f d.txt --format json
out_has '"reason": "d.txt:1:1: error: T_Add does not have this conclusion'
out_matches '"kind": "failed".*"rule": "T_Add".*"premises": \[[12], [12]\]'

begin 'the premises must be exactly those of the rule'
typed <<'EOF'
[T_Add] empty |- 1 + 2 : Int
  empty |- 1 : Int

[T_Int] empty |- 1 : Int
  empty |- 2 : Int

[T_Int] empty |- 1 : Int
  1 < 2
EOF
status_is 1
err_has 'd.txt:1:9: error: premise 2 of T_Add is missing
  the rule requires:  empty |- 2 : Int'
err_has 'd.txt:5:3: error: T_Int has no premise `empty |- 2 : Int`'
err_has 'd.txt:8:3: error: T_Int has no premise `1 < 2`'

begin 'in a list of premises, the wrong one is found'
typed <<'EOF'
empty |- <1, 2, 3> : <Int, Int, Int>
  empty |- 1 : Int
  empty |- 5 : Int
  empty |- 3 : Int
EOF
status_is 1
err_has 'd.txt:3:3: error: premise 2 of T_Tuple does not match
  the rule requires:  empty |- 2 : Int
  the derivation has: empty |- 5 : Int'

begin 'an obligation is solved again, whatever the file says of it'
typed <<'EOF'
[E_Add] 1 + 2 --> 4
  [discharged] 1 + 2 = 4
EOF
status_is 1
err_has 'E_Add needs `1 + 2 = 4`, which does not hold'

begin 'the constraints of different steps must be met together'
typed <<<'?k small'
status_is 0
out_line 'where ?k < 10'
typed <<'EOF'
?k both
  ?k small
  ?k big
EOF
status_is 1
err_has 'no values of the unknowns meet the side conditions of all the steps together'

begin 'a negation is decided again, and listed'
typed <<<'3 normal'
status_is 0
err_has 'd.txt:1:1: note: decided again by search, for Normal: not 3 reducible'
typed <<<'1 + 2 normal'
status_is 1

begin 'a search that runs out leaves the derivation undecided'
typed --timeout 0.2 --memory 200M <<'EOF'
1000000000000 tower
  ...
EOF
status_is 3
err_has 'd.txt:1:1: warning: this step is undecided'

begin 'text that cannot be read is bad input'
typed <<'EOF'
empty |- 1 + 2 : Int
    empty |- 1 : Int
  empty |- 2 : : Int
    @lost
EOF
status_is 2
err_has 'd.txt:3:3: error: this line is not aligned with the premise before it'
err_has 'd.txt:3:16: error:'
err_has 'd.txt:4:5: error: there is no line `@lost =`'
typed </dev/null
status_is 2
err_has 'there is no derivation here'
typed <<'EOF'
$G = $G, x:Int
$G |- 1 : Int
EOF
status_is 2
err_has 'defined by itself'

begin "a stored derivation carries its program's declarations"
echo 'empty, g:Int -> Int ; (# g) 1' >program
for format in xml outline; do
  hence derive "$PAGES" program --format $format -o stored
  hence verify "$PAGES" -f stored
  status_is 0
done
grep -v '^\$' stored >bare
hence verify "$PAGES" -f bare
status_is 1

begin 'a stored derivation fails just where a rule was edited'
hence derive "$PAGES" -q 'empty |- <\x:Int. x + 1, 2> : ?T' --format xml -o d.xml
cp "$ROOT"/tests/specs/pages* .
sed -i 's/^G |- t2 : Int$/G |- t2 : Text/' pages.ott
hence verify pages.hence -f d.xml
status_is 1
err_has 'premise 2 of T_Add does not match'
err_has 'not valid: 1 of 6 steps wrong'

begin 'a production that is gone breaks just the steps that use it'
hence derive "$PAGES" -q 'empty, x:Int |- x + 1 : ?T' --format xml
sed s/formula_in/formula_member/ "$OUT" >gone.xml
hence verify "$PAGES" -f gone.xml
status_is 1
err_has 'a premise of this step uses the production `formula_member`'
err_has '1 of 3 steps wrong'

begin 'the XML of a tree, of several answers and of a trace follows the schema'
if have xmllint; then
  hence derive "$PAGES" -q '?k + 2 --> ?t' --answers 2 --format xml -o answers.xml
  hence run "$PAGES" -q '1 + 2 + 3 --> ?t' --trace --format xml -o trace.xml
  capture xmllint --noout --nonet --relaxng "$ROOT/checker/render/derivation.rng" d.xml answers.xml trace.xml
  status_is 0
  hence verify "$PAGES" -f trace.xml
  err_has 'valid: 3 steps checked'
else
  skip 'xmllint is not installed'
fi

begin 'the outline of a run is its steps'
hence run "$PAGES" -q '1 + 2 + 3 --> ?t' --format outline -o run.txt
hence verify "$PAGES" -f run.txt
err_has 'valid: 3 steps checked, 2 obligations'

begin "a comment in the system's own syntax is no step"
echo '--x val' >bare.txt
hence verify hazel -f bare.txt
status_is 2
err_has 'bare.txt:1:1: error: this line has no judgement'

begin 'a deep derivation is stored in linear space and read back'
for format in xml outline text; do
  hence derive "$PAGES" -q '5000 tower' --format $format -o deep
  assert 'under 500 bytes a step' test "$(wc -c <deep)" -lt 2500000
  hence verify "$PAGES" -f deep --format none
  err_has 'valid: 5001 steps checked'
done

begin 'a document type, and so any entity, is refused'
echo private >secret
cat >entity.xml <<EOF
<?xml version="1.0"?>
<!DOCTYPE hence [<!ENTITY e SYSTEM "file://$PWD/secret">]>
<hence version="1">&e;</hence>
EOF
hence verify "$PAGES" -f entity.xml
status_is 2
err_has 'error: a derivation file has no document type declaration'
err_lacks private

# damaged EDIT MESSAGE
damaged() {
  sed "$1" d.xml >damaged.xml
  hence verify "$PAGES" -f damaged.xml
  status_is 2
  err_matches "^damaged.xml:[0-9]+:[0-9]+: error: .*$2"
}
begin 'damaged XML is refused, with its place'
damaged 's/<hence version="1"/<hence version="2"/' 'only version 1 is known'
damaged '$d' 'bad XML'
damaged 's/production="t_add"/production="T_arrow"/' 'part 1 of `T_arrow` must be a `T1`'
damaged 's/production="t_add"/production="t_var"/' 'has 2 parts, and must have 1'
damaged 's/premises="s1"/premises="s99"/' 'no step `s99` has been defined'

finish
