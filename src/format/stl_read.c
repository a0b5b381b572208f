/* A binary STL is 80 free bytes, a count, and 50 bytes for each facet. Its free bytes may begin
 * with "solid" as an ASCII one does, so the size decides first. */
#include "format/stl_read.h"

#include <endian.h>
#include <math.h>
#include <stdint.h>
#include <string.h>
#include <strings.h>

#include "base/file.h"

enum { COUNT_AT = 80, FACETS_AT = 84, FACET_BYTES = 50, NORMAL_BYTES = 12, LONGEST_WORD = 64 };

static const char EXPORT_AGAIN[] = "Export the model again as an STL file.";
static const char BLANKS[] = " \t\n\r\f\v";

static uint32_t word_at(const char *bytes)
{
    uint32_t word;
    memcpy(&word, bytes, sizeof word);
    return le32toh(word);
}

/* What the file's size would be if it were binary. */
static uint64_t binary_size(const Bytes *file)
{
    return file->size < FACETS_AT
               ? UINT64_MAX
               : FACETS_AT + (uint64_t)FACET_BYTES * word_at(file->data + COUNT_AT);
}

/* Steps over blanks, a byte order mark and the zeros of UTF-16. */
static bool begins_with_solid(const Bytes *file)
{
    const char *wanted = "solid";
    for (size_t i = 0; i < file->size && i < COUNT_AT && *wanted; i++) {
        char letter = file->data[i];
        if ((letter | ' ') == *wanted)
            wanted++;
        else if (!strchr(" \t\r\n\xEF\xBB\xBF\xFF\xFE", letter))
            return false;
    }
    return !*wanted;
}

bool stl_recognised(const Bytes *file)
{
    return binary_size(file) == file->size || begins_with_solid(file);
}

static bool add_facet(Facets *facets, const Facet *facet, Error *error)
{
    if (facets->count == STL_MOST_FACETS)
        return FAIL(error, "Export the model with fewer triangles.",
                    "the model has more than %d triangles", STL_MOST_FACETS);
    for (int i = 0; i < 9; i++)
        if (!isfinite(facet->corners[i / 3][i % 3]))
            return FAIL(error, EXPORT_AGAIN, "triangle %zu has a corner that is not a number",
                        facets->count + 1);
    ARRAY_PUSH(facets, *facet);
    return true;
}

static bool read_binary(const Bytes *file, Facets *facets, Error *error)
{
    uint64_t size = binary_size(file);
    if (size > file->size)
        return FAIL(error, EXPORT_AGAIN, "the STL file is cut short, or is not an STL file");
    if (file->size - size >= FACET_BYTES)
        return FAIL(error, EXPORT_AGAIN, "the STL file holds more triangles than it says");
    for (size_t at = FACETS_AT; at < size; at += FACET_BYTES) {
        Facet facet = {0};
        for (size_t i = 0; i < 9; i++) {
            uint32_t word = word_at(file->data + at + NORMAL_BYTES + i * sizeof word);
            memcpy(&facet.corners[i / 3][i % 3], &word, sizeof word);
        }
        if (!add_facet(facets, &facet, error))
            return false;
    }
    return true;
}

/* A longer word is given as "?", which no rule takes. */
static bool next_word(const char **cursor, char word[LONGEST_WORD])
{
    *cursor += strspn(*cursor, BLANKS);
    size_t length = strcspn(*cursor, BLANKS);
    if (length < LONGEST_WORD) {
        memcpy(word, *cursor, length);
        word[length] = '\0';
    } else {
        string_copy(word, LONGEST_WORD, "?");
    }
    *cursor += length;
    return length > 0;
}

static bool next_is(const char **cursor, const char *wanted)
{
    char word[LONGEST_WORD];
    return next_word(cursor, word) && !strcasecmp(word, wanted);
}

static bool next_number(const char **cursor, float *number)
{
    char word[LONGEST_WORD];
    double value = 0;
    next_word(cursor, word);
    char *comma = strchr(word, ','); /* some programs write their country's decimal mark */
    if (comma)
        *comma = '.';
    bool ok = string_to_number(word, &value);
    *number = (float)value;
    return ok;
}

/* After the word "facet". */
static bool read_facet(const char **cursor, Facet *facet)
{
    enum { MOST_WORDS_TO_OUTER = 5 }; /* "normal", its three numbers, and "outer" */
    bool ok = false;
    for (int i = 0; i < MOST_WORDS_TO_OUTER && !ok; i++)
        ok = next_is(cursor, "outer");
    ok = ok && next_is(cursor, "loop");
    for (int i = 0; ok && i < 3; i++) {
        float *corner = facet->corners[i];
        ok = next_is(cursor, "vertex") && next_number(cursor, &corner[0]) &&
             next_number(cursor, &corner[1]) && next_number(cursor, &corner[2]);
    }
    return ok && next_is(cursor, "endloop") && next_is(cursor, "endfacet");
}

static bool read_ascii(const char *text, Facets *facets, Error *error)
{
    char word[LONGEST_WORD];
    bool ended = false;
    for (const char *cursor = text; next_word(&cursor, word);) {
        Facet facet = {0};
        ended = !strcasecmp(word, "endsolid");
        if (ended || !strcasecmp(word, "solid"))
            cursor += strcspn(cursor, "\n"); /* its name */
        else if (strcasecmp(word, "facet") != 0 || !read_facet(&cursor, &facet))
            return FAIL(error, EXPORT_AGAIN, "triangle %zu of the STL file is damaged or cut short",
                        facets->count + 1);
        else if (!add_facet(facets, &facet, error))
            return false;
    }
    return ended || FAIL(error, EXPORT_AGAIN, "the STL file is cut short: it has no \"endsolid\"");
}

bool stl_read(const Bytes *file, Facets *facets, Error *error)
{
    Text text = {0};
    *facets = (Facets){0};
    bool is_text = binary_size(file) != file->size && begins_with_solid(file);
    if (is_text) {
        text_add_bytes(&text, file->data, file->size);
        is_text = text_decode(&text, NULL);
    }
    bool ok =
        is_text ? read_ascii(text_string(&text), facets, error) : read_binary(file, facets, error);
    text_free(&text);
    return ok && (facets->count > 0 || FAIL(error, EXPORT_AGAIN, "the STL file has no triangles"));
}
