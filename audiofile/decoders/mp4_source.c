/* ALAC in MP4. */
#include "audiofile/decoders/alac.h"
#include "audiofile/decoders/mp4_boxes.h"
#include "audiofile/tags/cue.h"

#include <inttypes.h>
#include <stdio.h>

#define VERSION_SIZE 4 /* with flags, at the start of many boxes */
#define SPARE_BYTES 64 /* of media data that writers leave outside any track */

typedef struct outline {
    uint64_t movie_start, movie_size; /* of the body of 'moov' */
    uint64_t media_size;              /* of all 'mdat' bodies */
    uint64_t end;                     /* of the last box */
    bool is_cut;
} outline;

static bool is_type(const mp4_box *box, const char *type)
{
    return memcmp(box->type, type, 4) == 0;
}

/* Stops where a second file starts. */
static outline walk_boxes(ffmpeg_source *av)
{
    outline file = {.end = av->start};
    mp4_box box;
    while (file.end < av->end && !file.is_cut) {
        uint64_t room = av->end - file.end;
        view header =
            input_view(av->base.from->in, file.end, (size_t)smaller(room, MP4_MAX_HEADER_SIZE));
        if (!mp4_read_header(header, room, &box) || !is_chunk_id(header.data + 4) ||
            (is_type(&box, "ftyp") && file.end > av->start)) {
            break;
        }
        bool is_needed = is_type(&box, "mdat") || is_type(&box, "moov") || is_type(&box, "moof");
        if (box.size > room && !is_needed) {
            break;
        }
        file.is_cut = box.size > room;
        uint64_t size = smaller(box.size, room) - box.header_size;
        if (is_type(&box, "moov") && file.movie_size == 0) {
            file.movie_start = file.end + box.header_size;
            file.movie_size = size;
        }
        mp4_leave_out(&av->base.from->meta, &box, "ftyp moov mdat moof mfra sidx styp pdin");
        file.media_size += is_type(&box, "mdat") ? size : 0;
        file.end += box.header_size + size;
    }
    return file;
}

/* Covers and the text of chapters are tracks too, and are kept by other means. */
static bool check_other_tracks(ffmpeg_source *av, uint64_t *bytes)
{
    report *log = av->base.log;
    for (unsigned i = 0; i < av->file->nb_streams; i++) {
        AVStream *stream = av->file->streams[i];
        const AVCodecDescriptor *codec = av->lib.avcodec_descriptor_get(stream->codecpar->codec_id);
        enum AVMediaType type = stream->codecpar->codec_type;
        if (stream == av->stream) {
            continue;
        }
        const AVIndexEntry *entry;
        for (int j = 0; (entry = av->lib.avformat_index_get_entry(stream, j)) != NULL; j++) {
            *bytes += (uint64_t)entry->size;
        }
        if (type == AVMEDIA_TYPE_AUDIO && codec && codec->props & AV_CODEC_PROP_LOSSLESS) {
            return REFUSE(
                log,
                "the MP4 file has a second lossless track, which would be lost; split it first");
        }
        bool is_cover = stream->disposition == AV_DISPOSITION_ATTACHED_PIC;
        if (!is_cover && !(type == AVMEDIA_TYPE_DATA && av->file->nb_chapters > 0)) {
            report_loss(log, "another track in the file (%s) is not kept",
                        codec ? codec->name : "data");
        }
    }
    return true;
}

static uint64_t to_frames(const ffmpeg_source *av, int64_t time, AVRational unit)
{
    int64_t frames = av->lib.av_rescale_q(time, unit, (AVRational){1, av->codec->sample_rate});
    return frames > 0 ? (uint64_t)frames : 0;
}

static bool check_length(ffmpeg_source *av, const outline *file, const alac_count *count)
{
    const AVStream *stream = av->stream;
    uint64_t bytes = count->bytes;
    if (file->is_cut || count->packets < (uint64_t)stream->nb_frames) {
        return refuse_damage(&av->base, "it is cut short");
    }
    /* A clock that is coarser than the samples cannot vouch for their count. */
    bool is_exact = stream->duration > 0 && stream->time_base.den >= av->codec->sample_rate;
    if ((is_exact &&
         !alac_check_length(av, count, to_frames(av, stream->duration, stream->time_base))) ||
        !check_other_tracks(av, &bytes)) {
        return false;
    }
    if (file->media_size > bytes + SPARE_BYTES) {
        report_loss(av->base.log,
                    "%" PRIu64 " bytes of media data that belong to no track are not kept",
                    file->media_size - bytes);
    }
    return true;
}

/* The track whose first sample entry is ALAC. */
static view find_track(view movie, view *entry)
{
    mp4_box box;
    for (view track; mp4_next_box(&movie, &box, &track);) {
        view entries = mp4_skip(mp4_find(track, "mdia/minf/stbl/stsd"), VERSION_SIZE + 4);
        *entry = mp4_find(entries, "alac");
        if (is_type(&box, "trak") && entry->size > 0) {
            return track;
        }
    }
    return *entry = (view){movie.data, 0};
}

/* An edit is a duration on the movie's clock, a start on the track's, and a speed. We keep all the
 * audio, so any list but one edit that plays it all is a loss. */
static void check_edits(ffmpeg_source *av, view movie, view track)
{
    view header = mp4_find(movie, "mvhd");
    view list = mp4_find(track, "edts/elst");
    size_t width = list.size > 0 && list.data[0] == 1 ? 8 : 4;
    size_t clock_at = header.size > 0 && header.data[0] == 1 ? 20 : 12;
    if (header.size < clock_at + 4 || list.size < 8 + 2 * width) {
        return;
    }
    AVRational tick = {1, (int)(load_be(header.data + clock_at, 4) & INT32_MAX)};
    uint64_t frames = av->base.from->info.frames;
    uint64_t ticks = load_number(list.data + 8, width, true) & (INT64_MAX / 2);
    bool plays_all =
        ticks == 0 || tick.den == 0 || to_frames(av, (int64_t)ticks + 1, tick) >= frames;
    uint64_t start = load_number(list.data + 8 + width, width, true);
    if (load_be(list.data + 4, 4) > 1) {
        report_loss(av->base.log,
                    "all the audio is kept, but not the edit list that rearranges it");
    } else if (start > 0 || !plays_all) {
        uint64_t first = to_frames(av, (int64_t)(start & INT64_MAX), av->stream->time_base);
        uint64_t end =
            plays_all ? frames : smaller(frames, first + to_frames(av, (int64_t)ticks, tick));
        report_loss(av->base.log,
                    "all the audio is kept, but not the edit list that plays only frames %" PRIu64
                    " to %" PRIu64,
                    first, end);
    }
}

/* 'chan' stands among the boxes of the sample entry, or after ALAC's set-up within them. */
static void read_layout(ffmpeg_source *av, view entry)
{
    enum {
        VERSION_AT = 8,
        SETUP_SIZE = 28
    };
    static const size_t fields_size[] = {28, 44, 64}; /* by the entry's version */
    size_t version = entry.size >= VERSION_AT + 2 ? load_be(entry.data + VERSION_AT, 2) : 0;
    view boxes = mp4_skip(entry, fields_size[smaller(version, 2)]);
    view layout = mp4_find(boxes, "chan");
    if (layout.size == 0) {
        layout = mp4_find(mp4_skip(mp4_find(boxes, "alac"), SETUP_SIZE), "chan");
    }
    alac_set_layout(av, mp4_skip(layout, VERSION_SIZE));
}

static void add_chapter_tags(metadata *meta, unsigned number, uint64_t ms, const char *title)
{
    char key[32];
    char time[48];
    snprintf(key, sizeof key, "CHAPTER%03u", number);
    snprintf(time, sizeof time, "%02" PRIu64 ":%02u:%02u.%03u", ms / 3600000,
             (unsigned)(ms / 60000 % 60), (unsigned)(ms / 1000 % 60), (unsigned)(ms % 1000));
    metadata_add_tag(meta, key, time);
    snprintf(key, sizeof key, "CHAPTER%03uNAME", number);
    metadata_add_value(meta, key, title);
}

/* Chapters become a cue sheet, or CHAPTERnnn tags where a sheet cannot hold them. */
static void read_chapters(ffmpeg_source *av)
{
    source *from = av->base.from;
    metadata tags = {0};
    buffer sheet = {0};
    buffer title = {0};
    for (unsigned i = 0; i < av->file->nb_chapters; i++) {
        const AVChapter *chapter = av->file->chapters[i];
        const AVDictionaryEntry *name = av->lib.av_dict_get(chapter->metadata, "title", NULL, 0);
        uint64_t frame =
            smaller(to_frames(av, chapter->start, chapter->time_base), from->info.frames);
        title.size = 0;
        text_append(&title, (const uint8_t *)(name ? name->value : ""),
                    name ? strlen(name->value) : 0, CHARSET_BYTES);
        if (buffer_text(&title)) {
            cue_append_track(&sheet, i + 1, frame, from->info.sample_rate, buffer_text(&title));
            add_chapter_tags(&tags, i + 1,
                             (frame * 1000 + from->info.sample_rate / 2) / from->info.sample_rate,
                             buffer_text(&title));
        }
    }
    report quiet = {0};
    if (sheet.size > 0 && !metadata_find(&from->meta, CUE_KEY) && buffer_text(&sheet) &&
        cue_check(buffer_text(&sheet), &from->info, &quiet)) {
        metadata_free(&tags);
        metadata_add_tag(&from->meta, CUE_KEY, buffer_text(&sheet));
    }
    from->meta.out_of_memory |= sheet.failed || title.failed;
    metadata_fill(&from->meta, &tags, "second");
    buffer_free(&sheet);
    buffer_free(&title);
}

static bool read_movie(ffmpeg_source *av, const outline *file)
{
    source *from = av->base.from;
    if (file->movie_size > INPUT_VIEW_LIMIT) {
        return REFUSE(from->log, "the MP4 file's index and tags are over 64 MiB");
    }
    view movie = input_view(from->in, file->movie_start, (size_t)file->movie_size);
    view entry;
    view track = find_track(movie, &entry);
    metadata outer = from->meta;
    from->meta = (metadata){0};
    mp4_read_tags(&from->meta, movie);
    metadata_fill(&from->meta, &outer, "second");
    read_chapters(av);
    check_edits(av, movie, track);
    read_layout(av, entry);
    return true;
}

bool mp4_open(source *from, identity id)
{
    static const ffmpeg_format format = {"MP4", "mov", AV_CODEC_ID_ALAC, NULL};
    ffmpeg_source *av = ffmpeg_start(from, id, &format);
    if (!av) {
        return false;
    }
    uint64_t tags_start = av->end;
    outline file = walk_boxes(av);
    alac_count count;
    av->end = file.end;
    if (!alac_open(av, &count) || !check_length(av, &file, &count)) {
        return false;
    }
    return import_check_range(&av->base, file.end, tags_start) && read_movie(av, &file) &&
           alac_rewind(av);
}
