#include "base/table.h"

#include <math.h>

#include "base/escape.h"

enum { MOST_COLUMNS = 64 };

texts_t *add_row(table_t *table, const char *const *texts) {
    texts_t *row = *APPEND(*table, lasting(1, sizeof(texts_t)));
    for (; texts && *texts; texts++)
        APPEND(*row, as_utf8(*texts));
    return row;
}

const char *figure_text(double figure) {
    return isfinite(figure) ? lasting_text(fabs(figure) >= 100 ? "%.0f" : "%.3g", figure) : "-";
}

void add_figure(texts_t *row, double figure, const char *suffix) {
    APPEND(*row, lasting_text("%s%s", figure_text(figure), isfinite(figure) ? suffix : ""));
}

/* Whether the column of `row` is set to the right. A heading follows the row below it. */
static bool is_numeric(table_t table, size_t row, size_t column) {
    row = greater(row, 1);
    if (row >= table.count || column >= table.items[row]->count) return false;
    const char first = table.items[row]->items[column][0];
    return (first >= '0' && first <= '9') || first == '-' || first == '+';
}

void print_table(table_t table) {
    int widths[MOST_COLUMNS] = {0};
    EACH_OF(row, table) {
        EACH_OF(field, *row) {
            widths[field_at % MOST_COLUMNS] =
                (int)greater((uint64_t)widths[field_at % MOST_COLUMNS], strlen(field));
        }
    }
    EACH_OF(row, table) {
        AUTO_BYTES line = {0};
        EACH_OF(field, *row) {
            const int width = widths[field_at % MOST_COLUMNS];
            bytes_printf(&line, "%*s  ", is_numeric(table, 0, field_at) ? width : -width, field);
        }
        while (line.length > 0 && line.data[line.length - 1] == ' ')
            line.length--;
        for (uint64_t at = 0; at < line.length; at++)
            putchar((unsigned char)line.data[at] < ' ' ? '?' : line.data[at]);
        putchar('\n');
    }
}

void append_csv_table(bytes_t *out, table_t table) {
    EACH_OF(row, table) {
        EACH_OF(field, *row) {
            if (field_at > 0) bytes_append(out, ",", 1);
            append_csv(out, field);
        }
        bytes_append(out, "\n", 1);
    }
}

void append_html_table(bytes_t *out, table_t table) {
    bytes_printf(out, "<div class=\"scroll\"><table>\n");
    EACH_OF(row, table) {
        bytes_printf(out, "<tr>");
        EACH_OF(field, *row) {
            bytes_printf(out, "<%s%s>", row_at == 0 ? "th" : "td",
                         is_numeric(table, row_at, field_at) ? " class=\"figure\"" : "");
            append_html(out, field);
            bytes_printf(out, row_at == 0 ? "</th>" : "</td>");
        }
        bytes_printf(out, "</tr>\n");
    }
    bytes_printf(out, "</table></div>\n");
}

void append_latex_table(bytes_t *out, table_t table) {
    size_t columns = 0;
    EACH_OF(row, table)
        columns = greater(columns, row->count);
    bytes_printf(out, "\\begin{tabular}{");
    for (size_t column = 0; column < columns; column++)
        bytes_printf(out, "%c", is_numeric(table, 0, column) ? 'r' : 'l');
    bytes_printf(out, "}\n\\toprule\n");
    EACH_OF(row, table) {
        EACH_OF(field, *row) {
            bytes_printf(out, "%s", field_at > 0 ? " & " : "");
            append_latex(out, field);
        }
        bytes_printf(out, " \\\\\n%s", row_at == 0 ? "\\midrule\n" : "");
    }
    bytes_printf(out, "\\bottomrule\n\\end{tabular}\n");
}
