/* An SVG file's elements and their styles, as Expat reads them. */
#pragma once

#include "format/pattern/sketch.h"

typedef struct SvgElement {
    const char *name; /* without "svg:" */
    int line;
    struct SvgElement *parent, *first_child, *last_child, *next;
    char *attributes[]; /* name, value, and so on, then null */
} SvgElement;

typedef struct {
    const char *selector;     /* "path", ".cut", "#edge", "path.cut" or "*" */
    const char *declarations; /* "fill:none;stroke:red" */
} SvgRule;

typedef struct {
    const char *id;
    const SvgElement *element;
} SvgId;

typedef struct {
    const SvgElement *root;
    ARRAY(SvgElement *) elements;
    ARRAY(SvgId) ids;
    Text style_sheet;
    ARRAY(SvgRule) rules;
    bool from_illustrator;
} SvgTree;

enum { SVG_VALUE_SIZE = 256 };

/* Without a root after a fault. */
SvgTree svg_tree_parse(Bytes *text, Sketch *sketch);
void svg_tree_free(SvgTree *tree);
/* These give null when there is none. */
const SvgElement *svg_find(const SvgTree *tree, const char *id);
const char *svg_attribute(const SvgElement *element, const char *name);
bool svg_is(const SvgElement *element, const char *name);

/* Splits the style sheet into rules. Those that need more than one element to match are dropped. */
void svg_read_rules(SvgTree *tree, Sketch *sketch);
/* From the element's style, the style sheet or its attribute. False when it has none of its own. */
bool svg_property(const SvgTree *tree, const SvgElement *element, const char *name,
                  char value[SVG_VALUE_SIZE]);
