/* Everything that a screen may know about the station. Text is valid UTF-8 without control
 * characters. Times of day are Unix seconds, 0 for "never". The snapshot is divided into parts that
 * travel only when they change; `revision` tells a screen which ones did.
 *
 * A released screen ignores a field that it does not know, but refuses an unknown value of an enum.
 * So add fields, never values. */
#pragma once

#include "station/protocol/library_list.h"
#include "station/protocol/scene.h"

enum { STATION_NAME_SIZE = 96, STATION_TEXT_SIZE = 400, STATION_PATH_SIZE = 1024 };
enum { TOTALS_SHOWN_DAYS = 31 };

typedef enum {
    STATION_OFFLINE,
    STATION_IDLE,
    STATION_JOGGING,
    STATION_HOMING,
    STATION_RUNNING,
    STATION_HELD,
    STATION_ALARM,
    STATION_STATES
} StationState;

typedef enum {
    JOB_QUEUED,
    JOB_READY,
    JOB_RUNNING,
    JOB_DRYING,
    JOB_DONE,
    JOB_FAILED,
    JOB_INTERRUPTED,
    JOB_CANCELLED,
    JOB_STATES
} JobState;

/* Something wrong, and what to do about it. An empty cause means that nothing is. */
typedef struct {
    char cause[STATION_TEXT_SIZE];
    char remedy[STATION_TEXT_SIZE];
} FaultText;

typedef enum {
    SHOWN_NO_TOOL, /* no job yet, or a G-code file, which does not say */
    SHOWN_FELT_TIP,
    SHOWN_PEN,
    SHOWN_LASER,
    SHOWN_CUTTER
} ShownTool;

typedef struct {
    ShownTool kind;
    char name[STATION_NAME_SIZE]; /* "4 mm felt tip" */
} ToolView;

/* What COMMAND_TANK does. */
typedef enum { SHOWN_PARK_IN_TANK, SHOWN_PARK_LIFTED, SHOWN_PARK_AS_IT_IS } ShownParking;

typedef struct {
    StationState state;
    char controller[STATION_NAME_SIZE]; /* firmware and port */
    bool homed;
    double x_mm, y_mm, z_mm;
    SceneBox limits;
    double tank_x_mm, tank_y_mm;
    bool tip_down, ink_on, spin_on;
    bool in_tank;
    bool tip_drying_out; /* idle and out of the tank for too long */
    int feed_percent;
    double feed_mm_min;
    FaultText fault;   /* why it is offline or in alarm */
    FaultText warning; /* the controller's settings disagree with ours */
    ToolView tool;     /* the one that the last job ran with, remembered across restarts */
    ShownParking parking;
    bool over_tank;        /* else a purge needs StationCommand.away_from_tank */
    bool tip_out_of_water; /* a felt tip that is not known to be in its tank: warn on quitting */
    FaultText guard;       /* why nothing would stop the machine if panto were killed */
    bool origin_missing;   /* X0 Y0 has never been set in the controller */
    bool stopping;         /* after a stop or a fault, until the controller has restarted */
    bool emergency_stop;   /* pressed; homing is refused */
    char pause_reason[STATION_TEXT_SIZE]; /* why the program itself is held, or empty */
} MachineView;

typedef struct {
    bool connected;
    char source[STATION_NAME_SIZE];
    char model[STATION_NAME_SIZE];
    char battery[STATION_NAME_SIZE];
    char exposure[STATION_NAME_SIZE]; /* ISO, aperture and shutter */
    char focus[STATION_NAME_SIZE];
    double blur_mm; /* width of the edges in the last photo; 0 when unknown */
    int64_t last_photo_at;
    bool calibrated;
    int64_t calibrated_at;
    double calibration_rms_px; /* 0 for a plain scale */
    FaultText fault;
    bool marks_due;      /* jobs are refused until a sheet of marks is measured */
    bool awaits_shutter; /* a person must take the photo now */
} CameraView;

/* What the station expects of a person now. The screen words it, with its own keys. */
typedef enum {
    NEXT_WAIT,       /* `work.activity` or the machine's state says for what */
    NEXT_CONNECT,    /* machine.fault says how */
    NEXT_HOME,       /* COMMAND_HOME */
    NEXT_PHOTOGRAPH, /* lay the leather, then COMMAND_PHOTOGRAPH */
    NEXT_START,      /* check the preview, then COMMAND_START */
    NEXT_CONTINUE,   /* held: COMMAND_RESUME or COMMAND_STOP */
    NEXT_RECOVER,    /* interrupted: COMMAND_RECOVER, or COMMAND_PHOTOGRAPH to plan the rest */
    NEXT_TANK,       /* COMMAND_TANK */
    NEXT_MEND,       /* work.refusal says what; then COMMAND_PHOTOGRAPH */
    NEXT_PROCEDURE,  /* the open procedure leads */
    NEXT_STEPS
} NextStep;

typedef enum {
    STAGE_IDLE,
    STAGE_HOMING,  /* for COMMAND_RECOVER */
    STAGE_PARKING, /* likewise */
    STAGE_PHOTO,
    STAGE_PLANNING,
    STAGE_READY,
    STAGE_RUNNING,
    STAGE_DRYING,
    STAGE_WARNING /* the last seconds of drying, when the next coat will start by itself */
} WorkStage;

/* Why the station calls for a person. */
typedef enum { CALL_NONE, CALL_LOAD_DONE, CALL_NEEDS_PERSON, CALL_ABOUT_TO_MOVE } CallReason;

/* A search for a layout. The figures are those of Snapshot.draft. */
typedef struct {
    bool running; /* COMMAND_ACCEPT_LAYOUT and COMMAND_PHOTOGRAPH end it */
    size_t parts;
    double used_share; /* of the sheet */
    double length_mm;  /* that the parts take when all are placed; else 0 */
    double fraction, seconds_left;
} SearchView;

/* The job in hand: being photographed, planned, run or dried, or the last one that was. */
typedef struct {
    NextStep next;
    char activity[STATION_NAME_SIZE]; /* "Photographing", "Planning"...; empty when there is none */
    double activity_fraction;         /* below 0 when unknown */

    int64_t job_id; /* 0 for none */
    JobState job_state;
    int64_t plan_id; /* names the plan shown, for COMMAND_START; 0 when nothing can be started */
    bool can_leave_out;
    bool resuming;      /* the plan covers only what an interrupted run left */
    bool leather_moved; /* planned anew because it moved: say so when asking to start */
    bool dry_run;
    int coat, coats; /* coat counts from 1 */
    double fraction;
    double seconds_left;        /* of this coat; its estimate before it starts */
    double drying_seconds_left; /* real seconds on a real machine, simulated ones otherwise */
    size_t scene_points_done;
    char summary[STATION_TEXT_SIZE]; /* one line: patches, lengths, time */
    FaultText warning;               /* about a plan that may still run */
    FaultText refusal;               /* why there is no plan, or why the run ended early */

    WorkStage stage;
    bool moves_by_itself;  /* the machine will move with no further key, unless held or stopped */
    bool coats_wait;       /* each further coat of this job waits for COMMAND_START */
    double drying_s;       /* the least time between two coats on one edge */
    ToolView tool;         /* that this job needs */
    bool tool_change;      /* it is not machine.tool: a start needs StationCommand.tool_fitted */
    bool leather_in_doubt; /* it moved after a coat, so may be new: see same_leather */
    bool already_done;     /* it lies just as the load that was finished last */
    bool can_recover;      /* COMMAND_RECOVER */
    bool can_restart_load; /* COMMAND_RESTART_LOAD */
    bool pressure_change;  /* a person must set it: a start needs StationCommand.pressure_set */
    CallReason call;       /* of the latest call */
    int64_t calls;         /* ring the bell when this grows */
    double pressure_kpa;   /* of the ink, from the recipe; 0 when it names none */

    bool cuts_sheet; /* the job lays parts out on a sheet */
    SearchView search;
    int64_t sheet_id;   /* names the sheet shown, for marking it; 0 when none can be marked */
    bool can_save_rest; /* COMMAND_SAVE_REST */
} WorkView;

typedef struct {
    int you; /* the screen that receives this snapshot; ids start at 1 */
    int screens;
    int holder; /* 0 when nobody has control: the first to ask, or to command, gets it */
    char holder_name[STATION_NAME_SIZE];
    int asker; /* waits for the holder's answer; 0 for none */
    char asker_name[STATION_NAME_SIZE];
} ControlView;

typedef enum { SUPPLY_INK, SUPPLY_FELT, SUPPLIES } Supply;

typedef struct {
    double dyed_m; /* since it was last renewed */
    bool due;
} SupplyView;

typedef struct {
    bool demo;
    char state_dir[STATION_PATH_SIZE];
    char settings_file[STATION_PATH_SIZE]; /* where COMMAND_SET_SETTING writes */
    char default_recipe[STATION_NAME_SIZE];
    FaultText storage;                     /* a full or failing disk */
    char operator_name[STATION_NAME_SIZE]; /* empty until somebody begins a shift */
    SupplyView ink, felt;
    char guide_step[STATION_NAME_SIZE]; /* see guide_steps.h; empty when the guide is over */
} SiteView;

typedef struct {
    int64_t id;
    char name[STATION_NAME_SIZE];
    char recipe[STATION_NAME_SIZE];
    char kind[STATION_NAME_SIZE]; /* dye, trace, cut, relief, gcode */
    char file[STATION_NAME_SIZE]; /* the name of its photo or G-code file; empty with the camera */
    JobState state;
    int loads_done, loads_wanted;
    int coat, coats;
    double seconds_left; /* for all its loads; below 0 until a plan gives an estimate */
    bool resumes;        /* after a stop it does only what is left; else it begins again */
    char code[STATION_NAME_SIZE];
    int pieces_wanted; /* 0 for a job that asks for loads; else loads_wanted is only "one more" */
    int pieces_good, pieces_rejected, pieces_remaining;
    char parts[STATION_TEXT_SIZE]; /* the counts of each part, in words */
} JobView;

/* One run of the machine: a coat of a load, or a dry run. */
typedef struct {
    int64_t job_id;
    char name[STATION_NAME_SIZE];
    char recipe[STATION_NAME_SIZE];
    char started_by[STATION_NAME_SIZE];
    JobState outcome; /* running, done, failed or interrupted */
    bool dry_run;
    int load, coat;
    int64_t started_at;
    double seconds;
    int patches;
    double work_mm;
    char note[STATION_TEXT_SIZE];
    char operator_name[STATION_NAME_SIZE];
    int pieces_good, pieces_rejected; /* on the run that finished its load */
    double drying_s, waiting_s;       /* how long the machine stood before it, and why */
} RunView;

typedef enum { TOTALS_BY_DAY, TOTALS_BY_JOB, TOTALS_BY_OPERATOR, TOTALS_GROUPINGS } TotalsGrouping;

/* The runs of one day, job or operator, added up. */
typedef struct {
    TotalsGrouping by;
    int64_t job_id; /* for TOTALS_BY_JOB */
    char name[STATION_NAME_SIZE];
    int loads, pieces_good, pieces_rejected;
    double edge_m, running_s, drying_s, waiting_s;
} TotalView;

typedef struct {
    char name[STATION_NAME_SIZE];
    char kind[STATION_NAME_SIZE];
    char summary[STATION_TEXT_SIZE]; /* or why it cannot be used */
    bool usable;
    bool needs_file;  /* its kind does not work from the camera */
    bool takes_sheet; /* its file may be a drawing, or the name of a saved rest */
    ToolView tool;
} RecipeView;

/* The unit, range, default and help are in the settings table, under the same name. */
typedef struct {
    char name[STATION_NAME_SIZE]; /* section.key */
    char value[STATION_PATH_SIZE];
} SettingView;

/* A value in which a recipe differs from the station's settings. */
typedef struct {
    char recipe[STATION_NAME_SIZE];
    char name[STATION_NAME_SIZE]; /* section.key */
    char value[STATION_PATH_SIZE];
} RecipeValue;

typedef enum {
    LINE_INFO,
    LINE_WARNING,
    LINE_ERROR,
    LINE_SENT,     /* console: to the controller */
    LINE_RECEIVED, /* console: from it */
    LINE_KINDS
} LineKind;

typedef struct {
    int64_t serial; /* grows by one a line */
    int64_t at;
    LineKind kind;
    char text[STATION_TEXT_SIZE];
} LineView;

/* A station-side procedure (station/procedures/procedure.h), such as the guided calibration. */
typedef struct {
    char name[STATION_NAME_SIZE]; /* empty when none is open */
    struct json_t *state;         /* as the procedure published it, or NULL; borrowed */
} ProcedureView;

/* The answer to one of this screen's own commands, or news for all screens. */
typedef struct {
    int64_t serial; /* grows with each notice; 0 before the first */
    bool refused;
    FaultText text;
} Notice;

/* clang-format off */
typedef struct { JobView *items; size_t count; } JobViews;
typedef struct { RunView *items; size_t count; } RunViews;
typedef struct { RecipeView *items; size_t count; } RecipeViews;
typedef struct { SettingView *items; size_t count; } SettingViews;
typedef struct { LineView *items; size_t count; } LineViews;
typedef struct { TotalView *items; size_t count; } TotalViews;
typedef struct { RecipeValue *items; size_t count; } RecipeValues;
/* clang-format on */

typedef enum {
    PART_MACHINE,
    PART_CAMERA,
    PART_WORK,
    PART_CONTROL,
    PART_SITE,
    PART_JOBS,
    PART_HISTORY,
    PART_RECIPES,
    PART_SETTINGS,
    PART_LOG,
    PART_CONSOLE,
    PART_PROCEDURE,
    PART_SCENE,
    PART_DETAIL,
    PART_TOTALS,
    PART_RECIPE_VALUES,
    PART_LIBRARY,
    PART_DRAFT,
    PART_NOTICE,
    SNAPSHOT_PARTS
} SnapshotPart;

typedef struct {
    uint64_t revision[SNAPSHOT_PARTS]; /* changes when the part does */
    MachineView machine;
    CameraView camera;
    WorkView work;
    ControlView control;
    SiteView site;
    JobViews jobs;    /* unfinished ones in running order, then the latest finished, newest first */
    RunViews history; /* the latest, newest first */
    TotalViews totals; /* of the last TOTALS_SHOWN_DAYS */
    RecipeViews recipes;
    RecipeValues recipe_values;
    SettingViews settings;
    LineViews log;     /* the latest, oldest first */
    LineViews console; /* likewise; without status polls and a job's own lines */
    ProcedureView procedure;
    Scene scene;
    Scene draft; /* the best layout of a search so far, as SCENE_WORK lines over the scene */
    SceneDetail detail;
    LibraryList library;
    Notice notice;
} Snapshot;

const char *station_state_name(StationState state);
const char *job_state_name(JobState state);
bool job_state_is_final(JobState state); /* done, failed or cancelled */
void snapshot_free(Snapshot *snapshot);
