/* Getting fresh memory from the system costs a fault for every 4 kB page, and a photo has
 * thousands. On a virtual machine that takes as long as decoding it. Huge pages need one fault for
 * 2 MB. */
#pragma once

#include <stddef.h>

/* Asks for huge pages under a block that has not been touched yet. */
void malloc_prefer_huge_pages(void *block, size_t size);

/* For a command that does one job and ends: the whole heap goes on huge pages, and freed memory is
 * kept for reuse. Call it before any thread starts. */
void malloc_tune_for_one_job(void);

/* For a station that runs for months: large blocks go back to the system as soon as they are freed.
 * Left alone, glibc raises its thresholds, and each thread's arena keeps megabytes that it once
 * used. */
void malloc_tune_for_long_run(void);
