/* A header that a compressed file has stored, so that the file it was made from can come back. */
#include "audiofile/chunks/foreign.h"
#include "audiofile/origin.h"
#include "audiofile/samples.h"
#include "audiofile/source.h"

/* A header may put the samples in wider slots than a decoder does. */
static bool describes(const rfa_info *stated, const rfa_info *decoded)
{
    bool is_wider = is_integer(stated) && is_integer(decoded) && !decoded->big_endian &&
                    stated->bytes_per_sample > decoded->bytes_per_sample &&
                    stated->bytes_per_sample <= 4;
    return stated->channels == decoded->channels && stated->sample_rate == decoded->sample_rate &&
           (is_wider || samples_convertible(decoded, stated));
}

static void adopt(source *from, origin_facts *facts)
{
    const rfa_info *stated = &facts->stated;
    set_depth(&from->info, stated->bytes_per_sample, sample_bits(&from->info));
    from->info.encoding = stated->encoding;
    from->info.big_endian = stated->big_endian && stated->bytes_per_sample > 1;
    if (facts->layout.kind != LAYOUT_UNKNOWN) {
        from->layout = facts->layout;
    }
    metadata_subtract(&facts->tags, &from->meta);
    facts->tags.left_out[0] = 0; /* the header keeps it */
    metadata_take(&from->meta, &facts->tags);
}

bool source_adopt_header(source *from)
{
    /* Editors keep FLAC's blocks when they change the audio, so there the length must agree. */
    bool is_from_blocks = from->head.size == 0;
    origin stored = {.head = from->head, .tail = from->tail};
    if (is_from_blocks) {
        foreign_blocks_split(&from->meta.flac_blocks, &stored.head, &stored.tail);
    }
    from->head = stored.head;
    from->tail = stored.tail;
    rfa_info unplaced = from->info;
    unplaced.channel_mask = 0;
    origin_facts facts;
    bool read = origin_read(&facts, &stored, &unplaced, NULL, from->log);
    if (facts.is_whole && describes(&facts.stated, &from->info) &&
        !(is_from_blocks && facts.has_false_sizes)) {
        adopt(from, &facts);
        from->tail = (buffer){0};
        buffer_append_zeros(&from->tail, is_from_blocks ? facts.padding : 0);
        buffer_move(&from->tail, &stored.tail);
    } else if (from->head.size > 0) {
        if (!is_from_blocks) {
            report_loss(from->log,
                        "the header that it stores does not fit its audio, and is left out");
        }
        from->head.size = 0;
    }
    origin_facts_free(&facts);
    return read && (!(from->head.failed || from->tail.failed) || FAIL_MEMORY(from->log));
}
