/* Listens to a measuring arm: keeps its latest counts, notices its foot switch, and reopens a lost
 * link. It never blocks. */
#pragma once

#include "device/link.h"
#include "format/arm_protocol.h"

/* Start from {.link = link, .decoder.counter_bits = bits}. The link stays the caller's. */
typedef struct {
    Link *link;
    ArmDecoder decoder;
    bool open;
    double next_open_s;
    Error open_fault;
    ArmMessage latest; /* the last sound line since the link opened */
    double heard_s, nonsense_s;
    bool nonsense;
} ArmReader;

typedef void ArmPressed(void *context, const ArmCounts *shown);

/* Reads what has arrived, calling `pressed` for each press of the foot switch. */
void arm_reader_poll(ArmReader *reader, double now_s, ArmPressed *pressed, void *context);

/* Refuses counts too old to say where the probe is now, and says why there are no newer ones. */
bool arm_reader_counts(const ArmReader *reader, double now_s, ArmCounts *shown, Error *error);
