/* Rings are measured one by one, so two that nearly touch, or a frayed one, may cross. */
#pragma once

#include "base/error.h"
#include "geometry/shape.h"
#include "settings/settings.h"

/* Makes valid patches of the measured ones, which it may take over. */
bool patches_untangle(const Settings *settings, Patches *measured, Patches *patches, Error *error);
