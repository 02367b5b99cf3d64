/* a.wav and ./a.flac both lead to a.rfa. Finding that before any job starts lets the earlier input
 * win whatever the threads do. What names cannot show is left to the claims. */
#ifndef CLI_RIVALS_H
#define CLI_RIVALS_H

#include "cli/plan.h"

/* Sets the tasks' rivals. False if memory ran out. */
bool find_rivals(plan *work);

#endif
