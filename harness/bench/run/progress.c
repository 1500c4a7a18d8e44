#include "bench/run/progress.h"

#include "bench/record/warnings.h"

#define QUIET_SECONDS 10.0

typedef struct cell_state {
    uint32_t repetitions;
    bool settled;
} cell_state_t;

struct progress {
    sweep_t sweep;
    uint64_t settled, kept, skipped, failed, doubted, without_data;
    double started, last_said, weight_run, weight_left;
    cell_state_t cells[];
};

/* A rough cost of one repetition, for the time left: its timings, and a build at some tens of nanoseconds a
 * symbol. Until a cell has run, its size is that of its axis, or a guess. */
static double weight_of(const planned_cell_t *planned, double size) {
    if (isnan(size)) size = planned->size > 0 ? (double)planned->size : 1 << 22;
    return 0.01 + 10 * planned->cell.settings.min_seconds + 8e-8 * size;
}

progress_t *begin_progress(sweep_t sweep) {
    progress_t *progress = shared_memory(sizeof *progress + sweep.count * sizeof *progress->cells);
    progress->sweep = sweep;
    progress->started = progress->last_said = monotonic_seconds();
    EACH(planned, sweep)
        progress->weight_left += (double)planned->cell.settings.repetitions * weight_of(planned, NAN);
    return progress;
}

static void say_with_time_left(progress_t *progress, const record_t *record, const char *what) {
    progress->last_said = monotonic_seconds();
    const double left = progress->weight_run > 0 ? fmax(0, (progress->last_said - progress->started) *
                                                               progress->weight_left / progress->weight_run)
                                                 : 0;
    say("[%" PRIu64 "/%zu, %.0f:%02.0f left] %s: %s", progress->settled, progress->sweep.count,
        floor(left / 60), floor(fmod(left, 60)), cell_identity(record), what);
}

static void advance(progress_t *progress, size_t cell, uint64_t count) {
    progress->weight_left -=
        (double)(count - progress->cells[cell].repetitions) * weight_of(&progress->sweep.items[cell], NAN);
    progress->cells[cell].repetitions = (uint32_t)count;
}

void note_repetition(progress_t *progress, size_t cell, const record_t *record, size_t count) {
    const planned_cell_t *planned = &progress->sweep.items[cell];
    advance(progress, cell, lesser(count, planned->cell.settings.repetitions));
    if (count <= planned->cell.settings.repetitions) progress->weight_run += weight_of(planned, record->n);
    if (record->ending.status == STATUS_PENDING && monotonic_seconds() > progress->last_said + QUIET_SECONDS)
        say_with_time_left(progress, record,
                           lasting_text("repetition %zu of %" PRIu64, count,
                                        greater(count, planned->cell.settings.repetitions)));
}

void note_settled(progress_t *progress, size_t cell, const record_t *record, bool was_kept) {
    const ending_t ending = record->ending;
    advance(progress, cell, progress->sweep.items[cell].cell.settings.repetitions);
    progress->cells[cell].settled = true;
    progress->settled++;
    progress->kept += was_kept;
    progress->skipped += ending.status == STATUS_SKIPPED;
    progress->failed += is_failure(ending);
    progress->without_data += lacks_dataset(record);
    progress->doubted += or_empty(record->warnings)[0] != '\0';
    if (was_kept && !is_failure(ending)) return;
    say_with_time_left(
        progress, record,
        lasting_text("%s%s%s%s", status_name(ending.status), was_kept ? " in an earlier run" : "",
                     ending.reason ? ": " : "", or_empty(ending.reason)));
    say_warnings(record, cell_identity(record));
}

bool is_settled(const progress_t *progress, size_t cell) {
    return progress->cells[cell].settled;
}

uint64_t end_progress(const progress_t *progress, const char *folder) {
    say("%zu cells in %s: %" PRIu64 " ok, %" PRIu64 " skipped, %" PRIu64 " failed; %" PRIu64
        " kept from an earlier run; %" PRIu64 " with warnings%s",
        progress->sweep.count, folder, progress->sweep.count - progress->skipped - progress->failed,
        progress->skipped, progress->failed, progress->kept, progress->doubted,
        progress->without_data > 0
            ? lasting_text("; %" PRIu64 " skipped since their dataset could not be had",
                           progress->without_data)
            : "");
    return progress->failed;
}
