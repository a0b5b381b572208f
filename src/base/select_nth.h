/* Hoare's selection, for arrays of any type. */
#pragma once

#include <stddef.h>

/* Moves into items[wanted] what a sort of the first `count` would put there, with nothing greater
 * before it and nothing less after. KEY(item) gives the number to compare. */
#define SELECT_NTH(items, count, wanted, KEY)                                                      \
    for (ptrdiff_t nth = (ptrdiff_t)(wanted), low = 0, high = (ptrdiff_t)(count)-1; low < high;) { \
        __typeof__(KEY((items)[0])) pivot = KEY((items)[nth]);                                     \
        ptrdiff_t up = low, down = high;                                                           \
        while (up <= down) {                                                                       \
            while (KEY((items)[up]) < pivot)                                                       \
                up++;                                                                              \
            while (KEY((items)[down]) > pivot)                                                     \
                down--;                                                                            \
            if (up <= down) {                                                                      \
                __typeof__((items)[0]) swapped = (items)[up];                                      \
                (items)[up++] = (items)[down];                                                     \
                (items)[down--] = swapped;                                                         \
            }                                                                                      \
        }                                                                                          \
        low = down < nth ? up : low;                                                               \
        high = nth < up ? down : high;                                                             \
    }
