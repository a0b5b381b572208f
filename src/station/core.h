/* The station's insides, shared by the files that make it up. All of this belongs to the station's
 * thread unless a comment says otherwise. */
#pragma once

#include <stdatomic.h>

#include "base/log.h"
#include "device/camera/camera.h"
#include "station/cycle/load.h"
#include "station/protocol/inbox.h"
#include "station/protocol/peer.h"
#include "station/station.h"
#include "station/worker.h"

typedef enum {
    PHASE_NONE, /* no plan; a load may still be shown, or remembered for resuming */
    PHASE_PHOTO,
    PHASE_PLANNING, /* the load belongs to the worker */
    PHASE_READY,
    PHASE_RUNNING,
    PHASE_DRYING
} CyclePhase;

/* A person's word to start. It stands through a check of the leather and between coats, and is void
 * after a hold, a stop or a fault, or once the leather has moved. */
typedef struct {
    bool given, dry_run, checked;
    HaltCounts halt_counts;
    unsigned faults;
    char by[STATION_NAME_SIZE];
} StartOrder;

typedef struct {
    CyclePhase phase;
    int64_t job_id, plan_id;
    int load_number;
    Load *load;
    Table table;         /* a copy of the load's, usable while it is planned */
    Omissions omissions; /* likewise; the operator's latest */
    bool refused;        /* the last photo or plan was */
    bool comparing;      /* the plan in the making is from a new photo */
    bool last_load_had_omissions;
    bool omissions_changed, editable, needs_parking, from_camera;
    double photographed_s; /* -INFINITY once the leather may have been touched */
    StartOrder order;
    RunRecord run;
    bool unsaved_progress;
    double saved_s, dry_s;
} Cycle;

/* Where the last job left the machine, for the way back to its parking place. */
typedef struct {
    Settings settings;
    bool from_job;
    double clear_z_mm; /* NAN when the program never moved Z */
} Tooling;

typedef struct {
    bool waiting;
    PhotoOrder order;
    pthread_mutex_t lock; /* the simulated camera's thread reads what follows */
    PhotoOrder simulated;
    Settings settings;
} Shot;

struct Station {
    Site site;
    const Clock *clock;
    Settings settings;
    char settings_file[PATH_MAX], log_file[PATH_MAX];
    int lock, wake;
    pthread_t thread;
    bool thread_started;
    atomic_bool unattended, ending; /* set by other threads */

    Server *server;
    Inbox inbox;
    Worker worker;
    Controller *controller;
    ControllerStatus machine;
    Tooling tooling;
    bool going_to_tank;
    bool homing_due; /* whatever interrupted the run may also have cost the motors steps */
    size_t transcript_cursor;
    Camera *camera;
    Shot shot;

    Store *store;
    Archive archive;
    JobRecords jobs;
    bool unsaved; /* the disk has yet to take the end of cycle.run, and unsaved_job */
    JobRecord unsaved_job;
    double retry_s;
    Cycle cycle;

    const Procedure *procedure;
    void *procedure_self;

    Snapshot view;
    unsigned changed_parts;
    CyclePhase shown_phase;
    double shown_left_s;
    uint64_t log_cursor;
    bool log_failing;
    double recipes_due_s;
    Notice answer; /* to the command in hand, if it has a cause */
};

static inline void station_changed(Station *station, SnapshotPart part)
{
    station->changed_parts |= 1U << part;
}

/* dispatch.c */
bool dispatch(Station *station, const QueuedRequest *queued, Error *error);
void station_answer(Station *station, const char *format, ...) PRINTF_LIKE(2);

/* devices.c */
bool devices_open(Station *station, Error *error);
void devices_close(Station *station);
bool devices_configure(Station *station, const Settings *old, Error *error);

/* machine.c */
void machine_refresh(Station *station);
bool machine_is_still(const Station *station);
bool machine_is_parked(const Station *station);
bool machine_require_ready(const Station *station, bool parked, Error *error);

/* manual.c */
bool manual_command(Station *station, const QueuedRequest *queued, Error *error);
/* Call it after setting the machine going: a halt that came meanwhile must still win. */
void manual_honour_halts(Station *station, HaltCounts halt_counts);

/* tank.c */
bool tank_go(Station *station, Error *error);
bool tank_is_wet(const Station *station);

/* shot.c */
void shot_poll(Station *station);
void shot_abandon(Station *station, const char *cause);
bool shot_simulate(void *context, Bytes *photo, Error *error);

/* queue.c */
JobRecord *queue_find(Station *station, int64_t id);
JobRecord *queue_next(Station *station);
bool queue_reload(Station *station, Error *error);
/* Changes nothing if the disk does not take it. */
bool queue_save(Station *station, const JobRecord *job, const RunRecord *run, Error *error);
/* For what has happened already: it shows at once, and is offered to the disk until taken. */
void queue_record(Station *station, const JobRecord *job);
bool queue_flush(Station *station, Error *error);
void queue_tidy(Station *station);

/* queue_commands.c */
bool queue_command(Station *station, const StationCommand *command, Error *error);
bool queue_add(Station *station, const StationCommand *command, int64_t *id, Error *error);

/* cycle.c */
bool cycle_photograph(Station *station, int64_t id, Error *error);
const JobRecord *cycle_job_to_photograph(Station *station, int64_t id);
bool cycle_leave_out(Station *station, const StationCommand *command, Error *error);
bool cycle_take_photo(Station *station, Error *error);
void cycle_plan(Station *station, bool dry_run);
void cycle_give_up(Station *station, const Error *error);
void cycle_plan_again(Station *station);
bool cycle_is_busy(const Station *station);
bool cycle_require_free(const Station *station, Error *error);

/* cycle_load.c */
bool cycle_take_job(Station *station, const JobRecord *job, Error *error);
bool cycle_job_needs_parking(const JobRecord *job);
void cycle_recall(Station *station);
void cycle_drop_plan(Station *station);
void cycle_drop_load(Station *station);
void cycle_show_plan(Station *station);

/* start.c */
bool start_command(Station *station, const QueuedRequest *queued, Error *error);
void start_next_coat(Station *station);
bool start_skip_drying(Station *station, const QueuedRequest *queued, Error *error);
bool start_order_stands(Station *station);
void start_order_give(Station *station, const QueuedRequest *queued);
void start_advance(Station *station);

/* run.c */
bool run_new_record(Station *station, const JobRecord *job, RunRecord *run, Error *error);
bool run_launch(Station *station, Error *error);
void run_follow(Station *station);
void run_halted(Station *station, const QueuedRequest *queued);
void run_leave_unfinished(Station *station);

/* configure.c */
void configure_show(Station *station);
void configure_watch_recipes(Station *station);

/* procedure.c */
bool procedure_command(Station *station, const StationCommand *command, Error *error);
void procedure_close(Station *station);

/* views.c, journal.c */
void views_publish(Station *station);
void views_clear_scene(Station *station);
void journal_refresh(Station *station);
