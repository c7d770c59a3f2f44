/* Automata for SMART files. The macros work on arrays that the caller has under these names. */
#ifndef SL_SMART_AUTOMATON_H
#define SL_SMART_AUTOMATON_H

#include "GRAPH.h"
#include "define.h"

#include <stdlib.h>
#include <string.h>

#define getTarget(state, letter) ttrans[(state) * SIGMA + (letter)]
#define getShift(state, letter) tshift[(state) * SIGMA + (letter)]
#define getSMA(state, letter) ttransSMA[(state) * SIGMA + (letter)]
#define getLength(state) tlength[state]
#define getSuffixLink(state) tsuffix[state]
#define getPosition(state) tposition[state]
#define isTerminal(state) tterminal[state]

#define setTarget(state, letter, value) (getTarget(state, letter) = (value))
#define setShift(state, letter, value) (getShift(state, letter) = (value))
#define setSMA(state, letter, value) (getSMA(state, letter) = (value))
#define setLength(state, value) (getLength(state) = (value))
#define setSuffixLink(state, value) (getSuffixLink(state) = (value))
#define setPosition(state, value) (getPosition(state) = (value))
#define setTerminal(state) (isTerminal(state) = 1)
#define newState() counter++

/* Callers pass char and unsigned char alike, hence the void pointers. */

/* The caller frees it. */
static inline void *reverse(const void *string, int m) {
    char *reversed = calloc((size_t)m + 1, 1);
    for (int i = 0; reversed && i < m; i++)
        reversed[i] = ((const char *)string)[m - 1 - i];
    return reversed;
}

/* State j has just read the first j letters of the pattern. */
static inline void preSMA(const void *pattern, int m, int *ttransSMA) {
    const unsigned char *letters = pattern;
    memset(ttransSMA, 0, SIGMA * sizeof(int));
    for (int state = 0; state < m; state++) {
        const int border = getSMA(state, letters[state]);
        setSMA(state, letters[state], state + 1);
        memcpy(&getSMA(state + 1, 0), &getSMA(border, 0), SIGMA * sizeof(int));
    }
}

/* The suffix automaton (Blumer and others 1985). `ttrans` comes filled with UNDEFINED. */
static inline void buildSimpleSuffixAutomaton(const void *pattern, int m, int *ttrans, int *tlength,
                                              int *tsuffix, void *terminal_bytes) {
    const int start = 0;
    const int above_start = 1;
    int counter = 2;
    int whole = start;
    setLength(start, 0);
    setSuffixLink(start, above_start);
    for (int i = 0; i < m; i++) {
        const int letter = ((const unsigned char *)pattern)[i];
        int suffix = whole;
        whole = newState();
        setLength(whole, i + 1);
        for (; suffix != above_start && getTarget(suffix, letter) == UNDEFINED;
             suffix = getSuffixLink(suffix))
            setTarget(suffix, letter, whole);
        const int known = suffix == above_start ? start : getTarget(suffix, letter);
        setSuffixLink(whole, known);
        if (suffix == above_start || getLength(known) == getLength(suffix) + 1)
            continue;
        /* `known` also stands for longer strings, which do not end here: split it. */
        const int shorter = newState();
        memcpy(&getTarget(shorter, 0), &getTarget(known, 0), SIGMA * sizeof(int));
        setLength(shorter, getLength(suffix) + 1);
        setSuffixLink(shorter, getSuffixLink(known));
        setSuffixLink(known, shorter);
        setSuffixLink(whole, shorter);
        for (; suffix != above_start && getTarget(suffix, letter) == known;
             suffix = getSuffixLink(suffix))
            setTarget(suffix, letter, shorter);
    }
    unsigned char *tterminal = terminal_bytes;
    for (int state = whole; state != above_start; state = getSuffixLink(state))
        setTerminal(state);
}

#endif
