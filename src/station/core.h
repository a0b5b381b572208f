/* The station's insides, shared by the files that make it up. All of this belongs to the station's
 * thread unless a comment says otherwise. The files are listed from the top down, and each calls
 * only those below it. */
#pragma once

#include <stdatomic.h>

#include "base/log.h"
#include "device/camera/camera.h"
#include "station/cycle/cycle.h"
#include "station/library/librarian.h"
#include "station/procedures/guide_record.h"
#include "station/production/production.h"
#include "station/protocol/inbox.h"
#include "station/protocol/peer.h"
#include "station/sheet/sheet.h"
#include "station/station.h"
#include "station/worker.h"

/* What the last job left in the machine, for asking for another tool and for parking. */
typedef struct {
    Settings settings;
    const JobKind *job;  /* NULL before the first */
    JobTool tool;        /* with no name before the first */
    double clear_z_mm;   /* NAN when the program never moved Z */
    double pressure_kpa; /* that a person last said the ink was set to; 0 when unknown */
} Tooling;

typedef struct {
    int64_t photo_id; /* 0 for no wish */
    Box area;
    int longer_px;
} DetailWish;

typedef struct DetailWork DetailWork;

typedef struct {
    Worker worker;
    DetailWish wish;
    DetailWork *work; /* the worker's, while it is busy */
} Magnifier;

/* A procedure's own program, while it runs. */
typedef struct {
    ProgramEnded ended;
    void *context;
} ProcedureRun;

typedef struct {
    bool waiting;
    PhotoOrder order;
    pthread_mutex_t lock; /* the simulated camera's thread reads what follows */
    PhotoOrder simulated;
    Polylines ink;
    Settings settings;
} Shot;

struct Station {
    Site site;
    const Clock *clock;
    Settings settings;
    char settings_file[PATH_MAX], log_file[PATH_MAX];
    int lock, wake;
    pthread_t thread;
    bool stepped, thread_started;
    atomic_bool unattended, ending; /* set by other threads */

    Server *server;
    Inbox inbox;
    Worker worker;
    Magnifier magnifier;
    Librarian *librarian;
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
    SheetDesk sheet;
    Shift shift;

    const Procedure *procedure;
    void *procedure_self;
    const QueuedRequest *procedure_request; /* during Procedure.command */
    ProcedureRun procedure_run;
    GuideRecord guide;

    Snapshot view;
    unsigned changed_parts;
    CycleState shown_state;
    double shown_left_s;
    uint64_t log_cursor;
    bool log_failing;
    double recipes_due_s;
    int64_t calls;
    CallReason call;
    Notice answer; /* to the command in hand, if it has a cause */
};

static inline void station_changed(Station *station, SnapshotPart part)
{
    station->changed_parts |= 1U << part;
}

/* dispatch.c, and the commands that it hands on. */
bool dispatch(Station *station, const QueuedRequest *queued, Error *error);
bool manual_command(Station *station, const QueuedRequest *queued, Error *error);
bool queue_command(Station *station, const QueuedRequest *queued, Error *error);
bool procedure_command(Station *station, const QueuedRequest *queued, Error *error);
bool detail_command(Station *station, const QueuedRequest *queued, Error *error);

/* views.c, journal.c, detail.c */
void views_publish(Station *station);
void journal_refresh(Station *station);
void detail_poll(Station *station);

/* procedure.c */
void procedure_poll(Station *station);
void procedure_close(Station *station);

/* configure.c */
void configure_show(Station *station);
void configure_list_recipes(Station *station);
void configure_watch_recipes(Station *station);

/* devices.c */
bool devices_open(Station *station, Error *error);
void devices_close(Station *station);
bool devices_configure(Station *station, const Settings *old, Error *error);

/* Here come the files of station/cycle/cycle.h, and among them those of production.h and
 * sheet.h. */

/* tank.c */
/* Free the path either way. */
bool tank_plan(const Station *station, Toolpath *path, Error *error);
bool tank_go(Station *station, HaltCounts halt_counts, Error *error);

/* shot.c */
void shot_poll(Station *station);
/* Both end a photo that is awaited. Only the first tells whoever ordered it. */
void shot_abandon(Station *station, const char *cause);
void shot_cancel(Station *station);
bool shot_simulate(void *context, Bytes *photo, Error *error);

/* machine.c */
void machine_refresh(Station *station);
bool machine_is_still(const Station *station);
bool machine_is_over_tank(const Station *station);
bool machine_is_parked(const Station *station);
bool machine_needs_homing(const Station *station);
bool machine_require_ready(const Station *station, bool parked, Error *error);
/* `halt_counts` are those of when the person asked. Call the first before setting the machine
 * going, and the second after: a halt that came in between must still win. */
bool machine_require_no_halt(Station *station, HaltCounts halt_counts, Error *error);
void machine_honour_halts(Station *station, HaltCounts halt_counts);
/* These two honour halts themselves. */
bool machine_start_homing(Station *station, HaltCounts halt_counts, Error *error);
bool machine_start_program(Station *station, const Text *gcode, ProgramTool tool,
                           HaltCounts halt_counts, Error *error);

/* tooling.c. A null job is a G-code file, which runs with whatever is fitted. */
void tooling_recall(Station *station);
/* Refuses, naming the tool, when the job needs another than the one that is fitted. */
bool tooling_require(const Tooling *tooling, const JobKind *job, const Settings *settings,
                     Error *error);
bool tooling_fit(Station *station, const JobKind *job, const Settings *settings, Error *error);
/* Likewise when a person must set the ink's pressure first. */
bool tooling_require_pressure(const Tooling *tooling, const JobKind *job, const Settings *settings,
                              Error *error);
/* Of a job that inks, or 0. */
double tooling_pressure_kpa(const JobKind *job, const Settings *settings);
bool tooling_dyes(const JobKind *job, const Settings *settings);
JobParking tooling_parking(const Tooling *tooling);

/* queue_add.c */
bool queue_add(Station *station, const StationCommand *command, int64_t *id, Error *error);
bool queue_repeat(Station *station, JobRecord job, Error *error);
/* By command->pieces if it has any, else by its number of loads. */
bool queue_change_wanted(Station *station, JobRecord job, const StationCommand *command,
                         Error *error);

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

/* notices.c, which also has those of procedure.h */
void station_answer(Station *station, const char *format, ...) PRINTF_LIKE(2);
void station_call(Station *station, CallReason reason);
void station_clear_scene(Station *station);
