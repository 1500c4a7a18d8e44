#include "base/escape.h"

#include <math.h>

#include "base/lists.h"

/* Control characters are not allowed in SVG, and show as nothing elsewhere. */
static unsigned char visible(char letter) {
    return (unsigned char)letter < ' ' ? ' ' : (unsigned char)letter;
}

void append_html(bytes_t *out, const char *text) {
    g_autofree char *escaped = g_markup_escape_text(as_utf8(text), -1);
    bytes_append(out, escaped, strlen(escaped));
}

void append_csv(bytes_t *out, const char *text) {
    const char first = text[strspn(text, " ")];
    const bool is_negative = text[0] == '-' && (!text[1] || isfinite(number_in(text)));
    const bool formula = first && strchr("=+-@\t\r\n", first) && !is_negative;
    const bool quoted = formula || strpbrk(text, ",;\"\t\r\n");
    bytes_printf(out, "%s%s", quoted ? "\"" : "", formula ? "'" : "");
    for (; *text; text++)
        bytes_append(out, *text == '"' ? "\"\"" : text, *text == '"' ? 2 : 1);
    bytes_append(out, "\"", quoted);
}

/* Backquotes run commands even inside double quotes, and @ expands macros. A digit after an octal escape is
 * escaped too, since gnuplot may read it as a fourth. */
void append_gnuplot(bytes_t *out, const char *text) {
    bytes_append(out, "\"", 1);
    for (bool escaped = false; *text; text++) {
        escaped = (!g_ascii_isalnum(*text) && !strchr(" ()=,.:/+-", *text)) ||
                  (escaped && *text >= '0' && *text <= '9');
        bytes_printf(out, escaped ? "\\%03o" : "%c", visible(*text));
    }
    bytes_append(out, "\"", 1);
}

/* Braces keep brackets and stars from a line break before them, and two hyphens from a dash. */
void append_latex(bytes_t *out, const char *text) {
    static const char *const spellings[][2] = {{"\\", "\\textbackslash{}"},
                                               {"^", "\\textasciicircum{}"},
                                               {"~", "\\textasciitilde{}"},
                                               {"<", "\\textless{}"},
                                               {">", "\\textgreater{}"},
                                               {"|", "\\textbar{}"},
                                               {"\"", "\\texttt{\\char34}"},
                                               {"`", "\\texttt{\\char18}"},
                                               {"[", "{[}"},
                                               {"*", "{*}"},
                                               {"--", "-{}-{}"},
                                               {"τ", "$\\tau$"},
                                               {"σ", "$\\sigma$"},
                                               {"×", "$\\times$"}};
    while (*text) {
        size_t at = 0;
        while (at < G_N_ELEMENTS(spellings) && strncmp(text, spellings[at][0], strlen(spellings[at][0])) != 0)
            at++;
        if (at < G_N_ELEMENTS(spellings)) {
            bytes_printf(out, "%s", spellings[at][1]);
        } else {
            bytes_printf(out, strchr("#$%&_{}", *text) ? "\\%c" : "%c", visible(*text));
        }
        text += at < G_N_ELEMENTS(spellings) ? strlen(spellings[at][0]) : 1;
    }
}

void append_shell(bytes_t *out, const char *text) {
    g_autofree char *quoted = g_shell_quote(text);
    bytes_append(out, quoted, strlen(quoted));
}
