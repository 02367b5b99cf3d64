/* Decodes the golden files on every CPU path, with both the push decoder and the reader. */
#include "codec/paths.h"
#include "library/support.h"

#include <zlib.h>

static rfa_status status_named(const char *name)
{
    static const char *const names[] = {[RFA_OK] = "OK",
                                        [RFA_ERROR_NOT_RFA] = "NOT_RFA",
                                        [RFA_ERROR_VERSION] = "VERSION",
                                        [RFA_ERROR_UNSUPPORTED] = "UNSUPPORTED",
                                        [RFA_ERROR_DAMAGED] = "DAMAGED",
                                        [RFA_ERROR_TRUNCATED] = "TRUNCATED",
                                        [RFA_ERROR_LIMIT] = "LIMIT"};
    size_t i = 0;
    while (i < COUNT(names) && !(names[i] && !strcmp(names[i], name))) {
        i++;
    }
    CHECK(i < COUNT(names));
    return (rfa_status)i;
}

static bytes read_file(const char *name)
{
    uint8_t piece[4096];
    bytes content = {0};
    FILE *file = fopen(name, "rb");
    CHECK(file);
    for (size_t got; (got = fread(piece, 1, sizeof piece, file)) > 0;) {
        append(&content, piece, got);
    }
    fclose(file);
    return content;
}

static void check_source(const song *got, const char *size, const char *crc)
{
    bytes whole = copy_of(&got->head);
    append(&whole, got->pcm.data, got->pcm.size);
    append(&whole, got->tail.data, got->tail.size);
    CHECK(size && crc);
    CHECK_EQUAL(whole.size, strtoul(size, NULL, 10));
    CHECK_EQUAL(crc32(0, whole.data, (uInt)whole.size), strtoul(crc, NULL, 16));
    free(whole.data);
}

static void check_reader(const bytes *stream, const rfa_options *options, const bytes *expected)
{
    rfa_reader *reader;
    bytes pcm = {0};
    CHECK_OK(rfa_reader_open_memory(stream->data, stream->size, options, &reader));
    CHECK_OK(read_from(reader, 0, &pcm));
    CHECK(same_bytes(&pcm, expected));
    rfa_reader_close(reader);
    free(pcm.data);
}

int main(void)
{
    char line[256];
    int count = 0;
    FILE *manifest = fopen("manifest.tsv", "r");
    CHECK(manifest && fgets(line, sizeof line, manifest));
    for (; fgets(line, sizeof line, manifest); count++) {
        const char *fields[4];
        for (int i = 0; i < 4; i++) {
            fields[i] = strtok(i ? NULL : line, "\t\r\n");
        }
        CHECK(fields[0] && fields[1]);
        puts(fields[0]);
        bytes stream = read_file(fields[0]);
        rfa_options options = RFA_INIT(rfa_options);
        while (next_path(&options.cpu)) {
            decoded result = decode(&stream, &options, ALL, 1 << 16);
            CHECK_EQUAL(result.status, status_named(fields[1]));
            if (result.status == RFA_OK) {
                check_source(&result.song, fields[2], fields[3]);
                check_reader(&stream, &options, &result.song.pcm);
            }
            decoded_free(&result);
        }
        free(stream.data);
    }
    fclose(manifest);
    CHECK(count > 0);
    return 0;
}
