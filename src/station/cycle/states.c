#include "station/cycle/states.h"

#include "base/array.h"

/* clang-format off */
static const CycleRule rules[] = {
    /* From a photo to a plan that waits for a person. */
    {CYCLE_IDLE,             EVENT_PHOTOGRAPH,         CYCLE_PHOTO,            ACT_FETCH},
    {CYCLE_REFUSED,          EVENT_PHOTOGRAPH,         CYCLE_PHOTO,            ACT_FETCH},
    {CYCLE_PLAN_REFUSED,     EVENT_PHOTOGRAPH,         CYCLE_PHOTO,            ACT_FETCH},
    {CYCLE_READY,            EVENT_PHOTOGRAPH,         CYCLE_PHOTO,            ACT_FETCH},
    {CYCLE_PHOTO,            EVENT_PHOTO_TAKEN,        CYCLE_PLANNING,         ACT_PLAN},
    {CYCLE_PHOTO,            EVENT_FAILED,             CYCLE_REFUSED,          ACT_REFUSE},
    {CYCLE_PLANNING,         EVENT_SHEET_FOUND,        CYCLE_REPLANNING,       ACT_PLAN},
    {CYCLE_PLANNING,         EVENT_PLANNED,            CYCLE_READY,            ACT_OFFER},
    {CYCLE_PLANNING,         EVENT_PLAN_REFUSED,       CYCLE_PLAN_REFUSED,     ACT_REFUSE},
    {CYCLE_PLANNING,         EVENT_FAILED,             CYCLE_REFUSED,          ACT_REFUSE},

    /* Planning the same outlines again. */
    {CYCLE_READY,            EVENT_EDIT,               CYCLE_REPLANNING,       ACT_PLAN},
    {CYCLE_PLAN_REFUSED,     EVENT_EDIT,               CYCLE_REPLANNING,       ACT_PLAN},
    {CYCLE_REPLANNING,       EVENT_EDIT,               CYCLE_OUTDATED,         ACT_NOTHING},
    {CYCLE_REPLANNING,       EVENT_PLANNED,            CYCLE_READY,            ACT_OFFER},
    {CYCLE_REPLANNING,       EVENT_PLAN_REFUSED,       CYCLE_PLAN_REFUSED,     ACT_REFUSE},
    {CYCLE_REPLANNING,       EVENT_FAILED,             CYCLE_REFUSED,          ACT_REFUSE},
    {CYCLE_OUTDATED,         EVENT_PLANNED,            CYCLE_REPLANNING,       ACT_PLAN},

    /* From an order to a run. */
    {CYCLE_READY,            EVENT_START,              CYCLE_STARTING,         ACT_LAUNCH},
    {CYCLE_READY,            EVENT_START_STALE,        CYCLE_CHECK_PHOTO,      ACT_FETCH},
    {CYCLE_CHECK_PHOTO,      EVENT_PHOTO_TAKEN,        CYCLE_CHECK_PLANNING,   ACT_PLAN},
    {CYCLE_CHECK_PHOTO,      EVENT_WITHDRAWN,          CYCLE_PHOTO,            ACT_NOTHING},
    {CYCLE_CHECK_PHOTO,      EVENT_FAILED,             CYCLE_REFUSED,          ACT_REFUSE},
    {CYCLE_CHECK_PLANNING,   EVENT_PLANNED,            CYCLE_STARTING,         ACT_LAUNCH},
    {CYCLE_CHECK_PLANNING,   EVENT_LEATHER_MOVED,      CYCLE_READY,            ACT_OFFER},
    {CYCLE_CHECK_PLANNING,   EVENT_SHEET_FOUND,        CYCLE_REPLANNING,       ACT_PLAN},
    {CYCLE_CHECK_PLANNING,   EVENT_WITHDRAWN,          CYCLE_PLANNING,         ACT_NOTHING},
    {CYCLE_CHECK_PLANNING,   EVENT_PLAN_REFUSED,       CYCLE_PLAN_REFUSED,     ACT_REFUSE},
    {CYCLE_CHECK_PLANNING,   EVENT_FAILED,             CYCLE_REFUSED,          ACT_REFUSE},
    {CYCLE_STARTING,         EVENT_LAUNCHED,           CYCLE_RUNNING,          ACT_NOTHING},
    {CYCLE_STARTING,         EVENT_NEEDS_DRY_RUN_PLAN, CYCLE_DRY_RUN_PLANNING, ACT_PLAN},
    {CYCLE_STARTING,         EVENT_TOO_EARLY,          CYCLE_DRYING,           ACT_NOTHING},
    {CYCLE_STARTING,         EVENT_WITHDRAWN,          CYCLE_READY,            ACT_OFFER},
    {CYCLE_STARTING,         EVENT_FAILED,             CYCLE_READY,            ACT_OFFER},
    {CYCLE_DRY_RUN_PLANNING, EVENT_PLANNED,            CYCLE_STARTING,         ACT_LAUNCH},
    {CYCLE_DRY_RUN_PLANNING, EVENT_WITHDRAWN,          CYCLE_OUTDATED,         ACT_NOTHING},
    {CYCLE_DRY_RUN_PLANNING, EVENT_PLAN_REFUSED,       CYCLE_PLAN_REFUSED,     ACT_REFUSE},
    {CYCLE_DRY_RUN_PLANNING, EVENT_FAILED,             CYCLE_REFUSED,          ACT_REFUSE},

    /* A run ends only when the controller says so. */
    {CYCLE_RUNNING,          EVENT_RUN_ENDED,          CYCLE_RUNNING,          ACT_END_RUN},
    {CYCLE_RUNNING,          EVENT_DRY_RUN_DONE,       CYCLE_REPLANNING,       ACT_PLAN},
    {CYCLE_RUNNING,          EVENT_CUT_SHORT,          CYCLE_IDLE,             ACT_LEAVE},
    {CYCLE_RUNNING,          EVENT_LOAD_DONE,          CYCLE_IDLE,             ACT_LEAVE},
    {CYCLE_RUNNING,          EVENT_COAT_DONE,          CYCLE_DRYING,           ACT_NOTHING},
    {CYCLE_RUNNING,          EVENT_COAT_DONE_WAITS,    CYCLE_RESTING,          ACT_NOTHING},

    /* Between coats. */
    {CYCLE_DRYING,           EVENT_NEARLY_DRY,         CYCLE_WARNING,          ACT_WARN},
    {CYCLE_DRYING,           EVENT_SKIP_DRYING,        CYCLE_CHECK_PHOTO,      ACT_FETCH},
    {CYCLE_DRYING,           EVENT_WITHDRAWN,          CYCLE_RESTING,          ACT_NOTHING},
    {CYCLE_DRYING,           EVENT_STOP,               CYCLE_IDLE,             ACT_LEAVE},
    {CYCLE_WARNING,          EVENT_DRY,                CYCLE_CHECK_PHOTO,      ACT_FETCH},
    {CYCLE_WARNING,          EVENT_SKIP_DRYING,        CYCLE_CHECK_PHOTO,      ACT_FETCH},
    {CYCLE_WARNING,          EVENT_WITHDRAWN,          CYCLE_RESTING,          ACT_NOTHING},
    {CYCLE_WARNING,          EVENT_STOP,               CYCLE_IDLE,             ACT_LEAVE},
    {CYCLE_RESTING,          EVENT_DRY,                CYCLE_PHOTO,            ACT_LOOK_AGAIN},
    {CYCLE_RESTING,          EVENT_SKIP_DRYING,        CYCLE_CHECK_PHOTO,      ACT_FETCH},
    {CYCLE_RESTING,          EVENT_STOP,               CYCLE_IDLE,             ACT_LEAVE},

    /* Carrying on after a stop. */
    {CYCLE_IDLE,             EVENT_RECOVER,            CYCLE_HOMING,           ACT_HOME},
    {CYCLE_REFUSED,          EVENT_RECOVER,            CYCLE_HOMING,           ACT_HOME},
    {CYCLE_PLAN_REFUSED,     EVENT_RECOVER,            CYCLE_HOMING,           ACT_HOME},
    {CYCLE_HOMING,           EVENT_ARRIVED,            CYCLE_PARKING,          ACT_PARK},
    {CYCLE_HOMING,           EVENT_WITHDRAWN,          CYCLE_IDLE,             ACT_LEAVE},
    {CYCLE_HOMING,           EVENT_FAILED,             CYCLE_REFUSED,          ACT_REFUSE},
    {CYCLE_PARKING,          EVENT_ARRIVED,            CYCLE_CHECK_PHOTO,      ACT_FETCH},
    {CYCLE_PARKING,          EVENT_WITHDRAWN,          CYCLE_IDLE,             ACT_LEAVE},
    {CYCLE_PARKING,          EVENT_FAILED,             CYCLE_REFUSED,          ACT_REFUSE},

    /* A plan is good only under the settings that it was made with. */
    {CYCLE_READY,            EVENT_SETTINGS_CHANGED,   CYCLE_IDLE,             ACT_LEAVE},
    {CYCLE_REFUSED,          EVENT_SETTINGS_CHANGED,   CYCLE_IDLE,             ACT_LEAVE},
    {CYCLE_PLAN_REFUSED,     EVENT_SETTINGS_CHANGED,   CYCLE_IDLE,             ACT_LEAVE},

    /* Putting the load down has to wait for the worker. */
    {CYCLE_IDLE,             EVENT_PUT_DOWN,           CYCLE_IDLE,             ACT_PUT_DOWN},
    {CYCLE_REFUSED,          EVENT_PUT_DOWN,           CYCLE_IDLE,             ACT_PUT_DOWN},
    {CYCLE_PLAN_REFUSED,     EVENT_PUT_DOWN,           CYCLE_IDLE,             ACT_PUT_DOWN},
    {CYCLE_READY,            EVENT_PUT_DOWN,           CYCLE_IDLE,             ACT_PUT_DOWN},
    {CYCLE_PHOTO,            EVENT_PUT_DOWN,           CYCLE_IDLE,             ACT_PUT_DOWN},
    {CYCLE_CHECK_PHOTO,      EVENT_PUT_DOWN,           CYCLE_IDLE,             ACT_PUT_DOWN},
    {CYCLE_DRYING,           EVENT_PUT_DOWN,           CYCLE_IDLE,             ACT_PUT_DOWN},
    {CYCLE_WARNING,          EVENT_PUT_DOWN,           CYCLE_IDLE,             ACT_PUT_DOWN},
    {CYCLE_RESTING,          EVENT_PUT_DOWN,           CYCLE_IDLE,             ACT_PUT_DOWN},
    {CYCLE_PLANNING,         EVENT_PUT_DOWN,           CYCLE_DISCARDING,       ACT_NOTHING},
    {CYCLE_REPLANNING,       EVENT_PUT_DOWN,           CYCLE_DISCARDING,       ACT_NOTHING},
    {CYCLE_OUTDATED,         EVENT_PUT_DOWN,           CYCLE_DISCARDING,       ACT_NOTHING},
    {CYCLE_CHECK_PLANNING,   EVENT_PUT_DOWN,           CYCLE_DISCARDING,       ACT_NOTHING},
    {CYCLE_DRY_RUN_PLANNING, EVENT_PUT_DOWN,           CYCLE_DISCARDING,       ACT_NOTHING},
    {CYCLE_DISCARDING,       EVENT_PLANNED,            CYCLE_IDLE,             ACT_PUT_DOWN},
};
/* clang-format on */

static const struct {
    WorkStage stage;
    unsigned traits;
    const char *doing;
} states[CYCLE_STATES] = {
    [CYCLE_IDLE] = {STAGE_IDLE, 0, NULL},
    [CYCLE_REFUSED] = {STAGE_IDLE, 0, NULL},
    [CYCLE_PLAN_REFUSED] = {STAGE_IDLE, CYCLE_IS_EDITABLE, NULL},
    [CYCLE_PHOTO] = {STAGE_PHOTO, CYCLE_IS_SHOOTING, "being photographed"},
    [CYCLE_PLANNING] = {STAGE_PLANNING, CYCLE_IS_WORKING, "being planned"},
    [CYCLE_REPLANNING] = {STAGE_PLANNING, CYCLE_IS_WORKING | CYCLE_IS_EDITABLE, "being planned"},
    [CYCLE_OUTDATED] = {STAGE_PLANNING, CYCLE_IS_WORKING | CYCLE_IS_EDITABLE, "being planned"},
    [CYCLE_DISCARDING] = {STAGE_PLANNING, CYCLE_IS_WORKING, "being planned"},
    [CYCLE_READY] = {STAGE_READY, CYCLE_IS_EDITABLE, NULL},
    [CYCLE_RESTING] = {STAGE_DRYING, CYCLE_IS_DRYING, "drying"},
    [CYCLE_HOMING] = {STAGE_HOMING, CYCLE_IS_ORDERED | CYCLE_IS_DRIVING, "being resumed"},
    [CYCLE_PARKING] = {STAGE_PARKING, CYCLE_IS_ORDERED | CYCLE_IS_DRIVING, "being resumed"},
    [CYCLE_CHECK_PHOTO] = {STAGE_PHOTO, CYCLE_IS_ORDERED | CYCLE_IS_SHOOTING, "being photographed"},
    [CYCLE_CHECK_PLANNING] = {STAGE_PLANNING, CYCLE_IS_ORDERED | CYCLE_IS_WORKING, "being planned"},
    [CYCLE_DRY_RUN_PLANNING] = {STAGE_PLANNING, CYCLE_IS_ORDERED | CYCLE_IS_WORKING,
                                "being planned"},
    [CYCLE_STARTING] = {STAGE_READY, CYCLE_IS_ORDERED, "starting"},
    [CYCLE_RUNNING] = {STAGE_RUNNING, CYCLE_IS_ORDERED | CYCLE_IS_DRIVING, "running"},
    [CYCLE_DRYING] = {STAGE_DRYING, CYCLE_IS_ORDERED | CYCLE_IS_DRYING, "drying"},
    [CYCLE_WARNING] = {STAGE_WARNING, CYCLE_IS_ORDERED | CYCLE_IS_DRYING, "drying"},
};

const CycleRule *cycle_rule(CycleState state, CycleEvent event)
{
    for (size_t i = 0; i < COUNT_OF(rules); i++)
        if (rules[i].from == state && rules[i].event == event)
            return &rules[i];
    return NULL;
}

bool cycle_state_is(CycleState state, CycleTrait trait)
{
    return (states[state].traits & trait) != 0;
}

const char *cycle_state_doing(CycleState state)
{
    return states[state].doing;
}

WorkStage cycle_state_stage(CycleState state)
{
    return states[state].stage;
}
