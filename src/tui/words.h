/* Times and troubles as people say them. Each comes back by value, so that `words_age(at).text`
 * can stand among a function's arguments. */
#pragma once

#include "station/protocol/snapshot.h"
#include "tui/draw/style.h"

typedef struct {
    char text[32];
} Words;

typedef struct {
    char text[2 * STATION_TEXT_SIZE + 2];
} Sentences;

Words words_duration(double seconds); /* 4:05 or 1:04:05; - when unknown */
Words words_age(double seconds);      /* 3 min ago */
Words words_time(int64_t at, const char *strftime_format);
Words words_capitals(const char *word);

/* "The cause. The remedy." */
Sentences words_fault(const FaultText *trouble);

Style words_job_style(JobState state);
