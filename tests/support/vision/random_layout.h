/* Random loads on a small part of a workshop's table, taken from the photo to the verified path. */
#pragma once

#include "job/job.h"
#include "sim/table.h"

/* The camera is a full-size station's, 1.3 m up at 0.085 mm a pixel, and the picture is the part of
 * its view that holds this table. So the table lies up to 230 mm from the point under the lens. */
typedef struct {
    SimTable table;
    Patches leather; /* with sharp, blunt and round corners, a notch and holes */
    Patches fibres, stains;
    double room_light, flicker;
} RandomLayout;

RandomLayout random_layout(uint64_t seed);
void random_layout_free(RandomLayout *layout);
/* The job's photo as a camera saves it. */
Bytes random_layout_photo(const RandomLayout *layout);

/* Plans the dyeing. `closest_mm` is from the lowered tip's surface to the true leather. Free the
 * plan either way. */
bool dye_photo(const Settings *settings, const Bytes *photo, const Patches *leather, JobPlan *plan,
               double *closest_mm, Error *error);
bool random_layout_dye(const RandomLayout *layout, JobPlan *plan, double *closest_mm, Error *error);

/* A small table with woven netting, and straps that lie along its wires when they are not turned.
 */
SimTable wired_table(double wire_mm);
Patches two_straps(double turn_deg);
