/* The command's handling of SIGINT (Ctrl-C), SIGTERM, SIGHUP, SIGQUIT and SIGXCPU. Each removes any
 * half-written file and ends the process at once, except that the first Ctrl-C while the solver
 * works only asks it to stop. */
#ifndef SPICA_CLI_SUPPORT_SIGNALS_H
#define SPICA_CLI_SUPPORT_SIGNALS_H

#include "lib/io/output.h"

/* Installs the handlers, except for signals that are being ignored. It also ignores SIGXFSZ. */
void handle_signals(void);

/* The one static output whose temporary file a fatal signal removes. The command writes every file
 * through it, one at a time. */
struct output *guarded_output(void);

/* Removes that output's temporary file, if there is one. A signal handler may call it. */
void remove_guarded_output(void);

/* Sets whether the first Ctrl-C asks for a stop. Otherwise it ends the process. */
void allow_cancelling(bool allowed);

/* Whether Ctrl-C has asked for a stop. */
bool cancel_requested(void);

/* Lets Ctrl-C end the process again, before files are written. Fails if a stop was asked for. */
spica_status end_cancelling(void);

/* Ends the process as Ctrl-C does, so that a calling shell stops too. */
void die_of_interrupt(void);

#endif
