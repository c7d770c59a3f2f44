/* Finds each variant's code in the cheapest place that has it, and compiles the rest. */

#include "toolchain/build/build.h"
#include "kernels/registry.h"
#include "system/console.h"
#include "system/disk/files.h"
#include "system/disk/paths.h"
#include "system/parallel.h"
#include "system/process.h"
#include "toolchain/build/cache.h"
#include "toolchain/build/recipe.h"
#include "toolchain/build/refusals.h"
#include "toolchain/catalog/axes.h"
#include "toolchain/catalog/isa.h"
#include "toolchain/code/inspect.h"

#include <math.h>
#include <string.h>

#define FEWEST_TO_SIEVE 50
#define MOST_TO_SIEVE 500

typedef struct {
    sl_variant *variant;
    sl_exit blame;     /* the exit status if it is refused and named; 0 if that is no error */
    GString *messages; /* the compiler's, if it ran */
    GError *error;
} job;

typedef struct {
    job *jobs;
    double deadline;
    const char *cross_cc, *folder; /* of sl_prebuild */
} batch;

static void refuse(job *job, sl_exit blame, const char *reason) {
    job->variant->code = (sl_code){.state = SL_REFUSED, .reason = g_strdup(reason)};
    job->blame = blame;
}

static bool refuse_axes(job *job) {
    const sl_kernel_source *source = job->variant->source;
    g_autoptr(GError) error = NULL;
    for (guint i = 0; i < source->axes->len && !error; i++) {
        const char *name = ((const sl_axis *)source->axes->pdata[i])->name;
        const char *value = sl_variant_value(job->variant, name);
        if (sl_check_axis(source, name, value, &error) && strcmp(name, "isa") == 0 &&
            !sl_cpu_runs(value))
            sl_fail(&error, SL_EXIT_UNAVAILABLE, "this CPU cannot run %s", value);
    }
    if (error)
        refuse(job, sl_error_status(error), error->message);
    return error != NULL;
}

static bool has_linked_form(const sl_variant *variant) {
    if (variant->source->origin != SL_ORIGIN_SKIPLOOP || *variant->cflags)
        return false;
    for (guint i = 0; i < variant->source->axes->len; i++) {
        const sl_axis *axis = variant->source->axes->pdata[i];
        const char *value = sl_variant_value(variant, axis->name);
        if (strcmp(axis->name, "isa") != 0 ? strcmp(value, axis->default_value) != 0
                                           : variant->model && strcmp(value, "portable") != 0)
            return false;
    }
    return variant->model || sl_variant_has_default_build(variant);
}

static bool find_linked(sl_variant *variant) {
    const char *isa = sl_variant_value(variant, "isa");
    const sl_linked_kernel *linked = NULL;
    for (size_t i = 0; i < sl_linked_kernel_count; i++)
        if (strcmp(sl_linked_kernels[i].kernel->name, variant->source->name) == 0 &&
            g_strcmp0(sl_linked_kernels[i].isa, isa) == 0)
            linked = &sl_linked_kernels[i];
    sl_code *code = &variant->code;
    if (!linked || !has_linked_form(variant) || !sl_inspect_linked(linked->symbol, code))
        return false;
    for (size_t i = 0; i < SL_CODE_OFFSETS; i++) {
        g_autofree char *module = g_strdup_printf("linked-%zu.so", i);
        code->objects[i] = sl_helper_path(variant->model ? "linked-model.so" : module);
    }
    if (variant->model) {
        /* Two kernels with the same timed code may still count differently. */
        g_autofree char *timed = code->hash;
        g_autofree char *both = g_strconcat(timed, linked->symbol, NULL);
        code->hash = sl_digest(both, strlen(both));
    }
    code->state = SL_BUILT;
    code->symbol = g_strdup(linked->symbol);
    code->uses_avx512 = g_strcmp0(isa, "avx512") == 0;
    code->linked = true;
    code->cc_version = g_strdup(sl_linked_compiler_version);
    return true;
}

static void find_peer(sl_variant *variant) {
    const char *path = variant->source->path;
    sl_code *code = &variant->code;
    if (!sl_inspect_library(path, code)) {
        code->state = SL_BROKEN;
        code->reason = g_strdup_printf("cannot read %s as a shared object", path);
        return;
    }
    /* A disassembly is slow, so the cache keeps what it showed. */
    g_autofree char *key = g_strconcat("peer-", code->hash, NULL);
    const char *folder = sl_cache_folder(NULL);
    sl_code known = {0};
    if (folder && sl_cache_load(folder, key, 0, &known)) {
        code->uses_avx512 = known.uses_avx512;
        sl_code_clear(&known);
    } else {
        code->uses_avx512 = sl_cpu_runs("sse2") && sl_holds_avx512("objdump", path, true);
        if (folder)
            sl_cache_store(folder, key, code, NULL, NULL);
    }
    for (size_t i = 0; i < SL_CODE_OFFSETS; i++)
        code->objects[i] = g_strdup(path);
    code->symbol = g_strdup("sl_entry");
    code->state = SL_BUILT;
}

/* It takes no compiler to work out, and no path enters it. */
static char *prebuilt_key(const sl_variant *variant) {
    g_autofree char *label = sl_variant_label(variant);
    g_autofree char *digest = sl_file_digest(variant->source->path);
    g_autofree char *all =
        g_strjoin("\n", SL_VERSION, label, variant->model ? "model" : "timed", digest, NULL);
    return sl_digest(all, strlen(all));
}

static bool find_prebuilt(sl_variant *variant) {
    g_autofree char *folder = sl_helper_path("prebuilt");
    if (variant->source->origin != SL_ORIGIN_SKIPLOOP || !g_file_test(folder, G_FILE_TEST_IS_DIR))
        return false;
    g_autofree char *key = prebuilt_key(variant);
    return sl_cache_load(folder, key, variant->model || variant->untimed ? 1 : SL_CODE_OFFSETS,
                         &variant->code);
}

/* True if nothing is left to compile. */
static bool find_code(job *job) {
    sl_variant *variant = job->variant;
    job->blame = SL_EXIT_BAD_INPUT;
    if (variant->source->origin == SL_ORIGIN_PEER) {
        find_peer(variant);
        return true;
    }
    if (refuse_axes(job) || find_linked(variant) || find_prebuilt(variant))
        return true;
    g_auto(sl_recipe) recipe = {0};
    sl_recipe_init(&recipe, variant, variant->cc);
    const GError *objection = recipe.compiler->objection;
    if (objection) {
        const bool one_of_many = strcmp(variant->march, "base") != 0 || *variant->cflags;
        g_autofree char *reason =
            g_strconcat(one_of_many ? "" : "it needs compiling, and ", objection->message, NULL);
        refuse(job, one_of_many ? SL_EXIT_DONE : SL_EXIT_UNAVAILABLE, reason);
        return true;
    }
    g_autofree char *key = sl_recipe_key(&recipe);
    const char *folder = sl_cache_folder(NULL);
    return folder && sl_cache_load(folder, key, recipe.offsets, &variant->code);
}

bool sl_needs_compiling(const sl_variant *variant) {
    if (variant->code.state != SL_UNBUILT)
        return false;
    g_autoptr(sl_variant) copy = sl_variant_copy(variant);
    return !find_code(&(job){.variant = copy});
}

static void compile_job(size_t index, void *data) {
    const batch *batch = data;
    job *job = &batch->jobs[index];
    if (sl_seconds() > batch->deadline || job->variant->code.state != SL_UNBUILT)
        return;
    sl_code *code = &job->variant->code;
    const char *folder = batch->folder ? batch->folder : sl_cache_folder(&job->error);
    if (!folder)
        return;
    g_autofree char *scratch = sl_cache_scratch(folder);
    if (!scratch) {
        sl_fail(&job->error, SL_EXIT_UNAVAILABLE, "cannot compile: %s cannot be written to",
                folder);
        return;
    }
    g_auto(sl_recipe) recipe = {0};
    sl_recipe_init(&recipe, job->variant, batch->cross_cc ? batch->cross_cc : job->variant->cc);
    g_autofree char *key = batch->cross_cc ? prebuilt_key(job->variant) : sl_recipe_key(&recipe);
    g_auto(GStrv) inputs = NULL;
    job->messages = g_string_new(NULL);
    sl_recipe_follow(&recipe, scratch, code, &inputs, job->messages);
    if (code->state == SL_BUILT && !sl_cache_adopt(folder, code, &job->error))
        sl_code_clear(code);
    else if (code->state != SL_BROKEN && batch->cross_cc)
        sl_cache_store(folder, key, code, NULL, &job->error);
    else if (code->state != SL_BROKEN && inputs)
        sl_cache_store(folder, key, code, inputs, NULL); /* it can be built again */
    sl_remove_folder(scratch);
}

/* As the compiler gave them, once for each file. */
static void show_messages(const job *job, GHashTable *shown) {
    const sl_variant *variant = job->variant;
    const bool of_use =
        variant->code.state == SL_BROKEN ||
        (variant->code.state == SL_BUILT && variant->source->origin == SL_ORIGIN_OWN);
    if (!job->messages || !of_use || job->messages->len == 0 ||
        !g_hash_table_add(shown, (void *)variant->source))
        return;
    sl_progress_end();
    fputs(job->messages->str, stderr);
}

static bool check_named(const job *job, bool any_built, GError **error) {
    const sl_variant *variant = job->variant;
    const bool refused = variant->code.state == SL_REFUSED && job->blame != SL_EXIT_DONE;
    if (!variant->named || !(refused || (variant->code.state == SL_BROKEN && !any_built)))
        return true;
    g_autofree char *label = sl_variant_label(variant);
    return sl_fail(error, job->blame, "%s%s %s", label, refused ? " is refused:" : "",
                   variant->code.reason);
}

static void sieve_group(size_t index, void *groups) {
    const GPtrArray *group = ((GPtrArray *)groups)->pdata[index];
    const char *folder = sl_cache_folder(NULL);
    g_autofree char *scratch =
        folder && group->len >= FEWEST_TO_SIEVE ? sl_cache_scratch(folder) : NULL;
    if (!scratch)
        return;
    sl_find_refusals((sl_variant **)group->pdata, group->len, scratch);
    sl_remove_folder(scratch);
}

static void sieve_all(const GArray *jobs) {
    g_autoptr(GPtrArray) groups = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    GPtrArray *group = NULL;
    for (guint i = 0; i < jobs->len; i++) {
        sl_variant *variant = g_array_index(jobs, job, i).variant;
        if (variant->source->origin != SL_ORIGIN_SKIPLOOP || *variant->cflags || variant->model ||
            strcmp(variant->march, "base") != 0)
            continue;
        const sl_variant *first = group ? group->pdata[0] : NULL;
        if (!first || first->source != variant->source || strcmp(first->cc, variant->cc) != 0 ||
            group->len == MOST_TO_SIEVE)
            g_ptr_array_add(groups, group = g_ptr_array_new());
        g_ptr_array_add(group, variant);
    }
    sl_in_parallel("finding the valid combinations", groups->len, sieve_group, groups);
}

static bool compile_all(GArray *jobs, batch *batch, GError **error) {
    batch->jobs = (job *)jobs->data;
    sl_in_parallel("compiling", jobs->len, compile_job, batch);
    g_autoptr(GHashTable) shown = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < jobs->len; i++) {
        show_messages(&batch->jobs[i], shown);
        if (batch->jobs[i].error) {
            g_propagate_error(error, g_steal_pointer(&batch->jobs[i].error));
            return false;
        }
    }
    return true;
}

static void clear_job(void *data) {
    job *job = data;
    if (job->messages)
        g_string_free(job->messages, TRUE);
    g_clear_error(&job->error);
}

static GArray *new_jobs(void) {
    GArray *jobs = g_array_new(FALSE, FALSE, sizeof(job));
    g_array_set_clear_func(jobs, clear_job);
    return jobs;
}

bool sl_build(sl_variant *const *variants, size_t count, double deadline, GError **error) {
    g_autoptr(GArray) jobs = new_jobs();
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    for (size_t i = 0; i < count; i++) {
        job job = {.variant = variants[i]};
        if (variants[i]->code.state != SL_UNBUILT || !g_hash_table_add(seen, variants[i]))
            continue;
        if (!find_code(&job))
            g_array_append_val(jobs, job);
        else if (!check_named(&job, true, error))
            return false;
    }
    if (jobs->len >= FEWEST_TO_SIEVE && sl_seconds() < deadline)
        sieve_all(jobs);
    if (!compile_all(jobs, &(batch){.deadline = deadline}, error))
        return false;
    bool any_built = false;
    for (size_t i = 0; i < count; i++)
        any_built |= variants[i]->code.state == SL_BUILT;
    for (guint i = 0; i < jobs->len; i++)
        if (!check_named(&g_array_index(jobs, job, i), any_built, error))
            return false;
    return true;
}

bool sl_prebuild(sl_variant *const *variants, size_t count, const char *cross_cc,
                 const char *folder, GError **error) {
    g_autoptr(GArray) jobs = new_jobs();
    for (size_t i = 0; i < count; i++) {
        const sl_variant *variant = variants[i];
        const sl_compiler *compiler = sl_compiler_for(cross_cc, variant->march, variant->cflags);
        if (!compiler->version)
            return sl_fail(error, sl_error_status(compiler->objection), "%s",
                           compiler->objection->message);
        if (variant->source->origin != SL_ORIGIN_SKIPLOOP)
            return sl_fail(error, SL_EXIT_BAD_INPUT, "%s is not one of the program's own kernels",
                           variant->source->name);
        sl_code_clear(&variants[i]->code);
        g_array_append_val(jobs, ((job){.variant = variants[i]}));
    }
    g_autofree char *absolute = g_canonicalize_filename(folder, NULL);
    g_autofree char *scratch = g_build_filename(absolute, "scratch", NULL);
    const bool done = compile_all(
        jobs, &(batch){.deadline = INFINITY, .cross_cc = cross_cc, .folder = absolute}, error);
    remove(scratch);
    return done;
}
