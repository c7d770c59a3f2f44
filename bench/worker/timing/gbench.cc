#include "bench/worker/timing/gbench.h"

#include <benchmark/benchmark.h>

#include <string>
#include <vector>

namespace {

class Collector : public benchmark::BenchmarkReporter {
  public:
    sl_gbench_time time = {0, 0};

    bool ReportContext(const Context & /*context*/) override {
        return true;
    }

    void ReportRuns(const std::vector<Run> &runs) override {
        for (const Run &run : runs)
            if (run.run_type == Run::RT_Iteration)
                time = {run.real_accumulated_time * 1e9, run.cpu_accumulated_time * 1e9};
    }
};

// BENCHMARK_* variables set the flags' defaults before main, so every one that matters is given.
bool initialise() {
    std::string words[] = {"worker",
                           "--benchmark_repetitions=1",
                           "--benchmark_min_warmup_time=0",
                           "--benchmark_list_tests=false",
                           "--benchmark_out=",
                           "--benchmark_out_format=json",
                           "--benchmark_format=console",
                           "--benchmark_color=false",
                           "--benchmark_time_unit=ns",
                           "--benchmark_perf_counters=",
                           "--benchmark_enable_random_interleaving=false",
                           "--benchmark_report_aggregates_only=false",
                           "--benchmark_display_aggregates_only=false"};
    std::vector<char *> argv;
    for (std::string &word : words)
        argv.push_back(word.data());
    int argc = static_cast<int>(argv.size());
    benchmark::Initialize(&argc, argv.data());
    return true;
}

} // namespace

sl_gbench_time sl_gbench_sample(sl_gbench_body *body, void *context, size_t iterations,
                                bool manual) {
    [[maybe_unused]] static const bool initialised = initialise();
    // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the library owns it.
    auto *sample = benchmark::RegisterBenchmark("sample", [=](benchmark::State &state) {
        while (state.KeepRunningBatch(state.max_iterations)) {
            const double ns = body(context, iterations);
            if (manual)
                state.SetIterationTime(ns / 1e9);
        }
    });
    sample->Iterations(static_cast<benchmark::IterationCount>(iterations));
    if (manual)
        sample->UseManualTime();
    else
        sample->UseRealTime();
    Collector collector;
    benchmark::RunSpecifiedBenchmarks(&collector, ".");
    benchmark::ClearRegisteredBenchmarks();
    return collector.time;
}
