# shellcheck shell=bash
# Sourced by the tests of other Debian systems. They take packages from wherever this machine does.
# shellcheck source=tests/testing.sh
source "$(dirname "${BASH_SOURCE[0]}")/../testing.sh"
command -v apt-get >/dev/null || skip "this is not Debian"

# shellcheck disable=SC2016
mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p)
[[ $mirror ]] || skip "apt has no index of Debian's; run apt-get update"
