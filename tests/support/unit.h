/* cmocka, with the headers that it needs first and the assertions that it lacks. */
#pragma once

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

/* fail_msg() never returns, but is not declared so; abort() tells the analysers. */
#define require(condition, ...)                                                                    \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fail_msg(__VA_ARGS__);                                                                 \
            abort();                                                                               \
        }                                                                                          \
    } while (0)

static inline void expect_near(double value, double wanted, double tolerance, const char *file,
                               int line)
{
    require(fabs(value - wanted) <= tolerance, "%s:%d: %.9g is not within %g of %.9g", file, line,
            value, tolerance, wanted);
}

#define assert_near(value, wanted, tolerance)                                                      \
    expect_near(value, wanted, tolerance, __FILE__, __LINE__)
#define assert_contains(text, part)                                                                \
    require(strstr(text, part), "\"%s\" does not contain \"%s\"", text, part)
/* For a call that fills `error`. */
#define assert_succeeds(call, error) require(call, "%s", (error).cause)

#define TEST(name) static void name(void **state __attribute__((unused)))
