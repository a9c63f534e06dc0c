/* Attending to a call into the solver: the progress bar, Ctrl-C, the clock and warnings. */
#ifndef SPICA_CLI_PROGRESS_H
#define SPICA_CLI_PROGRESS_H

#include "spica/spica.h"

/* The solver's callback. It draws a bar if standard error is a terminal, and relays Ctrl-C. */
int show_progress(void *context, const char *phase, double done);

/* Starts a thread that keeps the bar's clock going while the solver makes no callback, as during an
 * ordering. If Ctrl-C then gets no answer in half a second, it calls `report` and ends the process.
 */
void start_watcher(void (*report)(const void *context), const void *context);

/* These bracket a call. The second erases the bar, keeps a warning, and lowers `seconds`, unless
 * it is null, to the time taken. It returns `status`, or SPICA_ERROR_CANCELLED after Ctrl-C. */
void begin_call(void);
spica_status end_call(spica_status status, double *seconds);

/* Prints a warning on standard error. */
void print_warning(const char *message);

/* Prints the solver's latest warning, if any. Each phase and each repeat gives it anew. */
void print_solver_warning(void);

/* From now on, draws no bar and prints no warning. */
void keep_quiet(void);

/* The latest warning's text or null, and the status of the solver's latest or SPICA_OK. */
const char *latest_warning(void);
spica_status warning_status(void);

#endif
