#include "toolchain/catalog/outside/calls.h"

#include "toolchain/catalog/outside/c_text.h"

#include <string.h>

/* The name of each function that is defined, is not static, and returns a pointer. */
#define PUBLIC_FUNCTION(parameters)                                                                \
    "(?:\\A|[;}]|^\\s*#.*$)(?:(?!\\bstatic\\b)[^;{}#])*?\\*\\s*(\\w+)\\s*\\(" parameters           \
    "\\)\\s*\\{"
#define C_STRING "[^,()*]*\\bchar\\b[^,()*]*[*\\[][^,()*]*"

static const char memmem_shape[] =
    PUBLIC_FUNCTION(SL_C_POINTER "," SL_C_INTEGER "," SL_C_POINTER "," SL_C_INTEGER);
static const char strstr_shape[] = PUBLIC_FUNCTION(C_STRING "," C_STRING);

static bool is_named(const char *name, const char *expression) {
    return g_regex_match_simple(expression, name, G_REGEX_RAW | G_REGEX_CASELESS, 0);
}

/* Only the name can tell: by its answers, a function that ignores case looks like a faulty one. */
static bool name_ignores_case(const char *name) {
    return is_named(name, "case(str|mem|less|_?insens)|(no|ignore_?|(\\b|_)i)case|stristr");
}

static bool name_takes_strings(const char *name) {
    return is_named(name, "str(case|i)?str");
}

static void add_functions(GArray *calls, char *const *functions, sl_call_shape shape) {
    for (; *functions; functions++) {
        char *name = g_strdup(*functions);
        const sl_outside_call call = {.name = name,
                                      .function = name,
                                      .shape = shape,
                                      .ignores_case = name_ignores_case(name)};
        g_array_append_val(calls, call);
    }
}

/* Lower is likelier to be the search that the user means. */
static int unlikeliness(const sl_outside_call *call) {
    const bool strings = call->shape == SL_LIKE_STRSTR;
    if (!strings && strstr(call->name, "memmem"))
        return strcmp(call->name, "memmem") != 0;
    if (!strings && !call->shape_guessed)
        return 2;
    if (call->ignores_case)
        return 5;
    if (name_takes_strings(call->name))
        return 3 + (strcmp(call->name, "strstr") != 0);
    return 6;
}

static int likeliest_first(const void *left, const void *right) {
    const sl_outside_call *a = left;
    const sl_outside_call *b = right;
    return unlikeliness(a) != unlikeliness(b) ? unlikeliness(a) - unlikeliness(b)
                                              : strcmp(a->name, b->name);
}

/* The likeliest call, or the likeliest that ignores case; NULL if there is none. On a tie the user
 * must choose, since a guess could call any function of a library. */
static const char *clear_choice(const GArray *calls, bool caseless) {
    const sl_outside_call *best = NULL;
    for (guint i = 0; i < calls->len; i++) {
        const sl_outside_call *call = &g_array_index(calls, sl_outside_call, i);
        if (caseless && !call->ignores_case)
            continue;
        if (best)
            return unlikeliness(best) < unlikeliness(call) ? best->name : SL_NO_DEFAULT;
        best = call;
    }
    return best ? best->name : NULL;
}

/* Takes the calls. */
static void offer(sl_kernel_source *source, GArray *calls, const char *axis_name,
                  const char *usual) {
    const sl_axis axis = {g_strdup(axis_name), g_new0(char *, calls->len + 1), usual};
    for (guint i = 0; i < calls->len; i++)
        axis.values[i] = g_strdup(g_array_index(calls, sl_outside_call, i).name);
    source->calls = calls;
    source->axes = sl_axes_new();
    g_ptr_array_add(source->axes, g_memdup2(&axis, sizeof axis));
}

static bool offer_functions(sl_kernel_source *source, GArray *calls, GError **error) {
    if (calls->len == 0) {
        g_array_unref(calls);
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "%s holds no search: no K_ABOUT, no SMART search(), and no function like "
                       "memmem or strstr that is not static",
                       source->path);
    }
    g_array_sort(calls, likeliest_first);
    source->origin = SL_ORIGIN_MEMMEM;
    if (g_array_index(calls, sl_outside_call, 0).shape == SL_LIKE_STRSTR)
        source->family = g_strdup("strstr");
    source->caseless_call = clear_choice(calls, true);
    offer(source, calls, "symbol", clear_choice(calls, false));
    return true;
}

bool sl_read_defined_calls(sl_kernel_source *source, const char *code, GError **error) {
    GArray *calls = g_array_new(FALSE, FALSE, sizeof(sl_outside_call));
    g_auto(GStrv) with_lengths = sl_all_matches(memmem_shape, code);
    g_auto(GStrv) with_strings = sl_all_matches(strstr_shape, code);
    add_functions(calls, with_lengths, SL_LIKE_MEMMEM);
    add_functions(calls, with_strings, SL_LIKE_STRSTR);
    return offer_functions(source, calls, error);
}

bool sl_read_exported_calls(sl_kernel_source *source, char *const *functions, GError **error) {
    GArray *calls = g_array_new(FALSE, FALSE, sizeof(sl_outside_call));
    add_functions(calls, functions, SL_LIKE_MEMMEM);
    for (guint i = 0; i < calls->len; i++) {
        sl_outside_call *call = &g_array_index(calls, sl_outside_call, i);
        call->shape_guessed = true;
        if (name_takes_strings(call->name) && !strstr(call->name, "memmem"))
            call->shape = SL_LIKE_STRSTR;
    }
    return offer_functions(source, calls, error);
}

/* PREFIX_NAME, if the code defines it; else NULL. */
static char *defined_function(const char *code, const char *prefix, const char *name) {
    if (!name)
        return NULL;
    g_autofree char *expression =
        g_strdup_printf("\\b%s_%s\\s*\\([^;{}()]*\\)\\s*\\{", prefix, name);
    return g_regex_match_simple(expression, code, G_REGEX_RAW, 0)
               ? g_strconcat(prefix, "_", name, NULL)
               : NULL;
}

/* What the names of an export's public functions begin with. */
static char *stamped_prefix(const char *code) {
    g_auto(GStrv) prefixes =
        sl_all_matches("^(?:size_t |\\w+ \\*)(\\w+?)_(?:mem(?:case)?mem|str(?:case)?str|"
                       "(?<!_finder_)count|finder_new(?:_caseless)?)\\(",
                       code);
    return g_strdup(prefixes[0]);
}

/* An export that has lost its heading still has PREFIX_memmem and PREFIX_count. */
static char *unstamped_prefix(const char *code) {
    g_auto(GStrv) functions = sl_all_matches(memmem_shape, code);
    for (char **function = functions; *function; function++) {
        if (!g_str_has_suffix(*function, "_memmem"))
            continue;
        g_autofree char *prefix = g_strndup(*function, strlen(*function) - strlen("_memmem"));
        g_autofree char *counter =
            g_strdup_printf("\\bsize_t\\s+%s_count\\s*\\(" SL_C_POINTER "," SL_C_INTEGER
                            "," SL_C_POINTER "," SL_C_INTEGER "\\)\\s*\\{",
                            prefix);
        if (g_regex_match_simple(counter, code, G_REGEX_RAW, 0))
            return g_steal_pointer(&prefix);
    }
    return NULL;
}

bool sl_read_tuned_calls(sl_kernel_source *source, const char *code, bool stamped) {
    static const sl_outside_call known[] = {
        {"memmem", .shape = SL_LIKE_MEMMEM, .function = "memmem", .counter = "count"},
        {"finder", .shape = SL_LIKE_FINDER, .function = "finder_new"},
        {"strstr", .shape = SL_LIKE_STRSTR, .function = "strstr"},
        {"memcasemem", .shape = SL_LIKE_MEMMEM, .function = "memcasemem", .ignores_case = true},
        {"finder_caseless", .shape = SL_LIKE_FINDER, .function = "finder_new_caseless",
         .ignores_case = true},
        {"strcasestr", .shape = SL_LIKE_STRSTR, .function = "strcasestr", .ignores_case = true},
    };
    g_autofree char *prefix = stamped ? stamped_prefix(code) : unstamped_prefix(code);
    g_autoptr(GArray) calls = g_array_new(FALSE, FALSE, sizeof(sl_outside_call));
    for (size_t i = 0; prefix && i < G_N_ELEMENTS(known); i++) {
        sl_outside_call call = known[i];
        call.function = defined_function(code, prefix, call.function);
        call.counter = defined_function(code, prefix, call.counter);
        if (!call.function && !call.counter)
            continue;
        if (call.shape == SL_LIKE_FINDER) {
            call.counter = defined_function(code, prefix, "finder_count");
            call.finding = defined_function(code, prefix, "finder_find");
            call.listing = defined_function(code, prefix, "finder_list");
            call.freeing = g_strconcat(prefix, "_finder_free", NULL);
        }
        g_array_append_val(calls, call);
        if (call.ignores_case && !source->caseless_call)
            source->caseless_call = call.name;
    }
    if (calls->len == 0)
        return false;
    source->origin = SL_ORIGIN_TUNED;
    source->prefix = g_steal_pointer(&prefix);
    const char *usual = g_array_index(calls, sl_outside_call, 0).name;
    offer(source, g_steal_pointer(&calls), "call", usual);
    return true;
}
