#include "cli/rivals.h"

#include "cli/paths.h"

#include <stdlib.h>

/* A folder that is still to be made has no identity, but then it has only one spelling, from -o. */
typedef struct place {
    file_id folder;
    const char *name; /* within the folder, or else the whole path */
    task *owner;
} place;

static int compare_numbers(uint64_t a, uint64_t b)
{
    return (a > b) - (a < b);
}

static int compare_places(const place *a, const place *b)
{
    int order = compare_numbers(a->folder.number, b->folder.number);
    order = order ? order : compare_numbers(a->folder.volume, b->folder.volume);
    order = order ? order : compare_numbers(a->owner->is_stem, b->owner->is_stem);
    return order ? order : path_compare(a->name, b->name);
}

static int compare_for_sorting(const void *a, const void *b)
{
    const place *first = a;
    const place *second = b;
    int order = compare_places(first, second);
    return order ? order : (first->owner > second->owner) - (first->owner < second->owner);
}

static bool find_place(place *found, task *t)
{
    char *folder = path_beside(t->output, ".");
    file_status status;
    if (!folder) {
        return false;
    }
    *found = file_status_at(folder, &status) ? (place){status.id, path_base(t->output), t}
                                             : (place){{0}, t->output, t};
    free(folder);
    return true;
}

bool find_rivals(plan *work)
{
    if (work->count < 2) {
        return true;
    }
    place *places = malloc(work->count * sizeof *places);
    bool found = places != NULL;
    size_t count = 0;
    for (size_t i = 0; found && i < work->count; i++) {
        found = !work->tasks[i].output || find_place(&places[count++], &work->tasks[i]);
    }
    if (found) {
        qsort(places, count, sizeof *places, compare_for_sorting);
    }
    for (size_t i = 1; found && i < count; i++) {
        const task *earlier = places[i - 1].owner;
        if (compare_places(&places[i - 1], &places[i]) == 0) {
            places[i].owner->rival = earlier->rival ? earlier->rival : earlier->input;
        }
    }
    free(places);
    return found;
}
