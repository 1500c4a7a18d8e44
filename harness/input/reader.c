#include "input/reader.h"

#include "base/lists.h"
#include "input/archives.h"
#include "input/compression.h"

enum { DEEPEST = 3, MOST_NAMED = 5 };

/* One pass through a file, and through the archives within it. */
typedef struct walk {
    const file_reader_t *reader;
    uint32_t depth;
    texts_t taken, left_out; /* the names of members */
    source_t *set_aside;     /* the first member, if it has no records: it may turn out to be the only one */
} walk_t;

static void walk_free(walk_t *walk) {
    source_close(&walk->set_aside);
}

/* Tokens may spell anything, so only a foreign format's magic counts against them. */
static sapq_status_t identify(const file_reader_t *reader, source_t *source, recognition_t *found,
                              sapq_error_t *error) {
    SAPQ_TRY(refuse_saved(source, error));
    *found = (recognition_t){reader->format, NULL};
    if (reader->format == FORMAT_RAW || reader->unpacking == UNPACK_NOTHING) return SAPQ_OK;
    SAPQ_TRY(recognise(source, found, error));
    if (reader->format == FORMAT_U16) found->format = FORMAT_U16;
    return SAPQ_OK;
}

static sapq_status_t read_file_as(const file_reader_t *reader, source_t *source, recognition_t found,
                                  sapq_error_t *error) {
    if (found.foreign)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s looks like %s, which sapq does not read: %s%s%s",
                         source_name(source), found.foreign->name, found.foreign->remedy,
                         reader->override ? ". If it is not, " : "", or_empty(reader->override));
    return reader->read(reader->user, source,
                        reader->format == FORMAT_UNKNOWN ? found.format : reader->format, error);
}

static sapq_status_t read_lone_file(const file_reader_t *reader, source_t *source, sapq_error_t *error) {
    recognition_t found;
    SAPQ_TRY(identify(reader, source, &found, error));
    return read_file_as(reader, source, found, error);
}

static sapq_status_t visit_member(void *user, source_t **member, const char *name, sapq_error_t *error) {
    walk_t *walk = user;
    if (walk->depth == DEEPEST)
        return SAPQ_FAIL(error, SAPQ_ERR_LIMIT, "%s is within more than %d archives: unpack it first",
                         source_name(*member), DEEPEST);
    SAPQ_TRY(unpack_source(member, error));

    bool is_archive = false;
    walk->depth++;
    SAPQ_TRY(visit_archive(*member, visit_member, walk, &is_archive, error));
    walk->depth--;
    if (is_archive) return SAPQ_OK;

    /* A foreign member may hold sequences, so it is refused and not left out. */
    recognition_t found;
    SAPQ_TRY(identify(walk->reader, *member, &found, error));
    if (has_records(found.format) || (found.foreign && !found.foreign->is_companion)) {
        APPEND(walk->taken, name);
        return read_file_as(walk->reader, *member, found, error);
    }

    const bool is_first = walk->taken.count + walk->left_out.count == 0;
    APPEND(walk->left_out, name);
    return is_first ? source_copy_to_file(*member, &walk->set_aside, error) : source_drain(*member, error);
}

static const char *some_of(texts_t names) {
    const size_t named = lesser(MOST_NAMED, names.count);
    const char *list = joined((texts_t){names.items, named}, ", ");
    return named < names.count ? lasting_text("%s and %zu more", list, names.count - named) : list;
}

static sapq_status_t finish_archive(const walk_t *walk, const char *name, sapq_error_t *error) {
    if (walk->taken.count > 0) {
        say("%s: read its FASTA and FASTQ, in order: %s", name, some_of(walk->taken));
        if (walk->left_out.count > 0) say("%s: left out, as neither: %s", name, some_of(walk->left_out));
        return SAPQ_OK;
    }
    if (walk->left_out.count != 1)
        return SAPQ_FAIL(
            error, SAPQ_ERR_ARGUMENT,
            "%s is an archive of %zu files, and no FASTA or FASTQ is read from it: unpack the one "
            "that you mean%s%s",
            name, walk->left_out.count, walk->left_out.count > 0 ? ", of " : "", some_of(walk->left_out));
    say("%s: read its only file, %s", name, walk->left_out.items[0]);
    return read_lone_file(walk->reader, walk->set_aside, error);
}

sapq_status_t read_input(const char *path, const file_reader_t *reader, sapq_error_t *error) {
    AUTO_SOURCE *source = NULL;
    SAPQ_TRY(source_open_bare(path, &source, error));
    if (reader->unpacking != UNPACK_NOTHING) SAPQ_TRY(unpack_source(&source, error));

    __attribute__((cleanup(walk_free))) walk_t walk = {.reader = reader};
    bool is_archive = false;
    if (reader->unpacking == UNPACK_ALL) {
        const sapq_status_t visited = visit_archive(source, visit_member, &walk, &is_archive, error);
        if (visited != SAPQ_STOPPED) SAPQ_TRY(visited);
    }

    const sapq_status_t status = is_archive ? finish_archive(&walk, source_name(source), error)
                                            : read_lone_file(reader, source, error);
    return status == SAPQ_STOPPED ? SAPQ_OK : status;
}
