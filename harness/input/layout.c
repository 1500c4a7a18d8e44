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

static int compare_names(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

const char *layout_repeated_name(const layout_t *layout) {
    AUTO_FREE const char **sorted = allocate(layout->records, sizeof *sorted);
    for (uint64_t record = 0, at = 0; record < layout->records; at += strlen(sorted[record++]) + 1)
        sorted[record] = layout->names.data + at;
    qsort((void *)sorted, layout->records, sizeof *sorted, compare_names);
    for (uint64_t record = 1; record < layout->records; record++) {
        if (strcmp(sorted[record - 1], sorted[record]) == 0) return sorted[record];
    }
    return NULL;
}

sapq_records_t layout_records(const layout_t *layout, uint32_t flags) {
    return (sapq_records_t){(const sapq_segment_t *)layout->segments.data,
                            layout->segments.length / sizeof(sapq_segment_t), layout->names.data,
                            layout->names.length, flags};
}
