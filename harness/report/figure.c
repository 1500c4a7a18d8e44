#include "report/figure.h"

static json_t *append_object(json_t *array) {
    json_array_append_new(array, json_object());
    return json_array_get(array, json_array_size(array) - 1);
}

json_t *add_figure_to(json_t *figures, const char *title, const char *caption) {
    json_t *figure = append_object(figures);
    set_text(figure, "title", title);
    set_text(figure, "caption", caption);
    return figure;
}

json_t *add_panel(json_t *figure, const char *title, const char *x_label, scale_t x_scale,
                  const char *y_label, scale_t y_scale) {
    json_t *panel = append_object(array_at(figure, "panels"));
    set_text(panel, "title", title);
    set_text(object_at(panel, "x"), "label", x_label);
    set_count(object_at(panel, "x"), "scale", x_scale);
    set_text(object_at(panel, "y"), "label", y_label);
    set_count(object_at(panel, "y"), "scale", y_scale);
    return panel;
}

json_t *series_in(json_t *panel, const char *label, const char *colour, mark_t mark) {
    FOR_EACH(series, json_object_get(panel, "series")) {
        if (text_is(series, "label", label)) return series;
    }
    json_t *series = append_object(array_at(panel, "series"));
    set_text(series, "label", label);
    set_text(series, "colour", colour);
    set_count(series, "mark", mark);
    return series;
}

void add_point(json_t *series, double x, double y, double low, double high) {
    if (!isfinite(x) || !isfinite(y)) return;
    json_array_append_new(array_at(series, "points"),
                          json_pack("{sfsfsfsf}", "x", x, "y", y, "low", isfinite(low) ? low : y, "high",
                                    isfinite(high) ? high : y));
}

void add_note(json_t *panel, double x, double y, const char *text, const char *colour) {
    if (!text[0] || !(x > 0 && y > 0)) return;
    json_t *note = append_object(array_at(panel, "notes"));
    set_number(note, "x", x);
    set_number(note, "y", y);
    set_text(note, "text", text);
    set_text(note, "colour", colour);
}

double add_bar_row(json_t *panel, const char *label) {
    json_array_append_new(array_at(panel, "rows"), json_text(label));
    return (double)json_array_size(json_object_get(panel, "rows"));
}
