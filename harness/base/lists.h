/* Typed lists, sets of names and strings that last as long as the program.
 *
 * Flags, plans, records and figures are small, and are needed until the command ends. Never freeing them lets
 * them be copied and shared without owners. Texts and workloads, which are large, do not come from here. */
#ifndef HARNESS_BASE_LISTS_H
#define HARNESS_BASE_LISTS_H

#include "base/support.h"

/* Zeroed. */
void *lasting(uint64_t count, uint64_t size) __attribute__((returns_nonnull));
const char *lasting_text(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));

/* A lasting copy in which, if it is not UTF-8, the bytes past ASCII are spelled \xHH. NULL stays NULL. */
const char *as_utf8(const char *text);

/* Returns `items`, or a larger copy, with room for one more than `count`. */
void *with_room(void *items, size_t count, size_t size) __attribute__((returns_nonnull));

// NOLINTBEGIN(bugprone-macro-parentheses,bugprone-sizeof-expression)

/* Start one as {0}. Of two copies of a list, append to one only. */
#define LIST(type)    \
    struct {          \
        type *items;  \
        size_t count; \
    }

/* Gives a pointer to the new item, which is the list's until the next append. */
#define APPEND(list, ...)                                                              \
    __extension__({                                                                    \
        __typeof__(*(list).items) appended = (__VA_ARGS__);                            \
        (list).items = with_room((void *)(list).items, (list).count, sizeof appended); \
        (list).items[(list).count] = appended;                                         \
        &(list).items[(list).count++];                                                 \
    })

/* Runs the statement that follows with `item` pointing to each element. */
#define EACH(item, list) \
    for (__typeof__(*(list).items) *item = (list).items; item && item < (list).items + (list).count; item++)

/* For a list of pointers: runs it with `item` set to each, and item_at to its index. `break` acts as
 * `continue`. */
#define EACH_OF(item, list)                                           \
    for (size_t item##_at = 0; item##_at < (list).count; item##_at++) \
        for (__typeof__(*(list).items) item = (list).items[item##_at]; item; item = NULL)

/* Sorts stably. `compare` gets pointers to two elements. */
#define SORT(list, compare) \
    sort_items((void *)(list).items, (list).count, sizeof(__typeof__(*(list).items)), compare)

// NOLINTEND(bugprone-macro-parentheses,bugprone-sizeof-expression)

typedef int (*compare_t)(const void *left, const void *right);
void sort_items(void *items, size_t count, size_t size, compare_t compare);

static inline int compare_figures(double left, double right) {
    return (left > right) - (left < right);
}

typedef LIST(const char *) texts_t;

const char *joined(texts_t texts, const char *separator);

/* Distinct strings, numbered in the order of their arrival. Start one as {0}. */
typedef struct names {
    texts_t texts;
    GHashTable **numbers; /* held by a lasting block, so that a leak checker finds it */
} names_t;

/* Adds `name` if it is new. */
size_t name_number(names_t *names, const char *name);

/* Adds `name`, and returns whether it was new. */
bool is_new(names_t *names, const char *name);

/* Such as "10.4 MB, and 10.1 MB are left", with the decimals that tell the two numbers of bytes apart. */
const char *shortage(uint64_t needed, uint64_t left);

#endif
