#!/bin/bash
# The report command. tests/full/test_browser.sh opens its pages.
# shellcheck source=../testing.sh disable=SC2016
source "$(dirname "$0")/../testing.sh"

for kind in awkward machines study; do
    "$SL_BUILD/tests/report/report_sample" "$kind" "$kind.db"
done

# Names stay text in the page: they open no element, and its data gives them back whole.
exits 0 skiploop report awkward.db -o page.html
equal "$(grep -o '</script>' page.html | wc -l)" 3
equal "$(grep -o '<!--' page.html | wc -l)" 1
sed -n 's|^<script type="application/json" id="data">\(.*\)</script>$|\1|p' page.html >data.json
holds '.views[0].contests[0].workload.text | contains("</script><b>x</b><!--")' data.json
has 'Michael Bostock' page.html

# In Markdown, markup survives only inside code, and no bar or line break splits a row.
exits 0 skiploop report awkward.db -o summary.md
sed -E '/^````/,/^````/d; s/`` ([^`]|`[^`])* ``//g; s/`[^`]*`//g; s/\\[][]//g' summary.md >prose
if grep -E '[][<>@$_\\]' prose; then fail "markup outside code"; fi
has '^\| – \| `-<i>k</i>\\\|_†` \|' summary.md
has '^````$' summary.md

exits 0 skiploop report study.db --format md
has '^## On this CPU, the study.s claim is false$' out
has '^\| fails \| False here: "It is\." Published: 2\. \| sim \| made-up \|$' out

exits 0 skiploop report machines.db --format md --baseline two-way
has '^\| english, 1 MiB \| 4 \| rare-bytes:isa=avx2 \| two-way \|$' out
has '× two-way' out

# A report is a function of the results alone. Links and pipes are written through.
ln -s page.html link.html
exits 0 skiploop report machines.db -o link.html
[[ -L link.html ]] || fail "the link was replaced"
skiploop report machines.db -o /dev/fd/1 | cmp - page.html

# A write that fails leaves the old report.
cp page.html old.html
refuses 2 'cannot write page.html: File too large' \
    bash -c 'ulimit -f 8 && exec skiploop report study.db -o page.html'
cmp page.html old.html
equal "$(echo page.html*)" page.html

refuses 2 'needs -o' skiploop report study.db
refuses 2 "'pdf' is not html or md" skiploop report study.db --format pdf -o x
refuses 2 "no kernel 'nobody'" skiploop report machines.db --baseline nobody -o x
refuses 2 'cannot write nowhere/x: No such file' skiploop report study.db -o nowhere/x
refuses 2 'never overwritten' skiploop report study.db -o study.db
refuses 2 page.html skiploop report page.html -o x
[[ ! -e x ]] || fail "a refusal wrote a file"

# A name's control and direction characters reach Markdown escaped. Like rows share a line.
seq 300 >$'a\xc2\x9bb\xe2\x80\xaec'
exits 0 skiploop run --text $'a\xc2\x9bb\xe2\x80\xaec' -i -p 12 --rounds 1 --counters clock -o odd.db
equal "$(grep -c 'skipped: it cannot ignore case' out)" 1
exits 0 skiploop report odd.db --format md
has 'a\\xc2\\x9bb\\xe2\\x80\\xaec' out
if grep -e $'\xc2\x9b' -e $'\xe2\x80\xae' out; then fail "a control character is not escaped"; fi
