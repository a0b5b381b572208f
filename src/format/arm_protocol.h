/* The lines that a measuring arm's counter board sends, ten times a second or more:
 *
 *     $ARM,j1,j2,j3,j4,j5,table,switch*HH     the six counts, and 1 while the foot switch is down
 *     $WAIT*HH                                the counters have not been zeroed since power-on
 *
 * HH is the exclusive or of the bytes between $ and *, in hexadecimal. Nothing is sent to it. */
#pragma once

#include "base/text.h"
#include "geometry/shoe/kinematics.h"

enum { ARM_LINE_SIZE = 128 };

typedef enum { ARM_SAYS_NOTHING, ARM_SAYS_COUNTS, ARM_SAYS_WAIT, ARM_SAYS_NONSENSE } ArmSays;

typedef struct {
    ArmSays says;
    ArmCounts shown;
    bool switch_down;
} ArmMessage;

/* Start from zeros, with `counter_bits` set. */
typedef struct {
    int counter_bits;
    char line[ARM_LINE_SIZE];
    size_t size;
} ArmDecoder;

/* Says nothing until the byte ends a line. What comes before a $ is passed over. */
ArmMessage arm_decode(ArmDecoder *decoder, char byte);
void arm_encode(const ArmMessage *message, Text *line);
