#include "input/layout.h"

void layout_free(layout_t *layout) {
    bytes_free(&layout->segments);
    bytes_free(&layout->names);
}

void layout_begin_record(layout_t *layout, const char *name) {
    bytes_t *names = &layout->names;
    layout->name = names->length;
    layout->offset = 0;
    layout->records++;
    if (!name[0]) bytes_printf(names, "%" PRIu64, layout->records);
    for (; *name; name++)
        bytes_append(names, (uint8_t)*name <= ' ' ? "_" : name, 1);
    bytes_append(names, "", 1);
}

void layout_keep(layout_t *layout, uint64_t start, uint64_t count) {
    if (count == 0) return;
    bytes_t *segments = &layout->segments;
    sapq_segment_t *last =
        segments->length > 0 ? (sapq_segment_t *)(segments->data + segments->length) - 1 : NULL;
    if (last && last->name == layout->name && last->offset + last->length == layout->offset) {
        last->length += count;
    } else {
        bytes_append(segments, &(sapq_segment_t){start, count, layout->offset, layout->name}, sizeof *last);
    }
    layout->offset += count;
}

typedef struct hashed_name {
    uint64_t hash;
    const char *name;
} hashed_name_t;

static int compare_names(const void *left, const void *right) {
    const hashed_name_t *first = left;
    const hashed_name_t *second = right;
    if (first->hash != second->hash) return first->hash < second->hash ? -1 : 1;
    return strcmp(first->name, second->name);
}

const char *repeated_name(const sapq_records_t *records) {
    g_autofree hashed_name_t *sorted = allocate(records->segment_count, sizeof *sorted);
    size_t count = 0;
    for (uint64_t at = 0; at < records->segment_count; at++) {
        const char *name = records->names + records->segments[at].name;
        if (count == 0 || sorted[count - 1].name != name)
            sorted[count++] = (hashed_name_t){hash_bytes(0, name, strlen(name)), name};
    }

    qsort(sorted, count, sizeof *sorted, compare_names);
    for (size_t at = 1; at < count; at++) {
        const bool is_other_record = sorted[at - 1].name != sorted[at].name;
        if (is_other_record && compare_names(&sorted[at - 1], &sorted[at]) == 0) return sorted[at].name;
    }
    return NULL;
}

sapq_records_t layout_records(const layout_t *layout, uint32_t flags) {
    return (sapq_records_t){(const sapq_segment_t *)layout->segments.data,
                            layout->segments.length / sizeof(sapq_segment_t), layout->names.data,
                            layout->names.length, flags};
}
