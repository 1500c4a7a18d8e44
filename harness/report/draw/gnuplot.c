/* Lays a figure out in pixels, and writes it as a data file and a script that stands alone. */
#include "report/draw/gnuplot.h"

#include "base/escape.h"
#include "base/files.h"
#include "base/output.h"
#include "base/process.h"
#include "report/draw/labels.h"
#include "report/draw/text_width.h"

enum {
    LINE = 18,
    ABOVE_PANEL = 10,
    BELOW_PANEL = 62,
    ROW = 32,
    SWATCH = 44,
    KEY_LETTER = 9, /* the room that gnuplot gives a letter of the legend, */
    KEY_LINE = 20,  /* and a line of it */
    LEAST_LEFT = 76,
    BESIDE_TICKS = 50,
    LEFT_OF_ROWS = 20,
    RIGHT = 20,
    EDGE = 10,
    ARROW_GAP = 6
};

#define DOUBTED "has a warning (!)"

typedef struct medium {
    const char *formats; /* a variable of the style */
    double width;
    size_t most_columns;
    double plot_height, lone_plot_height; /* a panel is lone if it has labels, or is the only one */
    bool titled;
} medium_t;

static const medium_t media[] = {{"screen_formats", 1000, 2, 230, 380, true},
                                 {"paper_formats", 446, 1, 125, 270, false}};

typedef struct drawing {
    const figure_t *figure;
    LIST(series_t) legend; /* the first series of each label, with a shape of its own */
    bool doubted;
    /* Of the medium in hand. Places are in pixels from the upper left corner, which the script's x and y turn
     * into screen coordinates, since the height is known only at the end. */
    const medium_t *medium;
    bytes_t commands, data;
    uint64_t blocks;
    bool unlabelled;
} drawing_t;

static const series_t *legend_entry(const drawing_t *drawing, const char *label) {
    EACH(entry, drawing->legend) {
        if (same_text(entry->label, label)) return entry;
    }
    return NULL;
}

static bool is_shape_taken(const drawing_t *drawing, const series_t *series) {
    EACH(entry, drawing->legend) {
        if (entry->mark == series->mark && entry->look.shape == series->look.shape) return true;
    }
    return false;
}

/* A level line has no marker, so its ring is at its far end. */
static bool has_rings(const series_t *series) {
    return has_markers(series) || series->mark == LEVEL;
}

static void collect_legend(drawing_t *drawing, const panel_t *panel) {
    EACH_OF(series, panel->series) {
        EACH(point, series->points)
            drawing->doubted = drawing->doubted || (point->doubted && has_rings(series));
        if (legend_entry(drawing, series->label)) continue;
        series_t entry = *series;
        for (uint32_t tries = 0; tries < SHAPES && is_shape_taken(drawing, &entry); tries++)
            entry.look.shape = (entry.look.shape + 1) % SHAPES;
        APPEND(drawing->legend, entry);
    }
}

static void append_text(drawing_t *drawing, const char *text, double x, double y, const char *options) {
    bytes_printf(&drawing->commands, "  set label ");
    append_gnuplot(&drawing->commands, text);
    bytes_printf(&drawing->commands, " at screen x(%.1f), y(%.1f) front %s\n", x, y, options);
}

/* Returns the y below the last line. */
static double append_lines(drawing_t *drawing, texts_t lines, double x, double top, const char *options) {
    EACH_OF(line, lines)
        append_text(drawing, line, x, top + LINE * ((double)line_at + 0.5), options);
    return top + LINE * (double)lines.count;
}

static const char *line_look(const series_t *series) {
    static const char *const dashes[] = {"1",     "(8,4)",  "(2,3)",        "(10,3,2,3)",
                                         "(4,2)", "(14,3)", "(6,3,2,3,2,3)"};
    if (series->mark == OUTLINE || series->mark == ARROWS)
        return lasting_text("lc rgb \"%s\" lw thin dt 1", series->look.colour);
    return lasting_text("lc rgb \"%s\" lw thick dt %s", series->look.colour,
                        dashes[series->look.shape % G_N_ELEMENTS(dashes)]);
}

static const char *marker_shape(const series_t *series) {
    return lasting_text("pt marker(%" PRIu32 ") ps point_size", series->look.shape);
}

static const char *marker_look(const series_t *series) {
    return lasting_text("lc rgb \"%s\" %s", series->look.colour, marker_shape(series));
}

#define ARROW_HEAD "head filled size screen x(8), 20 fixed"
#define RING "points lc rgb ring_colour pt 6 ps ring_size lw hair"
#define NO_SWATCH "points pt -1"

/* How gnuplot is to draw the swatch of a series in the legend. A bar's hatching is a second layer. */
static const char *swatch_style(const series_t *series, bool is_hatching) {
    if (series->mark == BARS && is_hatching)
        return lasting_text("boxes lc rgb hatch_colour fs transparent pattern hatch(%" PRIu32 ") noborder",
                            series->look.shape);
    if (is_hatching) return NO_SWATCH;
    if (series->mark == BARS) return lasting_text("boxes lc rgb \"%s\"", series->look.colour);
    if (series->mark == POINTS) return lasting_text("points %s", marker_look(series));
    if (series->mark == ARROWS) return lasting_text("vectors " ARROW_HEAD " %s", line_look(series));
    if (series->mark == CURVE)
        return lasting_text("linespoints %s %s", line_look(series), marker_shape(series));
    return lasting_text("lines %s", line_look(series));
}

/* A long label goes on in entries that have no swatch. Returns how many entries it took. */
static size_t append_entry(bytes_t *plot, const char *label, const char *style, double room) {
    const texts_t lines = wrapped(label, TEXT_FONT, room - SWATCH);
    EACH_OF(line, lines) {
        bytes_printf(plot, ", \\\n    keyentry with %s title ", line_at == 0 ? style : NO_SWATCH);
        append_gnuplot(plot, line);
    }
    return lines.count;
}

/* gnuplot lays the legend out, as the key of an empty plot. Returns the y below it. */
static double append_legend(const drawing_t *drawing, double top, bytes_t *plots) {
    const double room = drawing->medium->width - 2 * EDGE;
    size_t longest = drawing->doubted ? strlen(DOUBTED) : 0;
    bool has_bars = false;
    EACH(entry, drawing->legend) {
        longest = greater(longest, (size_t)g_utf8_strlen(entry->label, -1));
        has_bars = has_bars || entry->mark == BARS;
    }
    const double columns = fmax(1, floor(room / (SWATCH + KEY_LETTER * (double)(longest + 2))));

    double rows = 0;
    for (int layer = 0; layer <= has_bars; layer++) {
        AUTO_BYTES entries = {0};
        size_t count = 0;
        EACH(entry, drawing->legend)
            count += append_entry(&entries, entry->label, swatch_style(entry, layer > 0), room);
        if (drawing->doubted) count += append_entry(&entries, DOUBTED, layer > 0 ? NO_SWATCH : RING, room);

        rows = ceil((double)count / columns);
        bytes_printf(plots, "  eval legend_at(%.1f, %.0f, %d)\n  plot [0:1] [0:1] NaN notitle%s\n", top, rows,
                     layer, or_empty(entries.data));
    }
    return top + KEY_LINE * rows;
}

static void append_block(drawing_t *drawing, const panel_t *panel, const series_t *series, const ruler_t *x,
                         const ruler_t *y) {
    bytes_t *data = &drawing->data;
    bytes_printf(data, "# index %" PRIu64 ": ", drawing->blocks++);
    append_gnuplot(data, series->label);
    bytes_printf(data, " in ");
    append_gnuplot(data, panel->title);
    bytes_printf(data, "\n");
    EACH(point, series->points) {
        if (point->parted && point > series->points.items) bytes_printf(data, "\n");
        if (series->mark != LEVEL) {
            bytes_printf(data, "%.9g %.6g %.6g %.6g %d\n", point->x, point->y, point->low, point->high,
                         point->doubted);
        } else if (panel->y.scale == ROWS) {
            bytes_printf(data, "%.6g %.9g NaN NaN 0\n%.6g %.9g NaN NaN %d\n", point->y, y->low, point->y,
                         y->high, point->doubted);
        } else {
            bytes_printf(data, "%.9g %.6g NaN NaN 0\n%.9g %.6g NaN NaN %d\n", x->low, point->y, x->high,
                         point->y, point->doubted);
        }
    }
    bytes_printf(data, "\n\n");
}

static void append_series(drawing_t *drawing, const series_t *series) {
    bytes_t *commands = &drawing->commands;
    const char *block = lasting_text(", \\\n    data index %" PRIu64 " using", drawing->blocks - 1);
    series_t shown = *series;
    shown.look = legend_entry(drawing, series->label)->look;
    if (series->mark == BARS) {
        const char *boxes = lasting_text("%s 1:2:3:4:($2 - bar):($2 + bar) with boxxyerror", block);
        bytes_printf(commands,
                     "%s lc rgb \"%s\"%s lc rgb hatch_colour fs transparent pattern hatch(%" PRIu32
                     ") noborder",
                     boxes, shown.look.colour, boxes, shown.look.shape);
        return;
    }
    if (series->mark != POINTS && series->mark != ARROWS)
        bytes_printf(commands, "%s 1:2 with lines %s", block, line_look(&shown));
    if (has_markers(series)) {
        bytes_printf(commands, "%s 1:3:(0):($4 - $3) with vectors nohead lc rgb \"%s\" lw thin", block,
                     shown.look.colour);
        bytes_printf(commands, "%s 1:2 with points %s", block, marker_look(&shown));
    }
    bool doubted = false;
    EACH(point, series->points)
        doubted = doubted || point->doubted;
    if (doubted && has_rings(series)) bytes_printf(commands, "%s 1:($5 > 0 ? $2 : NaN) with " RING, block);
}

static void append_labels(drawing_t *drawing, labels_t labels, double left, double bottom) {
    EACH(label, labels) {
        const box_t box = label->box;
        append_text(drawing, label->text, left + box.x, bottom - box.y,
                    lasting_text("center font note_font textcolor rgb \"%s\"", label->colour));
        if (!label->leads) continue;
        /* The line stops where it meets the box. */
        const double across = label->point_x - box.x, up = label->point_y - box.y,
                     share = fmin(box.width / 2 / fabs(across), box.height / 2 / fabs(up));
        bytes_printf(&drawing->commands,
                     "  set arrow from screen x(%.1f), y(%.1f) to screen x(%.1f), y(%.1f) nohead lc rgb "
                     "\"%s\" lw hair\n",
                     left + label->point_x, bottom - label->point_y, left + box.x + share * across,
                     bottom - box.y - share * up, label->colour);
    }
}

/* They keep clear of the markers at both ends, so one that is shorter than those is not drawn. */
static void append_arrows(drawing_t *drawing, const series_t *series, const ruler_t *x, const ruler_t *y,
                          double left, double bottom) {
    for (size_t at = 1; series->mark == ARROWS && at < series->points.count; at += 2) {
        const point_t *from = &series->points.items[at - 1], *to = from + 1;
        const double start = place_on(x, from->x), rise = place_on(y, from->y),
                     across = place_on(x, to->x) - start, up = place_on(y, to->y) - rise,
                     gap = ARROW_GAP / hypot(across, up);
        if (gap < 0.4)
            bytes_printf(
                &drawing->commands,
                "  set arrow from screen x(%.1f), y(%.1f) to screen x(%.1f), y(%.1f) " ARROW_HEAD " %s\n",
                left + start + gap * across, bottom - rise - gap * up, left + start + (1 - gap) * across,
                bottom - rise - (1 - gap) * up, line_look(series));
    }
}

static double plot_height(const drawing_t *drawing, const panel_t *panel) {
    bool lone = drawing->figure->panels.count == 1;
    EACH_OF(series, panel->series)
        lone = lone || series->points.items[0].label;
    return panel->y.scale == ROWS ? ROW * ((double)panel->rows.count + 0.1)
           : lone                 ? drawing->medium->lone_plot_height
                                  : drawing->medium->plot_height;
}

/* Sets the panel up in the stretch [start, start + span) of the width. Returns the y below it. */
static double append_panel(drawing_t *drawing, const panel_t *panel, double start, double span, double top,
                           bytes_t *plot) {
    const ruler_t y = make_ruler(panel, false, plot_height(drawing, panel));
    const double left =
        start +
        (panel->y.scale == ROWS ? LEFT_OF_ROWS : fmax(LEAST_LEFT, widest_tick(&y, false) + BESIDE_TICKS));
    /* Half of the last tick's label may pass the end of its axis. */
    const ruler_t longest = make_ruler(panel, true, start + span - RIGHT - left);
    const double right = start + span - fmax(RIGHT, widest_tick(&longest, true) / 2 + 2);
    /* The title of the only panel would be a second title of the figure. */
    if (drawing->figure->panels.count > 1)
        top = append_lines(drawing, wrapped(panel->title, TEXT_FONT, right - left), (left + right) / 2, top,
                           "center");
    top += ABOVE_PANEL;
    const double bottom = top + plot_height(drawing, panel);
    const ruler_t x = make_ruler(panel, true, right - left);
    bytes_printf(&drawing->commands, "  set lmargin at screen x(%.1f); set rmargin at screen x(%.1f)\n", left,
                 right);
    bytes_printf(&drawing->commands, "  set tmargin at screen y(%.1f); set bmargin at screen y(%.1f)\n", top,
                 bottom);
    append_axis(&drawing->commands, &x, true);
    append_axis(&drawing->commands, &y, false);
    EACH_OF(row, panel->rows)
        append_text(drawing, row, left + 4, bottom - place_on(&y, (double)row_at + 0.55), "font note_font");
    labels_t labels;
    drawing->unlabelled = !place_labels(panel, &x, &y, &labels) || drawing->unlabelled;
    append_labels(drawing, labels, left, bottom);
    EACH_OF(series, panel->series)
        append_arrows(drawing, series, &x, &y, left, bottom);
    bytes_printf(&drawing->commands, "  plot NaN");
    EACH_OF(series, panel->series) {
        append_block(drawing, panel, series, &x, &y);
        append_series(drawing, series);
    }
    bytes_printf(plot, "%s\n  unset label; unset arrow; unset object\n\n", drawing->commands.data);
    bytes_free(&drawing->commands);
    return bottom + BELOW_PANEL;
}

static void append_medium(drawing_t *drawing, bytes_t *script) {
    const figure_t *figure = drawing->figure;
    const medium_t *medium = drawing->medium;
    const double room = medium->width - 2 * EDGE;
    size_t column = 0;
    AUTO_BYTES plots = {0};
    double top = 4, bottom = top;
    if (medium->titled)
        bottom = append_lines(drawing, wrapped(figure->title, TITLE_FONT, room), medium->width / 2, EDGE,
                              "center font title_font") +
                 EDGE;
    EACH_OF(panel, figure->panels) {
        const size_t columns = figure->panels.count == 1 || panel->is_wide ? 1 : medium->most_columns;
        const double span = medium->width / (double)columns;
        if (columns == 1) column = 0;
        if (column == 0) top = bottom;
        bottom = fmax(bottom, append_panel(drawing, panel, span * (double)column, span, top, &plots));
        column = (column + 1) % columns;
    }
    bottom = append_legend(drawing, bottom, &plots);
    EACH_OF(note, figure->notes)
        bottom = append_lines(drawing, wrapped(note, NOTE_FONT, room), EDGE, bottom, "font note_font");
    if (drawing->unlabelled)
        bottom = append_lines(
            drawing, wrapped("Where there was no room for every label, there is none.", NOTE_FONT, room),
            EDGE, bottom, "font note_font");
    /* The notes go out with the first plot. */
    bytes_printf(script,
                 "\nwidth = %.0f; height = %.0f\ndo for [format in %s] {\n  eval terminal_for(format)\n"
                 "  set output name.\".\".format\n  set multiplot\n  eval panels\n%s%s  unset multiplot\n  "
                 "unset output\n}\n",
                 medium->width, ceil(bottom + 4), medium->formats, or_empty(drawing->commands.data),
                 or_empty(plots.data));
}

static sapq_status_t write_part(const char *folder, const char *name, const char *ending,
                                const bytes_t *contents, sapq_error_t *error) {
    return write_file(lasting_text("%s/%s.%s", folder, name, ending), contents->data, contents->length,
                      error);
}

static sapq_status_t write_script(const figure_t *figure, const char *folder, const char *name,
                                  sapq_error_t *error) {
    g_autofree char *style = shipped_path("plots/style.gp");
    AUTO_BYTES script = {0}, data = {0};
    SAPQ_TRY(read_file(style, &script, error));
    bytes_printf(&script, "\nname = \"%s\"\ndata = name.\".dat\"\n", name);
    drawing_t common = {.figure = figure};
    EACH_OF(panel, figure->panels)
        collect_legend(&common, panel);
    for (size_t at = 0; at < G_N_ELEMENTS(media); at++) {
        drawing_t drawing = common;
        drawing.medium = &media[at];
        bytes_printf(&drawing.data,
                     "# Columns: x, y, the least and greatest y over the repetitions, and 1 for a warning.\n"
                     "# For a bar: -, row, from, to.\n");
        append_medium(&drawing, &script);
        bytes_free(&drawing.commands);
        /* Both media read the same blocks. */
        bytes_free(&data);
        data = drawing.data;
    }
    SAPQ_TRY(write_part(folder, name, "dat", &data, error));
    return write_part(folder, name, "gp", &script, error);
}

static sapq_status_t run_scripts(texts_t names, const char *folder, bool svg_only, sapq_error_t *error) {
    texts_t scripts = {0};
    EACH_OF(name, names)
        APPEND(scripts, lasting_text("%s.gp", name));
    const char *command[] = {"gnuplot", "--default-settings", "-e", "formats = 'svg'"};
    return run_on_each((texts_t){command, svg_only ? 4 : 2}, scripts, folder, error);
}

/* gnuplot does not tell of a write that failed, so each image must have its closing mark. */
static sapq_status_t copy_figure(const char *name, const char *from, const char *to, bool svg_only,
                                 sapq_error_t *error) {
    enum { PARTS_WITH_SVG = 3 };
    static const struct {
        const char *ending, *closing;
    } parts[] = {{"dat", ""}, {"gp", ""}, {"svg", "</svg>"}, {"png", "IEND"}, {"pdf", "%%EOF"}};

    for (size_t at = 0; at < (svg_only ? PARTS_WITH_SVG : G_N_ELEMENTS(parts)); at++) {
        g_autofree char *path = formatted("%s/%s.%s", from, name, parts[at].ending);
        AUTO_BYTES contents = {0};
        SAPQ_TRY(read_file(path, &contents, error));
        if (!memmem(contents.data, contents.length, parts[at].closing, strlen(parts[at].closing)))
            return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "gnuplot left %s unfinished: is the disk full?", path);
        SAPQ_TRY(write_part(to, name, parts[at].ending, &contents, error));
    }
    return SAPQ_OK;
}

/* gnuplot writes in place, so it works in a folder of its own. */
sapq_status_t write_figures(figures_t figures, texts_t names, const char *folder, bool svg_only,
                            sapq_error_t *error) {
    if (figures.count == 0) return SAPQ_OK;
    AUTO_JANITOR scratch = {0};
    SAPQ_TRY(make_scratch_folder(&scratch, error));
    EACH_OF(figure, figures)
        SAPQ_TRY(write_script(figure, scratch.path, names.items[figure_at], error));
    SAPQ_TRY(run_scripts(names, scratch.path, svg_only, error));
    EACH_OF(name, names)
        SAPQ_TRY(copy_figure(name, scratch.path, folder, svg_only, error));
    return SAPQ_OK;
}
