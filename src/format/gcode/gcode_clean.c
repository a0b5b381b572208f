#include "format/gcode/gcode_clean.h"

#include <string.h>

#include "format/gcode/gcode_block.h"

enum { MAX_WORDS_SIZE = 512, KEPT_DECIMALS = 6, END_OF_FILE_MARK = 0x1A };

static const char digits[] = "0123456789";

static bool fail_status(Error *error, GcodeStatus status)
{
    return FAIL(error, gcode_status_remedy(status), "%s", gcode_status_cause(status));
}

/* Past the comment that opens at `at`. Brackets may nest, and a plain one need not be closed. */
static const char *skip_comment(const char *at, const char *end)
{
    int depth = 0;
    bool closed_any = false;
    for (; at < end; at++) {
        depth += (*at == '(') - (*at == ')');
        closed_any |= *at == ')';
        if (depth == 0)
            return at + 1;
    }
    return closed_any && end[-1] != ')' ? NULL : end;
}

static size_t blank_size(const char *at, const char *end)
{
    static const char *const wide_blanks[] = {"\xC2\xA0", "\xEF\xBB\xBF"};
    if (*at == ' ' || (*at >= '\t' && *at <= '\r') || *at == END_OF_FILE_MARK)
        return 1;
    for (size_t i = 0; i < 2 && (unsigned char)*at > 0x7F; i++) {
        size_t size = strlen(wide_blanks[i]);
        if ((size_t)(end - at) >= size && memcmp(at, wide_blanks[i], size) == 0)
            return size;
    }
    return 0;
}

static bool keep_words(const char *at, const char *end, char words[MAX_WORDS_SIZE], Error *error)
{
    size_t size = 0;
    while (at < end && *at != ';') {
        size_t blank = blank_size(at, end);
        if (blank) {
            at += blank;
        } else if (*at == '(') {
            at = skip_comment(at, end);
            if (!at)
                return FAIL(error, "Close every bracket that is opened.",
                            "it is not clear where the comment ends");
        } else if (*at < '"' || *at > '}' || *at == '?') {
            return fail_status(error, GCODE_NO_LETTER);
        } else if (size + 1 == MAX_WORDS_SIZE) {
            return fail_status(error, GCODE_LINE_TOO_LONG);
        } else {
            words[size++] = (char)(*at >= 'a' && *at <= 'z' ? *at - 'a' + 'A' : *at);
            at++;
        }
    }
    words[size] = '\0';
    return true;
}

/* Skips what labels a line without being part of it: "/", "N120", "%" and "O1001". */
static const char *skip_labels(const char *words)
{
    words += *words == '/';
    if (*words == 'N' && strspn(words + 1, digits) > 0)
        words += 1 + strspn(words + 1, digits);
    bool program_number = *words == 'O' && words[1] && !words[1 + strspn(words + 1, digits)];
    return program_number || strcmp(words, "%") == 0 ? "" : words;
}

/* How much of ".250000001" is worth sending. `fraction` follows a digit if `after_digit`. */
static size_t useful_fraction(const char *fraction, size_t size, bool after_digit)
{
    if (fraction[size] == '.')
        return size; /* malformed, and to stay so */
    size_t kept = size > 1 + KEPT_DECIMALS ? 1 + KEPT_DECIMALS : size;
    while (kept > (after_digit ? 1U : 2U) && fraction[kept - 1] == '0')
        kept--;
    return kept == 1 && after_digit ? 0 : kept;
}

bool gcode_clean(const char *line, size_t size, char clean[GCODE_MAX_LINE + 1], Error *error)
{
    char words[MAX_WORDS_SIZE] = "";
    if (!keep_words(line, line + size, words, error))
        return false;
    size_t length = 0;
    for (const char *at = skip_labels(words); *at;) {
        size_t taken = 1, kept = 1;
        if (*at == '.') {
            taken += strspn(at + 1, digits);
            kept = useful_fraction(at, taken, length > 0 && strchr(digits, clean[length - 1]));
        }
        if (length + kept > GCODE_MAX_LINE)
            return fail_status(error, GCODE_LINE_TOO_LONG);
        memcpy(clean + length, at, kept);
        length += kept;
        at += taken;
    }
    clean[length] = '\0';
    return true;
}
