/* Reads a drawing's strokes from a DXF or SVG file, and gives them a place on the machine. */
#include "format/pattern/pattern.h"
#include "job/trace/tracing.h"

/* A drawing that must be moved keeps this far from the travel's ends, if there is room. */
static const double MARGIN_MM = 5;

Box tracing_bounds(const Tracing *tracing)
{
    const Strokes *strokes = &tracing->drawing.strokes;
    Box box = box_empty();
    for (size_t i = 0; i < strokes->count; i++) {
        Box stroke = points_bounds(&strokes->items[i].points);
        box = box_including(box_including(box, stroke.min), stroke.max);
    }
    return box;
}

/* Just past the machine's zero, where the paper lies, or as near to that as the travel allows. */
static double start_on_axis(double size_mm, double least_mm, double most_mm)
{
    double margin_mm = fmin(MARGIN_MM, (most_mm - least_mm - size_mm) / 2);
    return clamp(MARGIN_MM, least_mm + margin_mm, most_mm - margin_mm - size_mm);
}

static bool choose_corner(const Settings *settings, Box box, const char *unit, Vec2 *corner,
                          Error *error)
{
    const __typeof__(settings->machine) *machine = &settings->machine;
    Box travel = {{machine->x_min_mm, machine->y_min_mm}, {machine->x_max_mm, machine->y_max_mm}};
    Vec2 size = vec2_sub(box.max, box.min), room = vec2_sub(travel.max, travel.min);
    if (size.x > room.x || size.y > room.y)
        return FAIL(error, "Make the drawing smaller. If its unit is wrong, set library.unit.",
                    "the drawing is %.0f x %.0f mm, but the machine travels only %.0f x %.0f mm; "
                    "its unit is %s",
                    size.x, size.y, room.x, room.y, unit);
    if (!isnan(settings->trace.place_mm[0]))
        *corner = vec2(settings->trace.place_mm[0], settings->trace.place_mm[1]);
    else if (box_contains(travel, box.min) && box_contains(travel, box.max))
        *corner = box.min;
    else
        *corner = vec2(start_on_axis(size.x, travel.min.x, travel.max.x),
                       start_on_axis(size.y, travel.min.y, travel.max.y));
    return true;
}

static void add_note(Text *notes, const char *heading, const char *sentence)
{
    if (!sentence[0])
        return;
    text_add(notes, heading);
    text_add_printable(notes, sentence);
    text_add_char(notes, '\n');
}

bool tracing_from_file(const JobRequest *request, Tracing *tracing, Error *error)
{
    const Settings *settings = request->settings;
    Strokes *strokes = &tracing->drawing.strokes;
    PatternSource source = {request->name, settings->library.unit, request->photo};
    PatternNotes notes;
    progress_report(request->progress, "reading the drawing", 0);
    if (!pattern_read_strokes(&source, strokes, &notes, error))
        return false;
    Box box = tracing_bounds(tracing);
    Vec2 corner;
    if (!choose_corner(settings, box, notes.unit, &corner, error))
        return false;
    Vec2 shift = vec2_sub(corner, box.min);
    for (size_t s = 0; s < strokes->count; s++)
        for (size_t i = 0; i < strokes->items[s].points.count; i++)
            strokes->items[s].points.items[i] = vec2_add(strokes->items[s].points.items[i], shift);
    tracing->tolerance_mm = settings->trace.tolerance_mm;
    add_note(&tracing->notes, "Unit: ", notes.unit);
    if (isnan(settings->trace.place_mm[0]) && vec2_length(shift) > 0)
        text_add(&tracing->notes,
                 "Moved into the machine's travel. To choose the place, set trace.place_mm.\n");
    add_note(&tracing->notes, "Warning: ", notes.guess);
    add_note(&tracing->notes, "Warning: ", notes.left_out);
    if (settings->trace.hatch_mm > 0)
        text_add(&tracing->notes, "Warning: a DXF or SVG drawing is not hatched.\n");
    return true;
}
