/* A procedure is guided work beside the queue, such as calibrating or digitizing, with its own
 * commands and published state. A file station/NAME_procedure.c that defines
 * `const Procedure NAME_procedure` is found by the build.
 *
 * One is open at a time, and no job starts meanwhile; jogging, homing and the like still work. All
 * its functions run on the station's thread and must be quick: long work goes to station_work. It
 * stays open when its screen is lost, and is closed when the station ends. */
#pragma once

#include <jansson.h>

#include "base/progress.h"
#include "job/job.h"
#include "settings/settings.h"
#include "station/protocol/command.h"

typedef struct Station Station;

typedef struct {
    const char *name;
    /* Returns `self`, or NULL with the error. */
    void *(*open)(Station *station, const StationCommand *command, Error *error);
    /* COMMAND_PROCEDURE, whose name is the action. The error goes to its sender. */
    bool (*command)(void *self, const StationCommand *command, Error *error);
    void (*tick)(void *self);  /* may be NULL */
    double tick_s;             /* the longest between ticks */
    void (*close)(void *self); /* never while its work runs; a photo it awaits is dropped */
} Procedure;

/* The station's own, changed in place by a reload. Work on another thread needs a copy. */
const Settings *station_settings(const Station *station);
const MachineView *station_machine(const Station *station);
bool station_is_demo(const Station *station);

/* Takes the reference; screens see it as Snapshot.procedure.state. Do not change it afterwards. */
void station_publish(Station *station, json_t *state);
/* Takes the scene's memory (see scene_build.h), and shows it until the procedure closes. */
void station_show(Station *station, Scene *scene);
/* A notice for every screen, and a line in the log. */
void station_announce(Station *station, const char *format, ...) PRINTF_LIKE(2);
void station_complain(Station *station, const Error *error);

typedef struct {
    /* Called once, later. With a photo, it may take the bytes by zeroing them; else `error` says
     * why there is none. */
    void (*taken)(void *context, Bytes *photo, const Error *error);
    void *context;
    /* What the simulated camera shows, drawn on its thread from a copy of the settings. */
    bool (*simulate)(const Settings *settings, uint64_t seed, Bytes *photo, Error *error);
    /* Used instead when set. It also gets the lines that the simulated machine inked last. */
    bool (*simulate_ink)(const Settings *settings, const Polylines *ink, uint64_t seed,
                         Bytes *photo, Error *error);
    uint64_t seed;
} PhotoOrder;

/* Refused unless the gantry is parked and still. Any motion, or a stop, ends it with an error. */
bool station_photograph(Station *station, PhotoOrder order, Error *error);

typedef struct {
    const char *activity; /* shown until `progress` says otherwise: "Calibrating" */
    void (*work)(void *context, const Progress *progress); /* on the worker's thread */
    void (*done)(void *context);                           /* then on the station's */
    void *context;
} Task;

/* Refused while other work or a photo is under way. `done` and `taken` may start more. */
bool station_work(Station *station, Task task, Error *error);

/* Called once, later. The error is NULL when the program ran to its end. */
typedef void (*ProgramEnded)(void *context, const Error *error);

/* Runs a verified program with the tool of that kind of job, from within Procedure.command alone.
 * Refused unless the gantry is parked with no work or photo under way, and, if another tool is
 * fitted, unless the command says tool_fitted. The procedure cannot be closed meanwhile. */
bool station_run_program(Station *station, const JobKind *tool_of, const Text *gcode,
                         ProgramEnded ended, void *context, Error *error);

/* Saves "section.key" in the editable settings file, then reloads. */
bool station_set(Station *station, const char *name, const char *value, Error *error);
/* Reads every settings file again; on failure the old settings stay. */
bool station_reload(Station *station, Error *error);

/* The editable settings file, for changing several keys at once before station_reload. */
const char *station_settings_file(const Station *station);
