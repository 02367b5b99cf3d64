#include "cli/plan.h"

#include "audiofile/bytes.h"
#include "cli/paths.h"
#include "cli/rivals.h"
#include "system/temporary.h"

#include <errno.h>
#include <stdlib.h>
#include <strings.h>

typedef struct planner {
    plan *work;
    const plan_rules *rules;
    const char *output_file, *output_folder; /* at most one */
    file_status destination;                 /* of the output folder, with --copy-others */
    buffer tasks, folders;
    bool deletes;
    report *log;

    /* Of the name on the command line that is being followed. */
    size_t root_length; /* the rest of a path is mirrored under the output folder */
    bool copies;
} planner;

static void strip_extension(char *path)
{
    if (path_has_rfa_extension(path) || path_has_audio_extension(path)) {
        *strrchr(path, '.') = 0;
    }
}

static char *mirror(const planner *p, const char *path)
{
    return path_join(p->output_folder, path + p->root_length);
}

static void name_output(const planner *p, task *t)
{
    if (p->output_file || path_is_standard(t->input)) {
        t->output = strdup(p->output_file ? p->output_file : "-");
        return;
    }
    t->output = p->output_folder ? mirror(p, t->input) : strdup(t->input);
    t->in_place = p->rules->in_place && !p->output_folder;
    t->is_stem = !t->in_place && t->kind == TASK_TOOL;
    if (t->output && t->is_stem) {
        strip_extension(t->output);
    }
}

/* The inverse of is_companion. False if memory is lacking. */
static bool find_companion(task *t)
{
    bool is_wavpack = strcasecmp(path_extension(t->input), "wv") == 0;
    for (const char *letter = "cC"; is_wavpack && *letter; letter++) {
        buffer path = {0};
        buffer_append_text(&path, t->input);
        buffer_append(&path, letter, 1);
        if (!buffer_text(&path) || path_exists(buffer_text(&path))) {
            t->companion = (char *)path.data;
            return !path.failed;
        }
        buffer_free(&path);
    }
    return true;
}

/* status follows links. */
static bool add_task(planner *p, task t, const char *path, const file_status *status)
{
    bool writes = p->rules->is_output && !t.folder_error;
    bool is_file = status->kind == KIND_FILE;
    if (writes && p->rules->in_place && !p->output_folder && is_file &&
        claims_find(&p->work->taken, status->id)) {
        p->work->passed_over++; /* a change in place reaches every name of a file */
        return true;
    }
    t.input = strdup(path);
    if (t.input && writes) {
        name_output(p, &t);
    }
    if (!t.input || (writes && !t.output) || !buffer_reserve(&p->tasks, sizeof t) ||
        (p->copies && t.kind == TASK_TOOL && !find_companion(&t)) ||
        (writes && is_file && !claims_add(&p->work->taken, (claim){status->id, t.input, false}))) {
        free(t.input);
        free(t.output);
        free(t.companion);
        return FAIL_MEMORY(p->log);
    }
    t.size = is_file ? status->size : 0;
    p->work->has_pipe |= !is_file && status->kind != KIND_FOLDER && status->kind != KIND_NONE;
    buffer_append(&p->tasks, &t, sizeof t);
    return true;
}

/* WavPack's song.wvc is part of song.wv, and is converted with it. */
static bool is_companion(const planner *p, const char *path)
{
    char *main_file = strcasecmp(path_extension(path), "wvc") == 0 ? strdup(path) : NULL;
    if (!main_file) {
        return false;
    }
    main_file[strlen(main_file) - 1] = 0;
    bool is_read = path_exists(main_file) && p->rules->is_wanted(main_file);
    free(main_file);
    return is_read;
}

static bool add_other(planner *p, task t, const char *path, const file_status *status)
{
    bool is_file = status->kind == KIND_FILE;
    if (!p->copies || !(is_file || t.is_link) || is_companion(p, path)) {
        p->work->passed_over++;
        return true;
    }
    t.kind = is_file ? TASK_COPY_FILE : TASK_COPY_LINK;
    return add_task(p, t, path, is_file ? status : &(file_status){.kind = KIND_NONE});
}

/* On foreign disks, Macs keep a file's attributes under its name, with "._" before it or in a
 * folder ".AppleDouble". */
static bool is_apple_double(const char *path)
{
    static const char folder[] = ".AppleDouble";
    const char *name = path_base(path);
    const char *parent = (size_t)(name - path) >= sizeof folder ? name - sizeof folder : "";
    return strncmp(name, "._", 2) == 0 || strncmp(parent, folder, strlen(folder)) == 0;
}

static bool is_wanted(const planner *p, const char *path, const file_status *status)
{
    return (status->kind == KIND_FILE || status->kind == KIND_NONE) && !is_apple_double(path) &&
           !is_companion(p, path) && p->rules->is_wanted(path);
}

static bool is_destination(const planner *p, const file_status *folder)
{
    return p->destination.kind == KIND_FOLDER && is_one_file(p->destination.id, folder->id);
}

/* The folders that the walk is in. */
typedef struct ancestry {
    file_id id;
    const struct ancestry *parent;
} ancestry;

/* A network drive may show a link to a folder as that folder. */
static bool is_loop(const ancestry *within, file_id folder)
{
    return within && (is_one_file(within->id, folder) || is_loop(within->parent, folder));
}

static bool has_rfa_output(const planner *p, const char *path)
{
    char *stem = p->output_folder ? mirror(p, path) : strdup(path);
    if (stem) {
        strip_extension(stem);
    }
    char *output = stem ? path_with_extension(stem, "rfa") : NULL;
    file_status status;
    bool exists = output && file_status_at(output, &status);
    free(stem);
    free(output);
    return exists;
}

/* An earlier run may have converted the link, and then removed the file that it led to. */
static bool add_broken_link(planner *p, const char *path, const file_status *status)
{
    task t = {.is_link = true};
    bool is_converted = has_rfa_output(p, path);
    if (is_converted && p->deletes) {
        p->work->passed_over++;
        return true;
    }
    return is_wanted(p, path, status) && (is_converted || !p->copies)
               ? add_task(p, t, path, status)
               : add_other(p, t, path, status);
}

static bool add_folder(planner *p, const char *folder, const ancestry *within);

/* Links to files are followed, and links to folders are not. */
static bool add_found(planner *p, const char *path, const ancestry *within)
{
    file_status status;
    link_status_at(path, &status);
    if (temporary_has_name(path) || is_destination(p, &status)) {
        return true; /* our own work */
    }
    if (status.kind == KIND_FOLDER && !is_loop(within, status.id)) {
        if (!add_folder(p, path, &(ancestry){status.id, within}) || !p->copies) {
            return report_clean(p->log);
        }
        plan_folder copy = {buffer_reserve(&p->folders, sizeof copy) ? mirror(p, path) : NULL,
                            status.modified};
        buffer_append(&p->folders, &copy, sizeof copy);
        return copy.output || FAIL_MEMORY(p->log);
    }
    task t = {.is_link = status.kind == KIND_LINK};
    if (t.is_link && !file_status_at(path, &status)) {
        return add_broken_link(p, path, &status);
    }
    if (status.kind == KIND_NONE && p->copies) {
        status.kind = KIND_FILE; /* its job will say what is wrong with it */
    }
    return is_wanted(p, path, &status) ? add_task(p, t, path, &status)
                                       : add_other(p, t, path, &status);
}

static bool add_folder(planner *p, const char *folder, const ancestry *within)
{
    path_list inside;
    if (!path_list_folder(&inside, folder)) {
        return add_task(p, (task){.folder_error = errno}, folder,
                        &(file_status){.kind = KIND_NONE});
    }
    for (size_t i = 0; i < inside.count && add_found(p, inside.paths[i], within); i++) {
    }
    path_list_free(&inside);
    return report_clean(p->log);
}

static void add_named(planner *p, const char *path, const settings *common)
{
    file_status status;
    if (path_is_standard(path)) {
        file_status_of(STANDARD_INPUT, &status);
    } else {
        file_status_at(path, &status);
    }
    task t = {.is_link = path_is_link(path)};
    p->copies = common->copy_others && !is_destination(p, &status);
    p->root_length = (size_t)(path_base(path) - path);
    if (common->recursive && path_is_folder(path)) {
        p->root_length = strlen(path) + strlen(path_separator_after(path));
        add_folder(p, path, &(ancestry){status.id, NULL});
    } else if (p->copies && status.kind == KIND_FILE && !is_wanted(p, path, &status)) {
        add_other(p, t, path, &status);
    } else {
        add_task(p, t, path, &status);
    }
}

static bool second_is_output(const settings *common, const plan_rules *rules)
{
    if (!rules->is_output || common->output || common->path_count != 2 || common->recursive) {
        return false;
    }
    const char *first = common->paths[0];
    const char *second = common->paths[1];
    file_status status;
    file_status_at(second, &status);
    bool is_device = status.kind == KIND_DEVICE || status.kind == KIND_FOLDER;
    /* One file named twice counts too, so that it is refused. */
    return path_is_standard(first) || path_is_standard(second) || is_device ||
           paths_are_one_file(first, second) || rules->is_output(second);
}

/* Returns the number of inputs, or 0 after an error. */
static size_t choose_output(planner *p, const settings *common)
{
    bool named_second = second_is_output(common, p->rules);
    size_t count = named_second ? 1 : common->path_count;
    const char *output = named_second ? common->paths[1] : common->output;
    p->work->is_batch = count > 1 || (common->recursive && path_is_folder(common->paths[0]));
    bool is_folder = output && (!*path_base(output) || path_is_folder(output));
    if (output && !p->rules->is_output) {
        return FAIL(p->log, OUTCOME_USAGE, "nothing is written, so -o does not apply");
    }
    if (output && p->work->is_batch && !is_folder &&
        (path_is_standard(output) || path_exists(output) || path_has_rfa_extension(output) ||
         path_has_audio_extension(output))) {
        return FAIL(p->log, OUTCOME_USAGE, "with several inputs, -o names a folder, not %s",
                    output);
    }
    *(is_folder || p->work->is_batch ? &p->output_folder : &p->output_file) = output;
    if (common->copy_others && !p->output_folder) {
        return FAIL(p->log, OUTCOME_USAGE, "--copy-others needs a folder to copy to, after -o");
    }
    for (size_t i = 0; i < count; i++) {
        if (path_is_standard(common->paths[i]) && (count > 1 || p->output_folder)) {
            return FAIL(p->log, OUTCOME_USAGE,
                        "standard input goes alone, to a named file or to -");
        }
    }
    return count;
}

bool plan_make(plan *work, const settings *common, const plan_rules *rules, report *log)
{
    *work = (plan){.taken.lock = MUTEX_INIT};
    planner p = {.work = work, .rules = rules, .deletes = common->delete_source, .log = log};
    size_t count = choose_output(&p, common);
    if (count > 0 && common->copy_others) {
        file_status_at(p.output_folder, &p.destination);
    }
    for (size_t i = 0; i < count && report_clean(log); i++) {
        add_named(&p, common->paths[i], common);
    }
    work->folders = (plan_folder *)(void *)p.folders.data;
    work->folder_count = p.folders.size / sizeof(plan_folder);
    work->tasks = (task *)(void *)p.tasks.data;
    work->count = p.tasks.size / sizeof(task);
    if (report_clean(log) && work->count + work->folder_count == 0 && !common->delete_source) {
        /* An archive that is not mounted must not test as good. But a tree whose sources were all
         * removed is done. */
        return FAIL(log, OUTCOME_IO, "found no file to work on in %s", common->paths[0]);
    }
    return report_clean(log) && (find_rivals(work) || FAIL_MEMORY(log));
}

void plan_free(plan *work)
{
    for (size_t i = 0; i < work->count; i++) {
        free(work->tasks[i].input);
        free(work->tasks[i].output);
        free(work->tasks[i].companion);
    }
    for (size_t i = 0; i < work->folder_count; i++) {
        free(work->folders[i].output);
    }
    free(work->tasks);
    free(work->folders);
    claims_free(&work->taken);
}
