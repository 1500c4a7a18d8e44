/* Where the labels of a panel's points go. One unit of either axis is one pixel here. */
#include "report/draw/labels.h"
#include "test.h"

enum { SIDE = 400 };

static const ruler_t ruler = {{"", LINEAR}, 0, SIDE, SIDE, false};

static panel_t *panel_with(double x, double y, const char *label) {
    figures_t figures = {0};
    panel_t *panel = add_panel(new_figure(&figures, "", "", ""), "", ruler.axis, ruler.axis);
    point_t point = point_at(x, y);
    point.label = label;
    add_point(series_in(panel, "points", (look_t){"", 0}, POINTS), point);
    return panel;
}

static void add_upright_line(panel_t *panel, double x) {
    add_arrow(series_in(panel, "lines", (look_t){"", 0}, ARROWS), point_at(x, 0), point_at(x, SIDE));
}

static box_t only_box(const panel_t *panel) {
    labels_t labels;
    assert_true(place_labels(panel, &ruler, &ruler, &labels));
    assert_int_equal(labels.count, 1);
    return labels.items[0].box;
}

TEST(a_label_goes_past_a_line_that_would_run_through_it) {
    panel_t *panel = panel_with(20, 200, "wavelet(width=2)");
    add_upright_line(panel, 60);
    const box_t box = only_box(panel);
    assert_true(box.x - box.width / 2 >= 60);
}

TEST(a_wide_label_slides_in_from_the_edge) {
    panel_t *panel = panel_with(5, 5, "wavelet(width=2)");
    const double width = only_box(panel).width;
    for (uint32_t step = 0; step < 30; step++)
        add_upright_line(panel, width + 1 + 10 * step);
    const box_t box = only_box(panel);
    assert_true(box.x - box.width / 2 >= 0 && box.x + box.width / 2 <= width + 1);
}

TEST(the_line_to_a_label_passes_no_other_point) {
    panel_t *panel = panel_with(20, 200, "wavelet(width=2)");
    add_upright_line(panel, 60);
    add_point(panel->series.items[0], point_at(45, 200));
    const box_t box = only_box(panel);
    assert_true(fabs(box.y - 200) * (45 - 20) > 5 * fabs(box.x - 20));
}

TEST(none_is_placed_if_one_is_wider_than_the_panel) {
    panel_t *panel = panel_with(200, 200, "lists");
    point_t point = point_at(100, 100);
    point.label = lasting_text("%0*d", SIDE, 0);
    add_point(panel->series.items[0], point);
    labels_t labels;
    assert_false(place_labels(panel, &ruler, &ruler, &labels));
    assert_int_equal(labels.count, 0);
}

RUN_TESTS(CASE(a_label_goes_past_a_line_that_would_run_through_it),
          CASE(a_wide_label_slides_in_from_the_edge), CASE(the_line_to_a_label_passes_no_other_point),
          CASE(none_is_placed_if_one_is_wider_than_the_panel))
