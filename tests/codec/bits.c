/* Bit streams, unary runs and the rANS tables. */
#include "bitstream/rans.h"
#include "bitstream/rice.h"
#include "support/check.h"

static uint8_t buffer[65536 + BITS_SLACK];

static void test_fields_numbers_and_strings(void)
{
    static const uint32_t numbers[] = {0, 1, 2, 6, 7, 65535, 0x7FFFFFFF, UINT32_MAX};
    bit_writer out = bits_writer(buffer, 65536);
    for (int width = 0; width <= BITS_MAX_FIELD; width++) {
        bits_put(&out, low_bits(0xA5C396E1F00F7B2DU, width), width);
        rfa_bits_put_number(&out, numbers[(size_t)width % COUNT(numbers)]);
        rfa_bits_put_string(&out, (const uint8_t *)"abc", (size_t)width % 4);
    }
    bit_reader in = bits_reader(buffer, bits_align(&out));
    for (int width = 0; width <= BITS_MAX_FIELD; width++) {
        CHECK(!bits_finished(&in));
        CHECK(bits_get(&in, width) == low_bits(0xA5C396E1F00F7B2DU, width));
        CHECK_EQUAL(rfa_bits_get_number(&in), numbers[(size_t)width % COUNT(numbers)]);
        bit_reader text = rfa_bits_get_string(&in);
        CHECK(text.size == (size_t)width % 4 && !memcmp(text.data, "abc", text.size));
    }
    CHECK(bits_finished(&in) && !bits_overrun(&in));
    CHECK(bits_get(&in, 1) == 0 && bits_overrun(&in));
}

static void test_bad_fields(void)
{
    static const uint8_t too_large[12] = {0, 0, 0, 0, 3};
    bit_reader in = bits_reader(too_large, sizeof too_large);
    CHECK(rfa_bits_get_number(&in) == 0 && bits_overrun(&in));

    static const uint8_t cut_string[] = {0x06, 'a'};
    in = bits_reader(cut_string, sizeof cut_string);
    CHECK(rfa_bits_get_string(&in).size == 0 && bits_overrun(&in));

    bit_writer out = bits_writer(buffer, 10);
    for (int i = 0; i < 100000; i++) {
        bits_put(&out, 1, BITS_MAX_FIELD);
    }
    CHECK(bits_full(&out) && out.size == 11);
}

/* One run is far too long, and must not come out short or spoil the others. */
static void test_unary(void)
{
    static unary_table table;
    static unary_reader reader;
    const int count = 320 * CODE_ROW;
    bit_writer out = bits_writer(buffer, 65536);
    for (int i = 0; i < count; i++) {
        for (int n = 0; i == 1000 && n < 64; n++) {
            bits_put(&out, 0, 8);
        }
        bits_put(&out, (uint64_t)1 << i * 5 % (RICE_ESCAPE + 1), i * 5 % (RICE_ESCAPE + 1) + 1);
    }
    rfa_unary_table_init(&table);
    rfa_unary_start(&reader, &table, bits_reader(buffer, bits_align(&out)));
    for (int i = 0; i < count; i++) {
        CHECK(!rfa_unary_finished(&reader));
        if (reader.next == reader.end) {
            rfa_unary_refill(&reader);
        }
        int zeros = reader.quotients[reader.next++];
        CHECK(i == 1000 ? zeros > RICE_ESCAPE : zeros == i * 5 % (RICE_ESCAPE + 1));
    }
    CHECK(rfa_unary_finished(&reader));
    rfa_unary_refill(&reader);
    CHECK(reader.quotients[0] > RICE_ESCAPE);
}

/* Every symbol can be coded, the slots are all used, and wider tables give zero less. */
static void test_rans_tables(void)
{
    static rans_tables tables;
    rfa_rans_tables_init(&tables);
    for (int i = 0; i < RANS_WIDTHS * RANS_TAILS; i++) {
        int32_t start = 0;
        for (int symbol = 0; symbol < RANS_SYMBOLS; symbol++) {
            int32_t range = tables.ranges[i * RANS_SYMBOLS + symbol];
            CHECK(tables.starts[i * RANS_SYMBOLS + symbol] == start && (range & 0xFFFF) == start &&
                  range >> 16 > 0);
            start += range >> 16;
        }
        CHECK_EQUAL(start, 1 << RANS_SLOT_BITS);
        CHECK(i < RANS_TAILS ||
              tables.ranges[i * RANS_SYMBOLS] < tables.ranges[(i - RANS_TAILS) * RANS_SYMBOLS]);
    }
}

int main(void)
{
    test_fields_numbers_and_strings();
    test_bad_fields();
    test_unary();
    test_rans_tables();
    return 0;
}
