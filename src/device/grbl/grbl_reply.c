#include "device/grbl/grbl_reply.h"

#include <string.h>

#include "base/memory.h"
#include "format/gcode/gcode_words.h"

static bool skip(const char **cursor, const char *prefix)
{
    size_t size = strlen(prefix);
    if (strncmp(*cursor, prefix, size) != 0)
        return false;
    *cursor += size;
    return true;
}

int grbl_parse_numbers(const char **cursor, double *values, int wanted)
{
    int count = 0;
    do {
        double value;
        if (!gcode_number(cursor, &value) || fabs(value) > 1e9)
            return 0;
        if (count < wanted)
            values[count] = value;
        count++;
    } while (skip(cursor, ","));
    return count;
}

static bool parse_state(const char **cursor, GrblState *state)
{
    static const struct {
        const char *name;
        GrblState state;
    } states[] = {
        {"Idle", GRBL_IDLE},        {"Run", GRBL_RUN},          {"Jog", GRBL_JOG},
        {"Hold:0", GRBL_HELD},      {"Hold:1", GRBL_BRAKING},   {"Door:0", GRBL_DOOR_SHUT},
        {"Door:1", GRBL_DOOR_OPEN}, {"Door", GRBL_DOOR_MOVING}, {"Home", GRBL_HOME},
        {"Alarm", GRBL_ALARM},      {"Check", GRBL_OTHER},      {"Sleep", GRBL_OTHER},
        {"Tool", GRBL_OTHER}};
    for (size_t i = 0; i < COUNT_OF(states); i++) {
        if (!skip(cursor, states[i].name))
            continue;
        if (skip(cursor, ":"))
            *cursor += strspn(*cursor, "0123456789");
        *state = states[i].state;
        return true;
    }
    return false;
}

static bool parse_letters(const char **cursor, char *letters, size_t capacity)
{
    size_t size = strspn(*cursor, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789");
    size_t kept = size < capacity ? size : capacity - 1;
    memcpy(letters, *cursor, kept);
    letters[kept] = '\0';
    *cursor += size;
    return true;
}

/* `Ov:` without `A:` says that every output is off. */
static bool parse_field(const char **cursor, GrblReport *report)
{
    if (skip(cursor, "WCO:"))
        return report->has_offset = grbl_parse_numbers(cursor, report->offset, AXIS_COUNT) >= 3;
    if (skip(cursor, "FS:") || skip(cursor, "F:"))
        return grbl_parse_numbers(cursor, &report->feed_per_min, 1) > 0;
    if (skip(cursor, "Pn:"))
        return parse_letters(cursor, report->switches, sizeof report->switches);
    if (skip(cursor, "Ov:")) {
        double percent = 0;
        report->has_outputs = grbl_parse_numbers(cursor, &percent, 1) == 3;
        report->feed_percent = (int)percent;
        return report->has_outputs && percent >= 1 && percent <= 1000;
    }
    if (skip(cursor, "A:")) {
        char on[16];
        report->has_outputs = parse_letters(cursor, on, sizeof on);
        report->outputs = (GrblOutputs){strpbrk(on, "SC"), strchr(on, 'F'), strchr(on, 'M')};
        return true;
    }
    *cursor += strcspn(*cursor, "|>");
    return true;
}

static bool parse_report(const char *cursor, GrblReport *report)
{
    if (!parse_state(&cursor, &report->state))
        return false;
    report->work_frame = skip(&cursor, "|WPos:");
    if (!report->work_frame && !skip(&cursor, "|MPos:"))
        return false;
    if (grbl_parse_numbers(&cursor, report->position, AXIS_COUNT) < AXIS_COUNT)
        return false;
    while (skip(&cursor, "|"))
        if (!parse_field(&cursor, report))
            return false;
    report->emergency = strpbrk(report->switches, "EF");
    return strcmp(cursor, ">") == 0;
}

static bool parse_code(const char *cursor, int *code)
{
    size_t digits = strspn(cursor, "0123456789");
    if (digits < 1 || digits > 3 || cursor[digits])
        return false;
    *code = (int)strtol(cursor, NULL, 10);
    return true;
}

static bool is_plain(const char *line, size_t size)
{
    for (size_t i = 0; i < size; i++)
        if (line[i] < ' ' || line[i] > '~')
            return false;
    return true;
}

GrblReply grbl_parse_reply(const char *line, size_t size)
{
    GrblReply reply = {0};
    if (size == 0)
        reply.kind = REPLY_EMPTY;
    else if ((line[0] == '[' && line[size - 1] == ']') ||
             (strchr("$>", line[0]) && is_plain(line, size)))
        reply.kind = REPLY_TEXT;
    else if (!is_plain(line, size))
        reply.kind = REPLY_GARBAGE;
    else if (strcmp(line, "ok") == 0)
        reply.kind = REPLY_OK;
    else if (skip(&line, "error:"))
        reply.kind = parse_code(line, &reply.code) ? REPLY_ERROR : REPLY_GARBAGE;
    else if (skip(&line, "ALARM:"))
        reply.kind = parse_code(line, &reply.code) ? REPLY_ALARM : REPLY_GARBAGE;
    else if (skip(&line, "Grbl ") || skip(&line, "GrblHAL "))
        reply.kind = REPLY_GREETING;
    else if (skip(&line, "<"))
        reply.kind = parse_report(line, &reply.report) ? REPLY_REPORT : REPLY_GARBAGE;
    return reply;
}
