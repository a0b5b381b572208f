#include "device/grbl/grbl_progress.h"

static double inked_mm(const GcodeStep *step, GcodeOutputs ink)
{
    const GcodeOutputs *on = &step->outputs;
    if (!(ink.flood && on->flood) && !(ink.mist && on->mist) && !(ink.spindle && on->spindle))
        return 0;
    double rise = step->move.to[AXIS_Z] - step->move.from[AXIS_Z];
    return sqrt(fmax(0, step->length_mm * step->length_mm - rise * rise));
}

ProgramProgress grbl_progress_totals(const GcodeProgram *program, GcodeOutputs ink)
{
    ProgramProgress totals = {0};
    for (size_t i = 0; i < program->steps.count; i++) {
        totals.total_path_mm += program->steps.items[i].length_mm;
        totals.total_inked_mm += inked_mm(&program->steps.items[i], ink);
    }
    return totals;
}

GrblProgress grbl_progress_start(const GcodeProgram *program, GcodeOutputs ink)
{
    return (GrblProgress){.program = program, .ink = ink, .planned = 1};
}

void grbl_progress_acknowledge(GrblProgress *progress, size_t step)
{
    const GcodeStep *done = &progress->program->steps.items[step];
    if (done->drains)
        progress->finished = step + (done->length_mm == 0);
    progress->planned = step + 2; /* a long arc is well under way before its own `ok` */
}

static void move_to(GrblProgress *progress, ProgramPlace place)
{
    for (size_t i = progress->reached.step; i < place.step; i++) {
        const GcodeStep *passed = &progress->program->steps.items[i];
        progress->path_before_mm += passed->length_mm;
        progress->inked_before_mm += inked_mm(passed, progress->ink);
    }
    progress->reached = place;
}

/* Returns how far the place is from the position. */
static double find_place(const GrblProgress *progress, const double position_mm[AXIS_COUNT],
                         double noise_mm, ProgramPlace *best)
{
    size_t count = progress->program->steps.count, from = progress->reached.step;
    size_t first = progress->finished > from ? progress->finished : from;
    double best_mm = INFINITY;
    for (size_t i = first - (first == count);
         i < count && i < progress->planned && best_mm > noise_mm; i++) {
        const GcodeMove *move = &progress->program->steps.items[i].move;
        double point[AXIS_COUNT];
        double share =
            gcode_move_nearest(move, position_mm, i == from ? progress->reached.share : 0);
        gcode_move_point(move, share, point);
        if (axes_distance(point, position_mm) < best_mm) {
            best_mm = axes_distance(point, position_mm);
            *best = (ProgramPlace){i, share};
        }
    }
    return best_mm;
}

static bool is_before(ProgramPlace a, ProgramPlace b)
{
    return a.step < b.step || (a.step == b.step && a.share < b.share);
}

PathVerdict grbl_progress_locate(GrblProgress *progress, const double position_mm[AXIS_COUNT],
                                 bool in_motion, double noise_mm, double astray_mm)
{
    ProgramPlace place = progress->reached;
    bool astray = find_place(progress, position_mm, noise_mm, &place) > astray_mm;
    bool again = astray && progress->was_astray;
    progress->was_astray = astray;
    if (astray)
        return again ? PATH_LEFT : PATH_IN_DOUBT;
    if (!in_motion)
        move_to(progress, place);
    else if (!is_before(place, progress->claimed))
        move_to(progress, progress->claimed);
    progress->claimed = place;
    return PATH_FOLLOWED;
}

void grbl_progress_finish(GrblProgress *progress)
{
    move_to(progress, (ProgramPlace){progress->program->steps.count - 1, 1});
}

void grbl_progress_show(const GrblProgress *progress, ProgramProgress *shown)
{
    const GcodeStep *step = &progress->program->steps.items[progress->reached.step];
    double share = progress->reached.share;
    shown->line = step->line;
    shown->line_fraction = share;
    shown->path_mm = progress->path_before_mm + share * step->length_mm;
    shown->inked_mm = progress->inked_before_mm + share * inked_mm(step, progress->ink);
}
