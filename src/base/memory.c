#include "base/memory.h"

#include <string.h>

static void *checked(void *block)
{
    if (!block)
        abort();
    return block;
}

/* glibc's malloc() takes blocks up to this size from the thread's own cache. Its calloc() always
 * locks the heap, and threads that wait for that lock lose far more time than zeroing takes. */
enum { CACHED_BYTES = 1024 };

void *memory_new(size_t count, size_t item_size)
{
    if (count && count <= CACHED_BYTES && item_size <= CACHED_BYTES &&
        count * item_size <= CACHED_BYTES)
        return memset(memory_resize(NULL, count, item_size), 0, count * item_size);
    return checked(calloc(count ? count : 1, item_size));
}

void *memory_resize(void *block, size_t count, size_t item_size)
{
    return checked(reallocarray(block, count ? count : 1, item_size));
}

void *memory_copy(const void *from, size_t count, size_t item_size)
{
    void *copy = memory_resize(NULL, count, item_size);
    if (count)
        memcpy(copy, from, count * item_size);
    return copy;
}

char *string_duplicate(const char *string)
{
    return memory_copy(string, strlen(string) + 1, 1);
}
