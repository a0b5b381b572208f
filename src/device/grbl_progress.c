#include "device/grbl_progress.h"

static double inked_mm(const GcodeStep *step, GcodeOutputs ink)
{
    const GcodeOutputs *on = &step->outputs;
    if (!(ink.flood && on->flood) && !(ink.mist && on->mist) && !(ink.spindle && on->spindle))
        return 0;
    double rise = step->move.to[AXIS_Z] - step->move.from[AXIS_Z];
    return sqrt(fmax(0, step->length_mm * step->length_mm - rise * rise));
}

GrblProgress grbl_progress_start(const GcodeProgram *program, GcodeOutputs ink,
                                 ProgramProgress *shown)
{
    shown->total_path_mm = shown->total_inked_mm = 0;
    for (size_t i = 0; i < program->steps.count; i++) {
        shown->total_path_mm += program->steps.items[i].length_mm;
        shown->total_inked_mm += inked_mm(&program->steps.items[i], ink);
    }
    return (GrblProgress){.program = program, .ink = ink, .planned = 1};
}

void grbl_progress_acknowledge(GrblProgress *progress, size_t step)
{
    const GcodeStep *done = &progress->program->steps.items[step];
    if (done->drains)
        progress->finished = step + (done->length_mm == 0);
    progress->planned = step + 2; /* a long arc is well under way before its own `ok` */
}

static void move_to(GrblProgress *progress, size_t step, double share)
{
    for (; progress->step < step; progress->step++) {
        const GcodeStep *passed = &progress->program->steps.items[progress->step];
        progress->path_before_mm += passed->length_mm;
        progress->inked_before_mm += inked_mm(passed, progress->ink);
    }
    progress->share = share;
}

double grbl_progress_locate(GrblProgress *progress, const double position_mm[AXIS_COUNT],
                            double noise_mm, double astray_mm)
{
    size_t count = progress->program->steps.count;
    size_t first = progress->finished > progress->step ? progress->finished : progress->step;
    if (first == count)
        first--;
    size_t best = first;
    double best_share = 0, best_mm = INFINITY;
    for (size_t i = first; i < count && i < progress->planned && best_mm > noise_mm; i++) {
        const GcodeMove *move = &progress->program->steps.items[i].move;
        double point[AXIS_COUNT];
        double share =
            gcode_move_nearest(move, position_mm, i == progress->step ? progress->share : 0);
        gcode_move_point(move, share, point);
        if (axes_distance(point, position_mm) < best_mm) {
            best_mm = axes_distance(point, position_mm);
            best = i;
            best_share = share;
        }
    }
    if (best_mm <= astray_mm)
        move_to(progress, best, best_share);
    return best_mm;
}

void grbl_progress_finish(GrblProgress *progress)
{
    move_to(progress, progress->program->steps.count - 1, 1);
}

void grbl_progress_show(const GrblProgress *progress, ProgramProgress *shown)
{
    const GcodeStep *step = &progress->program->steps.items[progress->step];
    shown->line = step->line;
    shown->line_fraction = progress->share;
    shown->path_mm = progress->path_before_mm + progress->share * step->length_mm;
    shown->inked_mm = progress->inked_before_mm + progress->share * inked_mm(step, progress->ink);
}
