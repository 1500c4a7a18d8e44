#include "results/table.h"

#include <stdarg.h>

#include "base/escape.h"

enum { MOST_COLUMNS = 64 };

json_t *add_row(json_t *table, const char *const *texts) {
    json_t *row = json_array();
    json_array_append_new(table, row);
    for (; texts && *texts; texts++)
        json_array_append_new(row, json_text(*texts));
    return row;
}

void add_field(json_t *row, const char *format, ...) {
    char text[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    json_array_append_new(row, json_text(text));
}

void add_figure(json_t *row, double figure, const char *suffix) {
    if (!isfinite(figure)) {
        add_field(row, "-");
    } else {
        add_field(row, fabs(figure) >= 100 ? "%.0f%s" : "%.3g%s", figure, suffix);
    }
}

static bool is_figure(const char *text) {
    return (text[0] >= '0' && text[0] <= '9') || text[0] == '-' || text[0] == '+';
}

void print_table(const json_t *table) {
    int widths[MOST_COLUMNS] = {0};
    bool numeric[MOST_COLUMNS] = {false};
    FOR_EACH(row, table) {
        FOR_EACH(field, row) {
            widths[field_at % MOST_COLUMNS] =
                (int)greater((uint64_t)widths[field_at % MOST_COLUMNS], json_string_length(field));
            if (row_at == 1) numeric[field_at % MOST_COLUMNS] = is_figure(json_string_value(field));
        }
    }
    FOR_EACH(row, table) {
        AUTO_BYTES line = {0};
        FOR_EACH(field, row) {
            const int width = widths[field_at % MOST_COLUMNS];
            bytes_printf(&line, "%*s  ", numeric[field_at % MOST_COLUMNS] ? width : -width,
                         json_string_value(field));
        }
        while (line.length > 0 && line.data[line.length - 1] == ' ')
            line.length--;
        for (uint64_t at = 0; at < line.length; at++)
            putchar((unsigned char)line.data[at] < ' ' ? '?' : line.data[at]);
        putchar('\n');
    }
}

void append_html_table(bytes_t *out, const json_t *table) {
    bytes_printf(out, "<div class=\"scroll\"><table>\n");
    FOR_EACH(row, table) {
        bytes_printf(out, "<tr>");
        FOR_EACH(field, row) {
            const char *below =
                json_string_value(json_array_get(json_array_get(table, greater(row_at, 1)), field_at));
            bytes_printf(out, "<%s%s>", row_at == 0 ? "th" : "td",
                         below && is_figure(below) ? " class=\"figure\"" : "");
            append_html(out, json_string_value(field));
            bytes_printf(out, row_at == 0 ? "</th>" : "</td>");
        }
        bytes_printf(out, "</tr>\n");
    }
    bytes_printf(out, "</table></div>\n");
}
