/* Checked allocation; release with free().
 *
 * Every input is held to base/limits.h before memory is taken for it, so running out means that
 * the PC itself is failing. These then raise SIGABRT, whose handlers shut the machine's outputs and
 * restore the terminal. Pictures, the only large blocks, report an Error instead (base/image.h). */
#pragma once

#include <stddef.h>
#include <stdlib.h>

#define NEVER_NULL __attribute__((returns_nonnull, warn_unused_result))

/* Zeroed. */
void *memory_new(size_t count, size_t item_size) NEVER_NULL;
/* Keeps the contents; what is added is not zeroed. */
void *memory_resize(void *block, size_t count, size_t item_size) NEVER_NULL;
void *memory_copy(const void *from, size_t count, size_t item_size) NEVER_NULL;
char *string_duplicate(const char *string) NEVER_NULL;

#define NEW(type, count) ((type *)memory_new(count, sizeof(type)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
