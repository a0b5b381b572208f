/* Tracing: find a drawing's strokes, and plan the tool's path along them. */
#include <string.h>

#include "format/drawing/drawing.h"
#include "format/gcode/gcode_write.h"
#include "format/pattern/pattern.h"
#include "format/picture/picture.h"
#include "format/rml_write.h"
#include "job/flat_photo_stage.h"
#include "job/trace/tracing.h"
#include "plan/tool_use.h"
#include "plan/trace/trace_path.h"
#include "sim/drawing_sample.h"

static void free_tracing(void *detail)
{
    Tracing *tracing = detail;
    pen_drawing_free(&tracing->drawing);
    text_free(&tracing->notes);
    free(tracing);
}

static void summarise_trace(const JobRequest *request, JobPlan *plan)
{
    (void)request;
    const Tracing *tracing = plan->detail;
    Box box = tracing_bounds(tracing);
    Text *text = &plan->summary;
    text_printf(text, "Strokes: %zu, %.0f mm, travel %.0f mm\n", tracing->drawing.strokes.count,
                toolpath_length_mm(&plan->path, true), toolpath_length_mm(&plan->path, false));
    text_printf(text, "Drawing: %.1f x %.1f mm from X%.1f Y%.1f\n", box.max.x - box.min.x,
                box.max.y - box.min.y, box.min.x, box.min.y);
    text_add(text, text_string(&tracing->notes));
    text_printf(text, "Estimated time: %.0f s\n", plan->estimate_s);
}

static bool plan_trace(const JobRequest *request, JobPlan *plan, Error *error)
{
    const Settings *settings = request->settings;
    Tracing *tracing = NEW(Tracing, 1);
    plan->detail = tracing;
    plan->free_detail = free_tracing;
    if (!strcmp(settings->trace.tool, "laser") && !verify_beam_lines(settings, error))
        return false;
    if (request->name && pattern_is_drawing(request->name)
            ? !tracing_from_file(request, tracing, error)
            : !tracing_from_picture(request, plan, tracing, error))
        return false;
    progress_report(request->progress, "ordering strokes", 0.7);
    plan->path = trace_path(&tracing->drawing.strokes, settings, tracing->tolerance_mm);
    return true;
}

static bool verify_trace(const JobRequest *request, const JobPlan *plan, Error *error)
{
    const Tracing *tracing = plan->detail;
    return trace_verify(&plan->path, &tracing->drawing.strokes, request->settings,
                        tracing->tolerance_mm, error);
}

static bool write_rml(const Settings *settings, const Toolpath *path, Bytes *file, Error *error)
{
    const char *tool = settings->trace.tool;
    if (strcmp(tool, "pen") != 0 && strcmp(tool, "engraver") != 0)
        return FAIL_USAGE(error, "Write G-code, or set trace.tool to pen or engraver.",
                          "RML-1 has no commands for the %s tool", tool);
    RmlOptions options = {.unit_mm = settings->rml.unit_mm,
                          .down_z_mm = settings->rml.down_z_mm,
                          .up_z_mm = settings->rml.up_z_mm,
                          .plunge_mm_s = settings->rml.plunge_mm_s,
                          .rapid_mm_s = settings->machine.travel_mm_s};
    rml_write(path, &options, file);
    return true;
}

static bool write_trace(const JobRequest *request, const JobPlan *plan, const char *format,
                        Bytes *file, Error *error)
{
    if (!strcmp(format, "nc"))
        return gcode_write(&plan->path, request->settings, request->name, file, NULL, error);
    if (!strcmp(format, "rml"))
        return write_rml(request->settings, &plan->path, file, error);
    Drawing drawing = {.title = request->name};
    if (!strcmp(format, "png")) {
        drawing_layer(&drawing, (DrawingStyle){.name = "travel", .rgb = 0x90B8F0});
        drawing_add_moves(&drawing, &plan->path, false);
        drawing_layer(&drawing, (DrawingStyle){.name = "not traced", .rgb = 0xF07060});
        for (size_t i = 0; i < plan->skipped.count; i++)
            drawing_add_line(&drawing, &plan->skipped.items[i], false);
    }
    drawing_layer(&drawing, (DrawingStyle){.name = "strokes", .width_mm = 0.25});
    drawing_add_moves(&drawing, &plan->path, true);
    bool written = drawing_write(&drawing, format, file, error);
    drawing_free(&drawing);
    return written;
}

static bool sample_trace(const Settings *settings, uint64_t seed, Bytes *photo, Error *error)
{
    CameraModel model;
    Box area;
    if (!flat_photo_sample_camera(settings, &model, &area, error))
        return false;
    Polylines lines = sample_drawing(box_grown(area, -0.15 * (area.max.y - area.min.y)), seed);
    Image image = sample_drawing_photo(&lines, 0.8, &model, area, seed);
    bool encoded = picture_encode_jpeg(&image, 92, photo, error);
    image_free(&image);
    polylines_free(&lines);
    return encoded;
}

static JobTool trace_tool(const Settings *settings)
{
    const char *name = settings->trace.tool;
    JobTool tool = {.kind = !strcmp(name, "laser")      ? JOB_TOOL_LASER
                            : !strcmp(name, "engraver") ? JOB_TOOL_CUTTER
                                                        : JOB_TOOL_PEN};
    string_copy(tool.name, sizeof tool.name, name);
    return tool;
}

static JobParking trace_parking(const Settings *settings)
{
    return settings->machine.laser ? PARK_AS_IT_IS : PARK_LIFTED;
}

const JobKind trace_job = {
    .name = "trace",
    .formats = "nc rml svg dxf png",
    .tool = trace_tool,
    .parking = trace_parking,
    .drawing = DRAWN_AS_LINES,
    .reads_drawings = true,
    .plan = plan_trace,
    .verify = verify_trace,
    .disarm = job_disarm,
    .summarise = summarise_trace,
    .write = write_trace,
    .sample = sample_trace,
};
