/* As much of CSS as drawing programs write: rules for a class, an id or a kind of element. */
#include <string.h>
#include <strings.h>

#include "format/svg/svg_tree.h"

/* Every rule is tried on every element. */
enum { MOST_RULES = 2000 };
enum { RANK_OF_KIND = 1, RANK_OF_CLASS = 10, RANK_OF_ID = 100 };

static const char *const BLANKS = " \t\n\r";

static void blank_comments(char *sheet)
{
    for (char *start = strstr(sheet, "/*"); start; start = strstr(start, "/*")) {
        const char *end = strstr(start + 2, "*/");
        memset(start, ' ', end ? (size_t)(end + 2 - start) : strlen(start));
    }
}

/* The brace that closes the one just before `cursor`, or the end. */
static char *block_end(char *cursor)
{
    for (int depth = 1; *cursor; cursor++) {
        depth += (*cursor == '{') - (*cursor == '}');
        if (!depth)
            break;
    }
    return cursor;
}

void svg_read_rules(SvgTree *tree, Sketch *sketch)
{
    char *cursor = tree->style_sheet.data;
    if (!cursor)
        return;
    blank_comments(cursor);
    for (char *body = strchr(cursor, '{'); body; body = strchr(cursor, '{')) {
        char *selectors = cursor, *end = block_end(body + 1), *rest = NULL;
        cursor = *end ? end + 1 : end;
        *body++ = *end = '\0';
        char *statement_end = strrchr(selectors, ';');
        for (char *one = strtok_r(statement_end ? statement_end + 1 : selectors, ",", &rest); one;
             one = strtok_r(NULL, ",", &rest)) {
            one = string_trim(one);
            if (*one && !strpbrk(one, " \t\n>+~[:@"))
                ARRAY_PUSH(&tree->rules, (SvgRule){one, body});
        }
    }
    if (tree->rules.count > MOST_RULES)
        SKETCH_FAIL(sketch, SKETCH_SIMPLIFY, "it has more than %d style rules", MOST_RULES);
}

static bool has_word(const char *list, const char *word, size_t length)
{
    while (list && *list) {
        size_t listed = strcspn(list, BLANKS);
        if (listed == length && !strncmp(list, word, length))
            return true;
        list += listed + strspn(list + listed, BLANKS);
    }
    return false;
}

/* How closely the selector names the element; -1 when it does not. */
static int rank(const char *selector, const SvgElement *element)
{
    size_t length = strcspn(selector, ".#");
    bool names_kind = length && *selector != '*';
    if (names_kind && !has_word(element->name, selector, length))
        return -1;
    int sum = names_kind * RANK_OF_KIND;
    for (selector += length; *selector; selector += length) {
        bool is_class = *selector++ == '.';
        length = strcspn(selector, ".#");
        if (!has_word(svg_attribute(element, is_class ? "class" : "id"), selector, length))
            return -1;
        sum += is_class ? RANK_OF_CLASS : RANK_OF_ID;
    }
    return sum;
}

static void copy_value(char value[SVG_VALUE_SIZE], const char *from)
{
    from += strspn(from, BLANKS);
    size_t length = strcspn(from, ";!");
    while (length && strchr(BLANKS, from[length - 1]))
        length--;
    length = length < SVG_VALUE_SIZE ? length : SVG_VALUE_SIZE - 1;
    memcpy(value, from, length);
    value[length] = '\0';
}

static bool declared(const char *cursor, const char *name, char value[SVG_VALUE_SIZE])
{
    bool found = false;
    size_t length = strlen(name);
    for (; cursor && *cursor; cursor += strcspn(cursor, ";")) {
        cursor += strspn(cursor, "; \t\n\r");
        if (strncasecmp(cursor, name, length) != 0)
            continue;
        const char *colon = cursor + length + strspn(cursor + length, BLANKS);
        if (*colon == ':') {
            copy_value(value, colon + 1);
            found = true;
        }
    }
    return found;
}

bool svg_property(const SvgTree *tree, const SvgElement *element, const char *name,
                  char value[SVG_VALUE_SIZE])
{
    if (!declared(svg_attribute(element, "style"), name, value)) {
        const char *attribute = svg_attribute(element, name);
        copy_value(value, attribute ? attribute : "");
        int best = 0;
        for (size_t i = 0; i < tree->rules.count; i++) {
            int of_rule = rank(tree->rules.items[i].selector, element);
            if (of_rule >= best && declared(tree->rules.items[i].declarations, name, value))
                best = of_rule;
        }
    }
    return *value && strcasecmp(value, "inherit") != 0;
}
