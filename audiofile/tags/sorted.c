/* Tags in the order of their keys, so that work on many of them is not quadratic. */
#include "audiofile/tags/metadata.h"

#include <stdlib.h>
#include <strings.h>

static int compare_keys(const void *a, const void *b)
{
    return strcasecmp((*(const rfa_tag *const *)a)->key, (*(const rfa_tag *const *)b)->key);
}

static int compare_keys_then_places(const void *a, const void *b)
{
    int order = compare_keys(a, b);
    return order ? order : (int)(*(const rfa_tag *const *)a - *(const rfa_tag *const *)b);
}

const rfa_tag **tags_by_key(const rfa_tag *tags, size_t count)
{
    const rfa_tag **sorted = malloc((count + 1) * sizeof(const rfa_tag *));
    if (sorted) {
        for (size_t i = 0; i < count; i++) {
            sorted[i] = &tags[i];
        }
        qsort(sorted, count, sizeof(const rfa_tag *), compare_keys_then_places);
    }
    return sorted;
}

const rfa_tag *const *tags_find(const rfa_tag *const *sorted, size_t count, const char *key)
{
    size_t low = 0;
    for (size_t high = count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (strcasecmp(sorted[middle]->key, key) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low < count && strcasecmp(sorted[low]->key, key) == 0 ? sorted + low : NULL;
}

size_t tags_with_same_key(const rfa_tag *const *sorted, size_t count)
{
    size_t same = 1;
    while (same < count && compare_keys(sorted, sorted + same) == 0) {
        same++;
    }
    return same;
}
