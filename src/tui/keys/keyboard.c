/* See keyboard.h. The sequences are ECMA-48's: ESC [ parameters final, and ESC O final. */
#include "tui/keys/keyboard.h"

#include <math.h>

static const double ESCAPE_WAIT_S = 0.025;
/* A slow link can cut a sequence in two; its tail is still expected for this long. */
static const double TAIL_WAIT_S = 2.0;
static const double PASTE_WAIT_S = 0.5;

enum { PASTE_START = 200, PASTE_END = 201, LARGEST_NUMBER = 1000 };

bool key_is_printable(int key)
{
    bool control = key < ' ' || (key >= PRESS_BACKSPACE && key < 0xa0);
    bool surrogate = key >= 0xd800 && key <= 0xdfff;
    return !control && !surrogate && key < PRESS_UP;
}

int key_in_lower_case(int key)
{
    return key >= 'A' && key <= 'Z' ? key - 'A' + 'a' : key;
}

static int numbered_key(Keyboard *keyboard)
{
    static const int keys[] = {
        [1] = PRESS_HOME,      [3] = PRESS_DELETE, [4] = PRESS_END, [5] = PRESS_PAGE_UP,
        [6] = PRESS_PAGE_DOWN, [7] = PRESS_HOME,   [8] = PRESS_END, [11] = PRESS_F1};
    int number = keyboard->numbers[0];
    if (number == PASTE_START || number == PASTE_END)
        keyboard->pasting = number == PASTE_START;
    return number < (int)(sizeof keys / sizeof *keys) ? keys[number] : PRESS_NONE;
}

static int final_key(Keyboard *keyboard, unsigned char byte)
{
    static const int keys[128] = {
        ['A'] = PRESS_UP,  ['B'] = PRESS_DOWN, ['C'] = PRESS_RIGHT, ['D'] = PRESS_LEFT,
        ['F'] = PRESS_END, ['H'] = PRESS_HOME, ['P'] = PRESS_F1,    ['Z'] = PRESS_BACK_TAB};
    if (keyboard->console_function)
        return byte == 'A' ? PRESS_F1 : PRESS_NONE;
    if (byte == '~')
        return numbered_key(keyboard);
    if (byte == 'R') {
        keyboard->place = (CursorPlace){keyboard->numbers[0], keyboard->numbers[1]};
        return keyboard->place.row > 1 ? PRESS_CURSOR_PLACE : PRESS_NONE;
    }
    return byte < sizeof keys / sizeof *keys ? keys[byte] : PRESS_NONE;
}

static int read_sequence(Keyboard *keyboard, unsigned char byte)
{
    if (byte == '[' && !keyboard->console_function) {
        keyboard->console_function = true;
    } else if (byte >= '0' && byte <= '9') {
        int *number =
            keyboard->number_count < 2 ? &keyboard->numbers[keyboard->number_count] : NULL;
        if (number && *number < LARGEST_NUMBER)
            *number = *number * 10 + (byte - '0');
    } else if (byte < '@' && byte != '$') { /* rxvt ends shifted keys with $ */
        keyboard->number_count += keyboard->number_count < 2;
    } else {
        keyboard->reading = READING_KEYS;
        return byte == 'x' ? 'x' : final_key(keyboard, byte); /* a stop is never swallowed */
    }
    return PRESS_NONE;
}

static int read_character(Keyboard *keyboard, unsigned char byte)
{
    if ((byte & 0xc0) == 0x80) {
        if (keyboard->bytes_wanted == 0)
            return PRESS_NONE;
        keyboard->character = keyboard->character << 6 | (byte & 0x3fU);
        int key = (int)keyboard->character;
        return --keyboard->bytes_wanted == 0 && key >= 0xa0 && key < PRESS_UP ? key : PRESS_NONE;
    }
    keyboard->bytes_wanted = (byte >= 0xc0) + (byte >= 0xe0) + (byte >= 0xf0);
    if (keyboard->bytes_wanted > 0) {
        keyboard->character = byte & (0x3fU >> keyboard->bytes_wanted);
        return PRESS_NONE;
    }
    if (byte == '\n')
        return keyboard->after_return ? PRESS_NONE : PRESS_ENTER;
    return byte == '\b' ? PRESS_BACKSPACE : byte;
}

static int read_byte(Keyboard *keyboard, unsigned char byte)
{
    Reading reading = keyboard->reading;
    if (byte == PRESS_ESCAPE) {
        keyboard->reading = READING_ESCAPE;
        return reading == READING_ESCAPE ? PRESS_ESCAPE : PRESS_NONE;
    }
    if (reading == READING_SEQUENCE && byte > ' ')
        return read_sequence(keyboard, byte);
    keyboard->reading = READING_KEYS;
    bool escaped = reading == READING_ESCAPE || reading == READING_LATE_ESCAPE;
    if (escaped && (byte == '[' || byte == 'O')) {
        keyboard->reading = READING_SEQUENCE;
        keyboard->console_function = false;
        keyboard->numbers[0] = keyboard->numbers[1] = keyboard->number_count = 0;
        return PRESS_NONE;
    }
    return read_character(keyboard, byte);
}

bool keyboard_ends_escape(const Keyboard *keyboard, unsigned char byte)
{
    return keyboard->reading == READING_ESCAPE && byte != '[' && byte != 'O' &&
           byte != PRESS_ESCAPE;
}

Press keyboard_feed(Keyboard *keyboard, unsigned char byte, double now_s)
{
    double silence_s = now_s - keyboard->last_byte_s;
    if (silence_s > TAIL_WAIT_S)
        keyboard->reading = READING_KEYS;
    if (silence_s > PASTE_WAIT_S)
        keyboard->pasting = false;
    int key = read_byte(keyboard, byte);
    keyboard->after_return = byte == '\r';
    keyboard->last_byte_s = now_s;
    return (Press){.key = key, .pasted = keyboard->pasting && key != PRESS_CTRL_C, .at_s = now_s};
}

double keyboard_deadline_s(const Keyboard *keyboard)
{
    return keyboard->reading == READING_ESCAPE ? keyboard->last_byte_s + ESCAPE_WAIT_S : INFINITY;
}

Press keyboard_expire(Keyboard *keyboard, double now_s)
{
    if (now_s < keyboard_deadline_s(keyboard))
        return (Press){.key = PRESS_NONE};
    keyboard->reading = READING_LATE_ESCAPE;
    return (Press){.key = PRESS_ESCAPE, .at_s = now_s};
}
