/* The reply to a query line. It is its numbers, as the bytes of uint64_t: ascending for a report, 0 or 1 for
 * empty, and none where min or select has no answer. That of extract is its symbols, as the bytes of
 * uint16_t. */
#ifndef HARNESS_QUERY_REPLY_H
#define HARNESS_QUERY_REPLY_H

#include "query/line.h"

void add_to_reply(bytes_t *reply, uint64_t number);

void sort_reply(bytes_t *reply);

/* Appends a reply as `sapq query` prints it. */
void append_reply(bytes_t *out, sapq_query_t query, const bytes_t *reply, bool has_tokens);

/* Replaces `reply` with the structure's. `data` is what it was built over. */
sapq_status_t reply_to(const sapq_structure_t *structure, const data_t *data, const query_line_t *question,
                       bytes_t *reply, sapq_error_t *error);

#endif
