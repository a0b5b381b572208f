/* The screen shows the lines that are not indented, and the first warning. */
#include <string.h>

#include "geometry/orientation.h"
#include "job/cut/cut_detail.h"
#include "job/cut/cut_sheet.h"
#include "plan/tool_use.h"

/* Of one sort of warning, or of the parts that are short. The list of parts has them all. */
enum { MOST_NAMED = 4 };

static const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

static void list_simple(const Layout *layout, double usable_mm2, Text *text)
{
    text_printf(text, "Parts: %zu, uncut %.1f%%\n", layout->parts.count,
                100 * (1 - layout_area(layout) / usable_mm2));
    for (size_t k = 0; k < layout->kinds.count; k++) {
        const PartKind *kind = &layout->kinds.items[k];
        size_t count = layout_count(layout, k);
        text_printf(text, "%s: %zu, %.1f%%", kind->name, count,
                    100 * (double)count * part_area(kind) / usable_mm2);
        if (kind->wanted != SIZE_MAX && count < kind->wanted)
            text_printf(text, ", %zu short of its count", kind->wanted - count);
        text_add_char(text, '\n');
    }
}

static const char *why_short(const DrawnLayout *layout, const DrawnBundle *bundle, size_t kind)
{
    size_t copies = drawn_layout_copies(layout, bundle);
    size_t each = bundle_share_of(&bundle->nest, kind);
    if (layout->kinds.items[kind].fits_nowhere)
        return "it fits nowhere on this sheet";
    if (copies == bundle->nest.most && !bundle->is_set)
        return "max_share allows no more";
    if (copies == bundle->nest.most)
        return (copies + 1) * each > layout->kinds.items[kind].wanted
                   ? "the rest would not make a whole set"
                   : "a count or a share in its set allows no more";
    return bundle->is_set ? "no room for another whole set" : "no room";
}

/* Returns how many it is short. */
static size_t list_kind(const DrawnLayout *layout, const DrawnBundle *bundle, size_t number,
                        double usable_mm2, Text *text)
{
    const DrawnKind *kind = &layout->kinds.items[number];
    const Patch *shape = &kind->shape.patch;
    size_t count = drawn_layout_count(layout, number);
    size_t lacking = kind->wanted != SIZE_MAX && count < kind->wanted ? kind->wanted - count : 0;
    Box box = points_bounds(&shape->outer);
    text_printf(text, "  %s: %zu, %.1f%%, %.1f x %.1f mm", kind->name, count,
                100 * (double)count * patch_area(shape) / usable_mm2, box.max.x - box.min.x,
                box.max.y - box.min.y);
    if (shape->holes.count)
        text_printf(text, ", %zu hole%s", shape->holes.count, plural(shape->holes.count));
    if (lacking)
        text_printf(text, ", %zu short of its count", lacking);
    if (lacking || (!count && kind->wanted))
        text_printf(text, ": %s", why_short(layout, bundle, number));
    text_add_char(text, '\n');
    return lacking;
}

static void list_drawn(const CutDetail *detail, double usable_mm2, Text *text)
{
    const DrawnLayout *layout = &detail->drawn;
    PartPlace *places = drawn_layout_places(layout);
    double area_mm2 = 0, right_mm = -INFINITY;
    for (size_t i = 0; i < layout->nested.places.count; i++) {
        area_mm2 += patch_area(&drawn_kind_of(layout, i)->shape.patch);
        right_mm = fmax(right_mm, places[i].box.max.x);
    }
    free(places);
    text_printf(text, "Parts: %zu, used %.1f%%, uncut %.1f%%\n", layout->nested.places.count,
                100 * area_mm2 / usable_mm2, 100 * (1 - area_mm2 / usable_mm2));
    size_t lacking = 0;
    for (size_t b = 0; b < layout->bundles.count; b++) {
        const DrawnBundle *bundle = &layout->bundles.items[b];
        if (bundle->is_set)
            text_printf(text, "Whole sets%s%s: %zu\n", bundle->name[0] ? " of " : "", bundle->name,
                        drawn_layout_copies(layout, bundle));
        for (size_t k = 0; k < layout->kinds.count; k++)
            if (bundle_share_of(&bundle->nest, k))
                lacking += list_kind(layout, bundle, k, usable_mm2, text);
    }
    text_add(text, text_string(&detail->warnings.details));
    if (lacking)
        text_printf(text, "Short of the counts: %zu part%s\n", lacking, plural(lacking));
    Box sheet = patches_bounds(&detail->usable);
    text_printf(text, "Length used: %.1f of %.1f mm along X\n", right_mm - sheet.min.x,
                sheet.max.x - sheet.min.x);
}

static void describe_sheet(const CutDetail *detail, double usable_mm2, Text *text)
{
    size_t defects = 0;
    for (size_t i = 0; i < detail->usable.count; i++)
        defects += detail->usable.items[i].holes.count;
    text_printf(text, "Sheet: %.0f mm2 usable, ", usable_mm2);
    if (!detail->is_drawn)
        text_printf(text, "at %.1f degrees, ",
                    patches_orientation_rad(&detail->usable) * 180 / M_PI);
    else if (isnan(detail->grain_rad))
        text_add(text, "grain taken along X, ");
    else
        text_printf(text, "grain at %.1f degrees, ", detail->grain_rad * 180 / M_PI);
    text_printf(text, "%zu defect%s inside\n", defects, plural(defects));
}

/* Each line of `sentences` becomes a warning. */
static void add_warnings(const Text *sentences, const char *more, Text *text)
{
    size_t count = 0;
    for (const char *line = text_string(sentences), *end; (end = strchr(line, '\n'));
         line = end + 1)
        if (count++ < MOST_NAMED)
            text_printf(text, "Warning: %.*s\n", (int)(end - line), line);
    if (count > MOST_NAMED)
        text_printf(text, "Warning: there are %zu more %s\n", count - MOST_NAMED, more);
}

static void warn_of_parts(const CutDetail *detail, double kerf_mm, Text *text)
{
    Text unfit = {0}, narrow = {0};
    for (size_t k = 0; k < detail->drawn.kinds.count; k++) {
        const DrawnKind *kind = &detail->drawn.kinds.items[k];
        size_t places = (size_t)detail->narrow.items[k];
        if (kind->fits_nowhere)
            text_printf(&unfit, "%s fits nowhere on this sheet. Check its size and its angles.\n",
                        kind->name);
        if (places)
            text_printf(&narrow,
                        "%s is cut on the drawn line in %zu place%s narrower than the kerf. Such a "
                        "hole or slit comes out %g mm wider than it is drawn.\n",
                        kind->name, places, plural(places), kerf_mm);
    }
    add_warnings(&detail->warnings.unit_guesses,
                 "drawings that state no unit. Check the sizes in the list of parts.", text);
    add_warnings(&unfit, "parts that fit nowhere.", text);
    add_warnings(&narrow, "parts with places narrower than the kerf.", text);
    add_warnings(&detail->warnings.others, "notes. Check the drawings with \"panto parts\".", text);
    text_free(&unfit);
    text_free(&narrow);
}

static void say_how_to_repeat(const JobRequest *request, const NestResult *nested, Text *text)
{
    text_printf(text, "  To repeat this layout: --set cut.seed=%d --set cut.steps=%dx%d\n",
                request->settings->cut.seed, nested->steps, nested->searchers);
    const SheetNotes *notes = request->notes;
    if (notes && (notes->scars.count || !isnan(notes->grain_rad)))
        text_add(text, "  It repeats only with the same scars and grain, which the command line "
                       "does not know.\n");
}

void cut_summarise(const JobRequest *request, JobPlan *plan)
{
    const CutDetail *detail = plan->detail;
    double usable_mm2 = patches_area(&detail->usable);
    Text *text = &plan->summary;
    if (detail->is_drawn)
        list_drawn(detail, usable_mm2, text);
    else
        list_simple(&detail->simple, usable_mm2, text);
    describe_sheet(detail, usable_mm2, text);
    cut_summarise_obstacles(&plan->table.obstacles, text);
    text_printf(text, "Cutting: %.0f mm, travel %.0f mm\nEstimated time: %.0f s\n",
                toolpath_length_mm(&plan->path, true), toolpath_length_mm(&plan->path, false),
                plan->estimate_s);
    if (detail->is_drawn)
        say_how_to_repeat(request, &detail->drawn.nested, text);
    text_add(text, text_string(&detail->sheet_warnings));
    if (detail->is_drawn)
        warn_of_parts(detail, request->settings->cut.kerf_mm, text);
    if (detail->beyond_mm2 >= 1)
        text_printf(text,
                    "Warning: %.0f mm2 of the sheet lies beyond the machine's travel limits, and "
                    "gets no parts.\n",
                    detail->beyond_mm2);
}
