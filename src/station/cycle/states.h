/* The cycle from a photo to a finished load, as states, events and one table of what follows what.
 * It knows nothing of the station: cycle.c carries out the actions. */
#pragma once

#include "station/protocol/snapshot.h"

typedef enum {
    CYCLE_IDLE,         /* no plan; a load may still be shown, or remembered for resuming */
    CYCLE_REFUSED,      /* the last photo, or the way to it, failed */
    CYCLE_PLAN_REFUSED, /* there are outlines but no plan; leaving edges out may give one */
    CYCLE_PHOTO,
    CYCLE_PLANNING,   /* from a new photo */
    CYCLE_REPLANNING, /* from the outlines that are shown */
    CYCLE_OUTDATED,   /* the plan in the making is no longer wanted, and another will follow */
    CYCLE_DISCARDING, /* likewise, and its load will be put down */
    CYCLE_READY,
    CYCLE_RESTING, /* a coat dries, and the next will wait for a person */

    /* From here on a person's order stands, and leads to motion with no further key. */
    CYCLE_HOMING,
    CYCLE_PARKING,
    CYCLE_CHECK_PHOTO,
    CYCLE_CHECK_PLANNING,
    CYCLE_DRY_RUN_PLANNING,
    CYCLE_STARTING, /* lasts for one action */
    CYCLE_RUNNING,
    CYCLE_DRYING,
    CYCLE_WARNING,
    CYCLE_STATES
} CycleState;

typedef enum {
    EVENT_NONE,

    /* A person's word to move. */
    EVENT_START,
    EVENT_START_STALE, /* the photo is old, so the leather is checked first */
    EVENT_RECOVER,
    EVENT_SKIP_DRYING,

    /* A person's other commands. */
    EVENT_PHOTOGRAPH,
    EVENT_EDIT, /* what is to be dyed or cut has changed */
    EVENT_SETTINGS_CHANGED,
    EVENT_PUT_DOWN,
    EVENT_STOP,

    /* What has happened. */
    EVENT_WITHDRAWN, /* the order is void: a hold, a stop, a fault or a move by hand */
    EVENT_FAILED,
    EVENT_ARRIVED,
    EVENT_PHOTO_TAKEN,
    EVENT_SHEET_FOUND, /* and it needs a new layout */
    EVENT_PLANNED,
    EVENT_PLAN_REFUSED,
    EVENT_LEATHER_MOVED, /* planned, but not as the person saw it */
    EVENT_NEEDS_DRY_RUN_PLAN,
    EVENT_TOO_EARLY,
    EVENT_LAUNCHED,
    EVENT_RUN_ENDED,
    EVENT_DRY_RUN_DONE,
    EVENT_CUT_SHORT,
    EVENT_COAT_DONE,
    EVENT_COAT_DONE_WAITS, /* the next one needs a new order */
    EVENT_LOAD_DONE,
    EVENT_NEARLY_DRY,
    EVENT_DRY,
    CYCLE_EVENTS
} CycleEvent;

typedef enum {
    ACT_NOTHING,
    ACT_HOME,
    ACT_PARK,
    ACT_FETCH,      /* a photo, or the job's file */
    ACT_LOOK_AGAIN, /* the same between coats, where a new photo can tell anything */
    ACT_PLAN,
    ACT_OFFER, /* the plan waits for a person */
    ACT_REFUSE,
    ACT_LAUNCH,
    ACT_END_RUN,
    ACT_WARN,
    ACT_LEAVE, /* a job between coats becomes interrupted */
    ACT_PUT_DOWN,
    CYCLE_ACTIONS
} CycleAction;

typedef struct {
    CycleState from;
    CycleEvent event;
    CycleState to;
    CycleAction action; /* done in the new state; it may give the next event */
} CycleRule;

/* NULL when the event means nothing in that state. */
const CycleRule *cycle_rule(CycleState state, CycleEvent event);

typedef enum {
    CYCLE_IS_ORDERED = 1,  /* an order stands */
    CYCLE_IS_WORKING = 2,  /* the load belongs to the worker's thread */
    CYCLE_IS_EDITABLE = 4, /* edges may be left out, and a sheet marked */
    CYCLE_IS_DRIVING = 8,  /* the machine moves for the job */
    CYCLE_IS_DRYING = 16,
    CYCLE_IS_SHOOTING = 32 /* the camera works for the job */
} CycleTrait;

bool cycle_state_is(CycleState state, CycleTrait trait);
/* Ends the sentence "a job is ...". NULL when the cycle waits for a person. */
const char *cycle_state_doing(CycleState state);
WorkStage cycle_state_stage(CycleState state);
