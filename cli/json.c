/* Prints the command's JSON report on standard output. */
#include "cli/json.h"

#include "cli/support/utf8.h"
#include "lib/io/decimal.h"

#include <math.h>
#include <stdio.h>

/* What comes before a member: OUTER in the top-level object, INNER in an object of an array. */
static const char OUTER[] = ",\n  ", INNER[] = ", ";
static const char *separator = OUTER;
static bool has_ended;

static void print_string(const char *text)
{
    putchar('"');
    for (const char *s = text; *s;) {
        uint32_t code;
        const int length = utf8_decode(s, &code);
        if (length == 0)
            fputs("\\ufffd", stdout);
        else if (*s == '"' || *s == '\\')
            printf("\\%c", *s);
        else if (code < ' ' || code == 0x7f)
            printf("\\u%04x", *s);
        else
            fwrite(s, 1, (size_t)length, stdout);
        s += length > 0 ? length : 1;
    }
    putchar('"');
}

static void print_key(const char *before, const char *key)
{
    fputs(before, stdout);
    print_string(key);
    fputs(": ", stdout);
}

static void print_integer(double value)
{
    if (isfinite(value))
        printf("%.0f", value);
    else
        fputs("null", stdout);
}

void json_begin(const char *status)
{
    print_key("{\n  ", "status");
    print_string(status);
}

void json_end(void)
{
    puts("\n}");
    has_ended = true;
}

bool json_has_ended(void)
{
    return has_ended;
}

void json_text(const char *key, const char *text)
{
    print_key(separator, key);
    print_string(text);
}

static void print_real(double value)
{
    char text[NUMBER_SIZE] = "null";
    if (isfinite(value))
        format_real(text, value);
    fputs(text, stdout);
}

void json_real(const char *key, double value)
{
    print_key(separator, key);
    print_real(value);
}

void json_reals(const char *key, int count, const double *first, size_t stride)
{
    print_key(separator, key);
    for (int v = 0; v < count; v++) {
        fputs(v > 0 ? ", " : "[", stdout);
        print_real(*(const double *)((const char *)first + v * stride));
    }
    putchar(']');
}

void json_integer(const char *key, double value)
{
    print_key(separator, key);
    print_integer(value);
}

void json_integers(const char *key, int count, const char *const *names, const double *values)
{
    print_key(separator, key);
    putchar(names ? '{' : '[');
    for (int v = 0; v < count; v++) {
        fputs(v > 0 ? ", " : "", stdout);
        if (names)
            print_key("", names[v]);
        print_integer(values[v]);
    }
    putchar(names ? '}' : ']');
}

void json_begin_array(const char *key)
{
    print_key(separator, key);
    putchar('[');
}

void json_next_object(const char *key, const char *text)
{
    print_key(separator == INNER ? "},\n    {" : "\n    {", key);
    print_string(text);
    separator = INNER;
}

void json_end_array(void)
{
    fputs(separator == INNER ? "}\n  ]" : "]", stdout);
    separator = OUTER;
}
