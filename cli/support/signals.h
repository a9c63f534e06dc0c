/* What Ctrl-C and its kin do. They end the process at once, and remove any half-written file,
 * except that the first Ctrl-C while the solver works only asks it to stop. */
#ifndef SPICA_CLI_SUPPORT_SIGNALS_H
#define SPICA_CLI_SUPPORT_SIGNALS_H

#include "lib/io/output.h"

void handle_signals(void);

/* The output whose temporary file a fatal signal removes. */
struct output *guarded_output(void);

/* Removes that file, if there is one. A signal handler may call it. */
void remove_guarded_output(void);

/* Says whether Ctrl-C asks for a stop, or ends the process. */
void allow_cancelling(bool allowed);
bool cancel_requested(void);

/* Lets Ctrl-C end the process again, before files are written. Fails if a stop was asked for. */
spica_status end_cancelling(void);

/* Ends the process as Ctrl-C does, so that a calling shell stops too. */
void die_of_interrupt(void);

#endif
