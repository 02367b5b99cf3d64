#include "packet/methods/ranks.h"

#define RICE_PARAMETER_BITS 4

static void write_list(const value_map *map, bit_writer *out)
{
    int32_t step = 0;
    rfa_bits_put_number(out, map->listed - 1);
    rfa_bits_put_number(out, zigzag(map->list[0]));
    for (uint32_t i = 1; i < map->listed; i++) {
        int32_t next = wrap_sub(map->list[i], map->list[i - 1]);
        rfa_bits_put_number(out, zigzag(wrap_sub(next, step)));
        step = next;
    }
}

/* Rank 0 is the first value from 0 up. */
static int read_list(int32_t *list, int32_t *x, size_t frames, bit_reader *in)
{
    const uint32_t last = rfa_bits_get_number(in);
    uint32_t negative = 0;
    int32_t step = 0;
    if (last >= frames) {
        return 0;
    }
    for (uint32_t i = 0; i <= last; i++) {
        int32_t given = unzigzag(rfa_bits_get_number(in));
        step = i ? wrap_add(step, given) : 0;
        list[i] = i ? wrap_add(list[i - 1], step) : given;
        negative += list[i] < 0;
    }
    for (size_t n = 0; n < frames; n++) {
        uint32_t index = (uint32_t)x[n] + negative;
        if (index > last) {
            return 0;
        }
        x[n] = list[index];
    }
    return 1;
}

static void write_comb(const comb *teeth, bit_writer *out)
{
    rfa_bits_put_number(out, (uint32_t)(teeth->gain >> 32));
    bits_put(out, (uint32_t)teeth->gain, 32);
    bits_put(out, (uint64_t)teeth->single, 1);
    bits_put(out, (uint64_t)teeth->even, 1);
    const int32_t numbers[] = {teeth->offsets[0], teeth->offsets[1], teeth->low, teeth->high};
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
        rfa_bits_put_number(out, zigzag(numbers[i]));
    }
}

static comb read_comb(bit_reader *in)
{
    comb teeth = {.gain = (uint64_t)rfa_bits_get_number(in) << 32};
    teeth.gain |= bits_get(in, 32);
    teeth.single = (int)bits_get(in, 1);
    teeth.even = (int)bits_get(in, 1);
    int32_t *const numbers[] = {&teeth.offsets[0], &teeth.offsets[1], &teeth.low, &teeth.high};
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
        *numbers[i] = unzigzag(rfa_bits_get_number(in));
    }
    return teeth;
}

/* Without an array, the ranks are those of the list. */
static int32_t rank_at(const value_map *map, const int32_t *ranks, size_t n)
{
    return ranks ? ranks[n] : wrap_add(map->first_rank, (int32_t)n);
}

/* Exceptions come at random, so the frames between them get a Rice code. */
static void write_exceptions(const value_map *map, const int32_t *values, const int32_t *ranks,
                             size_t frames, bit_writer *out)
{
    size_t count = 0;
    for (size_t n = 0; n < frames; n++) {
        count += map_value(map, rank_at(map, ranks, n)) != values[n];
    }
    const int parameter = min_int(bit_length((frames - count) * 2 / (3 * count + 1) / 2), 15);
    rfa_bits_put_number(out, (uint32_t)count);
    bits_put(out, (uint64_t)parameter, RICE_PARAMETER_BITS);
    for (size_t n = 0, next = 0; count > 0; n++) {
        const int32_t miss = wrap_sub(values[n], map_value(map, rank_at(map, ranks, n)));
        if (!miss) {
            continue;
        }
        for (size_t zeros = (n - next) >> parameter; zeros > 0; zeros--) {
            bits_put(out, 0, 1);
        }
        bits_put(out, low_bits(n - next, parameter) << 1 | 1, parameter + 1);
        if (map->kind == MAP_SOFT_COMB) {
            bits_put(out, (uint32_t)miss - 1, bits_between(&map->teeth, rank_at(map, ranks, n)));
        } else {
            bits_put(out, miss < 0, 1);
            rfa_bits_put_number(out, magnitude32(miss) - 1);
        }
        next = n + 1;
        count--;
    }
}

static void apply_map(const value_map *given, int32_t *x, size_t count)
{
    const value_map map = *given;
    for (size_t n = 0; n < count; n++) {
        x[n] = map_value(&map, x[n]);
    }
}

static int read_exceptions(const value_map *map, int32_t *x, size_t frames, bit_reader *in)
{
    const int soft = map->kind == MAP_SOFT_COMB;
    uint32_t count = rfa_bits_get_number(in);
    const int parameter = (int)bits_get(in, RICE_PARAMETER_BITS);
    size_t next = 0;
    for (; count > 0; count--) {
        size_t n = next;
        while (n < frames && !bits_get(in, 1)) {
            n += (size_t)1 << parameter;
        }
        n += (size_t)bits_get(in, parameter);
        if (n >= frames) {
            return 0;
        }
        const int negative = !soft && bits_get(in, 1);
        const uint32_t size = 1 + (soft ? (uint32_t)bits_get(in, bits_between(&map->teeth, x[n]))
                                        : rfa_bits_get_number(in));
        apply_map(map, x + next, n + 1 - next);
        x[n] = wrap_add(x[n], (int32_t)(negative ? 0 - size : size));
        next = n + 1;
    }
    apply_map(map, x + next, frames - next);
    return 1;
}

/* Moved teeth are written as the exceptions of the even comb. */
static void write_moves(const value_map *map, bit_writer *out)
{
    const value_map even = {.kind = MAP_COMB, .teeth = map->teeth, .first_rank = map->first_rank};
    rfa_bits_put_number(out, map->listed);
    rfa_bits_put_number(out, zigzag(map->first_rank));
    write_exceptions(&even, map->list, NULL, map->listed, out);
}

static int read_moves(value_map *map, int32_t *list, size_t frames, bit_reader *in)
{
    const uint32_t listed = rfa_bits_get_number(in);
    map->first_rank = unzigzag(rfa_bits_get_number(in));
    for (size_t n = 0; n < listed && n < frames; n++) {
        list[n] = rank_at(map, NULL, n);
    }
    const int valid = listed <= frames && read_exceptions(map, list, listed, in);
    map->list = list;
    map->listed = listed;
    return valid;
}

void rfa_ranks_write_map(const value_map *map, const int32_t *values, const int32_t *ranks,
                         size_t frames, bit_writer *out)
{
    rfa_bits_put_number(out, map->kind);
    if (map->kind == MAP_LIST) {
        write_list(map, out);
    } else if (map->kind != MAP_NONE) {
        write_comb(&map->teeth, out);
        if (map->kind == MAP_UNEVEN_COMB) {
            write_moves(map, out);
        }
        write_exceptions(map, values, ranks, frames, out);
    }
}

rfa_status rfa_ranks_read_map(rfa_packet_coder *coder, int32_t *x, size_t frames, bit_reader *in)
{
    int32_t *list = coder->ranking.read_list;
    const uint32_t kind = rfa_bits_get_number(in);
    if (kind > MAP_UNEVEN_COMB) {
        return RFA_ERROR_DAMAGED;
    }
    if (kind == MAP_NONE || kind == MAP_LIST) {
        return read_status(in, kind == MAP_NONE || read_list(list, x, frames, in));
    }
    value_map map = {.kind = (map_kind)kind, .teeth = read_comb(in)};
    return read_status(in, (kind != MAP_UNEVEN_COMB || read_moves(&map, list, frames, in)) &&
                               read_exceptions(&map, x, frames, in));
}
