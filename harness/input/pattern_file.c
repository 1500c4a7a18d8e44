#include "input/pattern_file.h"

#include "input/members.h"
#include "input/patterns.h"
#include "input/question.h"

#define PIZZA_CHILI_HEADER "# number="

typedef struct gathered {
    bytes_t symbols, starts;
} gathered_t;

static void gathered_free(gathered_t *gathered) {
    bytes_free(&gathered->symbols);
    bytes_free(&gathered->starts);
}

static void add(gathered_t *gathered, const char *symbols, uint64_t length) {
    bytes_append(&gathered->starts, &gathered->symbols.length, sizeof(uint64_t));
    bytes_append(&gathered->symbols, symbols, length);
}

/* A header line, then the patterns end to end. They may hold line ends, so nothing is decoded. */
static sapq_status_t read_pizza_chili(const bytes_t *contents, gathered_t *gathered, sapq_error_t *error) {
    char *rest = NULL;
    const uint64_t count = strtoull(contents->data + strlen(PIZZA_CHILI_HEADER), &rest, 10),
                   length = strncmp(rest, " length=", 8) == 0 ? strtoull(rest + 8, NULL, 10) : 0;
    const char *body = memchr(contents->data, '\n', contents->length);
    if (length == 0 || !body++)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "a Pizza&Chili header reads '# number=N length=M ...', with M above 0");
    const uint64_t size = (uint64_t)(contents->data + contents->length - body);
    const bool fits = count <= size / length && size - count * length <= 2 &&
                      strspn(body + count * length, "\r\n") == size - count * length;
    if (!fits)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "its Pizza&Chili header promises %" PRIu64 " patterns of %" PRIu64
                         " bytes, and %" PRIu64 " bytes follow",
                         count, length, size);
    for (uint64_t at = 0; at < count; at++)
        add(gathered, body + at * length, length);
    return SAPQ_OK;
}

/* Empty records are left out. After a failure, nothing was added. */
static sapq_status_t read_all(const char *name, const bytes_t *contents, format_t format,
                              gathered_t *gathered, sapq_error_t *error) {
    AUTO_SOURCE *source = source_from_memory(name, contents->data, contents->length);
    AUTO_PATTERNS reader = pattern_reader(source, format);
    const uint64_t symbols = gathered->symbols.length, starts = gathered->starts.length;
    sapq_status_t status = SAPQ_OK;
    for (bool found = true; (status = next_pattern(&reader, &found, error)) == SAPQ_OK && found;) {
        if (format == FORMAT_RAW || reader.symbols.length > 0)
            add(gathered, reader.symbols.data, reader.symbols.length);
    }
    if (status == SAPQ_OK) return SAPQ_OK;
    gathered->symbols.length = symbols;
    gathered->starts.length = starts;
    return status;
}

static sapq_status_t parse(const char *name, format_t named, const bytes_t *contents, gathered_t *gathered,
                           sapq_error_t *error) {
    const size_t mark = utf8_mark(contents->data, contents->length);
    if (strncmp(contents->data + mark, PIZZA_CHILI_HEADER, strlen(PIZZA_CHILI_HEADER)) == 0)
        return at_place(
            read_pizza_chili(&(bytes_t){contents->data + mark, contents->length - mark, 0}, gathered, error),
            error, "%s", name);
    static const char wide_header[] = "#\0 \0n\0u\0m\0b\0e\0r\0=";
    if (memmem(contents->data, lesser(contents->length, sizeof wide_header + 2), wide_header,
               sizeof wide_header - 1))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "%s is in Pizza&Chili's format, which counts bytes, and was saved as UTF-16: "
                         "convert it with `iconv -f UTF-16 -t UTF-8`",
                         name);
    const format_t format = named != FORMAT_RAW ? named : format_of_start(contents->data, contents->length);
    if (format != FORMAT_RAW) {
        const uint64_t before = gathered->starts.length;
        const sapq_status_t status = read_all(name, contents, format, gathered, error);
        if (named != FORMAT_RAW) return status;
        if (status == SAPQ_OK && gathered->starts.length > before) {
            say("%s is read as %s; put its first line in double quotes to have a pattern a line", name,
                format == FORMAT_FASTA ? "FASTA" : "FASTQ");
            return SAPQ_OK;
        }
        say("warning: %s begins like FASTA or FASTQ but is neither, so it is read as a pattern a line", name);
    }
    return read_all(name, contents, FORMAT_RAW, gathered, error);
}

static sapq_status_t read_part(void *gathered, source_t *source, const char *name, sapq_error_t *error) {
    AUTO_BYTES contents = {0};
    SAPQ_TRY(source_read_all(source, "patterns", &contents, error));
    return parse(source_name(source), format_of_path(name), &contents, gathered, error);
}

static const void *lasting_copy(const bytes_t *bytes) {
    return memcpy(lasting(bytes->length, 1), bytes->data, bytes->length);
}

sapq_status_t read_pattern_file(const char *path, pattern_file_t **file, sapq_error_t *error) {
    __attribute__((cleanup(gathered_free))) gathered_t gathered = {0};
    SAPQ_TRY(read_members(path, &(member_reader_t){read_part, &gathered, true}, error));
    const uint64_t count = gathered.starts.length / sizeof(uint64_t);
    if (count == 0) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s holds no pattern", path);
    add(&gathered, "", 0);
    *file = lasting(1, sizeof **file);
    **file = (pattern_file_t){as_utf8(path), lasting_copy(&gathered.symbols), lasting_copy(&gathered.starts),
                              count,
                              hash_bytes(hash_bytes(0, gathered.symbols.data, gathered.symbols.length),
                                         gathered.starts.data, gathered.starts.length)};
    return SAPQ_OK;
}

sapq_status_t check_patterns_for(const pattern_file_t *file, const char *format, sapq_error_t *error) {
    format_t parsed = FORMAT_RAW;
    if (format) SAPQ_TRY(parse_format(format, &parsed, error));
    for (uint64_t at = 0; parsed == FORMAT_U16 && at < file->count; at++) {
        const uint64_t length = file->starts[at + 1] - file->starts[at];
        AUTO_FREE uint16_t *items = allocate(length, sizeof *items);
        for (uint64_t place = 0; place < length; place++)
            items[place] = file->symbols[file->starts[at] + place];
        SAPQ_TRY(at_place(spell_for(&(data_t){.has_tokens = true}, &(symbols_t){items, length}, error), error,
                          "%s, pattern %" PRIu64, file->name, at + 1));
    }
    return SAPQ_OK;
}
