/* Raw bytes are never altered. FASTA and FASTQ give only upper-case symbols, the same with any line end. */
#include "fuzz.h"
#include "input/sequence.h"

static bool read_as(const void *data, size_t size, format_t format, bytes_t *symbols) {
    AUTO_SOURCE *source = source_from_memory("the input", data, size);
    insist(recognise(source, &(recognition_t){0}, NULL) == SAPQ_OK);
    sequence_t sequence = {.wanted = SAPQ_NONE, .limit = SAPQ_MAX_LENGTH, .separator = '$'};
    sapq_error_t error = {0};
    const bool read = read_sequence(source, format, &sequence, &error) == SAPQ_OK;
    insist(read || error.message[0]);
    *symbols = sequence.symbols;
    return read;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    AUTO_BYTES raw = {0}, crlf = {0};
    insist(read_as(data, size, FORMAT_RAW, &raw) && same_bytes(&raw, &(bytes_t){(char *)data, size, 0}));
    for (size_t at = 0; at < size; at++)
        bytes_append(&crlf, data[at] == '\n' ? (const uint8_t *)"\r\n" : data + at, data[at] == '\n' ? 2 : 1);
    const bool may_be_utf16 = size > 0 && data[0] >= 0xfe;
    for (format_t format = FORMAT_FASTA; format <= FORMAT_FASTQ; format++) {
        AUTO_BYTES first = {0}, second = {0};
        if (!read_as(data, size, format, &first)) continue;
        for (uint64_t at = 0; at < first.length; at++)
            insist(first.data[at] && strchr("ABCDEFGHIJKLMNOPQRSTUVWXYZ*-.$", first.data[at]));
        if (!may_be_utf16)
            insist(read_as(crlf.data, crlf.length, format, &second) && same_bytes(&first, &second));
    }
    return 0;
}
