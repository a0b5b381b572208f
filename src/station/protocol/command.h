/* What a screen may ask of the station. Anyone may hold, stop, export the history and ask for
 * control; the rest needs control. A command that cannot be obeyed comes back as a refused Notice,
 * and is never kept for later. Each kind's comment names the fields it reads; leave the others
 * zero. */
#pragma once

#include "station/protocol/snapshot.h"

/* A held jog ends by itself this long after the last COMMAND_JOG_HOLD. */
enum { JOG_LEASE_MS = 150 };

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
    COMMAND_START,       /* id: the work.plan_id that the person confirmed */
    COMMAND_DRY_RUN,     /* id: likewise */
    COMMAND_RESUME,      /* a held run */
    COMMAND_SKIP_DRYING, /* checks the leather and starts the next coat now */
    COMMAND_FEED,        /* number: percent, 10 to 200 */

    COMMAND_LEAVE_OUT_PATCH,   /* patch; puts it back if it was left out */
    COMMAND_LEAVE_OUT_RING,    /* patch, ring; likewise */
    COMMAND_LEAVE_OUT_STRETCH, /* patch, ring; from (x, y) to (to_x, to_y) in the ring's order */
    COMMAND_RESTORE,           /* patch: puts back all that is left out of it; -1 for every patch */

    COMMAND_ADD_JOB,  /* name, recipe, number: loads; text: a photo's or G-code file's full path */
    COMMAND_MOVE_JOB, /* id; number: -1 earlier, 1 later */
    COMMAND_REPEAT_JOB,     /* id */
    COMMAND_CANCEL_JOB,     /* id */
    COMMAND_SET_LOADS,      /* id; number: loads wanted */
    COMMAND_EXPORT_HISTORY, /* as CSV into the state directory; the notice names the file */

    COMMAND_JOG_STEP, /* x, y, z: mm, 10 at most; feed_mm_min. Dropped while steps are piling up */
    COMMAND_JOG_HOLD, /* x, y, z: -1, 0 or 1; feed_mm_min. Repeat within JOG_LEASE_MS */
    COMMAND_JOG_CANCEL,
    COMMAND_HOME,
    COMMAND_UNLOCK,
    COMMAND_TANK,
    COMMAND_TIP,     /* number: 1 down, 0 up */
    COMMAND_SPIN,    /* number: 1 on, 0 off */
    COMMAND_PURGE,   /* number: 1 opens the ink for machine.purge_s, 0 shuts it now */
    COMMAND_CONSOLE, /* text: one line for the controller */

    COMMAND_SET_SETTING, /* name: section.key; text: the value. Checked, saved and applied */
    COMMAND_RELOAD,      /* reads the settings and the recipes again */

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
} StationCommand;
