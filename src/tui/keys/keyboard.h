/* Turns the terminal's bytes into keys. It reads whole escape sequences whatever TERM says, so the
 * tail of an unknown one is never taken for letters that would move the machine. */
#pragma once

#include "tui/keys/round_trip.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A key is a Unicode code point or one of these. */
enum {
    PRESS_NONE = 0,
    PRESS_CTRL_A = 1,
    PRESS_CTRL_C = 3,
    PRESS_CTRL_E = 5,
    PRESS_TAB = 9,
    PRESS_CTRL_L = 12,
    PRESS_ENTER = 13,
    PRESS_CTRL_U = 21,
    PRESS_ESCAPE = 27,
    PRESS_BACKSPACE = 127,
    PRESS_UP = 0x110000,
    PRESS_DOWN,
    PRESS_RIGHT,
    PRESS_LEFT,
    PRESS_HOME,
    PRESS_END,
    PRESS_PAGE_UP,
    PRESS_PAGE_DOWN,
    PRESS_DELETE,
    PRESS_BACK_TAB,
    PRESS_F1,
    PRESS_CURSOR_PLACE /* no key, but the answer to a query: see Keyboard.place */
};

typedef struct {
    int key;
    bool pasted;
    double at_s;          /* when it arrived */
    double typed_after_s; /* it was not typed before this */
} Press;

typedef enum { READING_KEYS, READING_ESCAPE, READING_LATE_ESCAPE, READING_SEQUENCE } Reading;

/* Starts zeroed. */
typedef struct {
    Reading reading;
    bool pasting;
    bool after_return;
    bool console_function;        /* ESC [ [ A, the Linux console's F1 */
    int numbers[2], number_count; /* of a sequence; those past the second are not kept */
    CursorPlace place;
    int bytes_wanted; /* of a UTF-8 character */
    uint32_t character;
    double last_byte_s;
} Keyboard;

/* Returns the key that this byte completes; its `key` is PRESS_NONE when there is none yet. */
Press keyboard_feed(Keyboard *keyboard, unsigned char byte, double now_s);

/* True when the byte shows that the ESC before it was a key of its own. Ask before feeding it. */
bool keyboard_ends_escape(const Keyboard *keyboard, unsigned char byte);

/* A lone Escape is known only by the silence after it: call keyboard_expire at the deadline, which
 * is infinite when nothing is pending. */
double keyboard_deadline_s(const Keyboard *keyboard);
Press keyboard_expire(Keyboard *keyboard, double now_s);

bool key_is_printable(int key);
int key_in_lower_case(int key);
