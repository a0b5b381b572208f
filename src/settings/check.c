/* Settings that are each within range but contradict each other. */
#include "settings/settings.h"

static bool check_axis(char axis, double min_mm, double max_mm, Error *error)
{
    return min_mm < max_mm ||
           FAIL_USAGE(error, "Correct the travel limits.",
                      "machine.%c_min_mm (%g) is not below machine.%c_max_mm (%g)", axis, min_mm,
                      axis, max_mm);
}

bool settings_check(const Settings *settings, Error *error)
{
    return check_axis('x', settings->machine.x_min_mm, settings->machine.x_max_mm, error) &&
           check_axis('y', settings->machine.y_min_mm, settings->machine.y_max_mm, error);
}
