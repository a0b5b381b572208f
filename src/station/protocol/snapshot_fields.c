/* One table for each structure of the snapshot. The names are those of `panto status` too. */
#include "station/protocol/snapshot_fields.h"

static const char *const station_state_names[] = {"offline", "idle", "jogging", "homing",
                                                  "running", "held", "alarm",   NULL};
static const char *const job_state_names[] = {
    "queued", "ready", "running", "drying", "done", "failed", "interrupted", "cancelled", NULL};
static const char *const next_names[] = {"wait",  "connect",   "home",    "photograph",
                                         "start", "continue",  "recover", "tank",
                                         "mend",  "procedure", NULL};
static const char *const line_names[] = {"info", "warning", "error", "sent", "received", NULL};
static const char *const tool_names[] = {"none", "felt_tip", "pen", "laser", "cutter", NULL};
static const char *const parking_names[] = {"in_tank", "lifted", "as_it_is", NULL};
static const char *const stage_names[] = {"idle",  "homing",  "parking", "photo",   "planning",
                                          "ready", "running", "drying",  "warning", NULL};
static const char *const call_names[] = {"none", "load_done", "needs_person", "about_to_move",
                                         NULL};
static const char *const grouping_names[] = {"day", "job", "operator", NULL};

_Static_assert(STATION_STATES == 7 && JOB_STATES == 8 && NEXT_STEPS == 10 && LINE_KINDS == 5 &&
                   SCENE_LINE_KINDS == 7,
               "a released screen refuses any further value");

const char *station_state_name(StationState state)
{
    return station_state_names[state];
}

const char *job_state_name(JobState state)
{
    return job_state_names[state];
}

#define OWNER FaultText
static const Field fault_text_fields[] = {FIELD(TEXT, cause), FIELD(TEXT, remedy), {0}};
#undef OWNER

#define OWNER ToolView
static const Field tool_fields[] = {FIELD_OF_CHOICES(kind, tool_names), FIELD(TEXT, name), {0}};
#undef OWNER

#define OWNER MachineView
static const Field machine_fields[] = {FIELD_OF_CHOICES(state, station_state_names),
                                       FIELD(TEXT, controller),
                                       FIELD(BOOL, homed),
                                       FIELD(DOUBLE, x_mm),
                                       FIELD(DOUBLE, y_mm),
                                       FIELD(DOUBLE, z_mm),
                                       FIELD_OF_STRUCT(limits, scene_box_fields),
                                       FIELD(DOUBLE, tank_x_mm),
                                       FIELD(DOUBLE, tank_y_mm),
                                       FIELD(BOOL, tip_down),
                                       FIELD(BOOL, ink_on),
                                       FIELD(BOOL, spin_on),
                                       FIELD(BOOL, in_tank),
                                       FIELD(BOOL, tip_drying_out),
                                       FIELD(INT, feed_percent),
                                       FIELD(DOUBLE, feed_mm_min),
                                       FIELD_OF_STRUCT(fault, fault_text_fields),
                                       FIELD_OF_STRUCT(warning, fault_text_fields),
                                       FIELD_OF_STRUCT(tool, tool_fields),
                                       FIELD_OF_CHOICES(parking, parking_names),
                                       FIELD(BOOL, over_tank),
                                       FIELD(BOOL, tip_out_of_water),
                                       FIELD_OF_STRUCT(guard, fault_text_fields),
                                       FIELD(BOOL, origin_missing),
                                       FIELD(BOOL, stopping),
                                       FIELD(BOOL, emergency_stop),
                                       FIELD(TEXT, pause_reason),
                                       {0}};
#undef OWNER

#define OWNER CameraView
static const Field camera_fields[] = {FIELD(BOOL, connected),
                                      FIELD(TEXT, source),
                                      FIELD(TEXT, model),
                                      FIELD(TEXT, battery),
                                      FIELD(TEXT, exposure),
                                      FIELD(TEXT, focus),
                                      FIELD(DOUBLE, blur_mm),
                                      FIELD(INT64, last_photo_at),
                                      FIELD(BOOL, calibrated),
                                      FIELD(INT64, calibrated_at),
                                      FIELD(DOUBLE, calibration_rms_px),
                                      FIELD(BOOL, marks_due),
                                      FIELD(BOOL, awaits_shutter),
                                      FIELD_OF_STRUCT(fault, fault_text_fields),
                                      {0}};
#undef OWNER

#define OWNER SearchView
static const Field search_fields[] = {FIELD(BOOL, running),
                                      FIELD(SIZE, parts),
                                      FIELD(DOUBLE, used_share),
                                      FIELD(DOUBLE, length_mm),
                                      FIELD(DOUBLE, fraction),
                                      FIELD(DOUBLE, seconds_left),
                                      {0}};
#undef OWNER

#define OWNER WorkView
static const Field work_fields[] = {FIELD_OF_CHOICES(next, next_names),
                                    FIELD(TEXT, activity),
                                    FIELD(DOUBLE, activity_fraction),
                                    FIELD(INT64, job_id),
                                    FIELD_OF_CHOICES(job_state, job_state_names),
                                    FIELD(INT64, plan_id),
                                    FIELD(BOOL, can_leave_out),
                                    FIELD(BOOL, resuming),
                                    FIELD(BOOL, leather_moved),
                                    FIELD(BOOL, dry_run),
                                    FIELD(INT, coat),
                                    FIELD(INT, coats),
                                    FIELD(DOUBLE, fraction),
                                    FIELD(DOUBLE, seconds_left),
                                    FIELD(DOUBLE, drying_seconds_left),
                                    FIELD(SIZE, scene_points_done),
                                    FIELD(TEXT, summary),
                                    FIELD_OF_STRUCT(warning, fault_text_fields),
                                    FIELD_OF_STRUCT(refusal, fault_text_fields),
                                    FIELD_OF_CHOICES(stage, stage_names),
                                    FIELD(BOOL, moves_by_itself),
                                    FIELD(BOOL, coats_wait),
                                    FIELD(DOUBLE, drying_s),
                                    FIELD_OF_STRUCT(tool, tool_fields),
                                    FIELD(BOOL, tool_change),
                                    FIELD(BOOL, leather_in_doubt),
                                    FIELD(BOOL, already_done),
                                    FIELD(BOOL, can_recover),
                                    FIELD(BOOL, can_restart_load),
                                    FIELD(INT64, calls),
                                    FIELD_OF_CHOICES(call, call_names),
                                    FIELD(DOUBLE, pressure_kpa),
                                    FIELD(BOOL, pressure_change),
                                    FIELD_OF_STRUCT(search, search_fields),
                                    FIELD(BOOL, cuts_sheet),
                                    FIELD(INT64, sheet_id),
                                    FIELD(BOOL, can_save_rest),
                                    {0}};
#undef OWNER

#define OWNER ControlView
static const Field control_fields[] = {FIELD(INT, you),
                                       FIELD(INT, screens),
                                       FIELD(INT, holder),
                                       FIELD(TEXT, holder_name),
                                       FIELD(INT, asker),
                                       FIELD(TEXT, asker_name),
                                       {0}};
#undef OWNER

#define OWNER SupplyView
static const Field supply_fields[] = {FIELD(DOUBLE, dyed_m), FIELD(BOOL, due), {0}};
#undef OWNER

#define OWNER SiteView
static const Field site_fields[] = {FIELD(BOOL, demo),
                                    FIELD(TEXT, state_dir),
                                    FIELD(TEXT, settings_file),
                                    FIELD(TEXT, default_recipe),
                                    FIELD_OF_STRUCT(storage, fault_text_fields),
                                    FIELD(TEXT, operator_name),
                                    FIELD_OF_STRUCT(ink, supply_fields),
                                    FIELD_OF_STRUCT(felt, supply_fields),
                                    FIELD(TEXT, guide_step),
                                    {0}};
#undef OWNER

#define OWNER JobView
static const Field job_fields[] = {FIELD(INT64, id),
                                   FIELD(TEXT, name),
                                   FIELD(TEXT, recipe),
                                   FIELD(TEXT, kind),
                                   FIELD(TEXT, file),
                                   FIELD_OF_CHOICES(state, job_state_names),
                                   FIELD(INT, loads_done),
                                   FIELD(INT, loads_wanted),
                                   FIELD(INT, coat),
                                   FIELD(INT, coats),
                                   FIELD(DOUBLE, seconds_left),
                                   FIELD(BOOL, resumes),
                                   FIELD(TEXT, code),
                                   FIELD(INT, pieces_wanted),
                                   FIELD(INT, pieces_good),
                                   FIELD(INT, pieces_rejected),
                                   FIELD(INT, pieces_remaining),
                                   FIELD(TEXT, parts),
                                   {0}};
#undef OWNER

#define OWNER RunView
static const Field run_fields[] = {FIELD(INT64, job_id),
                                   FIELD(TEXT, name),
                                   FIELD(TEXT, recipe),
                                   FIELD(TEXT, started_by),
                                   FIELD_OF_CHOICES(outcome, job_state_names),
                                   FIELD(BOOL, dry_run),
                                   FIELD(INT, load),
                                   FIELD(INT, coat),
                                   FIELD(INT64, started_at),
                                   FIELD(DOUBLE, seconds),
                                   FIELD(INT, patches),
                                   FIELD(DOUBLE, work_mm),
                                   FIELD(TEXT, note),
                                   FIELD(TEXT, operator_name),
                                   FIELD(INT, pieces_good),
                                   FIELD(INT, pieces_rejected),
                                   FIELD(DOUBLE, drying_s),
                                   FIELD(DOUBLE, waiting_s),
                                   {0}};
#undef OWNER

#define OWNER TotalView
static const Field total_fields[] = {FIELD_OF_CHOICES(by, grouping_names),
                                     FIELD(INT64, job_id),
                                     FIELD(TEXT, name),
                                     FIELD(INT, loads),
                                     FIELD(INT, pieces_good),
                                     FIELD(INT, pieces_rejected),
                                     FIELD(DOUBLE, edge_m),
                                     FIELD(DOUBLE, running_s),
                                     FIELD(DOUBLE, drying_s),
                                     FIELD(DOUBLE, waiting_s),
                                     {0}};
#undef OWNER

#define OWNER RecipeValue
static const Field recipe_value_fields[] = {
    FIELD(TEXT, recipe), FIELD(TEXT, name), FIELD(TEXT, value), {0}};
#undef OWNER

#define OWNER RecipeView
static const Field recipe_fields[] = {FIELD(TEXT, name),
                                      FIELD(TEXT, kind),
                                      FIELD(TEXT, summary),
                                      FIELD(BOOL, usable),
                                      FIELD(BOOL, needs_file),
                                      FIELD(BOOL, takes_sheet),
                                      FIELD_OF_STRUCT(tool, tool_fields),
                                      {0}};
#undef OWNER

#define OWNER SettingView
static const Field setting_fields[] = {FIELD(TEXT, name), FIELD(TEXT, value), {0}};
#undef OWNER

#define OWNER LineView
static const Field line_fields[] = {FIELD(INT64, serial),
                                    FIELD(INT64, at),
                                    FIELD_OF_CHOICES(kind, line_names),
                                    FIELD(TEXT, text),
                                    {0}};
#undef OWNER

#define OWNER ProcedureView
static const Field procedure_fields[] = {FIELD(TEXT, name), {0}};
#undef OWNER

#define OWNER Notice
static const Field notice_fields[] = {
    FIELD(INT64, serial), FIELD(BOOL, refused), FIELD_OF_STRUCT(text, fault_text_fields), {0}};
#undef OWNER

#define OWNER Snapshot
const Field snapshot_part_fields[SNAPSHOT_PARTS] = {
    [PART_MACHINE] = FIELD_OF_STRUCT(machine, machine_fields),
    [PART_CAMERA] = FIELD_OF_STRUCT(camera, camera_fields),
    [PART_WORK] = FIELD_OF_STRUCT(work, work_fields),
    [PART_CONTROL] = FIELD_OF_STRUCT(control, control_fields),
    [PART_SITE] = FIELD_OF_STRUCT(site, site_fields),
    [PART_PROCEDURE] = FIELD_OF_STRUCT(procedure, procedure_fields),
    [PART_SCENE] = FIELD_OF_STRUCT(scene, scene_fields),
    [PART_DRAFT] = FIELD_OF_STRUCT(draft, scene_fields),
    [PART_DETAIL] = FIELD_OF_STRUCT(detail, scene_detail_fields),
    [PART_LIBRARY] = FIELD_OF_STRUCT(library, library_list_fields),
    [PART_NOTICE] = FIELD_OF_STRUCT(notice, notice_fields),
    [PART_JOBS] = FIELD_OF_MANY(LIST, "jobs", jobs.items, jobs.count, job_fields),
    [PART_HISTORY] = FIELD_OF_MANY(LIST, "history", history.items, history.count, run_fields),
    [PART_RECIPES] = FIELD_OF_MANY(LIST, "recipes", recipes.items, recipes.count, recipe_fields),
    [PART_TOTALS] = FIELD_OF_MANY(LIST, "totals", totals.items, totals.count, total_fields),
    [PART_RECIPE_VALUES] = FIELD_OF_MANY(LIST, "recipe_values", recipe_values.items,
                                         recipe_values.count, recipe_value_fields),
    [PART_SETTINGS] =
        FIELD_OF_MANY(LIST, "settings", settings.items, settings.count, setting_fields),
    [PART_LOG] = FIELD_OF_MANY(LIST, "log", log.items, log.count, line_fields),
    [PART_CONSOLE] = FIELD_OF_MANY(LIST, "console", console.items, console.count, line_fields),
};
