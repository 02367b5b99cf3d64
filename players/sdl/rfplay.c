/* Plays an .rfa file through SDL2. Type a time in seconds and Enter to jump there. */
#include "players/file_source.h"

#include <SDL.h>
#include <poll.h>
#include <unistd.h>

/* Shared with SDL's audio thread, under the device's lock. */
typedef struct player {
    rfa_reader *reader;
    rfa_info info;
    rfa_status status;
    int silent_buffers; /* handed to SDL since the last sample */
} player;

static void fill(void *user, Uint8 *buffer, int size)
{
    player *self = user;
    size_t frames = (size_t)size / sizeof(float) / self->info.channels, got = 0;
    SDL_memset(buffer, 0, (size_t)size);
    if (self->status == RFA_OK) {
        self->status = rfa_reader_read(self->reader, RFA_SAMPLES_FLOAT, buffer, frames, &got);
    }
    self->silent_buffers = got ? 0 : self->silent_buffers + 1;
}

/* Returns 0 if the text is not a time. A time past the end ends the song. */
static int seek(player *self, const char *text)
{
    char *end;
    double frame = strtod(text, &end) * self->info.sample_rate + 0.5;
    if (end == text || (*end && *end != '\n') || !(frame >= 0.5)) {
        fputs("rfplay: give a time in seconds, such as 92.5\n", stderr);
        return 0;
    }
    uint64_t last = self->info.frames;
    self->status = rfa_reader_seek(self->reader, frame < (double)last ? (uint64_t)frame : last);
    return 1;
}

static int play(player *self)
{
    SDL_AudioSpec spec = {.freq = (int)SDL_min(self->info.sample_rate, SDL_MAX_SINT32),
                          .format = AUDIO_F32SYS,
                          .channels = (Uint8)SDL_min(self->info.channels, SDL_MAX_UINT8),
                          .samples = 4096,
                          .callback = fill,
                          .userdata = self};
    SDL_AudioDeviceID device =
        SDL_Init(SDL_INIT_AUDIO) ? 0 : SDL_OpenAudioDevice(NULL, 0, &spec, NULL, 0);
    if (!device) {
        fprintf(stderr, "rfplay: cannot open the audio device: %s\n", SDL_GetError());
        return 3;
    }
    fprintf(stderr, "Playing %.1f seconds. Type a time and Enter to jump, or Ctrl-C to stop.\n",
            (double)self->info.frames / self->info.sample_rate);
    SDL_PauseAudioDevice(device, 0);

    struct pollfd keyboard = {.fd = STDIN_FILENO, .events = POLLIN};
    for (int playing = 1; playing && !SDL_QuitRequested();) {
        char line[64] = "";
        if (poll(&keyboard, 1, 20) > 0 && read(keyboard.fd, line, sizeof line - 1) <= 0) {
            keyboard.fd = -1;
        }
        SDL_LockAudioDevice(device);
        if (line[0] && self->status == RFA_OK) {
            seek(self, line);
        }
        playing = self->silent_buffers < 3; /* by then the last samples have been heard */
        SDL_UnlockAudioDevice(device);
    }
    SDL_CloseAudioDevice(device);
    return 0;
}

int main(int argc, char **argv)
{
    rfa_source source;
    if (argc < 2 || argc > 3) {
        fputs("usage: rfplay FILE.rfa [START_SECONDS]\n", stderr);
        return 2;
    }
    if (file_source_open(argv[1], &source)) {
        perror(argv[1]);
        return 3;
    }
    int result = 0;
    player self = {.info = RFA_INIT(rfa_info)};
    self.status = rfa_reader_open(&source, NULL, &self.reader);
    if (self.status == RFA_OK) {
        rfa_reader_info(self.reader, &self.info);
        result = argc == 3 && !seek(&self, argv[2]) ? 2 : play(&self);
        SDL_Quit();
    }
    if (self.status != RFA_OK) {
        fprintf(stderr, "%s: %s\n", argv[1], rfa_status_message(self.status));
        result = self.status == RFA_ERROR_IO ? 3 : 1;
    }
    rfa_reader_close(self.reader);
    file_source_close(&source);
    return result;
}
