#include "cli/plan.h"

#include "audiofile/bytes.h"
#include "cli/paths.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>

typedef struct planner {
    plan *work;
    const plan_rules *rules;
    const char *output_file, *output_folder; /* at most one */
    buffer tasks;
    report *log;
} planner;

static void strip_extension(char *path)
{
    if (path_has_rfa_extension(path) || path_has_audio_extension(path)) {
        *strrchr(path, '.') = 0;
    }
}

/* relative is the part of the input's path that is mirrored under the output folder. */
static void name_output(const planner *p, task *t, const char *relative)
{
    if (p->output_file || path_is_standard(t->input)) {
        t->output = strdup(p->output_file ? p->output_file : "-");
        return;
    }
    t->output = p->output_folder ? path_join(p->output_folder, relative) : strdup(t->input);
    t->in_place = p->rules->in_place && !p->output_folder;
    t->is_stem = !t->in_place;
    if (t->output && t->is_stem) {
        strip_extension(t->output);
    }
}

static bool add_task(planner *p, const char *path, const char *relative, int folder_error)
{
    task t = {.input = strdup(path), .folder_error = folder_error};
    bool writes = p->rules->is_output && !folder_error;
    if (t.input && writes) {
        name_output(p, &t, relative);
    }
    if (!t.input || (writes && !t.output) || !buffer_reserve(&p->tasks, sizeof t)) {
        free(t.input);
        free(t.output);
        return FAIL_MEMORY(p->log);
    }
    struct stat status;
    if (path_is_standard(path) ? fstat(0, &status) == 0 : stat(path, &status) == 0) {
        t.size = S_ISREG(status.st_mode) ? (uint64_t)status.st_size : 0;
        p->work->has_pipe |= !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
    }
    buffer_append(&p->tasks, &t, sizeof t);
    return true;
}

static bool add_folder(planner *p, const char *folder, size_t root_length);

/* Links to files are followed, and links to folders are not. */
static bool add_found(planner *p, const char *path, size_t root_length)
{
    struct stat status;
    if (lstat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
        return add_folder(p, path, root_length);
    }
    /* macOS leaves a "._" file beside each real one on foreign disks. */
    bool is_file = stat(path, &status) != 0 || S_ISREG(status.st_mode);
    if (is_file && strncmp(path_base(path), "._", 2) != 0 && p->rules->is_wanted(path)) {
        const char *relative = path + root_length;
        return add_task(p, path, relative + strspn(relative, "/"), 0);
    }
    p->work->passed_over++;
    return true;
}

static bool add_folder(planner *p, const char *folder, size_t root_length)
{
    struct dirent **entries;
    int count = scandir(folder, &entries, NULL, alphasort);
    if (count < 0) {
        return add_task(p, folder, "", errno);
    }
    bool added = true;
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name;
        if (added && strcmp(name, ".") != 0 && strcmp(name, "..") != 0) {
            char *path = path_join(folder, name);
            added = path ? add_found(p, path, root_length) : FAIL_MEMORY(p->log);
            free(path);
        }
        free(entries[i]);
    }
    free(entries);
    return added;
}

static int compare_outputs(const void *a, const void *b)
{
    const task *first = *(task *const *)a;
    const task *second = *(task *const *)b;
    int order = strcmp(first->output, second->output);
    return order ? order : (first > second) - (first < second);
}

/* a.wav and a.flac both lead to a.rfa, and with -f the second would replace the first. */
static bool find_rivals(plan *work, report *log)
{
    task **sorted = malloc((work->count + 1) * sizeof(task *));
    if (!sorted) {
        return FAIL_MEMORY(log);
    }
    size_t count = 0;
    for (size_t i = 0; i < work->count; i++) {
        if (work->tasks[i].output) {
            sorted[count++] = &work->tasks[i];
        }
    }
    qsort(sorted, count, sizeof(task *), compare_outputs);
    for (size_t i = 1; i < count; i++) {
        if (strcmp(sorted[i - 1]->output, sorted[i]->output) == 0) {
            sorted[i]->rival = sorted[i - 1]->rival ? sorted[i - 1]->rival : sorted[i - 1]->input;
        }
    }
    free(sorted);
    return true;
}

static bool second_is_output(const settings *common, const plan_rules *rules)
{
    if (!rules->is_output || common->output || common->path_count != 2 || common->recursive) {
        return false;
    }
    const char *first = common->paths[0];
    const char *second = common->paths[1];
    struct stat status;
    bool is_device =
        stat(second, &status) == 0 && (S_ISCHR(status.st_mode) || S_ISDIR(status.st_mode));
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
    *work = (plan){0};
    planner p = {.work = work, .rules = rules, .log = log};
    size_t count = choose_output(&p, common);
    for (size_t i = 0; i < count && report_clean(log); i++) {
        const char *path = common->paths[i];
        if (common->recursive && path_is_folder(path)) {
            add_folder(&p, path, strlen(path));
        } else {
            add_task(&p, path, path_base(path), 0);
        }
    }
    work->tasks = (task *)(void *)p.tasks.data;
    work->count = p.tasks.size / sizeof(task);
    if (report_clean(log) && work->count == 0) {
        /* An archive that is not mounted must not test as good. */
        return FAIL(log, OUTCOME_IO, "found no file to work on in %s", common->paths[0]);
    }
    return report_clean(log) && find_rivals(work, log);
}

void plan_free(plan *work)
{
    for (size_t i = 0; i < work->count; i++) {
        free(work->tasks[i].input);
        free(work->tasks[i].output);
    }
    free(work->tasks);
}
