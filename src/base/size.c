/* Sizes such as 1e6, 2^20 and 1.5Mi, read exactly and without floating point. */
#include <inttypes.h>
#include <sapq/spec.h>

#include "base/ascii.h"

/* Wide enough that a number just past 2^64 is known to be too large, and not taken for a small one. */
__extension__ typedef unsigned __int128 wide_t;
#define SATURATED ((wide_t)1 << 100)

static wide_t times(wide_t left, wide_t right) {
    return right != 0 && left > SATURATED / right ? SATURATED : left * right;
}

static wide_t power(wide_t base, wide_t exponent) {
    wide_t result = 1;
    for (uint32_t step = 0; step < exponent && step <= 100; step++)
        result = times(result, base);
    return result;
}

/* Appends the digits at *text to *value, and returns how many there were. */
static uint32_t read_digits(const char **text, wide_t *value) {
    uint32_t count = 0;
    for (; sapq_is_digit(**text); ++*text, count++)
        *value = times(*value, 10) + (uint8_t)(**text - '0');
    return count;
}

static bool read_size(const char *text, wide_t *size) {
    static const char units[] = "kmgt";
    wide_t digits = 0, exponent = 0, scale = 1;
    uint32_t decimals = 0;
    if (read_digits(&text, &digits) == 0) return false;
    if (*text == '^') {
        text++;
        if (read_digits(&text, &exponent) == 0) return false;
        *size = power(digits, exponent);
        return *text == '\0';
    }
    if (*text == '.') {
        text++;
        decimals = read_digits(&text, &digits);
        if (decimals == 0 || decimals > 9) return false;
    }
    const char *unit = *text ? strchr(units, sapq_lower(*text)) : NULL;
    if (sapq_lower(*text) == 'e') {
        text += text[1] == '+' ? 2 : 1;
        if (read_digits(&text, &exponent) == 0) return false;
        scale = power(10, exponent);
    } else if (unit) {
        const bool binary = sapq_lower(text[1]) == 'i';
        text += binary ? 2 : 1;
        scale = power(binary ? 1024 : 1000, (wide_t)(unit - units) + 1);
    } else if (decimals > 0) {
        return false; /* 1.000 is a thousand in some countries and one in others */
    }
    const wide_t scaled = times(digits, scale), divisor = power(10, decimals);
    *size = scaled / divisor;
    return *text == '\0' && (scaled >= SATURATED || scaled % divisor == 0);
}

sapq_status_t sapq_size_parse(const char *text, const char *what, uint64_t least, uint64_t most,
                              uint64_t *value, sapq_error_t *error) {
    wide_t size = 0;
    if (!read_size(text, &size)) {
        return SAPQ_FAIL(error, SAPQ_ERR_SPEC,
                         "%s is '%.80s', not a whole number such as 1000000, 1e6, 2^20, 1M or 1Mi", what,
                         text);
    }
    if (size < least)
        return SAPQ_FAIL(error, SAPQ_ERR_SPEC, "%s is %.80s, and must be at least %" PRIu64, what, text,
                         least);
    if (size > most)
        return SAPQ_FAIL(error, SAPQ_ERR_LIMIT, "%s is %.80s, and the largest that works is %" PRIu64, what,
                         text, most);
    *value = (uint64_t)size;
    return SAPQ_OK;
}
