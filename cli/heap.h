#ifndef CLI_HEAP_H
#define CLI_HEAP_H

/* Makes the next allocations cheap to touch, where the system allows. Call it once, before
 * starting threads. */
void heap_prepare(void);

#endif
