/* What a cutting job keeps of its plan, and the files that describe it. */
#pragma once

#include "geometry/layout.h"
#include "job/cut/part_order.h"
#include "job/job.h"

typedef struct {
    Patches sound;       /* the sheet without its scars */
    Patches usable;      /* and without what the head cannot reach */
    double beyond_mm2;   /* of the sheet, outside the travel */
    double grain_rad;    /* NAN when nobody gave it */
    Text sheet_warnings; /* whole lines of the summary */

    bool is_drawn; /* which of the two layouts holds the parts */
    Layout simple;
    DrawnLayout drawn;
    OrderWarnings warnings;
    Ints narrow; /* of each drawn kind: its places that are narrower than the kerf */

} CutDetail;

#define CUT_NEST_ANEW "To nest anew, take the cut parts off the sheet and photograph it again."

void cut_summarise(const JobRequest *request, JobPlan *plan);

/* The places of the parts, exactly, with a fingerprint of their shapes and of the kerf. */
void cut_store_layout(const CutDetail *detail, const Settings *settings, Text *json);
/* The detail must hold the kinds already. Refuses a layout that was made for others. */
bool cut_restore_layout(const Text *json, const Settings *settings, CutDetail *detail,
                        Error *error);

/* "json", "svg", "dxf" or "png": the finished parts, with no kerf. */
bool cut_write_drawn(const CutDetail *detail, const char *title, const char *format, Bytes *file,
                     Error *error);
/* As JobKind.write_rest. */
bool cut_write_rest(const JobRequest *request, const JobPlan *plan, Bytes *dxf, Error *error);
