/* From a person's word to a run. The word may have to wait for a check of the leather, a dry run's
 * plan or a coat's drying, and each step first asks whether it still stands. */
#include "station/core.h"

void start_order_give(Station *station, const QueuedRequest *queued)
{
    StartOrder *order = &station->cycle.order;
    *order = (StartOrder){
        .given = true, .halt_counts = queued->halt_counts, .faults = station->machine.fault_count};
    string_copy(order->by, sizeof order->by, queued->request.from.name);
}

bool start_order_stands(Station *station)
{
    const StartOrder *order = &station->cycle.order;
    return order->given && order->halt_counts.halts == inbox_halt_counts(&station->inbox).halts &&
           order->faults == station->machine.fault_count && !atomic_load(&station->ending);
}

static bool is_stale(const Station *station)
{
    const Cycle *cycle = &station->cycle;
    double age_s = clock_now_s(station->clock) - cycle->photographed_s;
    return cycle->from_camera && cycle->needs_parking &&
           age_s >= station->settings.station.plan_fresh_s;
}

/* Takes the next step towards the start that has been ordered. */
static bool carry_out_order(Station *station, Error *error)
{
    Cycle *cycle = &station->cycle;
    if (!cycle->order.checked && is_stale(station)) {
        cycle->order.checked = true;
        return cycle_take_photo(station, error);
    }
    if (cycle->order.dry_run != cycle->load->dry_run) {
        cycle_plan(station, cycle->order.dry_run);
        return true;
    }
    return run_launch(station, error);
}

static void withdraw_order(Station *station)
{
    station->cycle.order.given = false;
    run_leave_unfinished(station);
    if (station->cycle.load->dry_run)
        cycle_plan_again(station);
}

void start_advance(Station *station)
{
    Error error;
    if (!start_order_stands(station)) {
        withdraw_order(station);
    } else if (!carry_out_order(station, &error)) {
        station_complain(station, &error);
        withdraw_order(station);
    }
}

bool start_command(Station *station, const QueuedRequest *queued, Error *error)
{
    Cycle *cycle = &station->cycle;
    const StationCommand *command = &queued->request.command;
    if (!cycle_require_free(station, error))
        return false;
    if (cycle->phase != PHASE_READY)
        return FAIL(error, "Photograph the table first.", "there is no plan to start");
    if (command->id != cycle->plan_id)
        return FAIL(error, "Look at the new one, then start again.", "the plan has changed");
    if (command->kind == COMMAND_DRY_RUN && !cycle->load->kind && !cycle->load->program.inks)
        return FAIL(error, "Check its path in the preview.",
                    "this file uses no ink, so a dry run would do its real work");
    if (!machine_require_ready(station, cycle->needs_parking, error))
        return false;
    start_order_give(station, queued);
    cycle->order.dry_run = command->kind == COMMAND_DRY_RUN;
    cycle->order.given = carry_out_order(station, error) && cycle->order.given;
    return cycle->order.given;
}

/* Only leather that a new photo shows unmoved gets its next coat without a person's word. */
void start_next_coat(Station *station)
{
    Cycle *cycle = &station->cycle;
    Error error;
    cycle->order.checked = true;
    if (!cycle->from_camera || !load_replans(cycle->load)) {
        cycle->photographed_s = INFINITY; /* a new photo would show the work itself */
        cycle_plan_again(station);
    } else if (!cycle_take_photo(station, &error)) {
        cycle_give_up(station, &error);
    }
}

bool start_skip_drying(Station *station, const QueuedRequest *queued, Error *error)
{
    if (station->cycle.phase != PHASE_DRYING)
        return FAIL(error, "", "no coat is drying");
    log_line(LOG_LEVEL_INFO, "%s cut the drying short", queued->request.from.name);
    queue_find(station, station->cycle.job_id)->dry_at = 0;
    start_order_give(station, queued);
    start_next_coat(station);
    return true;
}
