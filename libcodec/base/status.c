#include "rfa.h"

const char *rfa_status_message(rfa_status status)
{
    static const char *const messages[] = {
        [RFA_OK] = "no error",
        [RFA_ERROR_ARGUMENT] = "invalid argument or call out of order",
        [RFA_ERROR_MEMORY] = "out of memory",
        [RFA_ERROR_MEMORY_LIMIT] = "more memory is needed than the limit allows",
        [RFA_ERROR_IO] = "reading or writing failed",
        [RFA_ERROR_NOT_RFA] = "not an RFA stream",
        [RFA_ERROR_VERSION] = "written in a newer version of the RFA format",
        [RFA_ERROR_UNSUPPORTED] = "needs a method or chunk from a newer release",
        [RFA_ERROR_DAMAGED] = "the stream is damaged",
        [RFA_ERROR_TRUNCATED] = "the stream is truncated",
        [RFA_ERROR_LIMIT] = "beyond a limit of the RFA format",
        [RFA_ERROR_RANGE] = "position or value out of range",
        [RFA_ERROR_CPU] = "this machine lacks the requested CPU path",
    };
    return (unsigned)status < sizeof messages / sizeof *messages ? messages[status]
                                                                 : "unknown error";
}

const char *rfa_version(void)
{
    return RFA_VERSION;
}
