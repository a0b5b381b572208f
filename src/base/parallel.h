/* Work spread over the PC's cores. */
#pragma once

#include <stddef.h>

/* Calls work(context, i) once for each i below `count`, in any order and from several threads, and
 * returns when all are done. */
void parallel_for(size_t count, void (*work)(void *context, size_t index), void *context);
/* How many threads parallel_for() uses at most. */
size_t parallel_threads(void);
