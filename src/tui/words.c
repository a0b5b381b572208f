/* See words.h. */
#include "tui/words.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

enum { MINUTE_S = 60, HOUR_S = 3600, DAY_S = 86400 };

static const double LONGEST_S = 1e9;

Words words_duration(double seconds)
{
    Words words = {"-"};
    if (!(seconds >= 0 && seconds < LONGEST_S))
        return words;
    int whole = (int)lround(seconds);
    if (whole < HOUR_S)
        snprintf(words.text, sizeof words.text, "%d:%02d", whole / MINUTE_S, whole % MINUTE_S);
    else
        snprintf(words.text, sizeof words.text, "%d:%02d:%02d", whole / HOUR_S,
                 whole % HOUR_S / MINUTE_S, whole % MINUTE_S);
    return words;
}

Words words_age(double seconds)
{
    Words words = {"just now"};
    int whole = (int)fmax(fmin(seconds, LONGEST_S), 0);
    if (whole >= 2 * DAY_S)
        snprintf(words.text, sizeof words.text, "%d days ago", whole / DAY_S);
    else if (whole >= HOUR_S)
        snprintf(words.text, sizeof words.text, "%d h ago", whole / HOUR_S);
    else if (whole >= MINUTE_S)
        snprintf(words.text, sizeof words.text, "%d min ago", whole / MINUTE_S);
    return words;
}

Words words_time(int64_t at, const char *strftime_format)
{
    Words words = {"-"};
    time_t when = (time_t)at;
    struct tm local;
    if (at > 0 && localtime_r(&when, &local))
        strftime(words.text, sizeof words.text, strftime_format, &local);
    return words;
}

Words words_capitals(const char *word)
{
    Words words = {""};
    for (size_t i = 0; word[i] && i + 1 < sizeof words.text; i++)
        words.text[i] = (char)toupper((unsigned char)word[i]);
    return words;
}

/* A cause that starts with a file's or a setting's name keeps that as it is spelt. */
static bool starts_with_plain_word(const char *text)
{
    size_t letters = strspn(text, "abcdefghijklmnopqrstuvwxyz");
    return letters > 0 && strchr(" ,;:", text[letters]);
}

Sentences words_fault(const FaultText *trouble)
{
    Sentences sentences;
    size_t length = strlen(trouble->cause);
    bool ended = length == 0 || strchr(".!?", trouble->cause[length - 1]);
    snprintf(sentences.text, sizeof sentences.text, "%s%s%s%s", trouble->cause, ended ? "" : ".",
             length > 0 && trouble->remedy[0] ? " " : "", trouble->remedy);
    if (starts_with_plain_word(sentences.text))
        sentences.text[0] = (char)toupper((unsigned char)sentences.text[0]);
    return sentences;
}

Style words_job_style(JobState state)
{
    static const Style styles[JOB_STATES] = {[JOB_READY] = STYLE_STRONG,
                                             [JOB_RUNNING] = STYLE_GOOD,
                                             [JOB_DRYING] = STYLE_WARNING,
                                             [JOB_FAILED] = STYLE_FAULT,
                                             [JOB_INTERRUPTED] = STYLE_FAULT};
    return state < JOB_STATES ? styles[state] : STYLE_PLAIN;
}
