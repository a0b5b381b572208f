#include "plan/tool_use.h"

#include <string.h>

#include "plan/verify.h"

bool verify_tool_use(const Toolpath *path, ToolAction on, ToolAction off, Error *error)
{
    bool is_on = false;
    bool is_off = false;
    for (size_t i = 0; i < path->steps.count; i++) {
        const Step *step = &path->steps.items[i];
        if (step->kind == STEP_ACTION && (step->action == on || step->action == off)) {
            is_on = step->action == on;
            is_off = !is_on;
        }
        bool works = step->working && step->kind != STEP_RAPID;
        if (step_moves(step) && (works ? !is_on : !is_off))
            return FAIL_AT(error, step->to.x, step->to.y, PLANNER_FAULT,
                           "the program %s at X%.1f Y%.1f",
                           works ? "works with the tool off" : "travels with the tool on",
                           step->to.x, step->to.y);
    }
    return is_off || FAIL(error, PLANNER_FAULT, "the program ends with the tool on");
}

static bool has_m_code(const char *lines, long code)
{
    for (const char *at = strpbrk(lines, "Mm"); at; at = strpbrk(at + 1, "Mm"))
        if (strtol(at + 1, NULL, 10) == code)
            return true;
    return false;
}

bool verify_beam_lines(const Settings *settings, Error *error)
{
    const char *on = settings->gcode.beam_on;
    const char *off = settings->gcode.beam_off;
    if (!has_m_code(on, 4) || has_m_code(on, 3))
        return FAIL_USAGE(error, "Write it as in 'M4 S1000'. Under M3 the beam burns on at a stop.",
                          "gcode.beam_on ('%s') must use M4", on);
    return (has_m_code(off, 5) && !has_m_code(off, 3) && !has_m_code(off, 4)) ||
           FAIL_USAGE(error, "Write it as 'M5'.", "gcode.beam_off ('%s') must use M5", off);
}

void toolpath_disarm(Toolpath *path)
{
    size_t kept = 0;
    for (size_t i = 0; i < path->steps.count; i++) {
        Step step = path->steps.items[i];
        bool arms = step.action == TOOL_TIP_DOWN || step.action == TOOL_INK_ON ||
                    step.action == TOOL_SPIN_ON || step.action == TOOL_BEAM_ON;
        if (step.kind != STEP_ACTION || !arms)
            path->steps.items[kept++] = step;
    }
    path->steps.count = kept;
}

double toolpath_length_mm(const Toolpath *path, bool working)
{
    double length = 0;
    for (size_t i = 0; i < path->steps.count; i++)
        if (step_moves(&path->steps.items[i]) && path->steps.items[i].working == working)
            length += step_length_mm(&path->steps.items[i], toolpath_before(path, i));
    return length;
}
