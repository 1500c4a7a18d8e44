#include "locate/batch.h"

#include "query/ask.h"
#include "query/reply.h"

/* These bound a batch's memory. A pattern with more hits is searched again alone. */
enum { BATCH_SYMBOLS = 1 << 20, HITS_HELD = 256, LINE_BYTES_HELD = 1 << 22 };

void batch_free(batch_t *batch) {
    bytes_free(&batch->names);
    bytes_free(&batch->symbols);
    bytes_free(&batch->lines);
    free(batch->words);
    for (size_t at = 0; at < G_N_ELEMENTS(batch->hits); at++)
        bytes_free(&batch->hits[at]);
}

static sapq_status_t append_tokens(bytes_t *symbols, const search_t *search, const bytes_t *written,
                                   sapq_error_t *error) {
    AUTO_SYMBOLS tokens = symbols_of(written->data, written->length);
    SAPQ_TRY(spell_for(search->form, &tokens, error));
    bytes_append(symbols, tokens.items, tokens.length * sizeof *tokens.items);
    return SAPQ_OK;
}

sapq_status_t batch_fill(batch_t *batch, const search_t *search, pattern_reader_t *reader,
                         sapq_error_t *error) {
    batch->count = batch->names.length = batch->symbols.length = 0;
    while (batch->count < BATCH_READS && batch->symbols.length + batch->names.length < BATCH_SYMBOLS) {
        bool found = false;
        SAPQ_TRY(next_pattern(reader, &found, error));
        if (!found) break;
        if (search->form->has_tokens) {
            SAPQ_TRY(at_line(&reader->records.lines,
                             append_tokens(&batch->symbols, search, &reader->symbols, error), error));
        } else if (holds_sequences(search->form) && !has_records(reader->format) &&
                   !are_letters(reader->symbols.data, reader->symbols.length)) {
            SAPQ_TRY(check_is_sequence(reader, error));
            /* As in the records of such a text, a blank is no symbol. */
            for (uint64_t at = 0; at < reader->symbols.length; at++)
                bytes_append(&batch->symbols, reader->symbols.data + at, !is_blank(reader->symbols.data[at]));
        } else {
            bytes_append(&batch->symbols, reader->symbols.data, reader->symbols.length);
        }
        bytes_append(&batch->names, reader->name.data, reader->name.length);
        batch->count++;
        batch->reads[batch->count].name = batch->names.length;
        batch->reads[batch->count].symbols = batch->symbols.length;
    }
    return SAPQ_OK;
}

void batch_tell_apart(batch_t *batch, read_names_t *names, uint64_t earlier) {
    uint64_t hashes[BATCH_READS];
    for (uint64_t read = 0; read < batch->count; read++) {
        const uint64_t start = batch->reads[read].name;
        hashes[read] = hash_bytes(0, batch->names.data + start, batch->reads[read + 1].name - start);
    }
    expect_read_names(names, hashes, batch->count);
    for (uint64_t read = 0; read < batch->count; read++)
        batch->reads[read].number = add_read_name(names, hashes[read]) ? earlier + read + 1 : 0;
}

static uint64_t length_of(const batch_t *batch, const search_t *search, uint64_t read) {
    return (batch->reads[read + 1].symbols - batch->reads[read].symbols) >> search->form->has_tokens;
}

/* Returns whether the text has all of its symbols. */
static bool pack_strand(batch_t *batch, const search_t *search, uint64_t read, strand_t strand,
                        uint64_t *words) {
    const void *symbols = batch->symbols.data + batch->reads[read].symbols;
    const uint64_t length = length_of(batch, search, read);
    if (!search->form->has_tokens) {
        const uint32_t faults = code_read(&search->coder, strand, symbols, length, words);
        batch->reads[read].has_other_codes = faults & NO_BASE;
        return faults == 0;
    }
    sapq_pattern_t pattern;
    return sapq_pattern_from_symbols(search->index, symbols, length, words, &pattern) == SAPQ_OK &&
           pattern.form == SAPQ_PATTERN_EXACT;
}

/* A pattern that is not to be searched becomes one above every suffix, which has no hit. */
static void pack_reads(batch_t *batch, const search_t *search) {
    const uint32_t strands = search->coder.strands, bits = search->coder.bits;
    const uint64_t needed =
        strands * (SAPQ_WORDS(batch->symbols.length * bits) + batch->count * SAPQ_WORDS(0));
    if (needed > batch->word_count)
        batch->words = reallocate(batch->words, batch->word_count = needed, sizeof *batch->words);
    uint64_t *words = batch->words;
    for (uint64_t read = 0; read < batch->count; read++) {
        const uint64_t length = length_of(batch, search, read);
        const bool is_short = length < sapq_shortest_pattern(search->index);
        batch->reads[read].is_too_short = batch->reads[read].has_other_codes = false;
        for (strand_t strand = FORWARD; strand < strands; strand++, words += SAPQ_WORDS(length * bits)) {
            const bool can_occur = length > 0 && pack_strand(batch, search, read, strand, words);
            batch->reads[read].is_too_short |= can_occur && is_short;
            batch->patterns[read * strands + strand] = (sapq_pattern_t){
                {words, length}, can_occur && !is_short ? SAPQ_PATTERN_EXACT : SAPQ_PATTERN_ABOVE_ALL};
            batch->hits[read * strands + strand].length = 0;
        }
    }
}

typedef struct gatherer {
    batch_t *batch;
    const search_t *search;
    uint64_t most;  /* hits of a pattern */
    uint64_t first; /* the pattern that the index knows as number 0 */
} gatherer_t;

static uint64_t count_of(const bytes_t *hits) {
    return hits->length / sizeof(uint64_t);
}

static bool gather(void *user, uint64_t pattern, uint64_t position) {
    const gatherer_t *gatherer = user;
    bytes_t *hits = &gatherer->batch->hits[gatherer->first + pattern];
    if (sapq_segment_holding(&gatherer->search->records, position,
                             gatherer->batch->patterns[gatherer->first + pattern].string.length))
        add_to_reply(hits, position);
    return count_of(hits) < gatherer->most;
}

/* One hit past the most shows that a read was cut. */
static sapq_status_t gather_hits(batch_t *batch, const search_t *search, uint64_t first, uint64_t count,
                                 uint64_t held) {
    gatherer_t gatherer = {
        .batch = batch, .search = search, .most = lesser(held - 1, search->most_hits) + 1, .first = first};
    const questions_t questions = {.query = SAPQ_LOCATE, .count = count, .lows = batch->patterns + first};
    return ask_batch(search->index, &questions, &(answers_t){.visit_hit = gather, .user = &gatherer});
}

static void append_line(batch_t *batch, const search_t *search, uint64_t read, uint64_t position,
                        strand_t strand) {
    const uint64_t length = length_of(batch, search, read);
    const sapq_segment_t *segment = sapq_segment_holding(&search->records, position, length);
    const char *record = search->records.names + segment->name;
    const uint64_t start = segment->offset + position - segment->start;
    bytes_t *lines = &batch->lines;
    bytes_append(lines, record, strlen(record));
    bytes_append(lines, "\t", 1);
    append_number(lines, start);
    bytes_append(lines, "\t", 1);
    append_number(lines, start + length);
    bytes_append(lines, "\t", 1);
    bytes_append(lines, batch->names.data + batch->reads[read].name,
                 batch->reads[read + 1].name - batch->reads[read].name);
    if (batch->reads[read].number > 0) {
        bytes_append(lines, "#", 1);
        append_number(lines, batch->reads[read].number);
    }
    bytes_append(lines, strand == FORWARD ? "\t0\t+\n" : "\t0\t-\n", 5);
}

static uint64_t hit_at(const bytes_t *hits, uint64_t number) {
    return number < count_of(hits) ? ((const uint64_t *)hits->data)[number] : SAPQ_NONE;
}

static void append_lines(batch_t *batch, const search_t *search, uint64_t read, line_writer_t write,
                         void *user) {
    const bytes_t *forward = &batch->hits[read * search->coder.strands],
                  *reverse = search->coder.strands == STRANDS ? forward + 1 : &(bytes_t){0};
    const uint64_t found = count_of(forward) + count_of(reverse), shown = lesser(found, search->most_hits);
    for (uint64_t taken[STRANDS] = {0, 0}; taken[FORWARD] + taken[REVERSE] < shown;) {
        const uint64_t next[STRANDS] = {hit_at(forward, taken[FORWARD]), hit_at(reverse, taken[REVERSE])};
        const strand_t strand = next[REVERSE] < next[FORWARD] ? REVERSE : FORWARD;
        append_line(batch, search, read, next[strand], strand);
        taken[strand]++;
        if (batch->lines.length < LINE_BYTES_HELD) continue;
        write(user, &batch->lines);
        batch->lines.length = 0;
    }
    batch->counts.found += found > 0;
    batch->counts.hits += shown;
    batch->counts.cut += shown < found;
    batch->counts.too_short += batch->reads[read].is_too_short;
    batch->counts.with_other_codes += batch->reads[read].has_other_codes;
    batch->counts.numbered += batch->reads[read].number > 0;
}

sapq_status_t batch_search(batch_t *batch, const search_t *search, line_writer_t write, void *user) {
    const uint32_t strands = search->coder.strands;
    batch->counts = (read_counts_t){.reads = batch->count};
    batch->lines.length = 0;
    pack_reads(batch, search);
    SAPQ_TRY(gather_hits(batch, search, 0, batch->count * strands, HITS_HELD));
    for (uint64_t read = 0; read < batch->count; read++) {
        for (uint64_t pattern = read * strands; pattern < (read + 1) * strands; pattern++) {
            bytes_t *hits = &batch->hits[pattern];
            if (count_of(hits) == HITS_HELD && search->most_hits >= HITS_HELD) {
                hits->length = 0;
                SAPQ_TRY(gather_hits(batch, search, pattern, 1, UINT64_MAX));
            }
            if (count_of(hits) > 1) sort_reply(hits);
        }
        append_lines(batch, search, read, write, user);
        for (uint64_t pattern = read * strands; pattern < (read + 1) * strands; pattern++) {
            if (count_of(&batch->hits[pattern]) > HITS_HELD) bytes_free(&batch->hits[pattern]);
        }
    }
    write(user, &batch->lines);
    return SAPQ_OK;
}
