/* How the program talks to a worker. Four memory files are named on the worker's command line:
 *
 *   request  {"task": {"name", "cpu"?, "seed"?, ...},
 *             "workloads": [{"text", "text_at", "patterns", "spans", "jobs", "hints", "sets",
 *                            "mode", "prepare", "cache", "caller", "between", "page_bytes",
 *                            "replay", "c_strings"}],
 *             "cells": [{"workload", "objects", "symbol", "code_bytes", "parts", "iterations",
 *                        "steps"}]}
 *   data     the arrays that a workload names, each as [offset, bytes]
 *   replies  one JSON object a line; "cell" is an index into the request's cells
 *   heartbeat  an sl_heartbeat, which tells a crash from a hang and says whose it is
 */
#ifndef SL_BENCH_LAUNCH_PROTOCOL_H
#define SL_BENCH_LAUNCH_PROTOCOL_H

#include <stdint.h>

enum { SL_FILE_REQUEST, SL_FILE_DATA, SL_FILE_REPLIES, SL_FILE_HEARTBEAT, SL_FILES };

#define SL_NO_CELL (-1)

typedef struct {
    volatile int64_t cell; /* whose code is running, or SL_NO_CELL */
    volatile uint64_t beats;
    volatile uint64_t finished;
} sl_heartbeat;

#endif
