/* The log of a measuring arm: CSV with the header line,j1,j2,j3,j4,j5,table, then for each point
 * `lower` or `upper` and the six counters as they showed. */
#pragma once

#include "base/text.h"
#include "geometry/shoe/gauge.h"
#include "geometry/shoe/kinematics.h"

enum { ARM_LOG_MOST_ROWS = 20000, ARM_LOG_MOST_BYTES = 16 * 1024 * 1024 };

typedef struct {
    GaugeLine line;
    ArmCounts shown;
    int row; /* the file's line, from 1 */
} ArmReading;

typedef ARRAY(ArmReading) ArmLog;

/* `text` is decoded (base/file.h). Any separator, column order and letter case will do; titles,
 * empty rows and further columns are passed over. A bad row is named. Free the log either way. */
bool arm_log_parse(const char *text, int counter_bits, ArmLog *log, Error *error);
/* A failure's cause names the file. */
bool arm_log_read(const char *path, int counter_bits, ArmLog *log, Error *error);

void arm_log_write(const ArmLog *log, Text *text);
