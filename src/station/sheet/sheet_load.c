#include "station/cycle/load.h"

Grain sheet_load_grain(const SheetLoad *sheet)
{
    return sheet->marks.grain.known ? sheet->marks.grain : sheet->own_grain;
}

SheetNotes sheet_load_notes(const SheetLoad *sheet)
{
    Grain grain = sheet_load_grain(sheet);
    SheetNotes notes = {.grain_rad = grain.known ? grain.angle_rad : NAN};
    for (size_t i = 0; i < sheet->marks.scars.count; i++)
        ARRAY_PUSH(&notes.scars, (Patch){.outer = scar_ring(&sheet->marks.scars.items[i])});
    return notes;
}

FaultText sheet_load_warning(const Load *load)
{
    const SheetLoad *sheet = &load->sheet;
    if (sheet->begun)
        return (FaultText){0};
    if (sheet->hides_cuts && sheet->news == MARKS_DROPPED)
        return (FaultText){"this sheet has the shape of the one that was cut last, but shows no "
                           "cuts, so it has not been given that one's marks",
                           "If it is the same sheet, take the cut parts out and photograph again."};
    if (sheet->hides_cuts)
        return (FaultText){
            "this sheet has the shape of the one that was cut last, but shows no cuts",
            "If it is the same sheet, take the cut parts out and photograph again."};
    if (sheet->like_last_cut && sheet->news != MARKS_NO_NEWS)
        return (FaultText){
            "this is the sheet that was cut last, so it keeps its marks",
            "Check them, and take out every cut part: the camera may miss a thin cut."};
    if (sheet->like_last_cut)
        return (FaultText){"this is the sheet that was cut last",
                           "Take out every cut part: the camera may miss a thin cut."};
    if (sheet->news == MARKS_DROPPED)
        return (FaultText){"the last sheet had marks, but this looks like another, so it has none",
                           "Mark its scars and its grain (l)."};
    if (sheet->news == MARKS_MOVED)
        return (FaultText){"the sheet has moved, and its marks have been moved with it",
                           "Check them in the preview."};
    if (sheet->news == MARKS_KEPT)
        return (FaultText){
            "this looks like the sheet that was marked before, so it keeps its marks",
            "If it is another sheet, take them away (l)."};
    if (load->moved)
        return (FaultText){"the sheet has moved, and has a new layout",
                           "Check the new plan before starting."};
    return (FaultText){0};
}

void sheet_load_free(SheetLoad *sheet)
{
    text_free(&sheet->drawing);
    known_sheet_free(&sheet->known);
    table_free(&sheet->seen);
    sheet_marks_free(&sheet->marks);
    text_free(&sheet->warnings);
    text_free(&sheet->layout);
}
