# shellcheck shell=bash
# Completes commands, flags and kernels by asking the program itself.

_skiploop_words() {
    local program=$1 current=$2 previous=$3
    if ((COMP_CWORD == 1)); then
        "$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p'
        return
    fi
    case $previous in
    -k | --kernel | --baseline) "$program" list | sed -n '2,$s/^\([^ ]\+\) .*/\1/p' ;;
    --counters) echo auto papi perf likwid sim model clock estimate ;;
    --mode) echo count first all ;;
    --prepare) echo each once ;;
    --cache) echo warm cold cold-text cold-tables ;;
    --text-format) echo auto raw fasta fastq ;;
    --pattern-format) echo auto lines fasta hex ;;
    --format) [[ ${COMP_WORDS[1]} == report ]] && echo html md || echo csv json gbench tex c ;;
    *)
        case $current in
        -*) "$program" "${COMP_WORDS[1]}" --help | sed '/^Examples:/,$d' | grep -oE -- '--[a-z][a-z0-9-]*' ;;
        @*) echo @bible @ecoli ;;
        esac
        ;;
    esac
}

_skiploop() {
    mapfile -t COMPREPLY < <(compgen -W "$(_skiploop_words "$@" 2>/dev/null)" -- "$2")
}

complete -o default -F _skiploop skiploop
