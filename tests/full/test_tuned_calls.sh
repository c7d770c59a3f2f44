#!/usr/bin/env bash
# Every call of an exported tuned.c passes verify and enters races, as it ships.
# shellcheck source=tests/library/checks.sh
source "$(dirname "$0")/../library/checks.sh"

export_to all '{"functions": ["memmem", "count", "finder", "strstr", "strcasestr", "memcasemem"]}'
exits 0 skiploop verify -k all/tuned.c --json
holds '[.variants[] | select(.status == "ok") | .axes.call] | sort
       == ["finder", "finder_caseless", "memcasemem", "memmem", "strcasestr", "strstr"]'

export_to alone '{"functions": ["finder_new_caseless", "finder_list"], "prefix": "my_count"}'
for word in quota QUOTA; do seq -f "line %g: disk $word" 2000; done >app.log
exits 0 skiploop find -k alone/tuned.c --ignore-case --count -p quota app.log
equal "$(cat out)" 4000
exits 0 skiploop run -k all/tuned.c:call=finder_caseless --text app.log -p quota --ignore-case \
    --mode all --counters clock --rounds 1 --json
holds '.rows[0].matches == 4000'
