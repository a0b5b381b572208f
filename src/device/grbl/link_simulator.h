/* The simulated GRBL controller behind the link interface. */
#pragma once

#include "device/link.h"
#include "sim/grbl/grbl.h"

/* The simulator stays the caller's, and must outlive the link. */
Link *simulator_link_create(GrblSim *sim);
