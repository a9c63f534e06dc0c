/* The progress bar, the response to Ctrl-C, and the timing and warnings of calls into the solver. A
 * watcher thread keeps the first two working while the solver makes no callback. */
#include "cli/progress.h"

#include "base/clock.h"
#include "base/signals.h"
#include "base/status.h"
#include "cli/support/signals.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* In seconds: the time between drawings of the bar, and the time that the solver has to stop after
 * Ctrl-C. */
static const double REDRAW = 0.1, GRACE = 0.5;

/* The call in progress. The solver's thread and the watcher share it, under its lock. */
static struct {
    pthread_mutex_t lock;
    bool running, terminal; /* `terminal` is whether to draw the bar */
    char phase[16];         /* empty until the solver has named it */
    double done;            /* from 0 to 1 */
    double began;           /* by clock_seconds() */
    double drawn;           /* when the bar was last drawn */
    int width;              /* of the bar on the screen, in characters, or 0 */
} call = {.lock = PTHREAD_MUTEX_INITIALIZER};

static struct {
    void (*report)(const void *context);
    const void *context;
} farewell; /* what the watcher calls before it ends the process */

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

static void draw_bar_if_due(void)
{
    static const char full[] = "##############################";
    const int cells = (int)sizeof full - 1;
    if (!call.terminal || !call.phase[0] || clock_seconds() - call.drawn < REDRAW)
        return;
    call.drawn = clock_seconds();
    call.width =
        fprintf(stderr, "\r%-7s [%-*.*s] %3d%% %5.0f s", call.phase, cells,
                (int)(call.done * cells), full, (int)(100 * call.done), call.drawn - call.began);
}

int show_progress(void *context, const char *phase, double done)
{
    (void)context;
    pthread_mutex_lock(&call.lock);
    snprintf(call.phase, sizeof call.phase, "%s", phase);
    call.done = fmin(fmax(done, 0), 1);
    draw_bar_if_due();
    pthread_mutex_unlock(&call.lock);
    return cancel_requested();
}

/* The watcher thread. It runs until the process ends. */
static void *watch(void *unused)
{
    for (double waited = 0;; usleep((useconds_t)(1e6 * REDRAW))) {
        pthread_mutex_lock(&call.lock);
        waited = call.running && cancel_requested() ? waited + REDRAW : 0;
        if (waited > GRACE) {
            erase_bar();
            set_message("interrupted");
            farewell.report(farewell.context);
            die_of_interrupt();
        }
        if (call.running)
            draw_bar_if_due();
        pthread_mutex_unlock(&call.lock);
    }
    return unused;
}

/* Failing to start the thread is no error: the bar and Ctrl-C then wait for the solver's next
 * callback. */
void start_watcher(void (*report)(const void *context), const void *context)
{
    enum { STACK_BYTES = 256 << 10 };
    pthread_attr_t attributes;
    pthread_t thread;
    farewell.report = report;
    farewell.context = context;
    if (pthread_attr_init(&attributes) != 0)
        return;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    const sigset_t callers = signals_block();
    pthread_create(&thread, &attributes, watch, NULL);
    signals_unblock(&callers);
    pthread_attr_destroy(&attributes);
}

void begin_call(void)
{
    pthread_mutex_lock(&call.lock);
    call.running = true;
    call.terminal = !quiet && isatty(STDERR_FILENO);
    call.phase[0] = '\0';
    call.began = clock_seconds();
    if (call.drawn == 0)
        call.drawn = call.began; /* quick work never shows a bar */
    pthread_mutex_unlock(&call.lock);
}

spica_status end_call(spica_status status, double *seconds)
{
    if (seconds)
        *seconds = fmin(*seconds, clock_seconds() - call.began);
    pthread_mutex_lock(&call.lock);
    call.running = false;
    erase_bar();
    pthread_mutex_unlock(&call.lock);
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
