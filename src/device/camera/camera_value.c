#include "device/camera/camera_value.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/text.h"

/* The closest neighbours on a dial, f/3.2 and f/3.3, are 3% apart. */
static const double same_within_share = 0.01;
/* PTP counts exposure in steps of 0.0001 s, so 1/1600 reads as 0.0006s. Just under one step. */
static const double ptp_time_step_s = 0.000099;
/* Nikon writes Bulb as 65535/65535, and Time as 65535/65533. Neither is one second. */
static const double least_code_divisor = 65000;

typedef struct {
    double value;
    bool in_ptp_steps;
} Amount;

static bool skip(const char **cursor, const char *word)
{
    bool found = !strncasecmp(*cursor, word, strlen(word));
    *cursor += found ? strlen(word) : 0;
    *cursor += strspn(*cursor, " ");
    return found;
}

/* With a point or a comma. */
static bool read_number(const char **cursor, double *value, size_t *decimals)
{
    char digits[24] = "";
    size_t length = strspn(*cursor, "0123456789.,");
    if (length >= sizeof digits)
        return false;
    memcpy(digits, *cursor, length);
    *cursor += length + strspn(*cursor + length, " ");
    size_t point = strcspn(digits, ".,");
    *decimals = point < length ? length - point - 1 : 0;
    if (point < length)
        digits[point] = '.';
    return string_to_number(digits, value) && *value > 0;
}

static bool read_amount(const char *words, Amount *amount)
{
    size_t decimals = 0;
    double divisor = 1;
    if (!skip(&words, "iso") && skip(&words, "f"))
        skip(&words, "/");
    if (!read_number(&words, &amount->value, &decimals) ||
        (skip(&words, "/") && !read_number(&words, &divisor, &decimals)))
        return false;
    bool seconds = skip(&words, "sec") || skip(&words, "s") || skip(&words, "\"");
    amount->value *= (!seconds && skip(&words, "m") ? 60 : 1) / divisor;
    amount->in_ptp_steps = seconds && decimals == 4;
    return !*words && divisor < least_code_divisor;
}

static bool same_words(const char *one, const char *other)
{
    for (;; one++, other++) {
        one += strspn(one, " ");
        other += strspn(other, " ");
        if (!*one || tolower((unsigned char)*one) != tolower((unsigned char)*other))
            return !*one && !*other;
    }
}

double camera_value_distance(const char *one, const char *other)
{
    Amount first, second;
    if (!read_amount(one, &first) || !read_amount(other, &second))
        return same_words(one, other) ? 0 : INFINITY;
    double gap = fabs(first.value - second.value), share = gap / fmax(first.value, second.value);
    if (first.in_ptp_steps != second.in_ptp_steps && gap < ptp_time_step_s)
        return share;
    return share < same_within_share ? share : INFINITY;
}

bool camera_values_agree(const char *one, const char *other)
{
    return isfinite(camera_value_distance(one, other));
}

double camera_value_number(const char *value)
{
    Amount amount;
    return read_amount(value, &amount) ? amount.value : NAN;
}

FocusKind camera_focus_kind(const char *mode)
{
    /* Whole names, because DMF and S-AF+MF focus by themselves first. */
    static const char *const manual[] = {"Manual",    "Manual Focus", "MF",
                                         "Preset MF", "MF (fixed)",   "MF (selection)"};
    if (!*mode || same_words(mode, "Undefined"))
        return FOCUS_UNREPORTED;
    for (size_t i = 0; i < COUNT_OF(manual); i++)
        if (same_words(mode, manual[i]))
            return FOCUS_MANUAL;
    return FOCUS_AUTOMATIC;
}
