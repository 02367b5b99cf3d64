#include "decoder/deliver.h"

#include <stdlib.h>

bool delivery_open(delivery *to, char *path, product kind, writer *out)
{
    job *current = to->current;
    if (path && to->may_compare && is_other_file(current, path)) {
        to->compared_path = path;
        current->log.warn = NULL;
        return guard_output(current, path, kind) &&
               comparison_open(&to->compared, path, out, &current->log);
    }
    bool opened = path ? open_guarded(current, path, kind) : FAIL_MEMORY(&current->log);
    *out = output_writer(&current->out);
    free(path);
    return opened;
}

/* Skips the output, or readies the job to replace it, or refuses. */
static bool judge(job *current, const char *path, likeness found)
{
    if (found == LIKENESS_SAME) {
        return job_skip(current, path);
    }
    if (found == LIKENESS_CUT_SHORT) {
        report_warning(&current->log, "%s is not whole, and is made again", path);
        current->replace = true;
    }
    return current->replace || current->common->force ||
           FAIL(&current->log, OUTCOME_IO,
                "%s already exists, but holds something else; it is left as it is", path);
}

bool deliver(job *current, producer *produce, void *user)
{
    delivery to = {current, current->common->skip_existing, .warn = current->log.warn};
    current->skipped = current->replace = false;
    bool done = produce(&to, user);
    current->log.warn = to.warn;
    if (to.compared_path) {
        likeness found = comparison_result(&to.compared);
        comparison_close(&to.compared);
        to.may_compare = false;
        done = done && judge(current, to.compared_path, found) &&
               (current->skipped || produce(&to, user));
        free(to.compared_path);
    }
    return done && (current->skipped || output_commit(&current->out));
}
