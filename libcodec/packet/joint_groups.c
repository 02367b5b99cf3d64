#include "packet/joint_groups.h"

#include "packet/formats/group.h"
#include "packet/order.h"

/* The order lists the channels that are done, and then the others from the lowest up. */
static void start_view(rfa_packet_coder *coder, const uint8_t *pcm, uint32_t frames,
                       uint32_t history)
{
    coder->view = (packet_view){.pcm = pcm, .frames = frames, .history = history};
    for (uint32_t c = 0; c < coder->info.channels; c++) {
        coder->joint.order[c] = (uint16_t)c;
    }
}

/* Brings a channel forward to place `to` of the order, from `rank` places after it. */
static uint32_t take_channel(uint16_t *order, uint32_t to, uint32_t rank)
{
    const uint16_t channel = order[to + rank];
    memmove(order + to + 1, order + to, rank * sizeof *order);
    order[to] = channel;
    return channel;
}

static uint32_t place_of(const uint16_t *order, uint32_t channel)
{
    uint32_t place = 0;
    while (order[place] != channel) {
        place++;
    }
    return place;
}

/* The related channels, and then the latest ones: a delay hides a relation from the plan. */
static void list_others(packet_view *view, const uint16_t *order, const planned_group *plan)
{
    view->other_count = plan->related_count;
    for (int i = 0; i < plan->related_count; i++) {
        view->others[i] = view->done - 1 - place_of(order, plan->related[i]);
    }
    for (uint32_t back = 0; back < view->done && view->other_count < MAX_OTHERS; back++) {
        int listed = 0;
        for (int i = 0; i < plan->related_count; i++) {
            listed |= view->others[i] == back;
        }
        if (!listed) {
            view->others[view->other_count++] = back;
        }
    }
}

static void encode_group(rfa_packet_coder *coder, const planned_group *plan, bit_writer *out)
{
    packet_view *view = &coder->view;
    uint16_t *order = coder->joint.order;
    view->current = plan->members;
    list_others(view, order, plan);
    for (int i = 0; i < plan->members.count; i++) {
        const uint32_t to = view->done + (uint32_t)i;
        const uint32_t rank = place_of(order + to, plan->members.channels[i]);
        rfa_bits_put_number(out, rank + (uint32_t)i);
        take_channel(order, to, rank);
    }
    if (plan->members.count == 1) {
        rfa_bits_put_number(out, 0);
    }
    rfa_group_encode(coder, &plan->members, view->pcm, out);
    view->done += (uint32_t)plan->members.count;
    view->stretch = 0;
}

int rfa_joint_groups_encode(rfa_packet_coder *coder, const uint8_t *pcm, uint32_t frames,
                            uint32_t history, bit_writer *out)
{
    start_view(coder, pcm, frames, history);
    for (uint32_t first = 0; first < coder->info.channels && !bits_full(out);
         first += ORDER_WINDOW) {
        planned_group plans[ORDER_WINDOW];
        size_t count = rfa_plan_groups(coder, first, plans);
        for (size_t i = 0; i < count && !bits_full(out); i++) {
            encode_group(coder, &plans[i], out);
        }
    }
    coder->view.pcm = NULL;
    return coder->view.refers;
}

rfa_status rfa_joint_groups_decode(rfa_packet_coder *coder, bit_reader *in, uint32_t frames,
                                   uint32_t history, uint8_t *pcm)
{
    packet_view *view = &coder->view;
    rfa_status status = RFA_OK;
    start_view(coder, pcm, frames, history);
    while (view->done < coder->info.channels && status == RFA_OK) {
        const uint32_t first = rfa_bits_get_number(in);
        const uint32_t second = rfa_bits_get_number(in);
        if (first >= coder->info.channels - view->done ||
            second >= coder->info.channels - view->done) {
            status = RFA_ERROR_DAMAGED;
            break;
        }
        view->current = (group){second ? 2 : 1, {0}, frames};
        for (int i = 0; i < view->current.count; i++) {
            view->current.channels[i] =
                take_channel(coder->joint.order, view->done + (uint32_t)i, i ? second - 1 : first);
        }
        status = rfa_group_decode(coder, &view->current, in, pcm);
        view->done += (uint32_t)view->current.count;
    }
    view->pcm = NULL;
    return status == RFA_OK ? read_status(in, bits_finished(in)) : status;
}
