/* The guide for the first start as a screen knows it: its steps, its actions, and the state that it
 * publishes. Snapshot.site.guide_step names the step even while the procedure is closed, which it
 * is during the calibration, the marks and the dry run.
 *
 *   busy       a photo is under way, or the controller is being written to
 *   news       {good, text}: what the last action came to
 *   dyes       the tool is a felt tip; without one, some steps are left out
 *   choices    [{value, about}]: the profiles, the ports or the cameras, as the step needs
 *   changes    [{line, present, purpose}] that the controller needs; null until it has been read
 *   by_hand    those must be made in FluidNC's config.yaml
 *   motors     {"100": 250, ...}: the controller's settings that depend on the mechanics
 *   travel     [least X, most X, least Y, most Y, least Z, most Z], with null where unknown
 *   tank_known the tip may be sent to the tank
 *   may_go_on  GUIDE_NEXT would be accepted */
#pragma once

#define GUIDE_PROCEDURE "guide"

typedef enum {
    GUIDE_PROFILE,
    GUIDE_PORT,
    GUIDE_CONTROLLER,
    GUIDE_HOMING,
    GUIDE_ORIGIN,
    GUIDE_LIMITS,
    GUIDE_TANK,
    GUIDE_TIP,
    GUIDE_CAMERA,
    GUIDE_BOARD,
    GUIDE_LENS,
    GUIDE_MARKS,
    GUIDE_CHECK,
    GUIDE_EMPTY_TABLE,
    GUIDE_DRY_RUN,
    GUIDE_ENDED
} GuideStep;

/* The names are stored and sent, so they never change. That of GUIDE_ENDED is empty, and an unknown
 * name gives it. */
const char *guide_step_name(GuideStep step);
GuideStep guide_step_named(const char *name);

/* The names of COMMAND_PROCEDURE. None moves the machine. */
#define GUIDE_CHOOSE "choose" /* text: a profile's value among the choices */
#define GUIDE_SET "set"       /* text: a JSON object of settings' names and values */
#define GUIDE_MOTORS "motors" /* text: a JSON object like `motors`; they join `changes` */
#define GUIDE_WRITE "write"   /* the `changes` */
#define GUIDE_HERE "here"     /* the tip stands at the origin, or over the tank */
#define GUIDE_DRAW_BOARD "draw"
#define GUIDE_NEXT "next"
#define GUIDE_BACK "back"
#define GUIDE_END "end" /* for good */
