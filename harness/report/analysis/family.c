#include "report/analysis/family.h"

#include "base/spec_text.h"

static const struct {
    const char *family;
    look_t look;
} usual[] = {
    {"plain", {"#000000", 1}},
    {"packed", {"#7f7f7f", 6}},
    {"fm", {"#009e73", 2}},
    {"sync(wavelet)", {"#0072b2", 3}},
    {"minimizer(trie)", {"#d55e00", 0}},
    {"minimizer(wavelet)", {"#a6361a", 10}},
    {"sdsl-fm", {"#6b8e23", 7}},
    {"sdsl-csa", {"#cc79a7", 9}},
    {"libsais", {"#56b4e9", 8}},
    {"minimizer(jump)", {"#c98a00", 5}},
    {"minimizer(lists)", {"#7b3294", 4}},
    {"binary(plain)", {"#3a9bd5", 8}},
    {"via-text(plain)", {"#666666", 1}},
    {"wavelet", {"#b2182b", 0}},
    {"trie", {"#e08214", 3}},
    {"jump", {"#8c6d1f", 5}},
    {"lists", {"#3f3fbf", 4}},
    {"scan", {"#7fa800", 10}},
};

static const char *const spare[] = {"#e7298a", "#17becf", "#8c564b", "#006d2c", "#9e7bd8",
                                    "#f4776b", "#08306b", "#b8b800", "#67000d", "#5ac48b"};

/* Light, so that the hatching shows on them, and lighter and darker in turn. */
static const char *const part_colours[] = {"#7fa6cf", "#ffd9a8", "#86c27c", "#ffc2c0", "#76b7b2", "#f7e9a0",
                                           "#c39bb8", "#d9ecf7", "#c09a84", "#e2dedc", "#e88f8f", "#c9efc0",
                                           "#d1b650", "#eed9e8", "#a9a19f", "#b9c8ff"};

/* A result does not say which key holds an inner structure, but its name, its usual key or its arguments do.
 */
static bool is_inner(const record_t *record, const sapq_spec_t *argument) {
    const char *inner = or_empty(record->inner_spec);
    return inner[0] &&
           (is_among(argument->key, (const char *const[]){"inner", "prefix", NULL}) ||
            sapq_same_word(argument->name, lasting_text("%.*s", (int)strcspn(inner, "("), inner)));
}

static const char *nest_of(const record_t *record, const sapq_spec_t *spec) {
    for (const sapq_spec_t *argument = spec->arguments; argument; argument = argument->next) {
        if (is_inner(record, argument)) return lasting_text("%s(%s)", spec->name, nest_of(record, argument));
    }
    return lasting_text("%s", spec->name);
}

const char *family_of(const record_t *record) {
    sapq_spec_t *spec = NULL;
    const char *family =
        sapq_spec_parse(record->spec, &spec, NULL) == SAPQ_OK ? nest_of(record, spec) : record->index;
    sapq_spec_free(spec);
    return family;
}

static void add_settings(const record_t *record, const sapq_spec_t *spec, named_list_t *settings) {
    for (const sapq_spec_t *argument = spec->arguments; argument; argument = argument->next) {
        if (!is_inner(record, argument))
            APPEND(*settings,
                   (named_t){as_utf8(argument->key), as_utf8(argument->name), number_in(argument->name)});
    }
    for (const sapq_spec_t *argument = spec->arguments; argument; argument = argument->next)
        add_settings(record, argument, settings);
}

named_list_t settings_of(const record_t *record, const char *spec) {
    named_list_t settings = {0};
    sapq_spec_t *parsed = NULL;
    if (sapq_spec_parse(spec, &parsed, NULL) == SAPQ_OK) add_settings(record, parsed, &settings);
    sapq_spec_free(parsed);
    return settings;
}

split_index_t split_index(const record_t *record) {
    split_index_t parts = {record->index,
                           lasting_text("%.*s", (int)strcspn(record->inner_spec, "("), record->inner_spec)};
    sapq_spec_t *spec = NULL;
    if (sapq_spec_parse(record->index, &spec, NULL) != SAPQ_OK) return parts;
    const sapq_spec_t *inner = spec->arguments;
    while (inner && !is_inner(record, inner))
        inner = inner->next;
    parts = (split_index_t){spec_text(spec, inner, NULL), inner ? spec_text(inner, NULL, NULL) : parts.inner};
    sapq_spec_free(spec);
    return parts;
}

look_t spare_look(size_t number) {
    return (look_t){spare[number % G_N_ELEMENTS(spare)], (uint32_t)((8 + number) % SHAPES)};
}

look_t family_look(palette_t *palette, const record_t *record) {
    const char *family = family_of(record);
    for (size_t at = 0; at < G_N_ELEMENTS(usual); at++) {
        if (same_text(usual[at].family, family)) return usual[at].look;
    }
    return spare_look(name_number(&palette->families, family));
}

look_t part_look(names_t *parts, const char *name) {
    const size_t number = name_number(parts, name);
    return (look_t){part_colours[number % G_N_ELEMENTS(part_colours)], (uint32_t)(number % SHAPES)};
}
