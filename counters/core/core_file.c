#include "counters/core/core_file.h"

#include "system/disk/files.h"
#include "system/disk/text_file.h"

#include <math.h>
#include <string.h>

/* Ties a check to the values that it was made with. */
static char *digest_of(const sl_core *core) {
    g_autoptr(GString) values = g_string_new(NULL);
    for (size_t i = 0; i < sl_parameter_count(); i++) {
        const sl_parameter_spec spec = sl_parameter_spec_at(i);
        g_string_append_printf(values, "%.0f ", 1000 * sl_core_get(core, &spec).value);
    }
    return sl_digest(values->str, values->len);
}

json_t *sl_model_error_to_json(const sl_model_check *check) {
    if (check->count == 0)
        return json_pack("{so}", "reason", sl_json_text(check->reason));
    const sl_model_error error = sl_model_error_of(check);
    return json_pack("{so so so so sI}", "median", sl_json_number(error.median), "worst",
                     sl_json_number(error.worst), "scalar_median",
                     sl_json_number(error.scalar_median), "vector_median",
                     sl_json_number(error.vector_median), "searches", (json_int_t)check->count);
}

static json_t *check_to_json(const sl_core *core) {
    json_t *found = sl_model_error_to_json(&core->check);
    if (core->check.count == 0)
        return found;
    json_t *searches = json_array();
    for (size_t i = 0; i < core->check.count; i++) {
        const sl_checked_search *search = &core->check.searches[i];
        json_array_append_new(
            searches, json_pack("{so sb so so}", "name", sl_json_text(search->name), "vector",
                                search->vector, "measured_cycles", sl_json_number(search->measured),
                                "modelled_cycles", sl_json_number(search->modelled)));
    }
    g_autofree char *digest = digest_of(core);
    json_object_update_new(found,
                           json_pack("{so ss}", "checked", searches, "parameters_digest", digest));
    return found;
}

json_t *sl_core_to_json(const sl_core *core) {
    json_t *parameters = json_object();
    for (size_t i = 0; i < sl_parameter_count(); i++) {
        const sl_parameter_spec spec = sl_parameter_spec_at(i);
        const sl_parameter parameter = sl_core_get(core, &spec);
        json_object_set_new(parameters, spec.name,
                            json_pack("{so ss}", "value", sl_json_number(parameter.value), "source",
                                      sl_parameter_source_name(parameter.source)));
    }
    return json_pack("{so sb so so}", "name", sl_json_text(core->name), "shared", core->shared,
                     "parameters", parameters, "model_error", check_to_json(core));
}

static bool find_spec(const char *name, sl_parameter_spec *spec) {
    for (size_t i = 0; i < sl_parameter_count(); i++) {
        *spec = sl_parameter_spec_at(i);
        if (strcmp(spec->name, name) == 0)
            return true;
    }
    return false;
}

static bool read_parameter(const char *name, json_t *entry, sl_core *core, GError **error) {
    sl_parameter_spec spec;
    if (!find_spec(name, &spec))
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "there is no parameter \"%s\"; `skiploop doctor --json` lists them", name);
    sl_parameter parameter = {json_number_value(entry), SL_PARAMETER_ASSUMED};
    const char *source = sl_parameter_source_name(SL_PARAMETER_GIVEN);
    if (!json_is_number(entry) &&
        json_unpack(entry, "{sF s?s !}", "value", &parameter.value, "source", &source) != 0)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "\"%s\" must be a number, or {\"value\": a number, \"source\": a word}",
                       name);
    while (strcmp(source, sl_parameter_source_name(parameter.source)) != 0)
        if (parameter.source++ == SL_PARAMETER_GIVEN)
            return sl_fail(error, SL_EXIT_BAD_INPUT,
                           "the source of \"%s\" must be measured, assumed or given, not \"%s\"",
                           name, source);
    if (parameter.value < spec.least || parameter.value > spec.most ||
        (spec.whole && parameter.value != floor(parameter.value)))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "\"%s\" must be a %snumber from %g to %g, not %g",
                       name, spec.whole ? "whole " : "", spec.least, spec.most, parameter.value);
    sl_core_set(core, &spec, parameter);
    return true;
}

static bool read_search(json_t *entry, sl_checked_search *search) {
    const char *name = NULL;
    int vector = 0;
    if (json_unpack(entry, "{ss sb sF sF !}", "name", &name, "vector", &vector, "measured_cycles",
                    &search->measured, "modelled_cycles", &search->modelled) != 0)
        return false;
    g_strlcpy(search->name, name, sizeof search->name);
    search->vector = vector;
    return search->measured > 0 && search->modelled > 0;
}

/* The medians are not read, since the searches give them. */
static bool read_check(json_t *entry, sl_core *core, GError **error) {
    sl_model_check *check = &core->check;
    const char *reason = NULL, *digest = NULL;
    json_t *searches = NULL;
    bool valid = json_unpack(entry, "{s?s s?s s?o}", "reason", &reason, "parameters_digest",
                             &digest, "checked", &searches) == 0;
    const size_t count = json_array_size(searches);
    valid = valid && (reason || (digest && count > 0 && count <= SL_MOST_CHECKED_SEARCHES));
    for (size_t i = 0; valid && !reason && i < count; i++)
        valid = read_search(json_array_get(searches, i), &check->searches[i]);
    if (!valid)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "\"model_error\" is not as `skiploop doctor` wrote it; leave it out");
    g_autofree char *present = digest_of(core);
    if (!reason && strcmp(digest, present) != 0)
        reason = "the parameters were changed after it was checked";
    g_strlcpy(check->reason, reason ? reason : "", sizeof check->reason);
    check->count = reason ? 0 : count;
    return true;
}

bool sl_core_from_json(const json_t *object, sl_core *core, GError **error) {
    const char *name = "an unnamed core";
    int shared = 0;
    json_t *parameters = NULL, *check = NULL;
    json_error_t fault;
    if (json_unpack_ex((json_t *)object, &fault, 0, "{s?s s?b so s?o !}", "name", &name, "shared",
                       &shared, "parameters", &parameters, "model_error", &check) != 0)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "a core is an object with \"parameters\", and perhaps \"name\", \"shared\" "
                       "and \"model_error\" (%s)",
                       fault.text);
    if (!json_is_object(parameters))
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "\"parameters\" must be an object, such as {\"width\": 4}");
    *core = sl_core_assumed();
    if (g_strlcpy(core->name, name, sizeof core->name) >= sizeof core->name)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "\"name\" must be under %zu bytes long",
                       sizeof core->name);
    core->shared = shared;
    const char *key = NULL;
    json_t *entry = NULL;
    json_object_foreach(parameters, key, entry) {
        if (!read_parameter(key, entry, core, error))
            return false;
    }
    return !check || read_check(check, core, error);
}

bool sl_core_read(const char *path, sl_core *core, GError **error) {
    g_autoptr(GString) text = sl_read_text_file(path, error);
    if (!text)
        return false;
    json_error_t fault;
    g_autoptr(json_t) object = json_loadb(text->str, text->len, JSON_REJECT_DUPLICATES, &fault);
    if (!object)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s, line %d: %s", path, fault.line, fault.text);
    const json_t *within = json_object_get(object, "core");
    if (sl_core_from_json(within ? within : object, core, error))
        return true;
    g_prefix_error(error, "%s: ", path);
    return false;
}
