#include "format/svg/svg_values.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

char svg_skip(const char **cursor)
{
    *cursor += strspn(*cursor, " \t\n\r,");
    return **cursor;
}

bool svg_number(const char **cursor, double *number)
{
    svg_skip(cursor);
    const char *digits = *cursor + (**cursor == '-' || **cursor == '+');
    /* strtod() also takes "inf", "nan" and "0x1". */
    if (!isdigit((unsigned char)digits[*digits == '.']) ||
        (digits[0] == '0' && (digits[1] == 'x' || digits[1] == 'X')))
        return false;
    char *end = NULL;
    *number = strtod(*cursor, &end);
    *cursor = end;
    return isfinite(*number);
}

bool svg_length(const char *words, SvgLength *length)
{
    static const SketchUnit units[] = {{"", 0},           {"px", 0},        {"%", 0},
                                       {"mm", 1},         {"cm", 10},       {"in", 25.4},
                                       {"pt", 25.4 / 72}, {"pc", 25.4 / 6}, {"q", 0.25}};
    *length = (SvgLength){0};
    if (!words || !svg_number(&words, &length->number))
        return false;
    words += strspn(words, " ");
    size_t size = strcspn(words, " ");
    for (size_t i = 0; i < COUNT_OF(units) && !words[size + strspn(words + size, " ")]; i++) {
        if (strlen(units[i].name) == size && !strncasecmp(words, units[i].name, size)) {
            length->mm_each = units[i].mm;
            length->percent = *words == '%';
            return true;
        }
    }
    return false;
}

static bool one_transform(const char *name, const double *n, int count, Affine *step)
{
    if (!strcmp(name, "matrix") && count == 6)
        *step = (Affine){{n[0], n[1]}, {n[2], n[3]}, {n[4], n[5]}};
    else if (!strcmp(name, "translate") && (count == 1 || count == 2))
        *step = affine_shift(vec2(n[0], n[1]));
    else if (!strcmp(name, "scale") && (count == 1 || count == 2))
        *step = affine_scaling(n[0], n[count - 1]);
    else if (!strcmp(name, "rotate") && (count == 1 || count == 3))
        *step = affine_chain(affine_chain(affine_shift(vec2(n[1], n[2])), affine_turn(n[0])),
                             affine_shift(vec2(-n[1], -n[2])));
    else if (!strcmp(name, "skewX") && count == 1)
        *step = (Affine){{1, 0}, {tan(n[0] * M_PI / 180), 1}, {0, 0}};
    else if (!strcmp(name, "skewY") && count == 1)
        *step = (Affine){{1, tan(n[0] * M_PI / 180)}, {0, 1}, {0, 0}};
    else
        return false;
    return true;
}

bool svg_transform(const char *words, Affine *transform)
{
    *transform = affine_scaling(1, 1);
    while (svg_skip(&words) && strcmp(words, "none") != 0) {
        char name[16] = {0};
        for (size_t i = 0; i + 1 < sizeof name && isalpha((unsigned char)*words); i++)
            name[i] = *words++;
        if (svg_skip(&words) != '(')
            return false;
        words++;
        double numbers[6] = {0};
        int count = 0;
        while (count < (int)COUNT_OF(numbers) && svg_number(&words, &numbers[count]))
            count++;
        Affine step;
        if (svg_skip(&words) != ')' || !one_transform(name, numbers, count, &step))
            return false;
        words++;
        *transform = affine_chain(*transform, step);
    }
    return true;
}
