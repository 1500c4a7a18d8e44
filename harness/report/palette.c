/* One colour a structure. The usual ones keep theirs from report to report. */
#include "report/chapter.h"

static const struct {
    const char *family, *colour;
} usual[] = {
    {"plain", "#000000"},
    {"sync(wavelet)", "#0072b2"},
    {"minimizer(wavelet)", "#d55e00"},
    {"sdsl-fm", "#009e73"},
    {"sdsl-csa", "#cc79a7"},
    {"minimizer(jump)", "#e69f00"},
    {"minimizer(lists)", "#7b3294"},
    {"binary(plain)", "#56b4e9"},
    {"via-text(plain)", "#666666"},
    {"wavelet", "#b2182b"},
    {"jump", "#8c6d1f"},
    {"lists", "#3f3fbf"},
    {"scan", "#7fa800"},
};

static const char *const spare[] = {"#e7298a", "#17becf", "#8c564b", "#006d2c", "#9e7bd8",
                                    "#f4776b", "#08306b", "#b8b800", "#67000d", "#5ac48b"};

static const char *const parts[] = {"#4e79a7", "#f28e2b", "#59a14f", "#e15759", "#76b7b2", "#edc948",
                                    "#b07aa1", "#ff9da7", "#9c755f", "#bab0ac", "#1f3b5c", "#a0cbe8",
                                    "#8cd17d", "#b6992d", "#d4a6c8", "#79706e"};

char *structure_family(const json_t *outcome) {
    sapq_spec_t *spec = NULL;
    if (sapq_spec_parse(text_of(outcome, "spec"), &spec, NULL) != SAPQ_OK)
        return formatted("%s", text_of(outcome, "index"));
    bytes_t family = {0};
    size_t depth = 0;
    for (const sapq_spec_t *node = spec; node; depth++) {
        bytes_printf(&family, "%s%s", depth > 0 ? "(" : "", node->name);
        for (node = node->arguments; node && node->name[strspn(node->name, "0123456789")] == '\0';)
            node = node->next;
    }
    while (--depth > 0)
        bytes_append(&family, ")", 1);
    sapq_spec_free(spec);
    return family.data;
}

static const char *next_colour(json_t *taken, const char *name, const char *const *colours, size_t count) {
    if (!json_object_get(taken, name)) set_text(taken, name, colours[json_object_size(taken) % count]);
    return text_of(taken, name);
}

const char *structure_colour(json_t *palette, const json_t *outcome) {
    AUTO_FREE char *family = structure_family(outcome);
    for (size_t at = 0; at < COUNT_OF(usual); at++) {
        if (strcmp(usual[at].family, family) == 0) return usual[at].colour;
    }
    return next_colour(object_at(palette, "structures"), family, spare, COUNT_OF(spare));
}

const char *part_colour(json_t *palette, const char *group, const char *name) {
    return next_colour(object_at(palette, group), name, parts, COUNT_OF(parts));
}
