#include "tracks/album.h"

void rfa_album_refuse(rfa_album *album, size_t line, const char *reason)
{
    if (!album->fault.reason) {
        album->fault = (rfa_cue_fault){line, reason};
    }
}

void rfa_album_end_track(rfa_album *album)
{
    if (album->count > 0 && album->next_index < 2) {
        rfa_album_refuse(album, album->tracks[album->count - 1].line, "the track has no INDEX 01");
    }
}

void rfa_album_add_track(rfa_album *album, uint64_t number)
{
    rfa_album_end_track(album);
    if (number > RFA_MAX_TRACK_NUMBER) {
        rfa_album_refuse(album, album->line, "the track number is above 999");
    } else if (album->count > 0 && number <= album->tracks[album->count - 1].number) {
        rfa_album_refuse(album, album->line, "the track number is not above the one before");
    }
    if (!album->fault.reason) {
        album->tracks[album->count++] =
            (rfa_album_track){.number = (uint32_t)number, .line = album->line};
        album->next_index = 0;
    }
}

static const char *index_fault(const rfa_album *album, uint64_t number, uint64_t frame)
{
    if (album->count == 0) {
        return "an INDEX comes before the first TRACK";
    }
    if (number < album->next_index || number > UINT8_MAX) {
        return "the index number is out of order";
    }
    if (number > 1 && album->next_index < 2) {
        return "the track has no INDEX 01";
    }
    if (frame < album->position) {
        return "the time is earlier than the one before";
    }
    if (number == 1 && album->count > 1 && frame == album->tracks[album->count - 2].start) {
        return "the track starts where the one before does";
    }
    if (frame > album->info->frames || (number == 1 && frame == album->info->frames)) {
        return "the time lies beyond the end of the audio";
    }
    return NULL;
}

void rfa_album_add_index(rfa_album *album, uint64_t number, uint64_t frame)
{
    const char *reason = index_fault(album, number, frame);
    if (reason) {
        rfa_album_refuse(album, album->line, reason);
        return;
    }
    rfa_album_track *track = &album->tracks[album->count - 1];
    if (album->next_index == 0) {
        track->gap = frame;
    }
    if (number == 1) {
        track->start = frame;
    }
    album->next_index = (uint32_t)number + 1;
    album->position = frame;
}
