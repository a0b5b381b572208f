/* The correction between camera and machine, and its stored form in [correction].
 *
 * It has two parts. The camera's part moves and turns the calibration onto the machine, so that
 * everything seen is in true millimetres along the machine's axes. The machine's part is what then
 * remains: scale, skew and bow, which each program allows for. */
#pragma once

#include <stdint.h>

#include "geometry/camera/machine_map.h"
#include "geometry/camera/matrix3.h"
#include "settings/settings.h"

typedef struct {
    bool given; /* otherwise the two parts change nothing */
    Matrix3 table_from_calibration;
    MachineMap machine;
} Correction;

/* Whether the settings hold any of a correction, usable or not. */
bool correction_is_given(const Settings *settings);

/* Refuses one that is incomplete, that no machine could need, or that was measured with another
 * calibration. Settings without a correction load as one that is not `given`. */
bool correction_load(const Settings *settings, Correction *correction, Error *error);

/* The machine's part alone, for reading a program or a position back onto the table. It is that of
 * a true machine when correction_load() would give none. */
MachineMap correction_map(const Settings *settings);

/* Puts it into [correction], dated now, as belonging to the settings' calibration. */
void correction_store(Settings *settings, const Correction *correction);
void correction_clear(Settings *settings);

/* Differs from one correction to the next; 0 when none is given. */
uint64_t correction_checksum(const Correction *correction);
