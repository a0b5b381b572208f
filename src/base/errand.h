/* A call that may hang, such as a look at a network's files or users, made on a thread of its own
 * so that whoever wants its result never waits for it. */
#pragma once

#include <stddef.h>

typedef struct Errand Errand;

/* `work` gets a copy of `data`, and may touch nothing else of the caller's. */
Errand *errand_start(void (*work)(void *data), const void *data, size_t size);
/* The copy as `work` left it, or NULL while it is at work. With no thread to be had, it is the copy
 * untouched. */
const void *errand_result(const Errand *errand);
/* Finished or not. Takes NULL. */
void errand_drop(Errand *errand);
