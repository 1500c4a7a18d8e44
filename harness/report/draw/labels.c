#include "report/draw/labels.h"

#include "report/draw/text_width.h"

enum { MARKER = 16, DIRECTIONS = 16, RINGS = 10, RING_STEP = 9, TRIES = 12, MOST_LABELS = 80 };

/* The pixels that a label would rather move away from its point than have a line run through it. */
enum { CROSSING_COST = 50 };

typedef struct segment {
    double from_x, from_y, to_x, to_y;
} segment_t;

typedef struct scene {
    LIST(box_t) markers;
    LIST(segment_t) lines;
    double width, height;
} scene_t;

static bool overlap(box_t left, box_t right) {
    return 2 * fabs(left.x - right.x) < left.width + right.width &&
           2 * fabs(left.y - right.y) < left.height + right.height;
}

/* Clips the segment to the box, one dimension after the other. */
static bool crosses(segment_t line, box_t box) {
    const double offsets[] = {box.x - line.from_x, box.y - line.from_y},
                 spans[] = {line.to_x - line.from_x, line.to_y - line.from_y},
                 halves[] = {box.width / 2, box.height / 2};
    double enters = 0, leaves = 1;
    for (size_t at = 0; at < 2; at++) {
        const double span = spans[at] == 0 ? 1e-9 : spans[at], first = (offsets[at] - halves[at]) / span,
                     second = (offsets[at] + halves[at]) / span;
        enters = fmax(enters, fmin(first, second));
        leaves = fmin(leaves, fmax(first, second));
    }
    return enters < leaves;
}

static segment_t leader_of(const label_t *label) {
    return (segment_t){label->point_x, label->point_y, label->box.x, label->box.y};
}

static double distance_to(box_t box, double x, double y) {
    return hypot(fmax(0, fabs(x - box.x) - box.width / 2), fmax(0, fabs(y - box.y) - box.height / 2));
}

/* How bad the label's place is, beside the `count` labels at `placed`; infinite if it overprints. */
static double cost_of(const scene_t *scene, const label_t *label, const label_t *placed, size_t count) {
    const box_t box = label->box;
    if (box.width > scene->width || box.y < box.height / 2 || box.y > scene->height - box.height / 2)
        return INFINITY;
    const double distance = distance_to(box, label->point_x, label->point_y);
    double cost = distance;
    EACH(marker, scene->markers) {
        if (overlap(box, *marker)) return INFINITY;
        /* Without a line, a label is read as that of the nearest point. */
        if (!label->leads && distance_to(box, marker->x, marker->y) < distance - 0.01) return INFINITY;
        /* With one, it may be read as that of any point that the line passes. */
        if (label->leads && distance_to(*marker, label->point_x, label->point_y) > 0 &&
            crosses(leader_of(label), *marker))
            cost += 2 * CROSSING_COST;
    }
    for (const label_t *other = placed; other < placed + count; other++) {
        if (overlap(box, other->box) || (other->leads && crosses(leader_of(other), box)) ||
            (label->leads && crosses(leader_of(label), other->box)))
            return INFINITY;
    }
    EACH(line, scene->lines)
        cost += crosses(*line, box) ? CROSSING_COST : 0;
    return cost;
}

static bool place_one(const scene_t *scene, label_t *labels, size_t number) {
    label_t tried = labels[number];
    double least = INFINITY;
    for (uint32_t ring = 0; ring < RINGS; ring++) {
        for (uint32_t direction = 0; direction < DIRECTIONS; direction++) {
            const double angle = 2 * M_PI * direction / DIRECTIONS,
                         reach = MARKER / 2.0 + 1 + ring * RING_STEP,
                         stretch = fmax(fabs(cos(angle)), fabs(sin(angle)));
            const double half = tried.box.width / 2,
                         x = tried.point_x + cos(angle) / stretch * (reach + half);
            /* Near an edge it may slide inside, but at a cost, since it then takes its neighbours' room. */
            tried.box.x = fmin(fmax(x, half), scene->width - half);
            tried.box.y = tried.point_y + sin(angle) / stretch * (reach + tried.box.height / 2);
            tried.leads = ring > 0;
            const double cost =
                cost_of(scene, &tried, labels, number) + (tried.box.x == x ? 0 : CROSSING_COST);
            if (cost >= least) continue;
            least = cost;
            labels[number] = tried;
        }
    }
    return isfinite(least);
}

static void add_to_scene(const series_t *series, const ruler_t *x, const ruler_t *y, scene_t *scene,
                         labels_t *labels) {
    EACH(point, series->points) {
        const double across = place_on(x, point->x), up = place_on(y, point->y);
        if (point > series->points.items && !point->parted && series->mark != POINTS)
            APPEND(scene->lines, (segment_t){place_on(x, point[-1].x), place_on(y, point[-1].y), across, up});
        if (!has_markers(series)) continue;
        APPEND(scene->markers, (box_t){across, up, MARKER, MARKER});
        APPEND(scene->lines, (segment_t){across, place_on(y, point->low), across, place_on(y, point->high)});
        if (point->label)
            APPEND(*labels, (label_t){point->label,
                                      series->look.colour,
                                      across,
                                      up,
                                      {0, 0, text_width(point->label, NOTE_FONT) + 4, NOTE_FONT + 2},
                                      false});
    }
}

bool place_labels(const panel_t *panel, const ruler_t *x, const ruler_t *y, labels_t *labels) {
    scene_t scene = {.width = x->length, .height = y->length};
    *labels = (labels_t){0};
    EACH_OF(series, panel->series)
        add_to_scene(series, x, y, &scene, labels);
    for (uint32_t tries = 0; tries < TRIES && labels->count <= MOST_LABELS; tries++) {
        size_t placed = 0;
        while (placed < labels->count && place_one(&scene, labels->items, placed))
            placed++;
        if (placed == labels->count) return true;
        /* The one that found no room gets the first choice next time. */
        const label_t stuck = labels->items[placed];
        memmove(labels->items + 1, labels->items, placed * sizeof stuck);
        labels->items[0] = stuck;
    }
    labels->count = 0;
    return false;
}
