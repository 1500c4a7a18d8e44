#include "input/format.h"

#include <regex.h>

#include "input/lines.h"
#include "input/nucleotides.h"

/* The start that is looked at grows only while it holds nothing but comments. */
enum { SHORTEST_START = 1 << 12, LONGEST_START = 1 << 22, TAR_MAGIC_AT = 257 };

#define SAMTOOLS "convert it, as with `samtools fasta FILE`"
#define SEQRET "convert it, as with `seqret FILE FILE.fa`"
#define PIPE(command) "unpack it into a pipe, as with `" command " FILE`"

static const foreign_t sam = {"SAM", SAMTOOLS, false};
static const foreign_t fasta_index = {"the .fai index of a FASTA file", "name that file itself", true};
static const foreign_t broken_tar = {"a tar that is truncated or corrupt", "fetch it again", false};

static const struct signature {
    magic_t magic;
    foreign_t foreign;
} signatures[] = {
    {MAGIC("LOCUS "), {"GenBank", SEQRET, false}},
    {MAGIC("ID   "), {"EMBL", SEQRET, false}},
    {MAGIC("BAM\1"), {"BAM", SAMTOOLS, false}},
    {MAGIC("CRAM\2"), {"CRAM", SAMTOOLS, false}},
    {MAGIC("CRAM\3"), {"CRAM", SAMTOOLS, false}},
    {MAGIC("\x43\x27\x41\x1a"), {"2bit", "convert it, as with `twoBitToFa FILE FILE.fa`", false}},
    {MAGIC("\x1a\x41\x27\x43"), {"2bit", "convert it, as with `twoBitToFa FILE FILE.fa`", false}},
    {MAGIC("NCBI.sra"), {"SRA", "convert it, as with `fasterq-dump FILE`", false}},
    {MAGIC("\x93NUMPY"),
     {"a NumPy array", "write its numbers alone, as with `numpy.load(FILE).astype('<u2').tofile(OUT)`",
      false}},
    {MAGIC("7z\xbc\xaf\x27\x1c"), {"7z", PIPE("7z x -so"), false}},
    {MAGIC("Rar!\x1a\x07"), {"rar", PIPE("unrar p"), false}},
    {MAGIC("LZIP\1"), {"lzip", PIPE("lzip -dc"), false}},
    {MAGIC("\x1f\x9d\x90"), {"compress", PIPE("gzip -dc"), false}},
    {MAGIC("\x04\x22\x4d\x18"), {"lz4", PIPE("lz4 -dc"), false}},
    {MAGIC("\x02\x21\x4c\x18"), {"lz4", PIPE("lz4 -dc"), false}},
    {MAGIC("]\0???\xff\xff\xff\xff\xff\xff\xff\xff"), {"lzma", PIPE("xz -dc"), false}},
    {MAGIC("]\0\0???????\0\0\0\0"), {"lzma", PIPE("xz -dc"), false}},
};

sapq_status_t parse_format(const char *name, format_t *format, sapq_error_t *error) {
    static const char *const names[] = {"raw", "fasta", "fastq", "u16", "raw" AS_IS, "u16" AS_IS, NULL};
    static const format_t formats[] = {FORMAT_RAW, FORMAT_FASTA, FORMAT_FASTQ,
                                       FORMAT_U16, FORMAT_RAW,   FORMAT_U16};
    uint32_t index = 0;
    if (name) SAPQ_TRY(sapq_choose_word(name, names, "format", &index, error));
    *format = name ? formats[index] : FORMAT_UNKNOWN;
    return SAPQ_OK;
}

bool begins_with_magic(const char *data, size_t length, magic_t magic) {
    if (length < magic.length) return false;
    for (size_t at = 0; at < magic.length; at++) {
        if (magic.bytes[at] != '?' && magic.bytes[at] != data[at]) return false;
    }
    return true;
}

static bool has_ending(const char *path, const char *const *endings) {
    const char *dot = strrchr(path, '.');
    return dot && is_among(dot + 1, endings);
}

bool is_named_as_packed(const char *path) {
    return has_ending(path,
                      (const char *const[]){"gz", "gzip", "bgz", "bgzf", "xz", "bz2", "zst", "zstd", NULL});
}

char *unpacked_name(const char *path) {
    char *name = formatted("%s", path);
    while (is_named_as_packed(name))
        *strrchr(name, '.') = '\0';
    return name;
}

static recognition_t recognise_name(const char *path) {
    static const char *const fasta[] = {"fa",  "fasta", "fna", "faa",  "ffn", "frn",
                                        "fas", "fsa",   "mfa", "mpfa", NULL};
    static const foreign_t damaged = {"an archive that is truncated or corrupt, or of an unusual kind",
                                      "unpack it first", false};
    g_autofree char *name = unpacked_name(path);
    if (has_ending(name, fasta)) return (recognition_t){FORMAT_FASTA, NULL};
    if (has_ending(name, (const char *const[]){"fq", "fastq", NULL}))
        return (recognition_t){FORMAT_FASTQ, NULL};
    if (has_ending(name, (const char *const[]){"zip", "tar", "tgz", "lz4", "lzma", NULL}))
        return (recognition_t){FORMAT_RAW, &damaged};
    return (recognition_t){FORMAT_RAW, NULL};
}

static const foreign_t *foreign_by_magic(const char *data, size_t length) {
    for (size_t at = 0; at < G_N_ELEMENTS(signatures); at++) {
        if (begins_with_magic(data, length, signatures[at].magic)) return &signatures[at].foreign;
    }
    return NULL;
}

/* A sound tar has been opened before it comes to this. */
static bool has_tar_magic(const char *data, size_t length) {
    if (length < TAR_MAGIC_AT) return false;
    return begins_with_magic(data + TAR_MAGIC_AT, length - TAR_MAGIC_AT, (magic_t)MAGIC("ustar\0")) ||
           begins_with_magic(data + TAR_MAGIC_AT, length - TAR_MAGIC_AT, (magic_t)MAGIC("ustar  \0"));
}

static bool matches(const char *line, const char *pattern) {
    regex_t expression;
    if (regcomp(&expression, pattern, REG_EXTENDED | REG_NOSUB) != 0) end_without_memory();
    const bool found = regexec(&expression, line, 0, NULL, 0) == 0;
    regfree(&expression);
    return found;
}

static const foreign_t *foreign_by_columns(const char *line) {
    if (!strchr(line, '\t')) return NULL;
    if (matches(line, "^[^\t]+(\t[0-9]+){4,5}$")) return &fasta_index;
    if (matches(line,
                "^@(HD|SQ|RG|PG|CO)\t|^[^\t]+\t[0-9]+\t[^\t]+\t[0-9]+\t[0-9]+\t([0-9]+[MIDNSHP=X]|[*])"))
        return &sam;
    return NULL;
}

/* Of UTF-16 without a mark, the zeros are skipped too. It is then refused, and not taken for bytes. */
static const char *past_blanks(const bytes_t *line) {
    const char *at = line->data;
    while (at < line->data + line->length && (is_blank(*at) || *at == '\0'))
        at++;
    return at;
}

/* NULL at the end, and at a character that the start has cut. */
static const bytes_t *next_filled_line(lines_t *lines) {
    bytes_t *line = NULL;
    sapq_error_t ignored;
    while (next_line(lines, &line, &ignored) == SAPQ_OK && line) {
        if (*past_blanks(line)) return line;
    }
    return NULL;
}

/* Binary data may begin with any byte. NCBI parts merged headers with byte 1. */
static bool could_be_header(const bytes_t *line) {
    for (uint64_t at = 0; at < line->length; at++) {
        if (line->data[at] > 1 && line->data[at] < ' ' && line->data[at] != '\t') return false;
    }
    return true;
}

/* Many texts begin with '@', so it takes a sequence on the next line, or a later line with '+'. */
static bool goes_on_as_fastq(lines_t *lines) {
    const bytes_t *line = next_filled_line(lines);
    if (!line || line->data[strspn(line->data, SEQUENCE_SYMBOLS)] == '\0') return true;
    while (line && *past_blanks(line) != '+')
        line = next_filled_line(lines);
    return line;
}

/* Records after a title, or after the rest of a record that was cut. Their reader will name the stray line.
 */
static format_t format_further_on(lines_t *lines) {
    enum { TELLING_BASES = 10 };
    char opening = '\0';
    for (const bytes_t *line = NULL; (line = next_filled_line(lines)); opening = line->data[0]) {
        if (line->length < TELLING_BASES || strspn(line->data, BASES) < line->length) continue;
        if (opening == '>') return FORMAT_FASTA;
        if (opening == '@') return FORMAT_FASTQ;
    }
    return FORMAT_RAW;
}

/* Gives FORMAT_UNKNOWN if there are only comments and blank lines. */
static recognition_t recognise_lines(const char *data, size_t length) {
    AUTO_SOURCE *start = source_from_memory("", data, length);
    AUTO_LINES lines = {.source = start};
    const bytes_t *line = next_filled_line(&lines);
    if (line && begins_with_magic(line->data, line->length, (magic_t)MAGIC(PIZZA_CHILI_HEADER)))
        return (recognition_t){FORMAT_PIZZA_CHILI, NULL};

    while (line && is_comment_mark(*past_blanks(line)))
        line = next_filled_line(&lines);
    if (!line) return (recognition_t){FORMAT_UNKNOWN, NULL};

    const foreign_t *foreign = foreign_by_magic(line->data, line->length);
    if (!foreign) foreign = foreign_by_columns(line->data);
    if (foreign) return (recognition_t){FORMAT_RAW, foreign};

    const char opening = *past_blanks(line);
    if (!could_be_header(line)) return (recognition_t){FORMAT_RAW, NULL};
    if (opening == '>') return (recognition_t){FORMAT_FASTA, NULL};
    if (opening == '@') return (recognition_t){goes_on_as_fastq(&lines) ? FORMAT_FASTQ : FORMAT_RAW, NULL};
    return (recognition_t){format_further_on(&lines), NULL};
}

sapq_status_t recognise(source_t *source, recognition_t *found, sapq_error_t *error) {
    *found = (recognition_t){FORMAT_UNKNOWN, NULL};
    for (size_t wanted = SHORTEST_START; wanted <= LONGEST_START; wanted *= 4) {
        const char *data = NULL;
        size_t length = 0;
        SAPQ_TRY(source_peek(source, wanted, &data, &length, error));
        const foreign_t *foreign = has_tar_magic(data, length) ? &broken_tar : foreign_by_magic(data, length);
        *found =
            foreign ? (recognition_t){FORMAT_RAW, foreign} : recognise_lines(data, lesser(length, wanted));
        if (found->format != FORMAT_UNKNOWN || length < wanted) break;
    }

    const bool shows_nothing =
        !found->foreign && (found->format == FORMAT_UNKNOWN || found->format == FORMAT_RAW);
    if (shows_nothing) *found = recognise_name(source_name(source));
    return SAPQ_OK;
}

sapq_status_t refuse_saved(source_t *source, sapq_error_t *error) {
    const char *data = NULL;
    size_t length = 0;
    SAPQ_TRY(source_peek(source, 8, &data, &length, error));
    if (!sapq_looks_saved(data, length)) return SAPQ_OK;
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                     "%s is a saved index, and no text. Only query and locate take one, as their first "
                     "operand, and it must be a plain file: not compressed, and no pipe",
                     source_name(source));
}
