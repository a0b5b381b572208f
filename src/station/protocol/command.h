/* What a screen may ask of the station. Anyone may hold, stop, export the history and ask for
 * control; the rest needs control. A command that cannot be obeyed comes back as a refused Notice,
 * and is never kept for later. Each kind's comment names the fields it reads; leave the others
 * zero. */
#pragma once

#include "station/protocol/snapshot.h"

/* A held jog ends by itself this long after the last COMMAND_JOG_HOLD. */
enum { JOG_LEASE_MS = 150 };
enum { LEAST_SCAR_MM = 1, MOST_SCAR_MM = 300 };

typedef enum {
    COMMAND_STOP,
    COMMAND_HOLD,
    COMMAND_ASK_CONTROL,
    COMMAND_GRANT_CONTROL, /* to the asker; with none waiting, gives control up */
    COMMAND_DENY_CONTROL,

    /* Photographs (or reads the job's file) and plans. It never moves the machine: the gantry must
     * be parked. For an interrupted job, compares with its photo and plans what is left.
     * id: the job, or 0 for the next one, or for a new one of the default recipe. */
    COMMAND_PHOTOGRAPH,
    COMMAND_START,       /* id: the work.plan_id that was confirmed; tool_fitted, same_leather */
    COMMAND_DRY_RUN,     /* id: likewise; tool_fitted */
    COMMAND_RESUME,      /* a held run */
    COMMAND_SKIP_DRYING, /* checks the leather and starts the next coat now */
    COMMAND_FEED,        /* number: percent, 10 to 200 */
    /* Carries on with an interrupted job: homes if that is due, parks, photographs, compares and
     * runs. It stops at a plan if the leather has moved. id: work.job_id; tool_fitted. */
    COMMAND_RECOVER,
    /* Forgets the coats that this load has had, and plans the first again. It never moves the
     * machine. id: work.job_id. */
    COMMAND_RESTART_LOAD,
    /* Asks for Snapshot.detail. id: scene.photo_id; the box from (x, y) to (to_x, to_y); number:
     * pixels along its longer side, DETAIL_MOST_PX at most. Only the latest is answered. */
    COMMAND_DETAIL,

    COMMAND_LEAVE_OUT_PATCH,   /* patch; puts it back if it was left out */
    COMMAND_LEAVE_OUT_RING,    /* patch, ring; likewise */
    COMMAND_LEAVE_OUT_STRETCH, /* patch, ring; from (x, y) to (to_x, to_y) in the ring's order */
    COMMAND_RESTORE,           /* patch: puts back all that is left out of it; -1 for every patch */
    COMMAND_LEAVE_OUT_REJECTS, /* every patch that the library calls bad or unknown */

    COMMAND_ACCEPT_LAYOUT, /* ends work.search with its best layout, as a stop does too */
    /* These four nest the sheet again, from the same photo. id: work.sheet_id. */
    COMMAND_MARK_SCAR,   /* from (x, y) to (to_x, to_y); number: its width in mm */
    COMMAND_UNMARK_SCAR, /* the one at (x, y), or else the latest */
    COMMAND_SET_GRAIN,   /* number: degrees anticlockwise from X; -1 for the recipe's own */
    COMMAND_CLEAR_MARKS,
    COMMAND_SAVE_REST, /* name */

    /* name, recipe, code; number: loads, or else pieces; text: a file's full path, or the name
     * that the rest of a sheet was saved under. */
    COMMAND_ADD_JOB,
    COMMAND_MOVE_JOB,       /* id; number: -1 earlier, 1 later */
    COMMAND_REPEAT_JOB,     /* id */
    COMMAND_CANCEL_JOB,     /* id */
    COMMAND_SET_LOADS,      /* id; number: loads wanted, or else pieces */
    COMMAND_EXPORT_HISTORY, /* as CSV into the state directory; the notice names the file */
    COMMAND_CHOOSE_JOB,     /* code: that job becomes the next one. It starts nothing */
    COMMAND_SET_OPERATOR,   /* name: who works from now on; empty ends the shift */
    COMMAND_SUPPLY_RENEWED, /* number: the Supply that was refilled or changed */

    COMMAND_JOG_STEP, /* x, y, z: mm, 10 at most; feed_mm_min. Dropped while steps are piling up */
    COMMAND_JOG_HOLD, /* x, y, z: -1, 0 or 1; feed_mm_min. Repeat within JOG_LEASE_MS */
    COMMAND_JOG_CANCEL,
    COMMAND_HOME,
    COMMAND_UNLOCK,
    COMMAND_TANK,
    COMMAND_TIP,     /* number: 1 down, 0 up */
    COMMAND_SPIN,    /* number: 1 on, 0 off */
    COMMAND_PURGE,   /* number: 1 opens the ink for machine.purge_s, 0 shuts it; away_from_tank */
    COMMAND_CONSOLE, /* text: one line for the controller */

    COMMAND_SET_SETTING, /* name: section.key; text: the value. Checked, saved and applied */
    COMMAND_RELOAD,      /* reads the settings and the recipes again */
    COMMAND_NEW_RECIPE,  /* recipe: its name; name: the recipe that it is a copy of */
    COMMAND_SET_RECIPE,  /* recipe; name: section.key; text: the value */

    COMMAND_LIST_PARTS, /* asks for Snapshot.library */
    /* id: scene.photo_id; patch; name; number: 1 replaces the part of that name. */
    COMMAND_TEACH_PART,
    COMMAND_RENAME_PART, /* name; text: the new name */
    COMMAND_RETIRE_PART, /* name */
    COMMAND_RETIRE_FILE, /* text: a PartRow.file, with all its parts */

    COMMAND_PROCEDURE_OPEN, /* name: the procedure; text and number: its own to read */
    COMMAND_PROCEDURE,      /* name: the action; any other field that the procedure reads */
    COMMAND_PROCEDURE_CLOSE,
    COMMAND_KINDS
} CommandKind;

typedef struct {
    CommandKind kind;
    int64_t id;
    int number;
    int patch, ring; /* as in SceneLine */
    double x, y, z;
    double to_x, to_y;
    double feed_mm_min;
    char name[STATION_NAME_SIZE];
    char recipe[STATION_NAME_SIZE];
    char text[STATION_PATH_SIZE];
    char code[STATION_NAME_SIZE];   /* as on the job's ticket */
    char pieces[STATION_TEXT_SIZE]; /* "500 pocket, 250 flap" */

    /* What the person has answered yes to. */
    bool tool_fitted;    /* work.tool is in the holder */
    bool pressure_set;   /* the ink's regulator stands at work.pressure_kpa */
    bool same_leather;   /* without it, leather in doubt is planned again from the first coat */
    bool away_from_tank; /* ink may run where the tip stands now */
} StationCommand;

typedef enum {
    COMMAND_HALTS = 1,         /* acts on the controller at once, and a script may give it too */
    COMMAND_FOR_ANYONE = 2,    /* needs no control */
    COMMAND_ABOUT_CONTROL = 4, /* ends at the server */
    COMMAND_MOVES = 8          /* may bring motion, ink or the beam, so a later halt voids it */
} CommandTrait;

bool command_is(CommandKind kind, CommandTrait trait);
const char *command_name(CommandKind kind);
extern const char *const command_names[COMMAND_KINDS + 1]; /* ends in NULL */
