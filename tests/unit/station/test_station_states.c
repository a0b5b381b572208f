/* The cycle's table, walked at random against a model of the camera, the worker and the people. */
#include "base/array.h"
#include "base/random.h"
#include "station/cycle/states.h"
#include "support/unit.h"

enum { WALKS = 1500, EVENTS_IN_A_WALK = 500, MOST_STEPS_TO_REST = 200 };

typedef struct {
    Random random;
    CycleState state;
    bool word; /* a person has asked for motion, and nothing has voided that */
    bool planning, shooting, running;
    bool planned;     /* a plan was finished after the last photo, edit or run */
    bool needs_photo; /* the leather may have been touched since the last */
    bool
        needs_notice; /* the machine has stood drying, and nobody has been told that it will move */
    bool used[CYCLE_STATES][CYCLE_EVENTS];
} World;

#define ONE_OF(world, ...)                                                                         \
    ((CycleEvent[]){__VA_ARGS__})[random_below(                                                    \
        &(world)->random, sizeof((CycleEvent[]){__VA_ARGS__}) / sizeof(CycleEvent))]

static bool is_word(CycleEvent event)
{
    return event == EVENT_START || event == EVENT_START_STALE || event == EVENT_RECOVER ||
           event == EVENT_SKIP_DRYING;
}

static CycleEvent launch(World *world)
{
    assert_true(world->word && world->planned && !world->planning && !world->shooting);
    assert_false(world->needs_photo || world->needs_notice || world->running);
    CycleEvent next = ONE_OF(world, EVENT_LAUNCHED, EVENT_LAUNCHED, EVENT_LAUNCHED, EVENT_FAILED,
                             EVENT_WITHDRAWN, EVENT_TOO_EARLY, EVENT_NEEDS_DRY_RUN_PLAN);
    world->running = next == EVENT_LAUNCHED;
    world->needs_photo = world->needs_notice = next == EVENT_TOO_EARLY;
    return next;
}

static CycleEvent end_run(World *world)
{
    CycleEvent next =
        ONE_OF(world, EVENT_DRY_RUN_DONE, EVENT_CUT_SHORT, EVENT_LOAD_DONE, EVENT_COAT_DONE_WAITS,
               world->word ? EVENT_COAT_DONE : EVENT_CUT_SHORT);
    world->running = world->planned = false;
    world->needs_photo = world->needs_notice = next == EVENT_COAT_DONE;
    return next;
}

/* Checks that the action is safe now, and gives one of the events that it can end in. */
static CycleEvent act(World *world, CycleAction action)
{
    CycleEvent next = EVENT_NONE;
    assert_true(action == ACT_NOTHING || !world->planning);
    switch (action) {
    case ACT_HOME:
    case ACT_PARK:
        assert_true(world->word && !world->shooting && !world->running);
        world->needs_photo = true;
        return ONE_OF(world, EVENT_NONE, EVENT_NONE, EVENT_ARRIVED, EVENT_FAILED);
    case ACT_FETCH:
    case ACT_LOOK_AGAIN:
        assert_false(world->shooting || world->running);
        next = ONE_OF(world, EVENT_NONE, EVENT_NONE, EVENT_PHOTO_TAKEN, EVENT_FAILED);
        world->shooting = next == EVENT_NONE;
        world->planned = world->needs_photo = false;
        return next;
    case ACT_PLAN:
        next = ONE_OF(world, EVENT_NONE, EVENT_NONE, EVENT_NONE, EVENT_FAILED);
        world->planning = next == EVENT_NONE;
        world->planned = false;
        return next;
    case ACT_OFFER:
        assert_true(world->planned);
        return EVENT_NONE;
    case ACT_LAUNCH:
        return launch(world);
    case ACT_END_RUN:
        return end_run(world);
    case ACT_WARN:
        world->needs_notice = false;
        return EVENT_NONE;
    case ACT_PUT_DOWN:
        world->shooting = world->planned = false;
        return EVENT_NONE;
    default:
        return EVENT_NONE;
    }
}

static void raise_event(World *world, CycleEvent event, bool must_be_heard)
{
    for (; event != EVENT_NONE; must_be_heard = true) {
        const CycleRule *rule = cycle_rule(world->state, event);
        require(rule || !must_be_heard, "state %d loses event %d", world->state, event);
        world->word = rule && is_word(event) ? true : world->word && event != EVENT_WITHDRAWN;
        if (!rule)
            break;
        world->used[world->state][event] = true;
        world->needs_notice = world->needs_notice && !is_word(event);
        world->state = rule->to;
        if (!cycle_state_is(world->state, CYCLE_IS_ORDERED))
            world->word = false;
        event = act(world, rule->action);
    }
    CycleState state = world->state;
    assert_int_equal(cycle_state_is(state, CYCLE_IS_WORKING), world->planning);
    assert_int_equal(cycle_state_is(state, CYCLE_IS_SHOOTING), world->shooting);
    assert_int_equal(state == CYCLE_RUNNING, world->running);
    assert_true(world->word || state == CYCLE_RUNNING || !cycle_state_is(state, CYCLE_IS_ORDERED));
    assert_int_not_equal(state, CYCLE_STARTING);
}

/* What the cycle waits for comes about. */
static CycleEvent next_happening(World *world)
{
    CycleState state = world->state;
    if (world->planning) {
        bool from_photo = state == CYCLE_PLANNING || state == CYCLE_CHECK_PLANNING;
        CycleEvent result =
            ONE_OF(world, EVENT_PLANNED, from_photo ? EVENT_SHEET_FOUND : EVENT_PLANNED,
                   EVENT_PLAN_REFUSED, EVENT_FAILED,
                   state == CYCLE_CHECK_PLANNING ? EVENT_LEATHER_MOVED : EVENT_PLANNED);
        world->planning = false;
        if (state == CYCLE_OUTDATED || state == CYCLE_DISCARDING)
            return EVENT_PLANNED;
        world->planned = result == EVENT_PLANNED || result == EVENT_LEATHER_MOVED;
        return result;
    }
    if (world->shooting) {
        world->shooting = false;
        return ONE_OF(world, EVENT_PHOTO_TAKEN, EVENT_PHOTO_TAKEN, EVENT_FAILED);
    }
    if (world->running)
        return EVENT_RUN_ENDED;
    if (cycle_state_is(state, CYCLE_IS_DRIVING))
        return ONE_OF(world, EVENT_ARRIVED, EVENT_ARRIVED, EVENT_FAILED);
    if (cycle_state_is(state, CYCLE_IS_DRYING))
        return state == CYCLE_DRYING ? EVENT_NEARLY_DRY : EVENT_DRY;
    return EVENT_NONE;
}

static void walk(World *world)
{
    for (int i = 0; i < EVENTS_IN_A_WALK; i++) {
        if (random_below(&world->random, 2))
            raise_event(world, next_happening(world), true);
        else
            raise_event(world,
                        ONE_OF(world, EVENT_START, EVENT_START_STALE, EVENT_RECOVER,
                               EVENT_SKIP_DRYING, EVENT_PHOTOGRAPH, EVENT_EDIT,
                               EVENT_SETTINGS_CHANGED, EVENT_PUT_DOWN, EVENT_STOP, EVENT_WITHDRAWN),
                        false);
    }
    for (int i = 0; cycle_state_doing(world->state); i++) {
        require(i < MOST_STEPS_TO_REST, "left alone, state %d never comes to rest", world->state);
        raise_event(world, next_happening(world), true);
    }
}

TEST(no_order_of_events_moves_unasked_loses_an_event_or_sticks)
{
    World world = {0};
    for (uint64_t seed = 1; seed <= WALKS; seed++) {
        world.random = (Random){seed};
        walk(&world);
    }
    for (CycleState from = 0; from < CYCLE_STATES; from++)
        for (CycleEvent event = 0; event < CYCLE_EVENTS; event++)
            require(!cycle_rule(from, event) || world.used[from][event],
                    "the rule for event %d in state %d was never used", event, from);
}

TEST(only_a_persons_word_leads_to_a_state_that_moves_by_itself)
{
    for (CycleState from = 0; from < CYCLE_STATES; from++) {
        for (CycleEvent event = 0; event < CYCLE_EVENTS; event++) {
            const CycleRule *rule = cycle_rule(from, event);
            if (rule && cycle_state_is(rule->to, CYCLE_IS_ORDERED))
                assert_true(cycle_state_is(from, CYCLE_IS_ORDERED) || is_word(event));
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_order_of_events_moves_unasked_loses_an_event_or_sticks),
        cmocka_unit_test(only_a_persons_word_leads_to_a_state_that_moves_by_itself),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
