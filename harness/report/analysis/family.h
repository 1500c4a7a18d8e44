/* A family is a nest of structures without their settings, such as "minimizer(jump)". */
#ifndef HARNESS_REPORT_ANALYSIS_FAMILY_H
#define HARNESS_REPORT_ANALYSIS_FAMILY_H

#include "bench/record/record.h"
#include "report/draw/figure.h"

const char *family_of(const record_t *record);

/* The keys of `spec` at every depth, outermost first, without those that hold inner structures. */
named_list_t settings_of(const record_t *record, const char *spec);

/* A reduction's index as it was asked for, without its inner structure, and that one. */
typedef struct split_index {
    const char *outer, *inner;
} split_index_t;

split_index_t split_index(const record_t *record);

/* Gives each family, component and phase one look throughout a report. Start it as {0}. */
typedef struct palette {
    names_t families, components, phases, payments;
} palette_t;

/* The usual families keep theirs from report to report. */
look_t family_look(palette_t *palette, const record_t *record);

/* Looks that no usual family has. */
look_t spare_look(size_t number);

look_t part_look(names_t *parts, const char *name);

#endif
