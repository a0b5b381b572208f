/* Each command's name on the socket, and its traits. */
#include "station/protocol/command.h"

/* clang-format off */
#define COMMANDS(ROW) \
    ROW(COMMAND_STOP, "stop", COMMAND_HALTS | COMMAND_FOR_ANYONE) \
    ROW(COMMAND_HOLD, "hold", COMMAND_HALTS | COMMAND_FOR_ANYONE) \
    ROW(COMMAND_ASK_CONTROL, "ask_control", COMMAND_ABOUT_CONTROL) \
    ROW(COMMAND_GRANT_CONTROL, "grant_control", COMMAND_ABOUT_CONTROL) \
    ROW(COMMAND_DENY_CONTROL, "deny_control", COMMAND_ABOUT_CONTROL) \
    ROW(COMMAND_PHOTOGRAPH, "photograph", 0) \
    ROW(COMMAND_START, "start", COMMAND_MOVES) \
    ROW(COMMAND_DRY_RUN, "dry_run", COMMAND_MOVES) \
    ROW(COMMAND_RESUME, "resume", COMMAND_MOVES) \
    ROW(COMMAND_SKIP_DRYING, "skip_drying", COMMAND_MOVES) \
    ROW(COMMAND_FEED, "feed", 0) \
    ROW(COMMAND_RECOVER, "recover", COMMAND_MOVES) \
    ROW(COMMAND_RESTART_LOAD, "restart_load", 0) \
    ROW(COMMAND_DETAIL, "detail", COMMAND_FOR_ANYONE) \
    ROW(COMMAND_LEAVE_OUT_PATCH, "leave_out_patch", 0) \
    ROW(COMMAND_LEAVE_OUT_RING, "leave_out_ring", 0) \
    ROW(COMMAND_LEAVE_OUT_STRETCH, "leave_out_stretch", 0) \
    ROW(COMMAND_RESTORE, "restore", 0) \
    ROW(COMMAND_LEAVE_OUT_REJECTS, "leave_out_rejects", 0) \
    ROW(COMMAND_ACCEPT_LAYOUT, "accept_layout", 0) \
    ROW(COMMAND_MARK_SCAR, "mark_scar", 0) \
    ROW(COMMAND_UNMARK_SCAR, "unmark_scar", 0) \
    ROW(COMMAND_SET_GRAIN, "set_grain", 0) \
    ROW(COMMAND_CLEAR_MARKS, "clear_marks", 0) \
    ROW(COMMAND_SAVE_REST, "save_rest", 0) \
    ROW(COMMAND_ADD_JOB, "add_job", 0) \
    ROW(COMMAND_MOVE_JOB, "move_job", 0) \
    ROW(COMMAND_REPEAT_JOB, "repeat_job", 0) \
    ROW(COMMAND_CANCEL_JOB, "cancel_job", 0) \
    ROW(COMMAND_SET_LOADS, "set_loads", 0) \
    ROW(COMMAND_EXPORT_HISTORY, "export_history", COMMAND_FOR_ANYONE) \
    ROW(COMMAND_CHOOSE_JOB, "choose_job", 0) \
    ROW(COMMAND_SET_OPERATOR, "set_operator", 0) \
    ROW(COMMAND_SUPPLY_RENEWED, "supply_renewed", 0) \
    ROW(COMMAND_JOG_STEP, "jog_step", COMMAND_MOVES) \
    ROW(COMMAND_JOG_HOLD, "jog_hold", COMMAND_MOVES) \
    ROW(COMMAND_JOG_CANCEL, "jog_cancel", 0) \
    ROW(COMMAND_HOME, "home", COMMAND_MOVES) \
    ROW(COMMAND_UNLOCK, "unlock", COMMAND_MOVES) \
    ROW(COMMAND_TANK, "tank", COMMAND_MOVES) \
    ROW(COMMAND_TIP, "tip", COMMAND_MOVES) \
    ROW(COMMAND_SPIN, "spin", COMMAND_MOVES) \
    ROW(COMMAND_PURGE, "purge", COMMAND_MOVES) \
    ROW(COMMAND_CONSOLE, "console", COMMAND_MOVES) \
    ROW(COMMAND_SET_SETTING, "set_setting", 0) \
    ROW(COMMAND_RELOAD, "reload", 0) \
    ROW(COMMAND_NEW_RECIPE, "new_recipe", 0) \
    ROW(COMMAND_SET_RECIPE, "set_recipe", 0) \
    ROW(COMMAND_LIST_PARTS, "list_parts", COMMAND_FOR_ANYONE) \
    ROW(COMMAND_TEACH_PART, "teach_part", 0) \
    ROW(COMMAND_RENAME_PART, "rename_part", 0) \
    ROW(COMMAND_RETIRE_PART, "retire_part", 0) \
    ROW(COMMAND_RETIRE_FILE, "retire_file", 0) \
    ROW(COMMAND_PROCEDURE_OPEN, "procedure_open", 0) \
    ROW(COMMAND_PROCEDURE, "procedure", 0) \
    ROW(COMMAND_PROCEDURE_CLOSE, "procedure_close", 0)
/* clang-format on */

#define NAME_OF(kind, name, traits) [kind] = (name),
#define TRAITS_OF(kind, name, traits) [kind] = (traits),

const char *const command_names[COMMAND_KINDS + 1] = {COMMANDS(NAME_OF)};
static const unsigned command_traits[COMMAND_KINDS] = {COMMANDS(TRAITS_OF)};

bool command_is(CommandKind kind, CommandTrait trait)
{
    return (command_traits[kind] & trait) != 0;
}

const char *command_name(CommandKind kind)
{
    return command_names[kind];
}
