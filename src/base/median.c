/* Hoare's selection. */
#include "base/median.h"

float quantile_of(float *values, size_t count, double share)
{
    if (!count)
        return 0;
    ptrdiff_t low = 0, high = (ptrdiff_t)count - 1;
    ptrdiff_t wanted = (ptrdiff_t)(share * (double)high + 0.4999);
    while (low < high) {
        float pivot = values[wanted];
        ptrdiff_t up = low, down = high;
        while (up <= down) {
            while (values[up] < pivot)
                up++;
            while (values[down] > pivot)
                down--;
            if (up <= down) {
                float swapped = values[up];
                values[up++] = values[down];
                values[down--] = swapped;
            }
        }
        low = down < wanted ? up : low;
        high = wanted < up ? down : high;
    }
    return values[wanted];
}
