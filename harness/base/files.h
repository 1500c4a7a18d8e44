/* Files, folders and standard output, and finding the command's own files. */
#ifndef HARNESS_BASE_FILES_H
#define HARNESS_BASE_FILES_H

#include "base/support.h"

/* Whether `path` exists and is no directory. */
bool is_file(const char *path);

/* Whether reading `path` uses it up, as with "-" from a pipe, a FIFO or <(...). */
bool is_pipe(const char *path);

/* Whether `path` names one of this process's open files, as "-" and /dev/stdin do. Another process has
 * others. */
bool is_inherited(const char *path);

/* Whether both paths read from one stream. */
bool is_same_stream(const char *left, const char *right);

/* Whether `input`, which may be "-", and `output` are one regular file. */
bool is_same_file(const char *input, const char *output);

/* Fails unless `path` could be read, without opening it. */
sapq_status_t check_readable(const char *path, sapq_error_t *error);

/* Makes the folder, and fails unless a file can be written in it. */
sapq_status_t check_folder(const char *path, sapq_error_t *error);

/* Flushes standard output if `flushes`, and fails if any write to it has failed. */
sapq_status_t check_output(bool flushes, sapq_error_t *error);

/* The same, and closes it: a network file system may tell of a full disk only then. */
sapq_status_t close_output(sapq_error_t *error);

sapq_status_t make_directories(const char *path, sapq_error_t *error);

/* Sets errno when it fails. */
bool write_all(int file, const char *data, uint64_t length);

/* `contents` must be {0}. */
sapq_status_t read_file(const char *path, bytes_t *contents, sapq_error_t *error);

/* Removes a directory and all below it, without following links. */
void remove_tree(const char *path);

/* Makes a private temporary directory. The caller frees *path. */
sapq_status_t make_temporary_directory(char **path, sapq_error_t *error);

/* One without a name, for reading and writing. */
sapq_status_t open_temporary_file(int *file, sapq_error_t *error);

/* Takes any of the first three descriptors that is closed, so that no file gets its number, and its messages.
 */
void secure_standard_files(void);

/* The path under which an open file can be opened anew. It lasts. */
const char *path_of_descriptor(int file);

/* The caller frees the paths below. */

char *executable_path(void);

/* `name` among the files that come with the command, in the build tree or installed. It may not exist. */
char *shipped_path(const char *name);

/* `path` from the root, without resolving links. */
char *absolute_path(const char *path);

/* A file name of small letters, digits and hyphens that recalls `text`. */
char *slug_of(const char *text);

#endif
