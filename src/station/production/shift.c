/* Who is working, why the machine stands, and how much the ink and the felt have done. */
#include "station/core.h"

#include "station/store/totals.h"

/* Nobody waits this long for a machine: it is a break or a night, and is in no total. */
static const double LONGEST_WAIT_S = 3600;
static const double HOUR_S = 3600, DAY_S = 86400;

/* A day of loads that each make their own job, and then some. */
enum { MOST_TOTALS_SHOWN = 200 };

static void show_totals(Station *station)
{
    /* From a midnight, so that the oldest day is whole. */
    time_t first_at = (time_t)(clock_calendar_s() - (TOTALS_SHOWN_DAYS - 1) * DAY_S);
    struct tm day;
    localtime_r(&first_at, &day);
    day.tm_hour = day.tm_min = day.tm_sec = 0;
    day.tm_isdst = -1;
    TotalsWanted wanted = {mktime(&day), INT64_MAX, MOST_TOTALS_SHOWN};
    Totals totals = {0};
    for (TotalsGrouping by = 0; by < TOTALS_GROUPINGS; by++)
        store_totals(station->store, by, wanted, &totals, NULL);
    free(station->view.totals.items);
    station->view.totals = (TotalViews){totals.items, totals.count};
    station_changed(station, PART_TOTALS);
}

bool shift_open(Station *station, Error *error)
{
    Shift *shift = &station->shift;
    if (!store_shift(station->store, &shift->record, error))
        return false;
    shift->named_s = clock_now_s(station->clock) + shift->record.began_at - clock_calendar_s();
    shift->stood_s = NAN;
    show_totals(station);
    return true;
}

static const char *operator_now(const Station *station)
{
    const Shift *shift = &station->shift;
    double age_s = clock_now_s(station->clock) - shift->named_s;
    return age_s < station->settings.station.shift_h * HOUR_S ? shift->record.operator_name : "";
}

static SupplyView supply_view(double dyed_mm, double reminder_m)
{
    return (SupplyView){dyed_mm / 1000, reminder_m > 0 && dyed_mm / 1000 >= reminder_m};
}

void shift_show(Station *station)
{
    const double *dyed_mm = station->shift.record.dyed_mm;
    SiteView *site = &station->view.site;
    string_copy(site->operator_name, sizeof site->operator_name, operator_now(station));
    site->ink = supply_view(dyed_mm[SUPPLY_INK], station->settings.station.ink_reminder_m);
    site->felt = supply_view(dyed_mm[SUPPLY_FELT], station->settings.station.felt_reminder_m);
}

static bool name_operator(Station *station, const char *typed, Error *error)
{
    char copy[STATION_NAME_SIZE];
    string_copy_printable(copy, sizeof copy, typed);
    const char *name = string_trim(copy);
    if (!store_begin_shift(station->store, name, clock_calendar_s(), error))
        return false;
    station->shift.named_s = clock_now_s(station->clock);
    if (name[0])
        station_announce(station, "the operator is now %s", name);
    else
        station_announce(station, "the shift has ended");
    return true;
}

static bool renew(Station *station, int supply, const char *by, Error *error)
{
    if (supply < 0 || supply >= SUPPLIES)
        return FAIL(error, "Choose the ink or the felt.", "there is no supply %d", supply);
    if (!store_renew_supply(station->store, (Supply)supply, error))
        return false;
    station_announce(station, "%s has %s", operator_now(station)[0] ? operator_now(station) : by,
                     supply == SUPPLY_INK ? "refilled the ink" : "changed the felt");
    return true;
}

bool shift_command(Station *station, const QueuedRequest *queued, Error *error)
{
    const StationCommand *command = &queued->request.command;
    return queue_flush(station, error) &&
           (command->kind == COMMAND_SET_OPERATOR
                ? name_operator(station, command->name, error)
                : renew(station, command->number, queued->request.from.name, error)) &&
           store_shift(station->store, &station->shift.record, error);
}

void shift_account(Station *station)
{
    Shift *shift = &station->shift;
    const Cycle *cycle = &station->cycle;
    double now_s = clock_now_s(station->clock);
    if (cycle_state_is(cycle->state, CYCLE_IS_DRYING))
        shift->dried_s += now_s - shift->accounted_s;
    shift->accounted_s = now_s;
}

void shift_time_run(Station *station, RunRecord *run)
{
    const Shift *shift = &station->shift;
    double speed = site_speed(&station->settings);
    double waited_s = (shift->accounted_s - shift->stood_s - shift->dried_s) * speed;
    run->view.drying_s = shift->dried_s * speed;
    run->view.waiting_s = waited_s > 0 && waited_s <= LONGEST_WAIT_S ? waited_s : 0;
}

void shift_restart_clock(Station *station)
{
    Shift *shift = &station->shift;
    shift->stood_s = shift->accounted_s = clock_now_s(station->clock);
    shift->dried_s = 0;
}

void shift_follow_run(Station *station)
{
    const SiteView *site = &station->view.site;
    bool ink_was_due = site->ink.due, felt_was_due = site->felt.due;
    store_shift(station->store, &station->shift.record, NULL);
    shift_show(station);
    show_totals(station);
    if (site->ink.due && !ink_was_due)
        log_line(LOG_LEVEL_WARNING, "the ink has dyed %.0f m, and is due to be refilled",
                 site->ink.dyed_m);
    if (site->felt.due && !felt_was_due)
        log_line(LOG_LEVEL_WARNING, "the felt has dyed %.0f m, and is due to be changed",
                 site->felt.dyed_m);
}
