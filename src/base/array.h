/* Growing arrays of any type. `typedef ARRAY(Vec2) Points; Points p = {0}; ARRAY_PUSH(&p, v);`
 * The macros evaluate `array` more than once. */
#pragma once

#include "base/memory.h"

#define ARRAY(type)                                                                                \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses) */                                      \
        size_t count, capacity;                                                                    \
    }

static inline NEVER_NULL void *array_grow(void *items, size_t *capacity, size_t wanted,
                                          size_t item_size)
{
    if (items && wanted <= *capacity)
        return items;
    size_t doubled = *capacity < 4 ? 8 : 2 * *capacity;
    *capacity = wanted > doubled ? wanted : doubled;
    return memory_resize(items, *capacity, item_size);
}

#define ARRAY_RESERVE(array, wanted)                                                               \
    ((array)->items = array_grow((array)->items, &(array)->capacity, wanted,                       \
                                 sizeof(__typeof__(*(array)->items))))

/* The value is read before the array moves, so it may be one of the array's own items. */
#define ARRAY_PUSH(array, ...)                                                                     \
    __extension__({                                                                                \
        __typeof__(*(array)->items) array_pushed = (__VA_ARGS__);                                  \
        ARRAY_RESERVE(array, (array)->count + 1);                                                  \
        (void)((array)->items[(array)->count++] = array_pushed);                                   \
    })

#define ARRAY_LAST(array) ((array)->items[(array)->count - 1])

#define ARRAY_FREE(array)                                                                          \
    (free((array)->items), (array)->items = NULL, (void)((array)->count = (array)->capacity = 0))

typedef ARRAY(int) Ints;
typedef ARRAY(double) Doubles;
