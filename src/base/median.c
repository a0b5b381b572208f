#include "base/median.h"

#include "base/select_nth.h"

#define ITSELF(value) (value)

float quantile_of(float *values, size_t count, double share)
{
    if (!count)
        return 0;
    size_t wanted = (size_t)(share * (double)(count - 1) + 0.4999);
    SELECT_NTH(values, count, wanted, ITSELF)
    return values[wanted];
}
