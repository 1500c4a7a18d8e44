/* Lays a figure out in pixels, and writes it as a data file and a script that stands alone. */
#include "base/escape.h"
#include "base/files.h"
#include "base/process.h"
#include "report/axes.h"

enum {
    WIDTH = 1000,
    LETTER = 7,
    TITLE = 34,
    PANEL_TITLE = 30,
    BELOW_PANEL = 60,
    PLOT_HEIGHT = 230,
    LONE_PLOT_HEIGHT = 400,
    ROW = 22,
    LEGEND_ROW = 20,
    LEGEND_SAMPLE = 46,
    LEFT = 78,
    RIGHT = 18
};

typedef struct drawing {
    const char *name;
    bytes_t script, data;
    json_t *legend; /* the first series of each label, with its "variant" */
    uint64_t blocks;
    double height;
    size_t columns, legend_columns;
} drawing_t;

/* Series that share a colour differ in the shape of their points. */
static void collect_legend(drawing_t *drawing, const json_t *panels) {
    size_t longest = 1;
    FOR_EACH(panel, panels) {
        FOR_EACH(series, json_object_get(panel, "series")) {
            if (json_object_get(drawing->legend, text_of(series, "label")) ||
                !json_object_get(series, "points"))
                continue;
            uint64_t variant = 0;
            FOR_EACH_MEMBER(label, earlier, drawing->legend)
            variant +=
                text_is(earlier, "colour", text_of(series, "colour")) && mark_of(earlier) == mark_of(series);
            set_count(series, "variant", variant);
            json_object_set(drawing->legend, text_of(series, "label"), series);
            longest = greater(longest, strlen(text_of(series, "label")));
        }
    }
    drawing->legend_columns = greater(1, lesser(json_object_size(drawing->legend),
                                                (WIDTH - LEFT) / (longest * LETTER + LEGEND_SAMPLE + 10)));
}

static double plot_height(const drawing_t *drawing, const json_t *panel) {
    if (scale_of(panel, "y") == ROWS)
        return ROW * ((double)json_array_size(json_object_get(panel, "rows")) + 0.2);
    return drawing->columns == 1 ? LONE_PLOT_HEIGHT : PLOT_HEIGHT;
}

static double left_margin(const json_t *panels) {
    size_t margin = LEFT;
    FOR_EACH(panel, panels) {
        FOR_EACH(row, json_object_get(panel, "rows"))
        margin = greater(margin, lesser(WIDTH / 2, json_string_length(row) * LETTER + 24));
    }
    return (double)margin;
}

static void append_look(bytes_t *script, const json_t *series) {
    const mark_t mark = mark_of(series);
    bytes_printf(script, " lc rgb \"%s\" lw %s dt %d", text_of(series, "colour"),
                 mark == OUTLINE ? "thin" : "thick",
                 mark == DASHED    ? 2
                 : mark == LEVEL   ? 3
                 : mark == OUTLINE ? 4
                                   : 1);
}

static void append_point_look(bytes_t *script, const json_t *series) {
    bytes_printf(script, " pt point_type(%.0f, %d) ps point_size", number_of(series, "variant"),
                 mark_of(series) == DASHED);
}

static void append_legend(drawing_t *drawing, double top) {
    bytes_t *script = &drawing->script;
    size_t at = 0;
    FOR_EACH_MEMBER(label, series, drawing->legend) {
        const size_t line = at / drawing->legend_columns, column = at++ % drawing->legend_columns;
        const double x = (LEFT / 2.0 + (double)column * (WIDTH - LEFT) / (double)drawing->legend_columns) /
                         WIDTH,
                     y = 1 - (top + LEGEND_ROW * ((double)line + 0.5)) / drawing->height;
        const double sample = (LEGEND_SAMPLE - 10.0) / WIDTH, half = 6 / drawing->height;
        if (mark_of(series) == BARS) {
            bytes_printf(script,
                         "  set object rectangle from screen %.4f, %.4f to screen %.4f, %.4f fc rgb \"%s\" "
                         "fs solid noborder noclip\n",
                         x, y - half, x + sample, y + half, text_of(series, "colour"));
        } else {
            bytes_printf(script, "  set arrow from screen %.4f, %.4f to screen %.4f, %.4f nohead", x, y,
                         x + sample, y);
            append_look(script, series);
            bytes_printf(script, "\n");
        }
        if (mark_of(series) <= DASHED) {
            bytes_printf(script, "  set label \"\" at screen %.4f, %.4f point lc rgb \"%s\"", x + sample / 2,
                         y, text_of(series, "colour"));
            append_point_look(script, series);
            bytes_printf(script, "\n");
        }
        bytes_printf(script, "  set label ");
        append_gnuplot(script, label);
        bytes_printf(script, " at screen %.4f, %.4f\n", x + (double)LEGEND_SAMPLE / WIDTH, y);
    }
}

static int by_x(const json_t *left, const json_t *right) {
    return (number_of(left, "x") > number_of(right, "x")) - (number_of(left, "x") < number_of(right, "x"));
}

/* Returns the number of points written. */
static size_t append_block(drawing_t *drawing, const json_t *panel, const json_t *series, extent_t x,
                           extent_t y) {
    json_t *points = json_object_get(series, "points");
    AUTO_BYTES rows = {0};
    size_t count = 0;
    sort_array(points, by_x);
    FOR_EACH(point, points) {
        if (!can_place(panel, series, point)) continue;
        const double value = number_of(point, "y");
        count++;
        if (mark_of(series) != LEVEL) {
            bytes_printf(&rows, "%.9g %.6g %.6g %.6g\n", number_of(point, "x"), value,
                         number_of(point, "low"), number_of(point, "high"));
        } else if (scale_of(panel, "y") == ROWS) {
            bytes_printf(&rows, "%.6g %.9g\n%.6g %.9g\n", value, y.low, value, y.high);
        } else {
            bytes_printf(&rows, "%.9g %.6g\n%.9g %.6g\n", x.low, value, x.high, value);
        }
    }
    if (count == 0) return 0;
    bytes_printf(&drawing->data, "# index %" PRIu64 ": ", drawing->blocks++);
    append_gnuplot(&drawing->data, text_of(series, "label"));
    bytes_printf(&drawing->data, " in ");
    append_gnuplot(&drawing->data, text_of(panel, "title"));
    bytes_printf(&drawing->data, "\n%s\n\n", rows.data);
    return count;
}

static void append_series(drawing_t *drawing, const json_t *series) {
    bytes_t *script = &drawing->script;
    const uint64_t block = drawing->blocks - 1;
    const mark_t mark = mark_of(series);
    if (mark == BARS) {
        bytes_printf(script,
                     ", \\\n    data index %" PRIu64
                     " using 1:2:3:4:($2 - bar):($2 + bar) with boxxyerror lc rgb \"%s\"",
                     block, text_of(series, "colour"));
        return;
    }
    if (mark <= DASHED)
        bytes_printf(script,
                     ", \\\n    data index %" PRIu64
                     " using 1:3:(0):($4 - $3) with vectors nohead lc rgb \"%s\" lw thin",
                     block, text_of(series, "colour"));
    bytes_printf(script, ", \\\n    data index %" PRIu64 " using 1:2 with %s", block,
                 mark <= DASHED ? "linespoints" : "lines");
    append_look(script, series);
    if (mark <= DASHED) append_point_look(script, json_object_get(drawing->legend, text_of(series, "label")));
}

static void append_panel(drawing_t *drawing, const json_t *panel, size_t column, double top, double left) {
    bytes_t *script = &drawing->script;
    const double span = (double)WIDTH / (double)drawing->columns, start = span * (double)column;
    bytes_printf(script, "\n  set lmargin at screen %.4f; set rmargin at screen %.4f\n",
                 (start + left) / WIDTH, (start + span - RIGHT) / WIDTH);
    bytes_printf(script, "  set tmargin at screen %.4f; set bmargin at screen %.4f\n  set title ",
                 1 - top / drawing->height, 1 - (top + plot_height(drawing, panel)) / drawing->height);
    append_gnuplot(script, text_of(panel, "title"));
    bytes_printf(script, "\n");
    const extent_t x = append_axis(script, panel, "x"), y = append_axis(script, panel, "y");
    /* From left to right the notes go above and below in turn, which keeps neighbours apart. */
    sort_array(json_object_get(panel, "notes"), by_x);
    FOR_EACH(note, json_object_get(panel, "notes")) {
        bytes_printf(script, "  set label ");
        append_gnuplot(script, text_of(note, "text"));
        bytes_printf(script, " at %.6g, %.6g center offset 0, %s font note_font textcolor rgb \"%s\" front\n",
                     number_of(note, "x"), number_of(note, "y"), note_at % 2 == 0 ? "0.8" : "-0.8",
                     text_of(note, "colour"));
    }
    bytes_printf(script, "  plot NaN");
    FOR_EACH(series, json_object_get(panel, "series")) {
        if (append_block(drawing, panel, series, x, y) > 0) append_series(drawing, series);
    }
    bytes_printf(script, "\n  unset label; unset arrow; unset object\n");
}

static void append_figure(drawing_t *drawing, const json_t *figure) {
    const json_t *panels = json_object_get(figure, "panels");
    const size_t count = json_array_size(panels);
    collect_legend(drawing, panels);
    drawing->columns = count == 1 || scale_of(json_array_get(panels, 0), "y") == ROWS ? 1 : 2;
    AUTO_FREE double *tops = allocate(count, sizeof *tops);
    double bottom = TITLE;
    FOR_EACH(panel, panels) {
        tops[panel_at] = panel_at % drawing->columns == 0 ? bottom + PANEL_TITLE : tops[panel_at - 1];
        bottom = tops[panel_at] + plot_height(drawing, panel) + BELOW_PANEL;
    }
    drawing->height =
        ceil(bottom + 12 +
             LEGEND_ROW * ceil((double)json_object_size(drawing->legend) / (double)drawing->legend_columns));
    bytes_printf(
        &drawing->script,
        "\nname = \"%s\"\ndata = name.\".dat\"\ndo for [format in formats] {\n  eval terminal_for(format, "
        "%d, %.0f)\n  set output name.\".\".format\n  set multiplot\n  set label ",
        drawing->name, WIDTH, drawing->height);
    append_gnuplot(&drawing->script, text_of(figure, "title"));
    bytes_printf(&drawing->script, " at screen 0.5, %.4f center font title_font\n",
                 1 - TITLE / 2.0 / drawing->height);
    append_legend(drawing, bottom + 4);
    FOR_EACH(panel, panels)
    append_panel(drawing, panel, panel_at % drawing->columns, tops[panel_at], left_margin(panels));
    bytes_printf(&drawing->script, "  unset multiplot\n  unset output\n}\n");
}

static sapq_status_t write_part(const char *folder, const char *name, const char *ending,
                                const bytes_t *contents, sapq_error_t *error) {
    AUTO_FREE char *path = formatted("%s/%s.%s", folder, name, ending);
    return write_file(path, contents->data, contents->length, error);
}

sapq_status_t draw_figure(json_t *figure, const char *folder, const char *name, sapq_error_t *error) {
    AUTO_FREE char *style = shipped_path("plots/style.gp");
    AUTO_FREE char *script = formatted("%s.gp", name);
    json_auto_t *legend = json_object();
    drawing_t drawing = {.name = name, .legend = legend};
    sapq_status_t status = read_file(style, &drawing.script, error);
    bytes_printf(
        &drawing.data,
        "# Columns: x, y, and the least and greatest y over the repetitions. For a bar: -, row, from, to.\n");
    append_figure(&drawing, figure);
    if (status == SAPQ_OK) status = write_part(folder, name, "dat", &drawing.data, error);
    if (status == SAPQ_OK) status = write_part(folder, name, "gp", &drawing.script, error);
    if (status == SAPQ_OK)
        status = run_program((const char *const[]){"gnuplot", "--default-settings", script, NULL}, folder,
                             NULL, error);
    bytes_free(&drawing.script);
    bytes_free(&drawing.data);
    return status;
}
