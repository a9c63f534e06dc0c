/* What surrounds a call into the solver: the progress bar, Ctrl-C, timing and warnings. */
#ifndef SPICA_CLI_PROGRESS_H
#define SPICA_CLI_PROGRESS_H

#include "spica/spica.h"

/* The spica_progress callback. It draws a bar if standard error is a terminal, and returns nonzero
 * after Ctrl-C. */
int show_progress(void *context, const char *phase, double done);

/* Starts a thread that redraws the bar while the solver makes no callback, as during an ordering.
 * If a call has not returned half a second after Ctrl-C, that thread calls report(context) and ends
 * the process. */
void start_watcher(void (*report)(const void *context), const void *context);

/* These bracket a call into the solver. end_call() erases the bar and saves the message of a
 * warning. Unless `seconds` is null, it sets `*seconds` to the lesser of itself and the time taken.
 * It returns `status`, or SPICA_ERROR_CANCELLED after Ctrl-C. */
void begin_call(void);
spica_status end_call(spica_status status, double *seconds);

/* Prints a warning on standard error, and saves it for latest_warning(). */
void print_warning(const char *message);

/* Prints the latest warning that end_call() saved, if any. Every phase and every repeat may give
 * the same one, so it is printed once, at the end. */
void print_solver_warning(void);

/* From now on, draws no bar and prints no warning. */
void keep_quiet(void);

/* The text of the latest warning from any source, or null; and the status of the solver's latest
 * warning, or SPICA_OK. */
const char *latest_warning(void);
spica_status warning_status(void);

#endif
