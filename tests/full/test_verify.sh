#!/bin/bash
# Every axis value under both compilers, and under ASan and UBSan.
# shellcheck source=../testing.sh
. "$(dirname "$0")/../testing.sh"

exits 0 skiploop verify --cc gcc,clang --json
holds '.variants | all(.status == "ok")'
exits 0 skiploop verify --opt O1 --cflags -fsanitize=address,undefined --seed 2 --json
holds '.variants | all(.status == "ok")'
