/* Short power spectra for the spectrogram, through the library's own FFT. */
#include "song.h"

#include <math.h>
#include <rfa_intfft.h>

enum {
    SIZE = 4096,
    BINS = SIZE / 2
};

static rfa_intfft *plan;
static float window[SIZE], power[BINS];

static rfa_status prepare(void)
{
    for (int i = 0; i < SIZE; i++) {
        window[i] = 0.5F - 0.5F * cosf(6.2831853F * (float)i / SIZE);
    }
    return rfa_intfft_open(SIZE, 31, NULL, &plan);
}

/* The mean of the channels of the frames read. */
static const float *mix_evenly(void)
{
    for (size_t channel = 0; channel < web_channels(); channel++) {
        web_gains()[channel] = 1 / (float)web_channels();
    }
    return web_mix();
}

/* Fills web_power with the spectrum around a frame. A full-scale sine gives 1. */
EXPORT(bool, web_analyse, (double frame))
{
    static int32_t re[SIZE], im[SIZE];
    report *log = host_file()->log;
    if ((!plan && !check_status(log, prepare())) || !web_read(fmax(frame - BINS, 0), SIZE)) {
        return false;
    }
    const float *mean = mix_evenly();
    float scale = (float)rfa_intfft_limit(plan);
    for (size_t i = 0; i < SIZE; i++) {
        /* fmaxf also turns NaN into a number. */
        float sample = i < web_frames_read() ? fminf(fmaxf(mean[i], -1), 1) : 0;
        re[i] = (int32_t)lrintf(sample * window[i] * scale);
        im[i] = 0;
    }
    rfa_status status = rfa_intfft_forward(plan, re, im);
    /* Half of a sine falls in its bin, and the window halves that again. */
    float gain = 4 / (scale * SIZE);
    for (size_t i = 0; i < BINS; i++) {
        float x = (float)re[i] * gain, y = (float)im[i] * gain;
        power[i] = x * x + y * y;
    }
    return check_status(log, status);
}

EXPORT(const float *, web_power, (void))
{
    return power;
}

EXPORT(size_t, web_bins, (void))
{
    return BINS;
}
