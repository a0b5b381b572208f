/* What follows a finished coat: the wait for the next one, or the end of the load. */
#include "station/core.h"

void coats_begin_run(Station *station)
{
    Cycle *cycle = &station->cycle;
    ink_record_begin(&cycle->coats.this_coat, &cycle->load->visits, clock_now_s(station->clock));
}

double coats_wait_s(const Station *station, int feed_percent)
{
    const Cycle *cycle = &station->cycle;
    const Coats *coats = &cycle->coats;
    double now_s = clock_now_s(station->clock), speed = site_speed(&station->settings);
    bool places_known =
        coats->last_coat.reached > 0 && !cycle->load->moved && !cycle->load->needs_confirming;
    if (coats->all_dry_s <= now_s || !places_known)
        return coats->all_dry_s - now_s;
    NextCoat next = {.plan = &cycle->load->visits,
                     .reached = cycle->state == CYCLE_RUNNING ? coats->this_coat.reached : 0,
                     .pace = speed * feed_percent / 100};
    double drying_s = cycle->load->settings.recipe.drying_s / speed;
    return drying_earliest_s(&coats->last_coat, next, drying_s) - now_s;
}

bool coats_wait_for_person(const Station *station)
{
    return station->settings.station.wait_between_coats ||
           !load_can_be_checked(station->cycle.load);
}

static CycleEvent begin_drying(Station *station, JobRecord *job)
{
    Coats *coats = &station->cycle.coats;
    double now_s = clock_now_s(station->clock);
    double real_s = job->drying_s / site_speed(&station->settings);
    polylines_free(&station->cycle.load->done);
    ink_record_reach(&coats->this_coat, INFINITY, now_s);
    ink_record_free(&coats->last_coat);
    coats->last_coat = coats->this_coat;
    coats->this_coat = (InkRecord){0};
    coats->all_dry_s = now_s + real_s;
    coats->due_s = now_s + coats_wait_s(station, 100);
    job->state = JOB_DRYING;
    job->dry_at = clock_calendar_s() + real_s;
    station_announce(station, "%s: coat %d of %d is done, and dries", job->name, job->coats_done,
                     job->coats);
    station->cycle.order.kind = ORDER_WHEN_DRY;
    return order_stands(station) && !coats_wait_for_person(station) ? EVENT_COAT_DONE
                                                                    : EVENT_COAT_DONE_WAITS;
}

static CycleEvent finish_load(Station *station, JobRecord *job)
{
    Cycle *cycle = &station->cycle;
    job->coats_done = 0;
    job->dry_at = 0;
    Text counted = {0};
    tally_load(station, job, &counted);
    job->loads_done++;
    int remaining = piece_counts_remaining(&job->pieces);
    if (piece_counts_wanted(&job->pieces) > 0)
        job->loads_wanted = job->loads_done + (remaining > 0);
    job->state = job->loads_done < job->loads_wanted ? JOB_QUEUED : JOB_DONE;
    cycle_forget_coats(cycle);
    table_free(&cycle->table); /* it is about to be replaced */
    if (job->state == JOB_DONE && job->loads_done > 1 && counted.size > 0)
        station_announce(station, "%s is done: %d good and %d rejected in all", job->name,
                         job->pieces.good, job->pieces.rejected);
    else if (job->state == JOB_DONE)
        station_announce(station, "%s is done%s", job->name, text_string(&counted));
    else if (remaining > 0)
        station_announce(station, "%s: load %d is done%s, %d still to make", job->name,
                         job->loads_done, text_string(&counted), remaining);
    else
        station_announce(station, "%s: load %d of %d is done%s", job->name, job->loads_done,
                         job->loads_wanted, text_string(&counted));
    text_free(&counted);
    station_call(station, CALL_LOAD_DONE);
    return EVENT_LOAD_DONE;
}

CycleEvent coats_finish(Station *station, JobRecord *job)
{
    station->cycle.load->moved = false;
    return ++job->coats_done < job->coats ? begin_drying(station, job) : finish_load(station, job);
}
