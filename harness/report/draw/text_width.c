#include "report/draw/text_width.h"

/* In ems of DejaVu Sans, the widest of the usual sans-serif fonts. */
static double byte_width(char byte) {
    if ((byte & 0xc0) == 0x80) return 0;
    if (strchr(" ijl.,:;|!'", byte)) return 0.32;
    if (strchr("()ftrI-/[]", byte)) return 0.41;
    if (strchr("mwMW@%", byte)) return 0.98;
    return strchr("=+^<>~&#", byte) ? 0.84 : byte >= 'A' && byte <= 'Z' ? 0.72 : 0.64;
}

double text_width(const char *text, double font) {
    double width = 0;
    for (; *text; text++)
        width += byte_width(*text) * font;
    return width;
}

texts_t wrapped(const char *text, double font, double width) {
    texts_t lines = {0};
    while (*text) {
        size_t length = 0, blank = 0;
        for (double used = 0;
             text[length] && (length == 0 || used + byte_width(text[length]) * font <= width); length++) {
            used += byte_width(text[length]) * font;
            if (text[length] == ' ') blank = length;
        }
        if (text[length] && text[length] != ' ' && blank > 0) length = blank;
        APPEND(lines, lasting_text("%.*s", (int)length, text));
        text += length + (text[length] == ' ');
    }
    return lines;
}
