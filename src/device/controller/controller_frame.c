/* The frame that the controller moves in, and whether it is ours: G54 and nothing else. */
#include "device/controller/controller_core.h"

static const double zero[AXIS_COUNT];

/* The offset is not cleared unasked: an origin that was set while it held depends on it. */
static bool refuse_offset(const Controller *controller, const char *name, const char *remedy,
                          const double offset[AXIS_COUNT], Error *error)
{
    double scale = grbl_mm_per_unit(&controller->identity);
    return FAIL(error, remedy,
                "the controller holds %s of X%.3f Y%.3f Z%.3f, which would shift "
                "every move",
                name, scale * offset[AXIS_X], scale * offset[AXIS_Y], scale * offset[AXIS_Z]);
}

bool frame_require_plain(const Controller *controller, Error *error)
{
    const GrblIdentity *identity = &controller->identity;
    double other[AXIS_COUNT];
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        other[axis] = controller->offset[axis] - identity->g54[axis];
    if (isnan(other[AXIS_X]) && identity->firmware != FIRMWARE_GRBL) /* whose reset clears all */
        return FAIL(error, "Check the cable and its shield, then press stop to ask again.",
                    "the controller has not said which offsets it holds");
    if (grbl_offsets_differ(identity, identity->g92, zero))
        return refuse_offset(controller, "a G92 offset",
                             "Another program left it there. Home the machine, enter G92.1 in the "
                             "screen's console, and check the origin.",
                             identity->g92, error);
    if (grbl_offsets_differ(identity, identity->tool_length, zero))
        return refuse_offset(controller, "a tool offset",
                             "Another program left it there. Home the machine, enter G49 in the "
                             "screen's console, and check the origin.",
                             identity->tool_length, error);
    if (grbl_offsets_differ(identity, other, zero))
        return refuse_offset(controller, "an offset beside G54",
                             "Close any other sender or pendant, then press stop to reset it.",
                             other, error);
    return identity->rotation_deg == 0 ||
           FAIL(error, "Enter G10 L2 P1 R0 with the program that set it.",
                "the controller turns every move by %g degrees", identity->rotation_deg);
}

bool frame_origin_missing(const Controller *controller)
{
    return grbl_origin_missing(&controller->identity, &controller->settings);
}

/* Until there is an origin our limits lie in the wrong place, and would keep the tip from it. */
TravelLimits frame_jog_limits(const Controller *controller)
{
    TravelLimits limits = travel_limits(&controller->settings);
    if (!frame_origin_missing(controller))
        return limits;
    TravelLimits travel = grbl_travel(&controller->identity);
    double pull_off_mm = grbl_setting(&controller->identity, GRBL_PULL_OFF_MM, 1);
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        if (isinf(travel.min_mm[axis]) || (axis == AXIS_Z && !grbl_uses_z(&controller->settings)))
            continue;
        limits.min_mm[axis] = travel.min_mm[axis] + pull_off_mm;
        limits.max_mm[axis] = travel.max_mm[axis] - pull_off_mm;
    }
    return limits;
}

/* Z is left to the controller once there is an origin, since it may not be homed at all. */
TravelLimits frame_hard_limits(const Controller *controller)
{
    TravelLimits travel = grbl_travel(&controller->identity);
    bool missing = frame_origin_missing(controller);
    bool soft_limits = grbl_setting(&controller->identity, GRBL_SOFT_LIMITS, 0) > 0;
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        if (controller->status.homed && (missing || (soft_limits && axis != AXIS_Z)))
            continue;
        travel.min_mm[axis] = -INFINITY;
        travel.max_mm[axis] = INFINITY;
    }
    return travel;
}
