/* A word list that is read, once written out again, reads as the same. */
#include "fuzz.h"
#include "input/fields.h"
#include "input/word_list.h"

static bool read_list(const void *bytes, size_t size, data_t *data) {
    AUTO_SOURCE *source = source_from_memory("the list", bytes, size);
    sapq_error_t error = {0};
    const word_list_request_t whole = {.wanted = SAPQ_NONE, .limit = SAPQ_MAX_LENGTH};
    const bool read = read_word_list(source, whole, data, &error) == SAPQ_OK;
    insist(read || error.message[0]);
    return read;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    AUTO_DATA first = {0}, second = {0};
    if (!read_list(data, size, &first)) return 0;
    const sapq_strings_t *strings = &first.strings;
    insist(strings->length * strings->bits <= 64 && first.text->length == strings->count * strings->length);
    AUTO_BYTES list = {0};
    for (uint64_t index = 0; index < strings->count; index++) {
        uint16_t symbols[64];
        for (uint32_t at = 0; at < strings->length; at++)
            symbols[at] = (uint16_t)sapq_text_symbol(first.text,
                                                     sapq_text_at(first.text, index * strings->length + at));
        append_string_field(&list, symbols, strings->length);
        bytes_printf(&list, " %" PRIu64 "\n", strings->values[index]);
    }
    insist(read_list(list.data, list.length, &second) && data_hash(&first) == data_hash(&second));
    return 0;
}
