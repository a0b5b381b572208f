#include "format/svg/svg_tree.h"

#include <expat.h>
#include <string.h>

#include "base/file.h"

typedef struct {
    XML_Parser parser;
    Sketch *sketch;
    SvgTree tree;
    SvgElement *open;
    int depth;
} Builder;

/* One block holds the element and its words. */
static SvgElement *new_element(const char *name, const char **attributes)
{
    size_t count = 0, size = strlen(name) + 1;
    while (attributes[count])
        size += strlen(attributes[count++]) + 1;
    SvgElement *element = memory_new(1, sizeof *element + (count + 1) * sizeof(char *) + size);
    char *words = (char *)&element->attributes[count + 1];
    element->name = words;
    words = stpcpy(words, name) + 1;
    for (size_t i = 0; i < count; i++) {
        element->attributes[i] = words;
        words = stpcpy(words, attributes[i]) + 1;
    }
    return element;
}

static void on_start(void *data, const char *name, const char **attributes)
{
    Builder *builder = data;
    if (!sketch_enter(builder->sketch, builder->depth++)) {
        XML_StopParser(builder->parser, XML_FALSE);
        return;
    }
    SvgElement *parent = builder->open;
    SvgElement *element = new_element(strncmp(name, "svg:", 4) ? name : name + 4, attributes);
    element->line = (int)XML_GetCurrentLineNumber(builder->parser);
    element->parent = parent;
    if (parent) {
        *(parent->last_child ? &parent->last_child->next : &parent->first_child) = element;
        parent->last_child = element;
    }
    ARRAY_PUSH(&builder->tree.elements, element);
    const char *id = svg_attribute(element, "id");
    if (id)
        ARRAY_PUSH(&builder->tree.ids, (SvgId){id, element});
    builder->open = element;
}

static void on_end(void *data, const char *name __attribute__((unused)))
{
    Builder *builder = data;
    builder->depth--;
    if (builder->open)
        builder->open = builder->open->parent;
}

static void on_text(void *data, const char *text, int size)
{
    Builder *builder = data;
    if (builder->open && svg_is(builder->open, "style"))
        text_add_bytes(&builder->tree.style_sheet, text, (size_t)size);
}

static void on_comment(void *data, const char *text)
{
    Builder *builder = data;
    builder->tree.from_illustrator |= strstr(text, "Adobe Illustrator") != NULL;
}

static int on_outside_entity(XML_Parser parser, const char *context __attribute__((unused)),
                             const char *base __attribute__((unused)), const char *system_id,
                             const char *public_id __attribute__((unused)))
{
    Builder *builder = XML_GetUserData(parser);
    SKETCH_FAIL(builder->sketch, "Save it as plain SVG.",
                "it takes text from another file, \"%.80s\", which panto does not open", system_id);
    return XML_STATUS_ERROR;
}

/* Equal names keep the file's order, so that the first one is found. */
static int by_id(const void *one, const void *other)
{
    const SvgId *a = one, *b = other;
    int order = strcmp(a->id, b->id);
    return order ? order : a->element->line - b->element->line;
}

static void parse(Builder *builder, const Text *text)
{
    XML_Parser parser = builder->parser = XML_ParserCreate("UTF-8");
    if (!parser)
        abort();
    XML_SetUserData(parser, builder);
    XML_SetElementHandler(parser, on_start, on_end);
    XML_SetCharacterDataHandler(parser, on_text);
    XML_SetCommentHandler(parser, on_comment);
    XML_SetExternalEntityRefHandler(parser, on_outside_entity);
    size_t blank = strspn(text_string(text), " \t\n");
    if (XML_Parse(parser, text_string(text) + blank, (int)(text->size - blank), 1) != XML_STATUS_OK)
        SKETCH_FAIL(builder->sketch, SKETCH_SAVE_AGAIN, "line %lu is not sound XML: %s",
                    (unsigned long)XML_GetCurrentLineNumber(parser),
                    XML_ErrorString(XML_GetErrorCode(parser)));
    XML_ParserFree(parser);
}

SvgTree svg_tree_parse(Bytes *text, Sketch *sketch)
{
    Builder builder = {.sketch = sketch};
    SvgTree *tree = &builder.tree;
    if (!strncmp(text_string(text), "\x1F\x8B", 2))
        SKETCH_FAIL(sketch, "Save it as plain SVG.", "this SVG file is compressed");
    else if (text_decode(text, &sketch->fault))
        parse(&builder, text);
    else
        sketch->failed = true;
    sketch->item_count = 0;
    if (!tree->elements.count || !svg_is(tree->elements.items[0], "svg"))
        SKETCH_FAIL(sketch, "Check that this is the right file.", "this is not an SVG drawing");
    if (tree->ids.count)
        qsort(tree->ids.items, tree->ids.count, sizeof(SvgId), by_id);
    svg_read_rules(tree, sketch);
    if (!sketch->failed)
        tree->root = tree->elements.items[0];
    return *tree;
}

void svg_tree_free(SvgTree *tree)
{
    for (size_t i = 0; i < tree->elements.count; i++)
        free(tree->elements.items[i]);
    ARRAY_FREE(&tree->elements);
    ARRAY_FREE(&tree->ids);
    ARRAY_FREE(&tree->rules);
    text_free(&tree->style_sheet);
}

const SvgElement *svg_find(const SvgTree *tree, const char *id)
{
    size_t low = 0, high = tree->ids.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (strcmp(tree->ids.items[middle].id, id) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    bool found = low < tree->ids.count && !strcmp(tree->ids.items[low].id, id);
    return found ? tree->ids.items[low].element : NULL;
}

const char *svg_attribute(const SvgElement *element, const char *name)
{
    for (char *const *attribute = element->attributes; *attribute; attribute += 2)
        if (!strcmp(attribute[0], name))
            return attribute[1];
    return NULL;
}

bool svg_is(const SvgElement *element, const char *name)
{
    return !strcmp(element->name, name);
}
