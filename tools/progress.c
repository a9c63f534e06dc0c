#include "tools/progress.h"

#include "base/clock.h"
#include "base/status.h"
#include "tools/signals.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define REDRAW_SECONDS 0.1

static struct {
    double began;
    double drawn; /* when the bar was last drawn */
    int width;    /* of the bar on the screen, or 0 */
    bool terminal;
} call;

static struct {
    spica_status status;
    char message[1024];
} warning;

static bool quiet;

void keep_quiet(void)
{
    quiet = true;
}

static void erase_bar(void)
{
    if (call.width > 0)
        fprintf(stderr, "\r%*s\r", call.width, "");
    call.width = 0;
}

static void draw_bar(const char *phase, double done)
{
    static const char full[] = "##############################";
    const int cells = (int)sizeof full - 1;
    done = fmin(fmax(done, 0), 1);
    call.width = fprintf(stderr, "\r%-7s [%-*.*s] %3d%% %5.0f s", phase, cells, (int)(done * cells),
                         full, (int)(100 * done), call.drawn - call.began);
}

int show_progress(void *context, const char *phase, double done)
{
    (void)context;
    if (call.terminal && clock_seconds() - call.drawn >= REDRAW_SECONDS) {
        call.drawn = clock_seconds();
        draw_bar(phase, done);
    }
    return cancel_requested();
}

void begin_call(void)
{
    call.terminal = !quiet && isatty(STDERR_FILENO);
    call.began = clock_seconds();
    if (call.drawn == 0)
        call.drawn = call.began; /* quick work never shows a bar */
}

spica_status end_call(spica_status status, double *seconds)
{
    if (seconds)
        *seconds = fmin(*seconds, clock_seconds() - call.began);
    erase_bar();
    if (cancel_requested())
        return FAIL(SPICA_ERROR_CANCELLED, "interrupted");
    if (status > 0) {
        warning.status = status;
        snprintf(warning.message, sizeof warning.message, "%s", spica_message());
    }
    return status;
}

static void print_latest_warning(void)
{
    if (!quiet)
        fprintf(stderr, "spica: warning: %s\n", warning.message);
}

void print_warning(const char *message)
{
    snprintf(warning.message, sizeof warning.message, "%s", message);
    print_latest_warning();
}

void print_solver_warning(void)
{
    if (warning.status > 0)
        print_latest_warning();
}

const char *latest_warning(void)
{
    return warning.message[0] ? warning.message : NULL;
}

spica_status warning_status(void)
{
    return warning.status;
}
