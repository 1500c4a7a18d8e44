#include "bench/measure/timer.h"

#include <benchmark/benchmark.h>

#include <unistd.h>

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
            timing.iterations = static_cast<uint64_t>(run.iterations);
            timing.real_ns = run.GetAdjustedRealTime();
            timing.cpu_ns = run.GetAdjustedCPUTime();
        }
    }
};

bool run_laps(benchmark::State &state, const timed_work_t &work) {
    work.restart(work.user);
    while (state.KeepRunningBatch(state.max_iterations)) {
        state.PauseTiming();
        for (auto left = static_cast<uint64_t>(state.max_iterations); left > 0;) {
            left -= work.before_lap(work.user, left);
            state.ResumeTiming();
            work.run(work.user);
            state.PauseTiming();
            if (!work.after_lap(work.user)) {
                state.SkipWithError("gave up");
                return false;
            }
        }
        state.ResumeTiming();
    }
    return true;
}

// Its flags' variables are BENCHMARK_* and V. A new release may add more, so none is overridden by name: all
// are hidden, by a first letter that no name has. This runs before the C library and the sanitizers are
// ready.
constexpr char HIDDEN_B = '\1', HIDDEN_V = '\2';

__attribute__((no_sanitize("address", "undefined"))) void hide_environment(int /*count*/, char ** /*words*/,
                                                                           char **variables) {
    for (; *variables; variables++) {
        char *name = *variables;
        const char *prefix = name[0] == 'V' ? "V=" : "BENCHMARK_";
        size_t same = 0;
        while (prefix[same] && name[same] == prefix[same])
            same++;
        if (!prefix[same]) name[0] = name[0] == 'V' ? HIDDEN_V : HIDDEN_B;
    }
}

__attribute__((used, section(".preinit_array"))) void (*const before_libraries)(int, char **,
                                                                                char **) = hide_environment;

}  // namespace

void reveal_environment() {
    for (char **variable = environ; *variable; variable++) {
        if (**variable == HIDDEN_B) **variable = 'B';
        if (**variable == HIDDEN_V) **variable = 'V';
    }
}

timing_t time_work(const timed_work_t *work, uint64_t count, double min_seconds) {
    bool finished = true;
    // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the library owns what it registers.
    auto *registered = benchmark::RegisterBenchmark(
        "work", [&](benchmark::State &state) { finished = finished && run_laps(state, *work); });
    registered->Repetitions(1)->UseRealTime()->Unit(benchmark::kNanosecond);
    if (count > 0) {
        registered->Iterations(static_cast<benchmark::IterationCount>(count));
    } else {
        registered->MinTime(min_seconds);
    }
    Collector collector;
    benchmark::RunSpecifiedBenchmarks(&collector, ".");
    benchmark::ClearRegisteredBenchmarks();
    return finished ? collector.timing : timing_t{};
}
