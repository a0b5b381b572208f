/* See scanner.h. */
#include "tui/production/scanner.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

/* Quick fingers need about twice this from key to key, and nobody notices the wait. */
static const double BETWEEN_LETTERS_S = 0.05;
/* A shorter burst that is no job's code may be keys that a slow link has bunched. */
enum { SHORTEST_UNKNOWN_CODE = 4 };

static bool any_code(const Snapshot *snapshot)
{
    for (size_t i = 0; i < snapshot->jobs.count; i++)
        if (snapshot->jobs.items[i].code[0])
            return true;
    return false;
}

static void spell(const Scanner *scanner, char code[STATION_NAME_SIZE])
{
    Text text = {0};
    for (size_t i = 0; i < scanner->count; i++)
        text_add_utf8(&text, scanner->held[i].key);
    string_copy(code, STATION_NAME_SIZE, text_string(&text));
    text_free(&text);
}

static bool matches_code(const Scanner *scanner, const Snapshot *snapshot, bool whole)
{
    char code[STATION_NAME_SIZE];
    spell(scanner, code);
    for (size_t i = 0; code[0] && i < snapshot->jobs.count; i++)
        if (strncasecmp(snapshot->jobs.items[i].code, code, strlen(code) + whole) == 0)
            return true;
    return false;
}

static bool nothing_to_stop(const Snapshot *snapshot)
{
    const MachineView *machine = &snapshot->machine;
    return machine->state == STATION_IDLE && !machine->ink_on && !machine->spin_on &&
           !snapshot->work.moves_by_itself;
}

/* A key that is held down repeats as fast as a scanner types. */
static bool is_held_down(const Scanner *scanner)
{
    for (size_t i = 1; i < scanner->count; i++)
        if (scanner->held[i].key != scanner->held[0].key)
            return false;
    return scanner->count >= SHORTEST_UNKNOWN_CODE;
}

/* Gives out the stops and holds alone: no other letter of the burst so far may act after them. */
static void halt(Scanner *scanner, ScanResult *result)
{
    for (; scanner->spent < scanner->count; scanner->spent++) {
        Press press = scanner->held[scanner->spent];
        if (key_in_lower_case(press.key) == 'x' || press.key == ' ')
            result->keys[result->count++] = press;
    }
    scanner->owes_halt = false;
}

static void release(Scanner *scanner, ScanResult *result)
{
    for (size_t i = scanner->spent; i < scanner->count; i++)
        result->keys[result->count++] = scanner->held[i];
    *scanner = (Scanner){0};
}

static void hold(Scanner *scanner, const Snapshot *snapshot, Press press, bool halts,
                 ScanResult *result)
{
    scanner->held[scanner->count++] = press;
    scanner->owes_halt = scanner->owes_halt || halts;
    bool in_code = matches_code(scanner, snapshot, false);
    if (scanner->owes_halt && (!in_code || (scanner->count == 1 && !nothing_to_stop(snapshot))))
        halt(scanner, result);
    else if (!in_code && is_held_down(scanner))
        release(scanner, result);
}

static bool ends_code(Scanner *scanner, const Snapshot *snapshot, ScanResult *result)
{
    bool known = matches_code(scanner, snapshot, true);
    if (!known && scanner->count < SHORTEST_UNKNOWN_CODE)
        return false;
    if (!known && scanner->owes_halt)
        halt(scanner, result);
    spell(scanner, result->code);
    *scanner = (Scanner){0};
    return true;
}

void scanner_take(Scanner *scanner, const Snapshot *snapshot, Press press, KeyMeaning meaning,
                  ScanResult *result)
{
    scanner_expire(scanner, press.at_s, result);
    bool begun = scanner->count > 0;
    if (begun && press.key == PRESS_ENTER && ends_code(scanner, snapshot, result))
        return;
    /* A slash opens the field for a code, which takes the rest at any speed. */
    bool listens = begun || (!meaning.passes && press.key != '/' && any_code(snapshot));
    if (listens && key_is_printable(press.key) && scanner->count < SCANNER_MOST_KEYS &&
        result->count == 0) {
        hold(scanner, snapshot, press, meaning.halts, result);
        return;
    }
    release(scanner, result);
    result->keys[result->count++] = press;
}

double scanner_deadline_s(const Scanner *scanner)
{
    return scanner->count ? scanner->held[scanner->count - 1].at_s + BETWEEN_LETTERS_S : INFINITY;
}

void scanner_expire(Scanner *scanner, double now_s, ScanResult *result)
{
    result->count = 0;
    result->code[0] = '\0';
    if (now_s >= scanner_deadline_s(scanner))
        release(scanner, result);
}
