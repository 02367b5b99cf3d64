#include "audiofile/origin.h"

void origin_free(origin *from)
{
    buffer_free(&from->head);
    buffer_free(&from->tail);
    buffer_free(&from->speakers);
}
