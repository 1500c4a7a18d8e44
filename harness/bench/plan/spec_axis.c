#include "bench/plan/spec_axis.h"

#include "base/plugins.h"
#include "base/spec_text.h"
#include "input/generators.h"
#include "input/ini_file.h"

/* A plug-in may be its own default. */
enum { DEEPEST = 2 * SAPQ_MAX_SPEC_DEPTH };

const char *with_argument(const char *spec, const char *key, const char *value) {
    const char *opening = strchr(spec, '('), *rest = opening ? opening + 1 + strspn(opening + 1, " \t") : ")";
    return lasting_text("%.*s(%s=%s%s%s", (int)strcspn(spec, "("), spec, key, value,
                        rest[0] == ')' ? "" : ",", rest);
}

bool sets_key(const char *text, const char *key) {
    sapq_spec_t *spec = NULL;
    const bool found = sapq_spec_parse(text, &spec, NULL) == SAPQ_OK && sapq_spec_find(spec, key);
    sapq_spec_free(spec);
    return found;
}

/* A key as the INI reader would give it. */
static const char *axis_name(const char *owner, const char *key) {
    return folded_key(owner ? lasting_text("%s.%s", owner, key) : key);
}

/* The one of `keys` that the axis means, or NULL. */
static const char *key_for(const char *axis, const char *owner, const char *const *keys) {
    for (; keys && *keys; keys++) {
        if (same_text(axis, axis_name(NULL, *keys)) || same_text(axis, axis_name(owner, *keys))) return *keys;
    }
    return NULL;
}

static void list_axes(const char *owner, const char *const *keys, texts_t *axes) {
    for (; keys && *keys; keys++) {
        APPEND(*axes, axis_name(NULL, *keys));
        APPEND(*axes, axis_name(owner, *keys));
    }
}

/* What a walk through the nest does: it sets one axis, or else lists them all. */
typedef struct walk {
    const char *axis, *value;
    texts_t *axes;
} walk_t;

static bool walk_nest(const walk_t *walk, const char **text, uint32_t depth) {
    sapq_spec_t *spec = NULL;
    const sapq_class_t *type = NULL;
    if (depth > DEEPEST || sapq_spec_parse(*text, &spec, NULL) != SAPQ_OK ||
        sapq_registry_find(registry(), spec->name, &type, NULL) != SAPQ_OK) {
        sapq_spec_free(spec);
        return false;
    }
    if (walk->axes) list_axes(type->name, type->keys, walk->axes);
    const char *key = walk->axis ? key_for(walk->axis, type->name, type->keys) : NULL;
    const bool here = key && !sapq_spec_find(spec, key);
    bool within = false;
    if (type->inner.key && !(here && same_text(key, type->inner.key))) {
        const sapq_spec_t *given = sapq_spec_find(spec, type->inner.key);
        const char *inner = given ? spec_text(given, NULL, NULL) : type->inner.default_spec;
        within = inner && walk_nest(walk, &inner, depth + 1);
        if (within)
            *text = given ? spec_text(spec, given, inner) : with_argument(*text, type->inner.key, inner);
    }
    if (here) *text = with_argument(*text, key, walk->value);
    sapq_spec_free(spec);
    return here || within;
}

bool set_in_index(const char **spec, const char *axis, const char *value) {
    return walk_nest(&(walk_t){.axis = axis, .value = value}, spec, 0);
}

void list_index_axes(const char *spec, texts_t *axes) {
    walk_nest(&(walk_t){.axes = axes}, &spec, 0);
}

bool set_in_generator(const char **spec, const char *axis, const char *value) {
    const generator_t *generator = generator_of(*spec);
    const char *key = generator ? key_for(axis, generator->name, generator->keys) : NULL;
    if (!key || sets_key(*spec, key)) return false;
    *spec = with_argument(*spec, key, value);
    return true;
}

void list_generator_axes(const char *spec, texts_t *axes) {
    const generator_t *generator = generator_of(spec);
    if (generator) list_axes(generator->name, generator->keys, axes);
}
