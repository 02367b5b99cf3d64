#include "audiofile/decoders/wavpack_file.h"

#include "system/module.h"

#include <stdio.h>

/* Offsets in a block's header. Its size counts from VERSION_AT. */
enum {
    SIZE_AT = 4,
    VERSION_AT = 8,
    INDEX_HIGH_AT = 10,
    TOTAL_AT = 12,
    INDEX_AT = 16,
    FRAMES_AT = 20,
    FLAGS_AT = 24,
    HEADER_SIZE = 32,
    MAX_BLOCK_SIZE = 1 << 20
};

/* What must stay the same from block to block. */
#define FORMAT_FLAGS (BYTES_STORED | FLOAT_DATA | SRATE_MASK)

bool wavpack_load(wavpack_library *lib, report *log)
{
#ifdef RFA_LINK_WAVPACK
#define FIND(name) lib->name = Wavpack##name;
    bool found = true;
#else
#define FIND(name) found = found && module_find(module, "Wavpack" #name, &lib->name);
    void *module = module_load("wavpack", 1);
    bool found = module != NULL;
#endif
    WAVPACK_FUNCTIONS(FIND)
    return found || refuse_unloaded(log, "WavPack", NEEDS_WAVPACK " 5");
}

static int32_t on_read(void *user, void *data, int32_t size)
{
    wavpack_file *file = user;
    return size > 0 ? (int32_t)import_read(file->in, file->end, data, (size_t)size) : 0;
}

static int on_seek(void *user, int64_t offset, int whence)
{
    wavpack_file *file = user;
    return import_seek(file->in, file->start, file->end, offset, whence) < 0 ? -1 : 0;
}

static int on_seek_to(void *user, int64_t offset)
{
    return on_seek(user, offset, SEEK_SET);
}

static int on_unread(void *user, int byte)
{
    return on_seek(user, -1, SEEK_CUR) == 0 ? byte : EOF;
}

static int64_t on_tell(void *user)
{
    wavpack_file *file = user;
    return (int64_t)(file->in->position - file->start);
}

static int64_t on_length(void *user)
{
    wavpack_file *file = user;
    return (int64_t)(file->end - file->start);
}

static int on_can_seek(void *user)
{
    (void)user;
    return true;
}

const WavpackStreamReader64 wavpack_reader = {.read_bytes = on_read,
                                              .get_pos = on_tell,
                                              .set_pos_abs = on_seek_to,
                                              .set_pos_rel = on_seek,
                                              .push_back_byte = on_unread,
                                              .get_length = on_length,
                                              .can_seek = on_can_seek};

static uint32_t field(const uint8_t *header, size_t offset)
{
    return (uint32_t)load_number(header + offset, 4, false);
}

/* The library passes over a broken block that has no audio, though it may hold a stored header.
 * It wants such a block's header in the machine's byte order. */
static bool verifies(const wavpack_library *lib, input *in, uint64_t offset, size_t size)
{
    buffer copy = {0};
    view block = input_view(in, offset, size);
    buffer_append(&copy, block.data, block.size);
    if (copy.size != size) {
        buffer_free(&copy);
        return FAIL_MEMORY(in->log);
    }
    lib->LittleEndianToNative(copy.data, WavpackHeaderFormat);
    bool is_sound = lib->VerifySingleBlock(copy.data, true);
    buffer_free(&copy);
    return is_sound;
}

/* The channels of one stretch of time are a run of blocks, from an initial one on. */
static const char *count_block(wavpack_survey *survey, const uint8_t *header)
{
    uint32_t flags = field(header, FLAGS_AT);
    uint64_t index = (uint64_t)header[INDEX_HIGH_AT] << 32 | field(header, INDEX_AT);
    if (survey->frames == 0) {
        /* FFmpeg leaves a total of 0 in what it writes to a pipe. */
        uint32_t total = field(header, TOTAL_AT);
        survey->has_length = total != UINT32_MAX && total != 0;
        survey->flags = flags;
    }
    if ((flags ^ survey->flags) & FORMAT_FLAGS) {
        return "it changes its rate or depth";
    }
    survey->flags |= flags;
    if (flags & INITIAL_BLOCK) {
        if (index != survey->frames) {
            return index > survey->frames ? "blocks are missing"
                                          : "blocks are repeated, or a second file follows";
        }
        survey->frames += field(header, FRAMES_AT);
    }
    return NULL;
}

wavpack_survey wavpack_walk(wavpack_file *file, const wavpack_library *lib)
{
    wavpack_survey survey = {0};
    uint64_t at = file->start;
    while (!survey.fault && at < file->end) {
        view header = input_view(file->in, at, HEADER_SIZE);
        if (!starts_with(header.data, header.size, "wvpk")) {
            break;
        }
        uint64_t size = header.size < HEADER_SIZE
                            ? UINT64_MAX
                            : VERSION_AT + (uint64_t)field(header.data, SIZE_AT);
        if (size > file->end - at) {
            survey.fault = "it is cut short";
        } else if (size < HEADER_SIZE || size > MAX_BLOCK_SIZE + VERSION_AT) {
            survey.fault = "a block is broken";
        } else if (field(header.data, FRAMES_AT) > 0) {
            survey.fault = count_block(&survey, header.data);
        } else if (!verifies(lib, file->in, at, (size_t)size)) {
            survey.fault = "a block fails its checksum";
        }
        at += survey.fault ? 0 : size;
    }
    file->end = at;
    return survey;
}
