#include "stream/run.h"

#include "base/bytes.h"

size_t rfa_run_size(const rfa_info *info, uint64_t frames)
{
    return rfa_at_most(rfa_run_frames(info), frames) * rfa_frame_size(info);
}

int rfa_run_enter(rfa_run *run, const rfa_info *info, uint64_t frame)
{
    uint64_t start = rfa_run_start(info, frame);
    if (start == run->start) {
        return 0;
    }
    run->start = start;
    run->kept = 0;
    return 1;
}

/* Only the last packet is short, so that tells the end of a stream of unknown length. */
void rfa_run_offer(const rfa_info *info, rfa_job *job)
{
    job->history = (uint32_t)(job->frame % rfa_run_frames(info));
    int is_last = job->history + job->frames == rfa_run_frames(info) ||
                  job->frames < info->packet_frames || job->frame + job->frames == info->frames;
    job->first_byte = is_last ? 0 : RFA_PAYLOAD_KEPT;
}

void rfa_run_admit(const rfa_run *run, const rfa_info *info, rfa_job *job)
{
    if (!(job->first_byte & (RFA_PAYLOAD_KEPT | RFA_PAYLOAD_REFERS))) {
        return;
    }
    uint32_t before = (uint32_t)(job->frame % rfa_run_frames(info));
    job->history = job->first_byte & RFA_PAYLOAD_REFERS ? before : 0;
    int lacks_history =
        job->history > 0 && (run->start != job->frame - before || run->kept != before);
    if (lacks_history || before + job->frames > rfa_run_frames(info)) {
        int is_known = (job->first_byte & RFA_PAYLOAD_KIND) <= RFA_PAYLOAD_JOINT;
        job->status = is_known ? RFA_ERROR_DAMAGED : RFA_ERROR_UNSUPPORTED;
    }
}
