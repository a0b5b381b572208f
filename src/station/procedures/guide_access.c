/* The one part of the station's insides that the guide needs. */
#include "station/core.h"
#include "station/procedures/guide_session.h"

Controller *station_controller(Station *station)
{
    return station->controller;
}
