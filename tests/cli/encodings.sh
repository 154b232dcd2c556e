#!/usr/bin/env bash
# Rules, queries, programs and suites, saved as people save them, give what the clean files give.
# shellcheck source=tests/cli/lib/tap.bash
. "$(dirname "$0")/lib/tap.bash"

mkdir clean
cat >clean/a.ott <<'END'
metavar x ::=
grammar
t :: 't_' ::=
  | x :: :: var
  | ¬ t :: :: not
  | café t :: :: cafe
defns J :: '' ::=
defn t » t' :: :: strip :: '' by

---- :: strip
¬ café t » t
END
printf '%s\n' 'ott a.ott' 'program t' 'derive' '  `$program » ?t`' >clean/a.hence
echo '¬ café naïve » ?t' >clean/query
printf '%s\n' '¬ café' '  naïve' >clean/program
printf '%s\n' 'system a.hence' 'case é' '  derive-file program' '  ?t = naïve' >clean/a.suite

# saved NAME FILTER...
saved() {
  begin "$1"
  for file in clean/*; do "${@:2}" <"$file" >"${file#clean/}"; done
  assert 'the filter changes the file' not cmp -s a.ott clean/a.ott
  hence derive a.ott -f query --format none
  out_is '?t = naïve'
  hence derive a.hence program --format none
  out_is '?t = naïve'
  hence test a.suite
  status_is 0
}
marked() { { printf '\xef\xbb\xbf'; cat; } | iconv -f UTF-8 -t "$1"; }

saved 'a byte-order mark' marked UTF-8
saved 'CRLF' sed 's/$/\r/'
saved 'CR' tr '\n' '\r'
saved 'UTF-16LE' marked UTF-16LE
saved 'UTF-16BE' marked UTF-16BE
saved 'UTF-16 without a mark' iconv -f UTF-8 -t UTF-16LE
saved 'Latin-1' iconv -f UTF-8 -t ISO-8859-1
hence check a.ott
err_has 'a.ott:5:5: warning: this is not UTF-8, and is read as Windows-1252'
saved 'tabs' tr ' ' '\t'
saved 'no final newline' head -c -1
saved 'spaces at the ends of lines' sed 's/$/  /'
saved 'decomposed accents' sed 's/é/e\xcc\x81/g; s/ï/i\xcc\x88/g'
saved 'non-breaking spaces' sed 's/ /\xc2\xa0/g'
saved 'zero-width spaces' sed 's/a/a\xe2\x80\x8b/g'

finish
