// rfa.h from C++: it compiles, links and makes a round trip.
#include "rfa.h"

#include <memory>
#include <vector>

int main()
{
    rfa_info info = RFA_INIT(rfa_info);
    info.sample_rate = 8000;
    info.channels = 1;
    info.bytes_per_sample = 1;
    const std::vector<int8_t> pcm = {0, 1, -1, 127, -128};
    void *stream = nullptr;
    size_t size = 0;
    rfa_reader *opened = nullptr;
    if (rfa_encode(&info, pcm.data(), pcm.size(), nullptr, &stream, &size) != RFA_OK ||
        rfa_reader_open_memory(stream, size, nullptr, &opened) != RFA_OK) {
        return 1;
    }
    std::unique_ptr<rfa_reader, decltype(&rfa_reader_close)> reader(opened, rfa_reader_close);
    std::vector<int16_t> samples(pcm.size());
    size_t got = 0;
    rfa_status status =
        rfa_reader_read(reader.get(), RFA_SAMPLES_INT16, samples.data(), samples.size(), &got);
    reader.reset();
    rfa_free(nullptr, stream);
    const std::vector<int16_t> expected = {0, 256, -256, 32512, -32768};
    return status == RFA_OK && got == pcm.size() && samples == expected ? 0 : 1;
}
