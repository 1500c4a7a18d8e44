#include "sort/output/stream.h"

#include <inttypes.h>

#include "sort/output/lcp.h"
#include "sort/output/output.h"

/* The lanes' buffers take at most a byte for each this many rows, times the bits of a symbol: a larger
 * alphabet has more lanes, and more room beside its text. A short text may still take the least room. */
enum { ROWS_A_BUFFERED_BYTE = 17, LEAST_ROOM = 1 << 20 };

/* In numbers. */
enum { SHORTEST_BUFFER = 8, LONGEST_BUFFER = 1 << 14 };

/* A buffer takes at most this part of the room that is left. */
enum { PARTS_OF_ROOM = 64 };

/* The numbers from `index` that are not yet written. */
typedef struct buffer {
    uint64_t index;
    uint32_t count, capacity;
    uint8_t bytes[];
} buffer_t;

/* Few lanes get rows at one time, so only those have a buffer. The next lane often goes on where one ends. */
typedef struct streamer {
    sapq_encoder_t encoder;
    const sapq_row_source_t *source;
    const sapq_task_t *task; /* the source's */
    const sapq_sink_t *sink;
    sapq_status_t status;    /* of the sink, or of a buffer */
    buffer_t **buffers;      /* by lane */
    buffer_t *left_over;     /* by the last lane that ended */
    sapq_account_t *account; /* of the buffers */
    uint64_t room;           /* for them, in bytes */
    uint64_t buffer_count;
} streamer_t;

static void flush(streamer_t *streamer, buffer_t *buffer) {
    const uint64_t width = streamer->encoder.width;
    if (streamer->status == SAPQ_OK && buffer->count > 0)
        streamer->status = streamer->sink->write(streamer->sink->user, buffer->index * width, buffer->bytes,
                                                 buffer->count * width, streamer->task->error);
    buffer->index += buffer->count;
    buffer->count = 0;
}

static void close_buffer(streamer_t *streamer, buffer_t **buffer) {
    if (!*buffer) return;
    flush(streamer, *buffer);
    streamer->buffer_count--;
    sapq_free(*buffer);
    *buffer = NULL;
}

static bool goes_on_at(const buffer_t *buffer, uint64_t index) {
    return buffer && buffer->index + buffer->count == index;
}

/* Returns a buffer that goes on at `index`, or NULL without memory. Its size is an equal share of the room
 * among so many `sharers`. */
static buffer_t *open_buffer(streamer_t *streamer, uint64_t index, uint64_t sharers) {
    buffer_t *buffer = streamer->left_over;
    if (goes_on_at(buffer, index)) {
        streamer->left_over = NULL;
        return buffer;
    }

    const uint64_t width = streamer->encoder.width;
    const uint64_t held = sapq_account_size(streamer->account).bits / 8;
    const uint64_t left = streamer->room - sapq_lesser(streamer->room, held);
    const uint64_t share = sapq_lesser(streamer->room / sharers, left / PARTS_OF_ROOM);
    const uint64_t capacity = sapq_greater(SHORTEST_BUFFER, sapq_lesser(LONGEST_BUFFER, share / width));
    buffer = sapq_alloc(streamer->account, 1, sizeof *buffer + capacity * width);
    if (!buffer) return NULL;

    *buffer = (buffer_t){.index = index, .capacity = (uint32_t)capacity};
    streamer->buffer_count++;
    return buffer;
}

static void put_in_lane(sapq_encoder_t *encoder, const sapq_rows_t *rows, sapq_piece_t piece) {
    streamer_t *streamer = (streamer_t *)encoder;
    buffer_t **own = streamer->buffers + rows->lane;
    const uint64_t end = piece.first + piece.count;
    while (piece.first < end && streamer->status == SAPQ_OK) {
        if (!goes_on_at(*own, piece.index) || (*own)->count == (*own)->capacity) {
            /* When a lane begins, it is not yet known how many others will. */
            const uint64_t sharers = *own ? streamer->buffer_count : streamer->source->lanes;
            close_buffer(streamer, own);
            *own = open_buffer(streamer, piece.index, sharers);
        }
        buffer_t *buffer = *own;
        if (!buffer) {
            if (streamer->status == SAPQ_OK) streamer->status = SAPQ_ERR_MEMORY;
            return;
        }

        piece.count = sapq_lesser(end - piece.first, buffer->capacity - buffer->count);
        sapq_encode(encoder, rows, piece, buffer->bytes + (uint64_t)buffer->count * encoder->width);
        buffer->count += (uint32_t)piece.count;
        piece.first += piece.count;
        piece.index += piece.count;
    }

    const bool ends_lane = rows->rank + end == sapq_slot(streamer->source->starts, rows->lane + 1);
    if (!ends_lane || !*own) return;
    close_buffer(streamer, &streamer->left_over);
    streamer->left_over = *own;
    *own = NULL;
}

/* The bytes that are left of what a whole array would take beside the packed text: a slot and a byte a
 * symbol. Making the rows takes some of that. */
static uint64_t room_left(const sapq_row_source_t *source) {
    enum { ROWS_A_WORKING_BYTE = 4, WORKING_BYTES_A_LANE = 96 };
    const uint64_t length = source->text->length, most = length * (sapq_slot_bits_for(length) / 8 + 1),
                   held = sapq_account_size(source->task.account).bits / 8 + length / ROWS_A_WORKING_BYTE +
                          source->lanes * WORKING_BYTES_A_LANE * (source->task.threads + 1);
    return most - sapq_lesser(most, held);
}

/* Each lane gathers its rows, which come in order, into writes of some length. */
static sapq_status_t stream_by_lanes(streamer_t *streamer, sapq_row_source_t *source) {
    const uint64_t room_a_bit = source->text->length / ROWS_A_BUFFERED_BYTE;
    const uint64_t room =
        sapq_lesser(sapq_greater(room_left(source), room_a_bit), room_a_bit * source->text->bits);
    streamer->room = sapq_greater(LEAST_ROOM, room);
    streamer->account = sapq_account_child(source->task.scratch, "buffers");
    streamer->buffers = sapq_alloc(source->task.scratch, source->lanes, sizeof(buffer_t *));
    if (!streamer->account || !streamer->buffers) return SAPQ_ERR_MEMORY;

    streamer->encoder.put = put_in_lane;
    SAPQ_TRY(sapq_encode_rows(source, &streamer->encoder));
    close_buffer(streamer, &streamer->left_over);
    return streamer->status;
}

/* The numbers [first, first + count) of the output. */
typedef struct slice {
    sapq_encoder_t encoder;
    uint8_t *bytes;
    uint64_t first, count;
} slice_t;

static void put_in_slice(sapq_encoder_t *encoder, const sapq_rows_t *rows, sapq_piece_t piece) {
    const slice_t *slice = (const slice_t *)encoder;
    const uint64_t begin = sapq_greater(piece.index, slice->first),
                   end = sapq_lesser(piece.index + piece.count, slice->first + slice->count);
    if (begin < end)
        sapq_encode(encoder, rows, (sapq_piece_t){piece.first + begin - piece.index, end - begin, begin},
                    slice->bytes + (begin - slice->first) * encoder->width);
}

/* Goes through the rows once for each slice. The slices are as few as the room allows. */
static sapq_status_t stream_by_slices(streamer_t *streamer, sapq_row_source_t *source) {
    enum { MOST_SLICES = 8 };
    const uint64_t length = source->text->length, width = streamer->encoder.width,
                   slices = sapq_lesser(MOST_SLICES, length * width / (room_left(source) + 1) + 1);
    slice_t slice = {streamer->encoder, .count = length / slices + 1};
    SAPQ_TRY(sapq_allocated(slice.bytes = sapq_alloc(source->task.scratch, slice.count, width)));
    slice.encoder.put = put_in_slice;
    slice.encoder.is_shared = true;
    for (; slice.first < length; slice.first += slice.count) {
        SAPQ_TRY(sapq_encode_rows(source, &slice.encoder));
        SAPQ_TRY(streamer->sink->write(streamer->sink->user, slice.first * width, slice.bytes,
                                       sapq_lesser(slice.count, length - slice.first) * width,
                                       streamer->task->error));
        sapq_task_count(streamer->task, "slices", 1);
    }
    streamer->encoder.primary = slice.encoder.primary;
    return SAPQ_OK;
}

/* For a source that makes the whole of a BWT faster than it gives rows. */
static sapq_status_t stream_whole_bwt(streamer_t *streamer, sapq_row_source_t *source) {
    const sapq_target_t target = {
        sapq_alloc(source->task.scratch, source->text->length, streamer->encoder.width),
        streamer->encoder.width};
    SAPQ_TRY(target.bytes ? source->ops->write_bwt(source, target, &streamer->encoder.primary)
                          : SAPQ_ERR_MEMORY);
    return streamer->sink->write(streamer->sink->user, 0, target.bytes, source->text->length * target.width,
                                 streamer->task->error);
}

static sapq_status_t stream_slots(streamer_t *streamer, sapq_slots_t numbers, uint64_t count) {
    const uint32_t width = streamer->encoder.width;
    buffer_t *buffer =
        sapq_alloc(streamer->task->scratch, 1, sizeof *buffer + sapq_lesser(count, LONGEST_BUFFER) * width);
    if (!buffer) return SAPQ_ERR_MEMORY;

    for (uint64_t first = 0; first < count; first += LONGEST_BUFFER) {
        const uint64_t size = sapq_lesser(LONGEST_BUFFER, count - first);
        for (uint64_t at = 0; at < size; at++)
            sapq_number_put((sapq_target_t){buffer->bytes, width}, at, sapq_slot(numbers, first + at));
        buffer->count = (uint32_t)size;
        flush(streamer, buffer);
    }
    return streamer->status;
}

sapq_status_t sapq_check_width(uint32_t width, uint64_t largest, sapq_error_t *error) {
    const uint32_t least = (sapq_bit_width(largest | 1) + 7) / 8;
    if (width >= least && width <= 8) return SAPQ_OK;
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                     "the width is %" PRIu32 " bytes, and numbers up to %" PRIu64 " need %" PRIu32 " to 8",
                     width, largest, least);
}

/* The values are below n, so they need a look only if n does not fit. */
static sapq_status_t check_lcp_width(const streamer_t *streamer, sapq_slots_t lcp, uint64_t count) {
    if (sapq_check_width(streamer->encoder.width, count - 1, NULL) == SAPQ_OK) return SAPQ_OK;
    uint64_t largest = 0;
    for (uint64_t rank = 0; rank < count; rank++)
        largest = sapq_greater(largest, sapq_slot(lcp, rank));
    return sapq_check_width(streamer->encoder.width, largest, streamer->task->error);
}

static sapq_status_t stream_held_array(streamer_t *streamer, sapq_row_source_t *source,
                                       sapq_array_kind_t kind, uint64_t separator) {
    const sapq_text_t *text = source->text;
    sapq_slots_t numbers;
    SAPQ_TRY(sapq_slots_init(&numbers, streamer->task->scratch, text->length, source->largest));
    SAPQ_TRY(kind == SAPQ_INVERSE_ARRAY ? sapq_inverse_into_slots(source, numbers)
                                        : sapq_array_into_slots(source, numbers));
    if (kind == SAPQ_LCP_ARRAY) {
        SAPQ_TRY(sapq_lcp_of(streamer->task, text, separator, numbers, numbers));
        SAPQ_TRY(check_lcp_width(streamer, numbers, text->length));
    }
    return stream_slots(streamer, numbers, text->length);
}

sapq_status_t sapq_stream_rows(sapq_row_source_t *source, sapq_array_kind_t kind, uint64_t separator,
                               uint32_t width, const sapq_sink_t *sink, uint64_t *primary) {
    streamer_t streamer = {.encoder = {source->text, kind == SAPQ_BWT, .width = width},
                           .source = source,
                           .task = &source->task,
                           .sink = sink};
    if (source->text->length == 0) return SAPQ_OK;
    if (kind == SAPQ_BWT && source->ops->holds_array) {
        SAPQ_TRY(stream_whole_bwt(&streamer, source));
    } else if (kind == SAPQ_LCP_ARRAY || kind == SAPQ_INVERSE_ARRAY || source->ops->holds_array) {
        SAPQ_TRY(stream_held_array(&streamer, source, kind, separator));
    } else {
        SAPQ_TRY(sink->is_in_order ? stream_by_slices(&streamer, source)
                                   : stream_by_lanes(&streamer, source));
    }
    *primary = streamer.encoder.primary;
    return SAPQ_OK;
}
