/* rfdec --export-picture and --export-cue. */
#include "audiofile/tags/cue.h"
#include "audiofile/tags/picture.h"
#include "cli/paths.h"
#include "cli/terminal.h"
#include "decoder/deliver.h"
#include "decoder/rfdec.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct item {
    view bytes;
    const char *extension;
    product kind;
} item;

static bool produce_item(delivery *to, void *user)
{
    const item *found = user;
    writer out;
    return delivery_open(to, job_output_path(to->current, found->extension), found->kind, &out) &&
           out.append(out.user, found->bytes.data, found->bytes.size);
}

/* By content, since the stored MIME type is anyone's text. */
static const char *picture_extension(rfa_picture picture)
{
    if (!picture_describe(&picture)) {
        return "bin";
    }
    const char *subtype = strchr(picture.mime_type, '/') + 1;
    return strcmp(subtype, "jpeg") == 0 ? "jpg" : subtype;
}

static bool export_picture(job *current, const decode_request *request, const metadata *meta)
{
    uint32_t type = request->has_picture_type ? request->picture_type : FRONT_COVER;
    size_t i = 0;
    while (i < meta->picture_count && meta->pictures[i].type != type) {
        i++;
    }
    if (i == meta->picture_count && request->has_picture_type) {
        return REFUSE(&current->log, "it has no picture of type %" PRIu32, type);
    }
    if (meta->picture_count == 0) {
        return REFUSE(&current->log, "it has no picture");
    }
    const rfa_picture *picture = &meta->pictures[i % meta->picture_count];
    item found = {{picture->data, picture->size}, picture_extension(*picture), PRODUCT_PICTURE};
    return deliver(current, produce_item, &found);
}

/* Unlike other outputs, it may go to a terminal. */
static bool show_text(job *current, char *text)
{
    buffer shown = {0};
    for (char *next; *text; text = next) {
        next = text + (text_next_line(text) - text);
        text[strcspn(text, "\r\n")] = 0;
        append_visible(&shown, text);
        buffer_append_text(&shown, "\n");
    }
    return print_and_free(&shown, &current->log);
}

/* A sheet keeps the file name that it came with. FLAC's block has none, and gets the WAV file's. */
static bool export_cue_sheet(job *current, const metadata *meta, const rfa_info *info)
{
    const char *name = current->in.path ? path_base(current->in.path) : "CDImage";
    buffer audio_name = {0};
    buffer_append(&audio_name, name,
                  strlen(name) - (path_has_rfa_extension(name) ? strlen(".rfa") : 0));
    buffer_append_text(&audio_name, ".wav");
    buffer sheet = {0};
    bool done = (buffer_text(&audio_name) || FAIL_MEMORY(&current->log)) &&
                cue_export(&sheet, meta, info, buffer_text(&audio_name), &current->log) &&
                (buffer_text(&sheet) || FAIL_MEMORY(&current->log));
    if (done && path_is_standard(current->task->output) && file_is_terminal(STANDARD_OUTPUT)) {
        done = show_text(current, buffer_text(&sheet));
    } else if (done) {
        done = deliver(current, produce_item,
                       &(item){{sheet.data, sheet.size}, "cue", PRODUCT_CUE_SHEET});
    }
    buffer_free(&sheet);
    buffer_free(&audio_name);
    return done;
}

bool extract_job(job *current, const void *user)
{
    const decode_request *request = user;
    unpacker stream = {0};
    metadata meta = {0};
    bool done =
        job_open_rfa(current, &stream, true) && metadata_load(&meta, &stream) &&
        (request->action == ACTION_PICTURE ? export_picture(current, request, &meta)
                                           : export_cue_sheet(current, &meta, &stream.info));
    metadata_free(&meta);
    unpacker_close(&stream);
    return done;
}
