#include "report/draw/figure.h"

figure_t *new_figure(figures_t *figures, const char *name, const char *title, const char *caption) {
    figure_t *figure = *APPEND(*figures, lasting(1, sizeof(figure_t)));
    *figure = (figure_t){.name = name, .title = title, .caption = caption};
    return figure;
}

panel_t *add_panel(figure_t *figure, const char *title, axis_t x, axis_t y) {
    panel_t *panel = *APPEND(figure->panels, lasting(1, sizeof(panel_t)));
    *panel = (panel_t){.title = title, .x = x, .y = y, .is_wide = y.scale == ROWS};
    return panel;
}

series_t *series_in(panel_t *panel, const char *label, look_t look, mark_t mark) {
    EACH_OF(series, panel->series) {
        if (same_text(series->label, label)) return series;
    }
    series_t *added = *APPEND(panel->series, lasting(1, sizeof(series_t)));
    *added = (series_t){.label = label, .look = look, .mark = mark};
    return added;
}

void add_point(series_t *series, point_t point) {
    if (!isfinite(point.low) || !isfinite(point.high)) point.low = point.high = point.y;
    if (isfinite(point.x) && isfinite(point.y)) APPEND(series->points, point);
}

void add_arrow(series_t *series, point_t from, point_t to) {
    if (!isfinite(from.x + from.y + to.x + to.y)) return;
    from = point_at(from.x, from.y);
    from.parted = true;
    add_point(series, from);
    add_point(series, point_at(to.x, to.y));
}

double add_bar_row(panel_t *panel, const char *label, bool doubted) {
    APPEND(panel->rows, lasting_text("%s%s", label, doubted ? " (!)" : ""));
    return (double)panel->rows.count;
}

static int by_x(const void *left, const void *right) {
    return compare_figures(((const point_t *)left)->x, ((const point_t *)right)->x);
}

/* Returns whether it lost a point. */
static bool tidy_series(const panel_t *panel, series_t *series) {
    const size_t count = series->points.count;
    size_t kept = 0;
    if (!series->ordered) SORT(series->points, by_x);
    EACH(point, series->points) {
        const bool has_x = series->mark == LEVEL || !is_logarithmic(panel->x.scale) || point->x > 0;
        if (has_x && (!is_logarithmic(panel->y.scale) || point->y > 0)) series->points.items[kept++] = *point;
    }
    series->points.count = kept;
    return kept < count;
}

/* Also takes out the empty series and panels, and returns whether a panel remains. */
static bool tidy_figure(figure_t *figure) {
    names_t cut = {0};
    size_t panels = 0;
    EACH_OF(panel, figure->panels) {
        size_t kept = 0;
        bool has_data = false;
        EACH_OF(series, panel->series) {
            if (tidy_series(panel, series) && series->mark != OUTLINE) name_number(&cut, series->label);
            if (series->points.count > 0) panel->series.items[kept++] = series;
            has_data = has_data || (series->points.count > 0 && series->mark != OUTLINE);
        }
        panel->series.count = kept;
        if (has_data) figure->panels.items[panels++] = panel;
    }
    figure->panels.count = panels;
    EACH_OF(label, cut.texts)
        APPEND(figure->notes, lasting_text("Not drawn where it is 0 or less: %s", label));
    return panels > 0;
}

figures_t ready_figures(figures_t figures) {
    figures_t ready = {0};
    EACH_OF(figure, figures) {
        for (size_t first = 0; (first > 0 || tidy_figure(figure)) && first < figure->panels.count;
             first += MOST_PANELS) {
            figure_t *part = memcpy(*APPEND(ready, lasting(1, sizeof *part)), figure, sizeof *part);
            part->panels.items += first;
            part->panels.count = lesser(MOST_PANELS, figure->panels.count - first);
            if (first == 0) continue;
            part->name = lasting_text("%s more", figure->name);
            part->title = lasting_text("%s (continued)", figure->title);
            part->role = NO_ROLE;
        }
    }
    return ready;
}
