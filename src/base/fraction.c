/* Decimal fractions in specs. strtod and printf follow the locale, so the digits are handled here. */
#include "base/fraction.h"

#include <stdint.h>
#include <stdio.h>

#include "base/ascii.h"

enum { MOST_EXPONENT = 400, DIGITS = 15 };

/* Dividing by an exact power keeps 0.1 the nearest double, where multiplying by 0.1 would not. */
static double scaled(double number, int32_t exponent) {
    double power = 1;
    for (int32_t left = exponent < 0 ? -exponent : exponent; left > 0; left--)
        power *= 10;
    return exponent < 0 ? number / power : number * power;
}

static bool take_sign(const char **text) {
    const bool negative = **text == '-';
    *text += negative || **text == '+';
    return negative;
}

bool sapq_fraction_parse(const char *text, double *value) {
    const bool negative = take_sign(&text);
    double digits = 0;
    int32_t count = 0, decimals = 0, exponent = 0;
    for (bool past_point = false; sapq_is_digit(*text) || (*text == '.' && !past_point); text++) {
        if (*text == '.') {
            past_point = true;
            continue;
        }
        digits = 10 * digits + (*text - '0');
        count++;
        decimals += past_point;
    }
    if (sapq_lower(*text) == 'e') {
        text++;
        const bool small = take_sign(&text);
        if (!sapq_is_digit(*text)) return false;
        for (; sapq_is_digit(*text) && exponent < MOST_EXPONENT; text++)
            exponent = 10 * exponent + (*text - '0');
        exponent = small ? -exponent : exponent;
    }
    *value = scaled(negative ? -digits : digits, exponent - decimals);
    return count > 0 && *text == '\0';
}

void sapq_fraction_text(double value, char text[SAPQ_FRACTION_BYTES]) {
    char local[SAPQ_FRACTION_BYTES];
    snprintf(local, sizeof local, "%.*g", DIGITS, value);
    /* Whatever is not a sign, a digit or a letter is the locale's point, which may take several bytes. */
    size_t length = 0;
    for (const char *letter = local; *letter; letter++) {
        const bool is_point = !sapq_is_digit(*letter) && !strchr("+-einfa", *letter);
        if (!is_point || length == 0 || text[length - 1] != '.')
            text[length++] = (char)(is_point ? '.' : *letter);
    }
    text[length] = '\0';
}
