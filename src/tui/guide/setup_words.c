#include "tui/guide/setup_words.h"

#include "station/procedures/marks_steps.h"
#include "tui/guide/guide_parts.h"
#include "tui/views/calibration_pages.h"

/* What stands in the way of a move, and with `parked` of a photo. */
static const char *machine_words(const MachineView *machine, bool parked)
{
    if (machine->state == STATION_OFFLINE)
        return "connect the controller";
    if (machine->emergency_stop)
        return "release the emergency stop";
    if (machine->state == STATION_ALARM || !machine->homed)
        return "press h to home the machine";
    return parked && !machine->over_tank ? "press t to take the tip to its tank" : NULL;
}

static const char *or_else(const char *first, const char *second)
{
    return first ? first : second;
}

static const char *controller_words(const Screen *screen)
{
    if (screen_snapshot(screen)->machine.state == STATION_OFFLINE)
        return "connect the controller";
    if (!guide_rows(screen))
        return "check the motors (m), then press Enter";
    return guide_says(screen, "by_hand") ? "change config.yaml, then press n"
                                         : "check the motors (m); Enter writes the list";
}

static const char *guide_words(const Screen *screen)
{
    static const char *const WORDS[GUIDE_ENDED + 1] = {
        [GUIDE_PROFILE] = "choose the machine, then press Enter",
        [GUIDE_PORT] = "choose the port, then press Enter",
        [GUIDE_ORIGIN] = "jog to X0 Y0, then press Enter",
        [GUIDE_LIMITS] = "press Enter to give the limits",
        [GUIDE_TANK] = "jog over the tank, then press Enter",
        [GUIDE_TIP] = "fit the tip, then press Enter",
        [GUIDE_CAMERA] = "choose the camera, then press Enter",
        [GUIDE_BOARD] = "measure the board, then press Enter",
        [GUIDE_LENS] = "press Enter to calibrate the camera",
        [GUIDE_MARKS] = "press Enter for the marks",
        [GUIDE_CHECK] = "press Enter for a second sheet",
        [GUIDE_EMPTY_TABLE] = "press Enter for the empty table",
        [GUIDE_DRY_RUN] = "press Enter for the dry run",
    };
    const MachineView *machine = &screen_snapshot(screen)->machine;
    GuideStep step = guide_step(screen);
    const char *first = step >= GUIDE_HOMING ? machine_words(machine, step > GUIDE_TANK) : NULL;
    if (step == GUIDE_CONTROLLER)
        return controller_words(screen);
    if (step == GUIDE_HOMING && machine->state != STATION_OFFLINE && !machine->emergency_stop)
        return first ? "check the directions; Enter homes" : "press Enter to go on";
    if (first)
        return first;
    if (step == GUIDE_TANK && guide_tool_is_parked(screen))
        return "press Enter to go on";
    if (step == GUIDE_TANK && machine->over_tank && guide_says(screen, "tank_known"))
        return "press t to lower the tip into its tank";
    return or_else(WORDS[step], "press Enter");
}

static const char *calibration_words(const Screen *screen)
{
    const char *first = machine_words(&screen_snapshot(screen)->machine, true);
    bool marks_wanted = calibration_count(screen, "dyes");
    switch (calibration_step(screen)) {
    case CALIBRATION_STEP_VIEWS:
        return calibration_has_enough_views(screen)
                   ? "press n to go on"
                   : or_else(first, "hold the board tilted, then press c");
    case CALIBRATION_STEP_TABLE:
        return or_else(first, "lay the board on the table, then press c");
    case CALIBRATION_STEP_TIES:
        if (calibration_count(screen, "ties") >= CALIBRATION_FEWEST_TIES)
            return "press n to go on";
        return calibration_count(screen, "ties") == 0 && marks_wanted
                   ? "press m to use marks"
                   : "jog to the corner, then press Enter";
    case CALIBRATION_STEP_VERDICT:
        return "read the result; s saves it";
    case CALIBRATION_STEP_SAVED:
        return calibration_count(screen, "needs_marks") ? "press i for the marks"
                                                        : "press e to end";
    case CALIBRATION_STEP_CHECK:
        return or_else(first, "lay the board, then press c; e ends");
    default:
        if (calibration_step(screen) == CALIBRATION_STEP_RETAKE &&
            calibration_count(screen, "empty"))
            return "press e to end";
        return or_else(first, "clear the table, then press c");
    }
}

static const char *marks_words(const MachineView *machine, const json_t *state)
{
    switch (json_integer_value(json_object_get(state, "step"))) {
    case MARKS_STEP_SHEET:
        return or_else(machine_words(machine, true), "lay a new sheet, then press s");
    case MARKS_STEP_PHOTO:
        return or_else(machine_words(machine, true), "press c to photograph the sheet again");
    case MARKS_STEP_RESULT:
        if (!json_is_true(json_object_get(state, "judged")))
            return "press s to save the correction";
        return json_is_true(json_object_get(state, "passed")) ? "press e to end" : NULL;
    default:
        return "wait";
    }
}

const char *setup_procedure_words(const Screen *screen)
{
    const Snapshot *snapshot = screen_snapshot(screen);
    const json_t *marks = procedure_state(screen, MARKS_PROCEDURE);
    if (!marks && !guide_is_open(screen) && !calibration_state(screen))
        return NULL;
    if (json_is_true(json_object_get(snapshot->procedure.state, "busy")))
        return "wait";
    if (marks)
        return marks_words(&snapshot->machine, marks);
    return guide_is_open(screen) ? guide_words(screen) : calibration_words(screen);
}

/* A job that brings its own file may need no camera at all. */
static bool next_job_has_file(const Snapshot *snapshot)
{
    const JobView *job = snapshot->jobs.count ? snapshot->jobs.items : NULL;
    return job && !job_state_is_final(job->state) && job->file[0];
}

const char *setup_due_words(const Screen *screen)
{
    const Snapshot *snapshot = screen_snapshot(screen);
    NextStep next = snapshot->work.next;
    GuideStep step = guide_step(screen);
    if (next == NEXT_START)
        return step == GUIDE_DRY_RUN ? "check the preview; d makes a dry run" : NULL;
    if (next == NEXT_CONTINUE || next_job_has_file(snapshot))
        return NULL;
    if (step < GUIDE_DRY_RUN && !snapshot->work.can_recover)
        return screen_is_focused(screen, &guide_view) ? "press Enter to go on with the guide"
                                                      : "press j to go on with the guide";
    if (next == NEXT_CONNECT || next == NEXT_HOME || next == NEXT_TANK ||
        snapshot->machine.origin_missing)
        return NULL;
    if (!snapshot->camera.calibrated)
        return "press 6 and Enter to calibrate the camera";
    return snapshot->camera.marks_due ? "press 6 and i to ink the marks" : NULL;
}
