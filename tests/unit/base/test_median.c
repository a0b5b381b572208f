#include "support/unit.h"

#include <math.h>
#include <stdlib.h>

#include "base/median.h"
#include "base/random.h"

static int ascending(const void *first, const void *second)
{
    return (*(const float *)first > *(const float *)second) -
           (*(const float *)first < *(const float *)second);
}

TEST(a_quantile_is_what_sorting_gives)
{
    Random random = {1};
    for (size_t count = 1; count <= 80; count++)
        for (size_t nth = 0; nth < count; nth++) {
            float values[80];
            for (size_t i = 0; i < count; i++)
                values[i] = (float)random_below(&random, nth % 2 ? 5 : 1000);
            float quantile = quantile_of(values, count, (double)nth / fmax((double)count - 1, 1));
            qsort(values, count, sizeof *values, ascending);
            assert_near(quantile, values[nth], 0);
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_quantile_is_what_sorting_gives)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
