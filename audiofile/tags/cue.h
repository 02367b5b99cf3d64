/* Cue sheets: the text in the CUESHEET tag, and FLAC's block among flac_blocks. The library finds
 * the tracks in them; these functions make and change them. A lack of memory shows in meta. */
#ifndef AUDIOFILE_CUE_H
#define AUDIOFILE_CUE_H

#include "audiofile/tags/metadata.h"

#define CUE_KEY "CUESHEET"

/* Makes a .cue file, in any encoding, the CUESHEET tag. */
bool cue_read_file(metadata *meta, const uint8_t *bytes, size_t size, report *log);

/* Refuses a sheet that makes no sense or does not fit the audio, with its line. While the length
 * is RFA_UNKNOWN_FRAMES, all but the end is checked. */
bool cue_check(const char *sheet, const rfa_info *info, report *log);

/* The tracks of the tag and the block, to be released with rfa_free(NULL, ...). *count is 0 if
 * there is neither. Refuses as cue_check does. */
bool cue_tracks(const metadata *meta, const rfa_info *info, rfa_track **tracks, size_t *count,
                report *log);

/* Appends the sheet as a .cue file. One that names no audio file gets file_name, which may be NULL.
 * Refuses if there is no sheet. */
bool cue_export(buffer *out, const metadata *meta, const rfa_info *info, const char *file_name,
                report *log);

/* Appends a track to a sheet that starts empty, as for a chapter. The title may be empty. */
void cue_append_track(buffer *sheet, unsigned number, uint64_t frame, uint32_t rate,
                      const char *title);

/* For FLAC output: gives the tag's sheet a block, unless there is one with the same tracks. Call
 * it before cue_cut, so that the cut is exact. */
void cue_add_block(metadata *meta, const rfa_info *info);
void cue_remove_block(metadata *meta);

/* Fits the tag, the block and CHAPTERnnn tags to frames [first, end) of the audio that info
 * describes. end may be RFA_UNKNOWN_FRAMES. */
void cue_cut(metadata *meta, const rfa_info *info, uint64_t first, uint64_t end, report *log);

/* Turns an album's tags into those of tracks[index], with no cue sheet or chapters left. */
void cue_make_track(metadata *meta, const rfa_track *tracks, size_t count, size_t index);

#endif
