#include "base/memory.h"

#include <string.h>

static void *checked(void *block)
{
    if (!block)
        abort();
    return block;
}

void *memory_new(size_t count, size_t item_size)
{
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
