#include "station/procedures/guide_steps.h"

#include <string.h>

static const char *const NAMES[GUIDE_ENDED + 1] = {
    "profile", "port",  "controller", "homing", "origin", "limits",      "tank",    "tip",
    "camera",  "board", "lens",       "marks",  "check",  "empty_table", "dry_run", ""};

const char *guide_step_name(GuideStep step)
{
    return NAMES[step];
}

GuideStep guide_step_named(const char *name)
{
    GuideStep step = GUIDE_PROFILE;
    while (step < GUIDE_ENDED && strcmp(NAMES[step], name) != 0)
        step++;
    return step;
}
