#include "support/pattern/drawn.h"

#include "base/file.h"

Parts drawn_parts;
PatternNotes drawn_notes;
Error drawn_error;

bool drawn_try(const char *path, const char *unit, const char *text)
{
    Bytes file = {0};
    text_add(&file, text);
    for (size_t i = 0; i < file.size && !strcmp(path_extension(path), "dxf"); i++)
        if (file.data[i] == '|')
            file.data[i] = '\n';
    parts_free(&drawn_parts);
    drawn_error = (Error){0};
    bool ok = pattern_read_parts(&(PatternSource){path, unit, &file}, &drawn_parts, &drawn_notes,
                                 &drawn_error);
    text_free(&file);
    return ok;
}

bool drawn_dxf_with(const char *sections, const char *entities)
{
    Text text = {0};
    text_printf(
        &text,
        "0|SECTION|2|HEADER|9|$INSUNITS|70|4|0|ENDSEC|%s0|SECTION|2|ENTITIES|%s0|ENDSEC|0|EOF|",
        sections, entities);
    bool ok = drawn_try("test.dxf", NULL, text.data);
    text_free(&text);
    return ok;
}

bool drawn_dxf(const char *entities, ...)
{
    Text text = {0};
    va_list arguments;
    va_start(arguments, entities);
    text_vprintf(&text, entities, arguments);
    va_end(arguments);
    bool ok = drawn_dxf_with("", text_string(&text));
    text_free(&text);
    return ok;
}

bool drawn_svg(const char *elements, ...)
{
    Text text = {0};
    text_add(&text, "<svg width='500mm' height='500mm' viewBox='0 0 500 500'>");
    va_list arguments;
    va_start(arguments, elements);
    text_vprintf(&text, elements, arguments);
    va_end(arguments);
    text_add(&text, "</svg>");
    bool ok = drawn_try("test.svg", NULL, text.data);
    text_free(&text);
    return ok;
}
