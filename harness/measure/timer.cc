#include "measure/timer.h"

#include <benchmark/benchmark.h>

#include <algorithm>

namespace {

class Collector : public benchmark::BenchmarkReporter {
   public:
    timing_t timing{};

    bool ReportContext(const Context & /*context*/) override {
        return true;
    }

    void ReportRuns(const std::vector<Run> &runs) override {
        for (const Run &run : runs) {
            if (run.run_type != Run::RT_Iteration) continue;
            timing = {static_cast<uint64_t>(run.iterations), run.GetAdjustedRealTime(),
                      run.GetAdjustedCPUTime()};
        }
    }
};

bool run_laps(benchmark::State &state, const timed_work_t &work) {
    work.restart(work.user);
    while (state.KeepRunningBatch(state.max_iterations)) {
        state.PauseTiming();
        for (auto left = static_cast<uint64_t>(state.max_iterations); left > 0;) {
            const uint64_t lap = std::min(left, work.longest_lap);
            left -= lap;
            work.before_lap(work.user, lap);
            state.ResumeTiming();
            work.run(work.user, lap);
            state.PauseTiming();
            if (!work.after_lap(work.user, lap)) {
                state.SkipWithError("gave up");
                return false;
            }
        }
        state.ResumeTiming();
    }
    return true;
}

}  // namespace

timing_t time_work(const timed_work_t *work, double min_seconds) {
    bool finished = true;
    // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the library owns what it registers.
    auto *registered = benchmark::RegisterBenchmark(
        "work", [&](benchmark::State &state) { finished = finished && run_laps(state, *work); });
    registered->MinTime(min_seconds)->UseRealTime()->Unit(benchmark::kNanosecond);
    Collector collector;
    benchmark::RunSpecifiedBenchmarks(&collector, ".");
    benchmark::ClearRegisteredBenchmarks();
    return finished ? collector.timing : timing_t{};
}
