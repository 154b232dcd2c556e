#!/usr/bin/env bash
# The HTML pages, driven in headless Chromium. $CHROMIUM names another browser.
. "$(dirname "$0")/lib/tap.bash"

BROWSER=${CHROMIUM:-$(command -v chromium || command -v chromium-browser)}
[ -n "$BROWSER" ] || skip_all 'Chromium is not installed'
PAGES=$ROOT/tests/specs/pages.hence

# drive PAGE: runs the script on standard input after the page's own; what it says is the output.
drive() {
  {
    sed 's|<head>|&<script>const said = []; onerror = message => said.push("error: " + message)</script>|' "$1"
    cat <<'EOF'
<script>
const say = (name, value) => said.push(name + ': ' + value);
const press = (...keys) => keys.forEach(key =>
  document.activeElement.dispatchEvent(new KeyboardEvent('keydown', {key, bubbles: true})));
const visible = () => [...document.querySelectorAll('.node')].filter(node => node.offsetParent);
const focused = () => document.activeElement.querySelector('.name').textContent;
const text = id => document.getElementById(id).textContent.replace(/\s/g, '');
EOF
    cat
    echo '</script><script>document.documentElement.textContent = "\n" + said.join("\n") + "\n"</script>'
  } >driven.html
  local flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-sync --log-level=3
    --disable-background-networking --disable-component-update --window-size=1400,900
    "--user-data-dir=$(mktemp -d -p "$WORK")")
  [ "$(id -u)" != 0 ] || flags+=(--no-sandbox)
  capture "$BROWSER" "${flags[@]}" --dump-dom "file://$PWD/driven.html"
  out_lacks 'error:'
}

begin 'a tree folds, moves and shows its rule from the keyboard, and text stays text'
hence derive "$PAGES" --format html -o tree.html \
  -q 'empty |- <(\x:Int. x) 1, "</script><b id=bold>&amp;<!--"> : ?T'
assert 'nothing is fetched' not grep -qE '(src|href)=.(http|//)|@import|url\(' tree.html
drive tree.html <<'EOF'
say('nodes', visible().length);
say('answer', text('answer'));
press('Home', 'ArrowDown');
say('second', focused());
press('ArrowLeft');
say('folded', visible().length);
press('ArrowDown');
say('after the fold', focused());
say('literal', document.activeElement.textContent.replace(/\s/g, '').includes('"<\/script><bid=bold>&amp;<\!--"'));
say('markup', document.getElementById('bold'));
press('ArrowUp', 'ArrowRight', 'ArrowRight');
say('inside', focused());
say('detail hidden', document.getElementById('detail').hidden);
press('Enter');
say('values', [...document.querySelectorAll('#detail tr')].map(row => row.textContent.replace(/\s/g, '')).sort());
document.getElementById('fold').click();
say('all folded', visible().length);
document.querySelector('.toggle').click();
say('clicked', visible().length);
EOF
out_line 'nodes: 7'
out_line 'answer: ?T=⟨Int,Text⟩'
out_line 'second: T_App'
out_line 'folded: 3'
out_line 'after the fold: T_Text repaired'
out_line 'literal: true'
out_line 'markup: null'
out_line 'inside: T_Lam'
out_line 'detail hidden: true'
out_line 'values: t=x,x=x,Γ=∅,τ1=Int,τ2=Int'
out_line 'all folded: 1'
out_line 'clicked: 3'

begin 'a trace steps forwards and back'
hence run "$PAGES" -q '1 + 2 + 3 --> ?t' --trace --format html -o trace.html
drive trace.html <<'EOF'
say('start', text('position') + ' ' + text('answer'));
press('n');
say('next', text('answer') + ' ' + visible().length);
document.getElementById('last').click();
press('n');
say('end', text('position') + ' ' + text('answer'));
press('p');
say('back', text('position'));
EOF
out_line 'start: step0of2 ?t=1+2+3atthestart'
out_line 'next: ?t=3+3byE_Left,E_Add 3'
out_line 'end: step2of2 ?t=6byE_Add'
out_line 'back: step1of2'

begin 'a tree deeper than a browser nests can be followed to its end'
hence derive "$PAGES" -q '700 tower' --hide conditions --format html -o deep.html
drive deep.html <<'EOF'
for (let i = 0; i < 15; i++) press('End', 'ArrowRight');
press('End');
say('last', focused());
document.getElementById('top').click();
say('root', document.activeElement.querySelector('.formula').textContent.replace(/\s/g, ''));
EOF
out_line 'last: Tower_Base'
out_line 'root: 700tower'

finish
