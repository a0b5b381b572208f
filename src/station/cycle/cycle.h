/* The job in hand. The files are listed from the top down, and each calls only those below it. */
#pragma once

#include "station/cycle/load.h"
#include "station/cycle/states.h"
#include "station/protocol/inbox.h"

typedef struct Station Station;

typedef enum {
    ORDER_NOW,
    ORDER_DRY_RUN,
    ORDER_TO_PLAN, /* a recovery under changed settings: a person must see the plan */
    ORDER_WHEN_DRY /* a further coat, or a recovery: no edge may be early */
} OrderKind;

/* A person's word to start, in the states that are CYCLE_IS_ORDERED. It stands through a check of
 * the leather and between coats, and is void after a hold, a stop or a fault. */
typedef struct {
    OrderKind kind;
    HaltCounts halt_counts;
    unsigned faults;
    char by[STATION_NAME_SIZE];
} StartOrder;

/* Times are on the station's clock. */
typedef struct {
    InkRecord this_coat, last_coat;
    double all_dry_s; /* the last coat's last edge; all that is known of it after a restart */
    double due_s;     /* when the wait ends, in the states that are CYCLE_IS_DRYING */
} Coats;

typedef struct {
    CycleState state; /* changed by cycle_raise() alone */
    int64_t job_id, plan_id, photo_id;
    int64_t tool_asked_for_plan, pressure_asked_for_plan;
    int load_number;
    Load *load;
    Table table;         /* a copy of the load's, usable while it is planned */
    Omissions omissions; /* likewise; the operator's latest */
    Patches finished;    /* the leather of the load that was finished last */
    Patches left_out;    /* what lay beside it, and was not dyed */
    char finished_recipe[STATION_NAME_SIZE];
    double photographed_s; /* -INFINITY once the leather may have been touched */
    StartOrder order;
    Coats coats;
    RunRecord run;
    Checkpoint saved; /* of the run, and when the disk was last offered one */
    double saved_s;
} Cycle;

/* cycle_commands.c: each checks a person's command, and raises its event. */
bool cycle_photograph(Station *station, const QueuedRequest *queued, Error *error);
bool cycle_leave_out(Station *station, const QueuedRequest *queued, Error *error);
bool cycle_start(Station *station, const QueuedRequest *queued, Error *error);
bool cycle_skip_drying(Station *station, const QueuedRequest *queued, Error *error);
bool cycle_recover(Station *station, const QueuedRequest *queued, Error *error);
bool cycle_restart_load(Station *station, const QueuedRequest *queued, Error *error);
bool cycle_can_recover(Station *station);
bool cycle_can_restart_load(Station *station);

/* cycle_run_commands.c: likewise, for a job that is under way. */
bool cycle_halt(Station *station, const QueuedRequest *queued, Error *error);
bool cycle_resume(Station *station, const QueuedRequest *queued, Error *error);
bool cycle_set_feed(Station *station, const QueuedRequest *queued, Error *error);

/* cycle.c */
/* Follows the table until no event is left. False, with the error, if an action failed. */
bool cycle_raise(Station *station, CycleEvent event, Error *error);
/* Raises what the machine and the clock have brought since the last turn. */
void cycle_watch(Station *station);

/* run.c */
CycleEvent run_launch(Station *station, Error *error);
void run_follow(Station *station);
CycleEvent run_end(Station *station, Error *error);

/* plan_result.c */
/* Shows and records what the worker has made, and says how it went. */
CycleEvent plan_result_take(Station *station, Error *error);

/* coats.c */
void coats_begin_run(Station *station);
/* Records the job's finished coat in `job`, and says what follows it. */
CycleEvent coats_finish(Station *station, JobRecord *job);
/* How long the plan in hand must wait, or be ahead if it runs, so that no edge is early. */
double coats_wait_s(const Station *station, int feed_percent);
bool coats_wait_for_person(const Station *station);

/* cycle_load.c */
bool cycle_is_busy(const Station *station);
bool cycle_require_free(const Station *station, Error *error);
const JobRecord *cycle_job_to_photograph(Station *station, int64_t id);
bool cycle_job_needs_parking(const JobRecord *job);
bool cycle_take_job(Station *station, const JobRecord *job, Error *error);
/* Whether the load in hand has the settings that its last run had. */
bool cycle_settings_are_last_runs(Station *station);
void cycle_recall(Station *station);
void cycle_forget_coats(Cycle *cycle);
void cycle_leave_unfinished(Station *station);
void cycle_drop_load(Station *station);
/* Whether the leather may be other than the one that had the earlier coats. */
bool cycle_leather_in_doubt(Station *station);
bool cycle_new_run(Station *station, const JobRecord *job, RunRecord *run, Error *error);

/* order.c */
void order_give(Station *station, const QueuedRequest *queued, OrderKind kind);
bool order_was_halted(Station *station);
bool order_stands(Station *station);
