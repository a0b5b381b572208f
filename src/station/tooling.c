/* Which tool the last job left in the machine. STATE_DIR/tool.json keeps it across restarts. */
#include "station/core.h"

#include <string.h>

enum { TOOL_FILE_VERSION = 1, TOOL_FILE_BYTES = 4096 };

static const char *const kind_names[] = {[JOB_TOOL_FELT_TIP] = "felt_tip",
                                         [JOB_TOOL_PEN] = "pen",
                                         [JOB_TOOL_LASER] = "laser",
                                         [JOB_TOOL_CUTTER] = "cutter"};

static bool read_tool(json_t *json, Tooling *tooling)
{
    int version = 0;
    const char *job = "", *kind = "", *name = "";
    if (json_unpack(json, "{sissssss}", "version", &version, "job", &job, "kind", &kind, "name",
                    &name) != 0 ||
        version != TOOL_FILE_VERSION)
        return false;
    for (size_t i = 0; i < COUNT_OF(kind_names); i++) {
        if (strcmp(kind, kind_names[i]) == 0) {
            tooling->job = job_kind_find(job);
            tooling->tool.kind = (JobToolKind)i;
            string_copy_printable(tooling->tool.name, sizeof tooling->tool.name, name);
        }
    }
    return tooling->job != NULL;
}

void tooling_recall(Station *station)
{
    Tooling *tooling = &station->tooling;
    char path[PATH_MAX];
    Text text = {0};
    tooling->clear_z_mm = NAN;
    if (!path_join(path, station->site.state_dir, "tool.json") || !file_exists(path))
        return;
    file_read(path, TOOL_FILE_BYTES, &text, NULL);
    json_t *json = json_loadb(text_string(&text), text.size, 0, NULL);
    if (!read_tool(json, tooling)) {
        log_line(LOG_LEVEL_WARNING, "%s cannot be read, so the next job will ask for its tool",
                 path);
        string_copy(tooling->tool.name, sizeof tooling->tool.name, "unknown tool");
    }
    json_decref(json);
    text_free(&text);
}

static bool save(const Station *station, const JobKind *job, const JobTool *tool, Error *error)
{
    char path[PATH_MAX];
    json_t *json = json_pack("{sissssss}", "version", TOOL_FILE_VERSION, "job", job->name, "kind",
                             kind_names[tool->kind], "name", tool->name);
    char *text = json_dumps(json, 0);
    path_join(path, station->site.state_dir, "tool.json");
    bool saved = file_write(path, text, text ? strlen(text) : 0, error);
    free(text);
    json_decref(json);
    return saved;
}

bool tooling_fit(Station *station, const JobKind *job, const Settings *settings, Error *error)
{
    Tooling *tooling = &station->tooling;
    JobTool tool = job ? job->tool(settings) : tooling->tool;
    if (job && (job != tooling->job || strcmp(tool.name, tooling->tool.name) != 0)) {
        if (!save(station, job, &tool, error))
            return false;
        tooling->job = job;
        tooling->tool = tool;
        tooling->clear_z_mm = NAN;
    }
    tooling->settings = *settings;
    return true;
}

bool tooling_require(const Tooling *tooling, const JobKind *job, const Settings *settings,
                     Error *error)
{
    if (!job || !tooling->tool.name[0])
        return true;
    JobTool wanted = job->tool(settings);
    return strcmp(wanted.name, tooling->tool.name) == 0 ||
           FAIL(error, "Fit it, then start again.",
                "this job needs the %s, and the last one used the %s", wanted.name,
                tooling->tool.name);
}

bool tooling_dyes(const JobKind *job, const Settings *settings)
{
    return job && job->tool(settings).kind == JOB_TOOL_FELT_TIP;
}

double tooling_pressure_kpa(const JobKind *job, const Settings *settings)
{
    return tooling_dyes(job, settings) ? settings->recipe.pressure_kpa : 0;
}

bool tooling_require_pressure(const Tooling *tooling, const JobKind *job, const Settings *settings,
                              Error *error)
{
    double wanted_kpa = tooling_pressure_kpa(job, settings);
    return wanted_kpa == 0 || settings->gcode.ink_pressure[0] ||
           wanted_kpa == tooling->pressure_kpa ||
           FAIL(error, "Set it, then start again.", "this job needs an ink pressure of %g kPa",
                wanted_kpa);
}

JobParking tooling_parking(const Tooling *tooling)
{
    const JobKind *job = tooling->job ? tooling->job : job_kind_find(tooling->settings.recipe.kind);
    return job ? job->parking(&tooling->settings) : PARK_LIFTED;
}
