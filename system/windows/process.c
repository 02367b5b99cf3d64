#include "system/process.h"

#include "system/windows/native.h"

#include <stdlib.h>

/* The C library's own parser of the command line, which no header declares. */
typedef struct startup_info {
    int new_mode;
} startup_info;
int get_wide_arguments(int *count, wchar_t ***arguments, wchar_t ***environment, int expands,
                       startup_info *startup) __asm__("__wgetmainargs");

bool process_start(int *argc, char ***argv)
{
    static char **arguments;
    wchar_t **wide;
    wchar_t **environment;
    SetErrorMode(SEM_FAILCRITICALERRORS); /* an empty drive gives an error, and no dialog */
    if (get_wide_arguments(argc, &wide, &environment, 0, &(startup_info){0}) != 0) {
        return false;
    }
    arguments = calloc((size_t)*argc + 1, sizeof *arguments);
    for (int i = 0; arguments && i < *argc; i++) {
        arguments[i] = to_utf8(wide[i], -1, NULL);
        if (!arguments[i]) {
            return false;
        }
    }
    *argv = arguments;
    return arguments != NULL;
}

void process_prepare_heap(void)
{
}

uint32_t process_core_count(void)
{
    DWORD_PTR allowed = 0;
    DWORD_PTR present;
    GetProcessAffinityMask(GetCurrentProcess(), &allowed, &present);
    return allowed ? (uint32_t)__builtin_popcountll(allowed) : 1;
}

int process_terminal_width(void)
{
    CONSOLE_SCREEN_BUFFER_INFO console;
    return GetConsoleScreenBufferInfo(GetStdHandle(STD_ERROR_HANDLE), &console)
               ? console.srWindow.Right - console.srWindow.Left + 1
               : 0;
}

double seconds_now(void)
{
    LARGE_INTEGER now;
    LARGE_INTEGER frequency;
    QueryPerformanceCounter(&now);
    QueryPerformanceFrequency(&frequency);
    return (double)now.QuadPart / (double)frequency.QuadPart;
}
