#include "decoder/compare.h"

/* More bytes than any sink goes back to, which is at most a seek table. */
#define MAX_DIFFERENCES MIB

static bool compare_at(comparison *c, uint64_t offset, const uint8_t *data, size_t size)
{
    uint8_t held[16 * KIB];
    c->file.position = smaller(offset, c->file.size);
    for (size_t at = 0, got = 1; at < size && got > 0 && !c->is_hopeless; at += got) {
        got = input_read_fully(&c->file, held, (size_t)smaller(sizeof held, size - at));
        for (size_t i = memcmp(held, data + at, got) != 0 ? 0 : got; i < got; i++) {
            if (held[i] != data[at + i]) {
                uint64_t place = offset + at + i;
                buffer_append(&c->differences, &place, sizeof place);
            }
        }
        c->is_hopeless = c->differences.size > MAX_DIFFERENCES * sizeof(uint64_t);
    }
    return (!c->differences.failed || FAIL_MEMORY(c->file.log)) && report_clean(c->file.log);
}

static bool append(void *user, const void *data, size_t size)
{
    comparison *c = user;
    c->size += size;
    return compare_at(c, c->size - size, data, size);
}

static bool overwrite(void *user, uint64_t offset, const void *data, size_t size)
{
    comparison *c = user;
    uint64_t *places = (uint64_t *)(void *)c->differences.data;
    size_t kept = 0;
    for (size_t i = 0; i < c->differences.size / sizeof *places; i++) {
        if (places[i] < offset || places[i] - offset >= size) {
            places[kept++] = places[i];
        }
    }
    c->differences.size = kept * sizeof *places;
    return compare_at(c, offset, data, size);
}

bool comparison_open(comparison *c, const char *path, writer *out, report *log)
{
    report own = {0};
    bool opened = input_open_path(&c->file, path, &own);
    c->file.log = log;
    *out = (writer){append, overwrite, c};
    return opened || FAIL(log, own.outcome, "%s: %s", path, own.error);
}

likeness comparison_result(const comparison *c)
{
    if (c->is_hopeless || c->differences.size > 0 || c->file.size > c->size) {
        return LIKENESS_NONE;
    }
    return c->file.size == c->size ? LIKENESS_SAME : LIKENESS_CUT_SHORT;
}

void comparison_close(comparison *c)
{
    input_close(&c->file);
    buffer_free(&c->differences);
    *c = (comparison){0};
}
