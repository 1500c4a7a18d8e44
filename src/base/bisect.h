/* The one bisection. No branch in it depends on the data, so that the searches of a batch overlap.
 *
 * Both macros search `count` items from `first` on, which is an index or a pointer. `holds` is an expression
 * in `item`. It is true of some items at the start, and false of the rest. */
#ifndef SAPQ_BASE_BISECT_H
#define SAPQ_BASE_BISECT_H

// NOLINTBEGIN(bugprone-macro-parentheses)

/* The last item of which it holds. The first is taken to be one, and is never tested. */
#define SAPQ_LAST_WHERE(item, first, count, holds)                                 \
    __extension__({                                                                \
        __typeof__((first) + 0) found = (first);                                   \
        for (__typeof__((count) + 0) left = (count); left > 1; left -= left / 2) { \
            const __typeof__(found) item = found + left / 2;                       \
            found += (holds) ? left / 2 : 0;                                       \
        }                                                                          \
        found;                                                                     \
    })

/* The first item of which it does not hold, or else the end. */
#define SAPQ_FIRST_UNLESS(item, first, count, holds)                                    \
    __extension__({                                                                     \
        const __typeof__((count) + 0) searched = (count);                               \
        const __typeof__((first) + 0) last =                                            \
            SAPQ_LAST_WHERE(after, first, searched, SAPQ_WITH(item, after - 1, holds)); \
        last + (searched > 0 && SAPQ_WITH(item, last, holds));                          \
    })

/* `expression`, in which `name` stands for `value`. */
#define SAPQ_WITH(name, value, expression)      \
    __extension__({                             \
        const __typeof__(value) name = (value); \
        expression;                             \
    })

// NOLINTEND(bugprone-macro-parentheses)

#endif
