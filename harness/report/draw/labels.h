/* Finds room for the labels of a panel's points. */
#ifndef HARNESS_REPORT_DRAW_LABELS_H
#define HARNESS_REPORT_DRAW_LABELS_H

#include "report/draw/axes.h"

/* In pixels from the panel's lower left corner. */
typedef struct box {
    double x, y; /* the centre */
    double width, height;
} box_t;

typedef struct label {
    const char *text, *colour;
    double point_x, point_y;
    box_t box;
    bool leads; /* it is so far from its point that a line must join them */
} label_t;

typedef LIST(label_t) labels_t;

/* Gives every label a place inside the panel, clear of the others and of all markers. If one finds none, none
 * is placed, and this returns false. */
bool place_labels(const panel_t *panel, const ruler_t *x, const ruler_t *y, labels_t *labels);

#endif
