/* A sheet that is given as a drawing. */
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "format/pattern/pattern.h"
#include "job/cut/cut_sheet.h"
#include "plan/verify.h"

/* Every kind of picture has a NUL in its header, or starts with P and a digit. A drawing has
 * none, unless it is UTF-16 or a binary DXF. */
enum { SNIFFED_BYTES = 4096 };

static bool starts_with(const Bytes *file, const char *mark)
{
    return file->size >= strlen(mark) && !memcmp(file->data, mark, strlen(mark));
}

const char *sheet_drawing_format(const Bytes *file)
{
    if (!file || !file->size)
        return NULL;
    if (starts_with(file, "AutoCAD Binary DXF"))
        return "dxf";
    size_t size = file->size < SNIFFED_BYTES ? file->size : SNIFFED_BYTES;
    bool is_wide = starts_with(file, "\xFF\xFE") || starts_with(file, "\xFE\xFF");
    if (!is_wide && memchr(file->data, 0, size))
        return NULL;
    for (size_t i = 0; i < size; i++) {
        char letter = file->data[i];
        if (letter == '<')
            return "svg";
        if (letter == '0' || letter == '9') /* the code of a section, or of a comment */
            return "dxf";
        if (letter && !strchr(" \t\r\n\xEF\xBB\xBF\xFF\xFE", letter))
            break;
    }
    return NULL;
}

static void add_warning(JobPlan *plan, const char *words)
{
    text_add(&plan->summary, "Warning: ");
    text_add_printable(&plan->summary, words);
    text_add_char(&plan->summary, '\n');
}

/* A drawing program's page has y = 0 at its top, so it lies below Y0. */
static void lay_page_on_table(PatternSheet *sheet, Box travel, JobPlan *plan)
{
    Box box = patches_bounds(&sheet->shapes), page = sheet->page;
    if (page.max.y != 0 || !(page.min.y < 0) || box.max.y > travel.min.y + 1 ||
        travel.min.y + travel.max.y <= 0)
        return;
    for (size_t i = 0; i < sheet->shapes.count; i++) {
        Part piece = {.shape = sheet->shapes.items[i]}; /* it borrows the rings */
        part_move(&piece, vec2_scale(page.min, -1));
    }
    add_warning(plan, "the lower left corner of the SVG's page is taken for X0 Y0.");
}

bool sheet_read_drawing(const JobRequest *request, JobPlan *plan, Error *error)
{
    const Settings *settings = request->settings;
    const char *format = sheet_drawing_format(request->photo);
    const char *name = request->name ? request->name : "sheet";
    const char *dot = strrchr(name, '.');
    bool is_named = dot && !strcasecmp(dot + 1, format);
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%.1000s%s%s", name, is_named ? "" : ".", is_named ? "" : format);
    PatternSheet sheet;
    PatternNotes notes;
    if (!pattern_read_sheet(&(PatternSource){path, settings->library.unit, request->photo}, &sheet,
                            &notes, error))
        return false;
    if (notes.guess[0])
        add_warning(plan, notes.guess);
    if (notes.left_out[0])
        text_printf(&plan->summary,
                    "Warning: the sheet's drawing has lines that mark no defect: %s.\n",
                    notes.left_out);
    lay_page_on_table(&sheet, verify_travel_limits(settings), plan);
    plan->table.work = sheet.shapes;
    if (vec2_length(sheet.grain) > 0)
        plan->grain_rad = atan2(sheet.grain.y, sheet.grain.x);
    return true;
}
