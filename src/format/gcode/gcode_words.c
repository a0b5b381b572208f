#include "format/gcode/gcode_words.h"

#include <string.h>

#include "base/memory.h"

typedef struct {
    char letter;
    bool claims_axes;
    GcodeGroup group;
    int first, last, stride;
} CommandRange;

static const CommandRange command_ranges[] = {
    {'G', true, GROUP_MOTION, 0, 30, 10},         {'G', true, GROUP_MOTION, 382, 385, 1},
    {'G', false, GROUP_MOTION, 800, 800, 1},      {'G', false, GROUP_ONE_SHOT, 40, 530, 490},
    {'G', true, GROUP_ONE_SHOT, 100, 920, 820},   {'G', true, GROUP_ONE_SHOT, 280, 300, 20},
    {'G', false, GROUP_ONE_SHOT, 281, 301, 20},   {'G', false, GROUP_ONE_SHOT, 921, 921, 1},
    {'G', false, GROUP_PLANE, 170, 190, 10},      {'G', false, GROUP_UNITS, 200, 210, 10},
    {'G', false, GROUP_DISTANCE, 900, 910, 10},   {'G', false, GROUP_ARC_DISTANCE, 911, 911, 1},
    {'G', false, GROUP_FEED_MODE, 930, 940, 10},  {'G', false, GROUP_CUTTER_RADIUS, 400, 400, 1},
    {'G', true, GROUP_TOOL_LENGTH, 431, 490, 59}, {'G', false, GROUP_SYSTEM, 540, 590, 10},
    {'G', false, GROUP_PATH_MODE, 610, 610, 1},   {'M', false, GROUP_FLOW, 0, 20, 10},
    {'M', false, GROUP_FLOW, 300, 300, 1},        {'M', false, GROUP_SPINDLE, 30, 50, 10},
    {'M', false, GROUP_COOLANT, 70, 90, 10},      {'M', false, GROUP_AUXILIARY, 620, 650, 10},
    {'M', false, GROUP_AUXILIARY, 670, 680, 10},
};

static const CommandRange *find_command(char letter, int code)
{
    for (size_t i = 0; i < COUNT_OF(command_ranges); i++) {
        const CommandRange *range = &command_ranges[i];
        if (range->letter == letter && code >= range->first && code <= range->last &&
            (code - range->first) % range->stride == 0)
            return range;
    }
    return NULL;
}

bool gcode_number(const char **cursor, double *value)
{
    const char *at = *cursor;
    double sign = *at == '-' ? -1 : 1, digits = 0, divisor = 1;
    bool after_point = false, any = false;
    for (at += *at == '-' || *at == '+';; at++) {
        if (*at >= '0' && *at <= '9') {
            digits = 10 * digits + (*at - '0');
            divisor *= after_point ? 10 : 1;
            any = true;
        } else if (*at == '.' && !after_point) {
            after_point = true;
        } else {
            break;
        }
    }
    *cursor = at;
    *value = sign * digits / divisor;
    return any && isfinite(*value);
}

/* G61.1 is a command that GRBL lacks, whereas G1.5 is a slip. */
static GcodeStatus judge_unknown(char letter, double value)
{
    int whole = (int)value;
    bool has_variants = whole == 28 || whole == 30 || whole == 61 || whole >= 90;
    bool slip = letter == 'M' || (find_command(letter, 10 * whole) && !has_variants);
    return value != whole && slip ? GCODE_NOT_WHOLE : GCODE_UNSUPPORTED;
}

static GcodeStatus add_command(GcodeWords *words, char letter, double value, GcodeDialect dialect)
{
    if (value < 0 || value > 255)
        return GCODE_UNSUPPORTED;
    int code = (int)lround(10 * value);
    if (letter == 'G' && words->axes_claimed && (value < 4 || (int)value == 38 || (int)value == 43))
        return GCODE_AXES_CLAIMED_TWICE;
    const CommandRange *range = find_command(letter, code);
    if (!range || fabs(10 * value - code) > 0.01)
        return judge_unknown(letter, value);
    if ((letter == 'M' && code == 70 && !dialect.mist) ||
        (range->group == GROUP_AUXILIARY && !dialect.auxiliary))
        return GCODE_UNSUPPORTED;
    if (range->claims_axes && words->axes_claimed)
        return GCODE_AXES_CLAIMED_TWICE;
    if (words->commands[range->group] != GCODE_ABSENT)
        return GCODE_GROUP_TWICE;
    words->axes_claimed |= range->claims_axes;
    words->commands[range->group] = code;
    return GCODE_OK;
}

static GcodeStatus add_value(GcodeWords *words, char letter, double value, GcodeDialect dialect)
{
    if (!strchr("FIJKLNPRSTXYZ", letter) && !(dialect.auxiliary && strchr("EQ", letter)))
        return GCODE_UNSUPPORTED;
    if (letter == 'T' && value > 255)
        return GCODE_BAD_TOOL;
    if (gcode_has(words, letter))
        return GCODE_WORD_TWICE;
    if (value < 0 && strchr("FNPST", letter))
        return GCODE_NEGATIVE;
    words->values[letter - 'A'] = value;
    return GCODE_OK;
}

GcodeStatus gcode_split(const char *line, GcodeDialect dialect, GcodeWords *words)
{
    words->axes_claimed = false;
    for (size_t i = 0; i < COUNT_OF(words->commands); i++)
        words->commands[i] = GCODE_ABSENT;
    for (size_t i = 0; i < COUNT_OF(words->values); i++)
        words->values[i] = NAN;
    while (*line) {
        char letter = *line++;
        double value;
        if (letter < 'A' || letter > 'Z')
            return GCODE_NO_LETTER;
        if (!gcode_number(&line, &value))
            return GCODE_BAD_NUMBER;
        GcodeStatus status = letter == 'G' || letter == 'M'
                                 ? add_command(words, letter, value, dialect)
                                 : add_value(words, letter, value, dialect);
        if (status != GCODE_OK)
            return status;
    }
    return gcode_value(words, 'N') > 1e7 ? GCODE_BAD_LINE_NUMBER : GCODE_OK;
}
