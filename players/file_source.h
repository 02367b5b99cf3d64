/* An rfa_source over a file. Compile with _POSIX_C_SOURCE=200809L and _FILE_OFFSET_BITS=64. */
#ifndef RFA_PLAYERS_FILE_SOURCE_H
#define RFA_PLAYERS_FILE_SOURCE_H

#include <rfa.h>
#include <stdio.h>
#include <sys/types.h>

static inline int file_source_read(void *file, void *buffer, size_t size, size_t *got)
{
    *got = fread(buffer, 1, size, file);
    return ferror(file);
}

static inline int file_source_seek(void *file, uint64_t offset)
{
    return fseeko(file, (off_t)offset, SEEK_SET);
}

/* Returns 0, or -1 with errno set. */
static inline int file_source_open(const char *path, rfa_source *source)
{
    FILE *file = fopen(path, "rb");
    if (!file) {
        return -1;
    }
    off_t size = fseeko(file, 0, SEEK_END) ? -1 : ftello(file);
    if (size < 0) {
        fclose(file);
        return -1;
    }
    *source = (rfa_source){file_source_read, file_source_seek, (uint64_t)size, file};
    return 0;
}

static inline void file_source_close(rfa_source *source)
{
    fclose(source->user);
}

#endif
