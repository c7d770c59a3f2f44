#!/usr/bin/env bash
# `record` counts exactly, stays in bounds, and leaves the program as it was.
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"
subject=$SL_BUILD/tests/record/record_subject

# recorded STATUS COMMAND...: leaves the summary in `err`, as JSON.
recorded() {
    rm -f calls
    exits "$1" skiploop record --json -o calls -- "${@:2}"
}
calls_are() {
    equal "$(jq -c '[.needles[] | [.pattern, .calls]] | sort' err)" "$1"
}
smaller_than() {
    (($(stat -c %s calls) < $1)) || fail "the file has $(stat -c %s calls) bytes"
}

recorded 0 "$subject" counted
equal "$(<out)" "done"
holds '.calls == 200010 and ([.needles[] | [.function, .pattern, .calls, .hits, .searched_bytes]] | sort) ==
    [["memmem", "", 1, 1, 0], ["memmem", "\\x00c", 4, 4, 16], ["memmem", "long", 1, 0, 0],
     ["strcasestr", "two", 4, 4, 28], ["strstr", "error", 200000, 50000, 1950000]]' err
holds '.needles[] | select(.pattern == "two") | .sampled_calls == 4' err

# The summary, and a file that stays private even where it replaces one that was not.
install -m 644 /dev/null skiploop.calls
exits 0 skiploop record "$subject" counted
has 'strstr +"error" +200000 +10 B +10 B +25\.0%' err
has 'Searching took' err
equal "$(stat -c %a skiploop.calls)" 600

SEARCH_EARLY=1 recorded 0 "$subject" early
equal "$(xargs <out)" "first early"
holds '.needles[] | select(.pattern == "early") | .calls == 1' err

recorded 0 "$subject" processes
calls_are '[["child",60000],["once",4],["parent",1300]]'
recorded 0 "$subject" threads
calls_are '[["thread",200000]]'
smaller_than 4000000
equal "$(echo *)" "calls err out skiploop.calls"
recorded 0 "$subject" signals
calls_are "[[\"shared\",$(<out)]]"

recorded 0 "$subject" rewritten
holds '(.needles | length) == 19 and all(.needles[]; .calls == 3)' err
recorded 0 "$subject" altered
holds '[.needles[] | select(.pattern | test("y")) | .calls] | length == 19 * 20 / 2 and all(. == 1)' err
recorded 0 "$subject" shrunk
holds '[.needles[].pattern | length] | sort == [2, 9]' err

recorded 0 "$subject" early_matches
holds '[.needles[] | [.calls, .sampled_calls]] | sort == [[100, 100], [200, 200]]' err
smaller_than 400000
recorded 0 "$subject" one_buffer
holds '(.needles | length) == 200 and all(.needles[]; .sampled_calls >= 3)' err
smaller_than 1300000
recorded 0 "$subject" many_buffers
holds '(.needles | length) == 100 and all(.needles[]; .calls == 1)' err
smaller_than $((24 << 20))
recorded 0 "$subject" one_large_call
holds '.needles[] | select(.longest_bytes == 16777216) | .sampled_calls >= 3 and .libc_ns > 0' err
smaller_than 3500000
recorded 0 "$subject" many_needles
holds '.calls == 106000 and any(.notes[]; test("too many")) and
    (.needles[] | select(.pattern == "late") | .estimated and .calls > 97000 and .calls < 103000)' err

# A file size limit thins the sample, and reaches the command as it would have.
(ulimit -f 200 && recorded 0 "$subject" counted)
holds '.needles[] | select(.pattern == "error") | .calls == 200000 and .sampled_calls > 500' err
smaller_than $((200 << 10))
(ulimit -c 0 -f 4 && recorded 153 env --default-signal=XFSZ head -c 9999 /dev/zero) 2>/dev/null

# It ends as the command did, and a signal for it goes to the command.
recorded 137 "$subject" killed 2>/dev/null
calls_are '[["last words",1000]]'
recorded 7 sh -c 'exit 7'
mkfifo ready
skiploop record --json -o calls -- "$subject" waiting >ready 2>err &
read -r _ <ready
kill -TERM $!
status=0
wait $! || status=$?
equal $status 143
calls_are '[["waiting",10]]'

# The command has the same streams, descriptors and signal settings.
echo piped | recorded 0 cat
equal "$(<out)" piped
inherits() {
    (trap '' ALRM CHLD && exec "$@" <&- 2>/dev/null)
}
equal "$(inherits skiploop record ls /proc/self/fd)" "$(inherits ls /proc/self/fd)"
signals=(grep -E '^Sig(Ign|Blk)' /proc/self/status)
equal "$(inherits skiploop record "${signals[@]}")" "$(inherits "${signals[@]}")"
LD_PRELOAD=libm.so.6 recorded 0 printenv LD_PRELOAD
has 'skiploop-recorder\.so:libm\.so\.6$' out

# When it sees nothing, it says why, and leaves an earlier file alone.
cat >search.c <<'END'
#include <string.h>
int main(int argc, char **argv) { return strstr(argv[1], argc > 2 ? argv[2] : "") == 0; }
END
cc -O2 -static search.c -o static
echo earlier >calls
exits 0 skiploop record -o calls ./static text ex
has 'static is statically linked' err
equal "$(<calls)" earlier
cc -O2 -x c - -o folded <<'END'
#include <string.h>
int main(int argc, char **argv) { return strstr(argv[argc - 1], "x") == 0; }
END
recorded 0 ./folded text
holds '.calls == 0 and .file == null and (.reason | test("compiler replaced"))' err
recorded 0 env -i "$subject" once
holds '.reason | test("cleared environment")' err

# AddressSanitizer would refuse to start. It cannot start at all under some kernels' settings.
if gcc -fsanitize=address search.c -o sanitized 2>/dev/null; then
    export ASAN_OPTIONS=detect_leaks=0
    if setarch -R ./sanitized text ex 2>/dev/null; then
        recorded 0 setarch -R ./sanitized text ex
        holds 'any(.needles[]; .pattern == "ex" and .calls == 1)' err
    fi
fi

# Refusals come before the command runs.
refuses 2 'cannot run absent-program: No such file' skiploop record absent-program
refuses 2 'cannot write no/calls: No such file' skiploop record -o no/calls echo ran
refuses 2 'is an input of this command' skiploop record -o search.c cat search.c
refuses 2 'standard output belongs to the command' skiploop record -o - echo ran
refuses 2 'record needs' skiploop record

# LD_PRELOAD cannot name a path with a space.
mkdir -p 'a prefix/libexec/skiploop'
cp "$SL_BUILD"/libexec/skiploop/skiploop-recorder.so 'a prefix/libexec/skiploop'
cp "$SL_BUILD/skiploop" 'a prefix'
exits 0 'a prefix/skiploop' record --json "$subject" once
calls_are '[["once",1]]'
