/* Character classes that, unlike those of <ctype.h>, ignore the locale. */
#ifndef SAPQ_BASE_ASCII_H
#define SAPQ_BASE_ASCII_H

#include <stdbool.h>
#include <string.h>

static inline char sapq_lower(char letter) {
    return (char)(letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter);
}

static inline bool sapq_is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

/* Whether `letter` may stand in a name, key or plain value of a spec. */
static inline bool sapq_is_name_letter(char letter) {
    return (unsigned char)letter > ' ' && !strchr("(),=\x7f", letter);
}

#endif
