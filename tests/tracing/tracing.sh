# shellcheck shell=bash
# Sourced by the scripts that need the tracer. It skips them where there is none.
# shellcheck source=../counters/counting.sh
source "$(dirname "${BASH_SOURCE[0]}")/../counters/counting.sh"

skiploop run -k horspool --text @random:26:1K -p abc --rounds 1 --counters traced >out 2>err ||
    { has 'only x86-64|without Zydis' err && skip "$(cat err)"; }
