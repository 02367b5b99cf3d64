/* Changes to a source's tags and pictures, as the options ask for them. */
#ifndef ENCODER_EDITS_H
#define ENCODER_EDITS_H

#include "audiofile/report.h"
#include "audiofile/tags/metadata.h"

typedef struct tag_edits {
    metadata given; /* replaces the same keys and picture types; an empty value only removes */
    bool drop_source;
    const char *cue_path; /* where the given cue sheet is from, or NULL */
} tag_edits;

/* One for each option, with its argument. */
typedef bool edit_reader(tag_edits *edits, const char *argument, report *log);
edit_reader edits_read_tag, edits_read_tag_file, edits_read_value_file, edits_read_picture,
    edits_read_cue;

/* Removes from a source's metadata what the edits drop or replace. True if there was any. */
bool edits_remove(const tag_edits *edits, metadata *meta);
void edits_add(const tag_edits *edits, metadata *meta);

/* Refuses a given cue sheet that does not fit the audio, as far as its length is known. */
bool edits_check_cue(const tag_edits *edits, const rfa_info *info, report *log);

/* A sheet that is only one of the tags never blocks the audio. */
void note_unfit_cue(const metadata *meta, const rfa_info *info, report *log);

#endif
