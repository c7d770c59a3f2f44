#!/bin/bash
# Released results open whole, and give the exports and reports that they gave then.
# shellcheck source=../testing.sh
source "$(dirname "$0")/../testing.sh"

fixtures=$SL_SOURCE/tests/fixtures/format-1

# The last digits depend on the maths library.
rounded() {
    perl -pe 's/\d+\.\d{7,}(e[-+]?\d+)?/sprintf("%.7g", $&)/ge'
}

page_data() {
    skiploop report "$1" -o page.html
    sed -n 's|^<script type="application/json" id="data">\(.*\)</script>$|\1|p' page.html |
        jq 'del(.views[].files) | walk(if type == "number" then . + 0 else . end)'
}

# A stored tuning comes back verbatim. Other results give today's code, so only their choices count.
exported_c() {
    skiploop export "$1" --format c >tuned.c 2>origin || true
    cat origin
    if grep -q 'the tuning of' origin; then
        sha256sum tuned.c
    else
        awk '/^ \*\/$/ { exit } /^ \* [A-Z][a-z ]*:/ { call = $2 }
             call ~ /^(Count|First):/ && !/\(built in\)/ { print call, substr($0, 14) }' tuned.c
    fi
}

mkdir made
for archive in "$fixtures"/*.db.xz; do
    name=$(basename "$archive" .db.xz)
    xz -dc "$archive" >"$name.db"
    for format in json csv gbench tex; do
        skiploop export "$name.db" --format "$format" | rounded >"made/$name.$format"
    done
    skiploop report "$name.db" --format md >"made/$name.md"
    page_data "$name.db" | rounded >"made/$name.page.json"
    exported_c "$name.db" >"made/$name.choices"
    xz -dc "$archive" | cmp - "$name.db" || fail "reading $name.db changed it"
done

[[ -z ${UPDATE_GOLDEN-} ]] || cp -r made/. "$fixtures/golden"
diff -ru "$fixtures/golden" made >changes || fail "$(head -n 80 changes)"
